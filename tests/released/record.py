"""Record what a released commit gives. Run it with that commit on PYTHONPATH.

Usage: python tests/released/record.py FOLDER
"""

import functools
import inspect
import json
import shutil
import sys
from pathlib import Path

import auto_calls
import calls
import compare_calls
import numpy as np
import panel_calls
import print_calls
import sharp_calls
import view_calls
import xarray as xr
from calls import binned, flatten

import hexsmooth as hs

CALLS = calls.CALLS | auto_calls.CALLS | view_calls.CALLS | sharp_calls.CALLS
CALLS |= panel_calls.CALLS | compare_calls.CALLS | print_calls.CALLS
STORED = calls.STORED | auto_calls.STORED | view_calls.STORED


@functools.cache
def callables():
    """The public functions, classes and methods, by name."""
    found = {name: getattr(hs, name) for name in hs.__all__}
    classes = {k: v for k, v in found.items() if inspect.isclass(v)}
    for name, owner in (classes | {"hex": xr.DataArray.hex}).items():
        found |= {f"{name}.{k}": getattr(owner, k) for k in vars(owner) if k[0] != "_"}
    del found["BlurredHexbin"], found["Explorer"]  # which only the functions make
    return found


def signatures():
    """The name, kind and default of each parameter of each public callable."""
    return {
        name: [
            [p.name, p.kind.name, getattr(p.default, "__name__", repr(p.default))]
            for p in inspect.signature(value).parameters.values()
        ]
        for name, value in callables().items()
        if callable(value) and name not in ("BlurredHexbin.set",)
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True)
    results = {}
    for name, call in CALLS.items():
        results |= flatten(call(), name)
    np.savez_compressed(folder / "results.npz", **results)
    (folder / "signatures.json").write_text(json.dumps(signatures()) + "\n")
    for title, options in STORED.items():
        name = title.replace(" ", "_")
        binned(options).to_netcdf(folder / f"{name}.nc")
        binned(options).to_zarr(store := folder / f"{name}.zarr", consolidated=False)
        shutil.make_archive(str(store), "zip", store)
        shutil.rmtree(store)
