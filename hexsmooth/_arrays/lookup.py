"""Read values out of hex DataArrays: at points, or as a table."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._common import Array, warn
from .._input.columns import period_ends
from .._input.dask_frames import load_series
from .._input.labels import Labels
from .._input.tables import line_up
from .._input.units import read_places, to_places
from .._lattice.cells import Cells
from .._lattice.grid import find
from .._lattice.periods import periods_of
from .from_xarray import read_labels, to_cells

_SCALES = "asinh", "symlog", "logit", "function", "functionlog"  # which are no maps
_DEGREES = 360, 90  # the largest longitude and latitude
_FAR_BEYOND = 10  # times that; a map that reaches so far is in metres or feet
_RADIANS = 4  # beyond which matplotlib's own maps do not reach


def at(array: xr.DataArray, x: Any, y: Any) -> xr.DataArray:
    """The values of the cells that hold points; NaN where there is none."""
    cells, labels = to_cells(array)
    given = line_up(load_series({"x": x, "y": y}))
    a, b = (
        read_places(name, given[name], axis)
        for name, axis in zip("xy", labels.axes, strict=True)
    )
    try:
        a, b = np.broadcast_arrays(a, b)
    except ValueError:
        raise ValueError(
            f"x has shape {a.shape} and y has shape {b.shape}; give them equal lengths"
        ) from None
    _warn_of_degrees(a, b, cells, labels)
    u, v, found = find(cells.grid, a, b)
    u, v = periods_of(cells.grid, period_ends(labels.axes)).fold(u, v)
    # A density is per area, also in a cell that an edge cuts; a count is what it holds.
    held = cells.levels if labels.name == "density" else cells.values
    values = np.where(found, cells.window.read(held, u, v), np.nan)
    values = values.reshape((*labels.sizes.values(), *a.shape))

    labelled = [p for p in (x, y) if isinstance(p, xr.DataArray)]
    dims = list(dict.fromkeys(dim for p in labelled for dim in p.dims))
    coords = {dim: p[dim].variable for p in labelled for dim in p.indexes}
    if len(dims) != a.ndim or set(dims) & set(labels.sizes):
        dims = ["point"] if a.ndim == 1 else [f"point_{n}" for n in range(a.ndim)]
        coords = {}
    dims, coords = [*labels.sizes, *dims], labels.coords | coords
    return xr.DataArray(values, coords, dims, labels.name, labels.attrs)


def _warn_of_degrees(x: Array, y: Array, cells: Cells, labels: Labels) -> None:
    """Warn of longitudes and latitudes, if the lattice is a map's in other units."""
    projection = labels.axes[0].projection
    if projection in ("", *_SCALES) or not np.isfinite(x + y).any():
        return
    farthest = np.array([np.nanmax(np.abs(x)), np.nanmax(np.abs(y))])
    if not (farthest.any() and (farthest <= _DEGREES).all()):
        return
    reach = np.abs(cells.window.box(cells.grid)).max()
    is_in_metres = reach > _FAR_BEYOND * _DEGREES[0]
    if is_in_metres or reach < _RADIANS < farthest.max():
        warn(
            "x and y look like degrees, but this array is in the units of its map; "
            "project them first, on a Cartopy map with "
            "ax.projection.transform_points(ccrs.PlateCarree(), lon, lat)"
        )


def to_dataframe(array: xr.DataArray) -> pd.DataFrame:
    """One row for each cell, in each layer, that has a value."""
    array, grid, labels = read_labels(array)
    where = np.nonzero(array.notnull().values)
    table = {
        dim: array[dim].values[i] for dim, i in zip(array.dims, where, strict=True)
    }
    centres = grid.centers(table["q"], table["r"])
    for name, axis, values in zip("xy", labels.axes, centres, strict=True):
        table[name] = to_places(values, axis)
        if axis.timezone:  # or pandas' dates would pass for clock times
            table[name] = pd.DatetimeIndex(table[name], tz="UTC").tz_convert(
                axis.timezone
            )
    column = "value" if labels.name in (None, *table) else labels.name
    table[column] = array.values[where]
    return pd.DataFrame(table)
