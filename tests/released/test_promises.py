"""Released programs keep working, and released files keep opening."""

import collections
import inspect
import json
import re
import shutil
import sys

import numpy as np
import pytest
import xarray as xr
from calls import binned, flatten, of_stored
from helpers import ROOT
from record import CALLS, STORED, callables, signatures

pytestmark = pytest.mark.filterwarnings(
    "ignore:the agg backend", "ignore:these cells hold the std of few points"
)

FOLDER = ROOT / "tests/released"
RELEASES = ("2bdf31f", "ae3ac0a", "ac15996", "4fe7afd", "35a3ba0", "77c6ab3", "fc29b62")
RESULTS = {r: dict(np.load(FOLDER / r / "results.npz")) for r in RELEASES}
SIGNATURES = {
    r: json.loads((FOLDER / r / "signatures.json").read_text()) for r in RELEASES
}

# Of a result's range. BLAS kernels differ by up to 1e-8, and a colour step is 4e-3.
UNSEEN = 1e-6

# Recorded results that were wrong: a pattern for their names, and the reason.
CORRECTED = {
    "35a3ba0": {
        "growing/far/cells/dots": (
            "the points beyond a grown view had no dots, and were lost from a yet "
            "wider view that could not be binned"
        ),
    },
    "4fe7afd": {},
    "ac15996": {},
    "2bdf31f": {
        "bin std/values|draw std/(array|clim|colour)": (
            "a blur averaged the spreads of the cells, which are 0 for a single point"
        ),
        "file groups/log/(clim|colour)": (
            "the scale began at another group's lone point"
        ),
    },
    "ae3ac0a": {
        "untuned weights/.*": "the view, the blur and the paint ignored the weights",
        "untuned means/(sigma_.|rho|cells/.*)": "noise in C showed as hot spots",
        "untuned hump/cells/.*": (
            "the hexagons were regular in a box that was forced on the axes, which "
            "broke twin and marginal axes"
        ),
    },
}
for reasons in CORRECTED.values():
    reasons["ratios/(raw|blurred)/words"] = "the name hid which group was on top"
CORRECTED["77c6ab3"], CORRECTED["fc29b62"] = {}, {}
for reasons in CORRECTED.values():
    reasons["bin median/values|draw median/(array|clim|colour)"] = (
        "a blur averaged the medians of the cells, which comes near to a mean"
    )


def recorded(release, name):
    return {k: v for k, v in RESULTS[release].items() if k.startswith(f"{name}/")}


def agree(got, wanted):
    if wanted.dtype.kind == "U":
        return got.tolist() == wanted.tolist()
    # Dates are large numbers, so it is a share of the range where that is the less.
    known = wanted[np.isfinite(wanted)].astype(float)
    size = np.abs(known).max(initial=0)
    slack = UNSEEN * min(size, np.ptp(known) or size) if size else 0
    return got.shape == wanted.shape and np.allclose(got, wanted, 1e-9, slack, True)


def changed(release, name, result):
    """The names of the recorded results that differ from today's."""
    got, wanted = flatten(result, name), recorded(release, name)
    for key in (key for key in wanted if key.endswith("/weight")):
        # A mean of almost no weight is round-off, which differs between processors.
        means, is_faint = key.replace("/weight", "/values"), wanted[key] < 1e-9
        if got[means].shape == is_faint.shape:
            got[means] = np.where(is_faint, wanted[means], got[means])
    return [key for key in wanted if not agree(got[key], wanted[key])]


def unexplained(release, keys):
    reasons = CORRECTED[release]
    return [key for key in keys if not any(re.fullmatch(p, key) for p in reasons)]


@pytest.mark.parametrize("name", CALLS)
def test_results(name):
    result = CALLS[name]()
    assert any(recorded(release, name) for release in RELEASES)
    for release in RELEASES:
        keys = changed(release, name, result)
        assert not unexplained(release, keys), release
        for pattern, reason in CORRECTED[release].items():
            if any(re.fullmatch(pattern, key) for key in recorded(release, name)):
                assert any(re.fullmatch(pattern, key) for key in keys), reason


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["nc", "zarr"])
@pytest.mark.parametrize(
    ("release", "name"),
    [(r, name) for r in RELEASES for name in STORED if recorded(r, f"file {name}")],
)
def test_files(tmp_path, release, name, kind):
    stem = FOLDER / release / name.replace(" ", "_")
    if kind == "zarr":
        shutil.unpack_archive(f"{stem}.zarr.zip", tmp_path)
        array = xr.load_dataarray(tmp_path, engine="zarr", consolidated=False)
    else:
        array = xr.load_dataarray(f"{stem}.nc")
    assert not changed(release, f"file {name}", of_stored(array))
    # On the file's lattice, since processors differ in the last bit of a logarithm.
    fresh = binned(STORED[name] | {"grid": array.hex.grid})
    assert (array - fresh).hex.grid == fresh.hex.grid
    joined = xr.concat([array, fresh, array], "n", join="outer")
    assert joined.hex.grid == fresh.hex.grid


@pytest.mark.parametrize("release", RELEASES)
def test_parameters_keep_their_places_and_defaults(release):
    today = signatures()
    for name, parameters in SIGNATURES[release].items():
        for place, parameter in enumerate(parameters):
            assert parameter in today[name], name
            if parameter[1] == "POSITIONAL_OR_KEYWORD":
                assert today[name][place] == parameter, name


@pytest.mark.slow
@pytest.mark.usefixtures("no_idle_draws")
def test_the_calls_use_every_released_parameter():
    """They are watched as they run, so a word in their source does not count."""
    watched = {
        inspect.unwrap(f).__code__: name
        for name, f in callables().items()
        if inspect.isfunction(f)
    }
    used, functions = collections.defaultdict(set), callables()

    def note(frame, event, argument):
        if event == "call" and (name := watched.get(frame.f_code)):
            parameters = inspect.signature(functions[name]).parameters
            for word, value in frame.f_locals.items():
                if word in parameters and value is not parameters[word].default:
                    used[name].add(word)

    sys.setprofile(note)
    try:
        for call in CALLS.values():
            call()
    finally:
        sys.setprofile(None)
    released = {
        name: {p[0] for p in SIGNATURES[RELEASES[-1]].get(name, ())}
        for name in watched.values()
    }
    # The entry points share their keywords, and one pipeline behind them.
    unused = set().union(*released.values()) - set().union(*used.values())
    uncalled = {name for name, words in released.items() if words} - used.keys()
    # No record has these, which only the ordinary tests cover.
    methods = {"BlurredHexbin.set_clim", "BlurredHexbin.draw"}
    assert unused | uncalled == methods | {"figure", "renderer", "transform"}
