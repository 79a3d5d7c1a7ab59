"""Read values out of hex DataArrays: at points, or as a table."""

import reprlib
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._common import Array, divide, warn
from .._input.columns import period_ends
from .._input.dask_frames import load_series
from .._input.labels import Labels
from .._input.tables import line_up
from .._input.units import read_places, to_places
from .._lattice import doubled
from .._lattice.bounds import shares
from .._lattice.cells import Cells
from .._lattice.grid import find
from .._lattice.periods import periods_of
from .from_xarray import read_labels, to_cells
from .stored_lattice import decode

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


def read_area(area: Any, array: xr.DataArray, cells: Cells) -> Array:
    """Read ``area`` onto the (layer, u, v) cells of an array."""
    array = read_labels(array)[0]
    names = [name for name in array.coords if {"q", "r"} <= set(array[name].dims)]
    is_name = isinstance(area, str) and area in names
    if not (is_name or isinstance(area, xr.DataArray)):
        raise ValueError(
            f"area={reprlib.repr(area)} must be a hex DataArray, or one of this "
            f"array's coordinates, which are {names}"
        )
    given = array[area] if is_name else area
    if not is_name and decode(given) != decode(array):
        raise ValueError("area is on another lattice; bin it with grid=array.hex.grid")
    if given.dtype.kind not in "biuf" or not set(given.dims) <= set(array.dims):
        raise ValueError(
            f"area holds {given.dtype} with the dims {given.dims}; give numbers with "
            f"no other dims than {array.dims}"
        )
    if (given < 0).any():
        raise ValueError(f"area holds {float(given.min()):g}; it must be 0 or more")
    lined_up = xr.align(array, given, join="left")[1].variable.set_dims(array.sizes)
    layers = np.asarray(lined_up.transpose(..., "q", "r"), float)
    u, v = np.meshgrid(*cells.window.lines, indexing="ij")
    i, j = (
        array.indexes[name].get_indexer(line.ravel()).reshape(line.shape)
        for name, line in zip(
            "qr", doubled.to_axial(u, v, cells.grid.orientation), strict=True
        )
    )
    areas = layers.reshape(-1, *layers.shape[-2:])[:, i, j]
    if cells.bounds is not None and given.attrs.get("statistic") == "total":
        # A cell that is cut holds less, and is cut again when it is drawn.
        areas = divide(areas, shares(cells.grid, cells.window, cells.bounds))
    return np.where(np.isfinite(areas), areas, np.nan)
