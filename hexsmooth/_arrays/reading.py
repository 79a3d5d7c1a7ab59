"""Read values out of hex DataArrays: at points, or as a table."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._lattice import doubled
from .._lattice.grid import find
from .._numerics.units import read_places, to_places
from .frames import load_series
from .inputs import line_up
from .parse import read_frame


def at(array: xr.DataArray, x: Any, y: Any) -> xr.DataArray:
    """The values of the cells that hold points; NaN where there is none."""
    array, grid, frame = read_frame(array)
    given = line_up(load_series({"x": x, "y": y}))
    a, b = (
        read_places(name, given[name], axis)
        for name, axis in zip("xy", frame.axes, strict=True)
    )
    try:
        a, b = np.broadcast_arrays(a, b)
    except ValueError:
        raise ValueError(
            f"x has shape {a.shape} and y has shape {b.shape}; give them equal lengths"
        ) from None
    u, v, found = find(grid, a, b)
    i, j = (
        array.indexes[name].get_indexer(np.ravel(index)).reshape(a.shape)
        for name, index in zip(
            "qr", doubled.to_axial(u, v, grid.orientation), strict=True
        )
    )
    found &= (i >= 0) & (j >= 0)
    values = np.full(array.shape[:-2] + a.shape, np.nan)
    values[..., found] = array.values[..., i[found], j[found]]

    labelled = [p for p in (x, y) if isinstance(p, xr.DataArray)]
    dims = list(dict.fromkeys(dim for p in labelled for dim in p.dims))
    coords = {dim: p[dim].variable for p in labelled for dim in p.indexes}
    if len(dims) != a.ndim or set(dims) & set(frame.sizes):
        dims, coords = (
            ["point"] if a.ndim == 1 else [f"point_{n}" for n in range(a.ndim)],
            {},
        )
    return xr.DataArray(
        values, frame.coords | coords, (*frame.sizes, *dims), frame.name, frame.attrs
    )


def to_dataframe(array: xr.DataArray) -> pd.DataFrame:
    """One row for each cell, in each layer, that has a value."""
    array, grid, frame = read_frame(array)
    where = np.nonzero(array.notnull().values)
    table = {
        dim: array[dim].values[i] for dim, i in zip(array.dims, where, strict=True)
    }
    centres = grid.centers(table["q"], table["r"])
    for name, axis, values in zip("xy", frame.axes, centres, strict=True):
        table[name] = to_places(values, axis)
        if axis.timezone:  # or .hex.at would read them as clock times
            table[name] = pd.DatetimeIndex(table[name], tz="UTC").tz_convert(
                axis.timezone
            )
    table["value" if frame.name in (None, *table) else frame.name] = array.values[where]
    return pd.DataFrame(table)
