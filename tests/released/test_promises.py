"""Released programs keep working, and released files keep opening."""

import json
import re
import shutil

import numpy as np
import pytest
import xarray as xr
from calls import CALLS, STORED, binned, flatten, of_stored
from helpers import ROOT
from record import signatures

pytestmark = pytest.mark.filterwarnings("ignore:the agg backend")

FOLDER = ROOT / "tests/released/2bdf31f"
RESULTS = dict(np.load(FOLDER / "results.npz"))
SIGNATURES = json.loads((FOLDER / "signatures.json").read_text())

# Recorded results that were wrong, each with the reason.
CORRECTED = dict.fromkeys(
    ["bin std/values", "draw std/array", "draw std/clim", "draw std/colour"],
    "a blur averaged the spreads of the cells, which are 0 where there is one point",
) | {
    f"file groups/log/{name}": "the scale began at another group's lone point"
    for name in ("clim", "colour")
}


def check(name, result, corrected=()):
    got = flatten(result, name)
    keys = [key for key in RESULTS if key.startswith(f"{name}/")]
    assert keys
    for key in keys:
        wanted = RESULTS[key]
        if key in corrected:
            assert not np.allclose(got[key], wanted, equal_nan=True), CORRECTED[key]
        elif wanted.dtype.kind == "U":
            assert got[key].tolist() == wanted.tolist(), key
        else:
            floor = 1e-12 * np.abs(np.nan_to_num(wanted)).max(initial=0)
            assert got[key].shape == wanted.shape, key
            np.testing.assert_allclose(got[key], wanted, 1e-9, floor, err_msg=key)


@pytest.mark.parametrize("name", CALLS)
def test_results(name):
    check(name, CALLS[name](), CORRECTED)


@pytest.mark.parametrize("kind", ["nc", "zarr"])
@pytest.mark.parametrize("name", STORED)
def test_files(tmp_path, name, kind):
    if kind == "zarr":
        shutil.unpack_archive(FOLDER / f"{name}.zarr.zip", tmp_path)
        array = xr.load_dataarray(tmp_path, engine="zarr", consolidated=False)
    else:
        array = xr.load_dataarray(FOLDER / f"{name}.nc")
    check(f"file {name}", of_stored(array))
    fresh = binned(STORED[name])
    assert (array - fresh).hex.grid == fresh.hex.grid
    assert xr.concat([array, fresh, array], "n").hex.grid == fresh.hex.grid


@pytest.mark.parametrize("name", SIGNATURES)
def test_parameters_keep_their_places_and_defaults(name):
    now = signatures()[name]
    for place, parameter in enumerate(SIGNATURES[name]):
        assert parameter in now
        assert parameter[1] != "POSITIONAL_OR_KEYWORD" or now[place] == parameter


def test_the_calls_name_everything():
    source = (FOLDER.parent / "calls.py").read_text()
    for name, parameters in SIGNATURES.items():
        assert f".{name.split('.')[-1]}(" in source or name == "BlurredHexbin.changed"
        for word, _, _ in parameters:
            assert word in ("self", "kwargs") or re.search(f'{word}(=|":)', source)
