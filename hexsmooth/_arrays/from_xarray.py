"""Read hex DataArrays back into cells, whatever xarray has done to them."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from .._common import Array, Pair
from .._input.columns import Measure, projected_by
from .._input.labels import Labels
from .._input.request import SIGMAS
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from . import history, lone_point, means, stored_lattice

_BLUR = (*SIGMAS, "rho", "method")
_DRAWING = "usual_point", "support", "pile", "speck"
_OURS = (
    *_BLUR,
    *_DRAWING,
    "statistic",
    "bounds",
    "weight_id",
    "trend",
    *lone_point.ATTRS,
)


def read_labels(array: xr.DataArray) -> tuple[xr.DataArray, HexGrid, Labels]:
    """Check a hex DataArray; give it loaded and ending in (q, r), and its labels."""
    grid, kinds, wrap = stored_lattice.decode(array)
    for name in "qr":
        index = array.coords.get(name)
        if (
            index is None
            or index.dtype.kind not in "iu"
            or index.dims not in ((), (name,))
        ):
            raise ValueError(
                f"this DataArray has no integer dim {name!r}; .hex needs q and r, "
                "so reduce over other dims only, and unstack what was stacked"
            )
        if not index.ndim:
            array = array.expand_dims(name)
        if not array.indexes[name].is_unique:
            raise ValueError(f"{name} repeats a value; use drop_duplicates({name!r})")
    if array.dtype.kind not in "biuf":
        raise TypeError(f"this DataArray holds {array.dtype}; .hex needs real numbers")
    array = array.transpose(..., "q", "r").compute()
    array.attrs = lone_point.with_plain_names(
        stored_lattice.upgraded(array, grid.orientation)
    )
    x, y = map(partial(_measure, array), "xy", kinds, (grid.xscale, grid.yscale), wrap)
    coords = {
        name: coord.variable
        for name, coord in array.coords.items()
        if not {"q", "r"} & set(coord.dims)
        and name not in ("x", "y", "weight", "averaged")
        and not str(name).startswith(stored_lattice.PREFIX)
    }
    attrs = {k: v for k, v in array.attrs.items() if k not in _OURS}
    sizes = {dim: array.sizes[dim] for dim in array.dims[:-2]}
    return array, grid, Labels((x, y), array.name, attrs, sizes, coords)


def _measure(
    array: xr.DataArray, name: str, kind: str, scale: str, period: Pair | None
) -> Measure:
    attrs = array.coords[name].attrs if name in array.coords else {}
    label, projection = attrs.get("long_name", ""), attrs.get("projection", "")
    if projection:
        label = label.removesuffix(projected_by(projection))
        label = "" if label == name else label
    units, zone = attrs.get("units"), attrs.get("timezone")
    return Measure(kind, units, zone, label, scale, period, projection=projection)


def to_cells(array: xr.DataArray, *, to_blur: bool = False) -> tuple[Cells, Labels]:
    """Read a hex DataArray. Cells that it lacks are NaN, in the weights too."""
    array, grid, labels = read_labels(array)
    flat = (math.prod(labels.sizes.values()), *array.shape[-2:])
    values, weight, own = np.asarray(array, float).reshape(flat), None, None
    if means.holds_means(array):
        own = means.own_weight(array)
        if own is not None and not to_blur and means.has_weightless_values(array):
            own = None  # so that filled cells are drawn
        weight = np.where(np.isnan(values), np.nan, 1) if own is None else own
        weight = weight.reshape(flat)
    i, j = np.nonzero(~np.isnan(values if weight is None else weight).all(axis=0))
    q, r = (array[name].values.astype(np.int64) for name in "qr")
    u, v = doubled.from_axial(q[i], r[j], grid.orientation)
    window = Window.around(u, v)
    window.check_size("select cells that lie closer together", flat[0])

    def place(part: Array) -> Array:
        out = np.full((flat[0], *window.shape), np.nan)
        out[:, u - window.u0, v - window.v0] = part[:, i, j]
        return out

    values = place(values)
    cells = Cells(
        grid, window, values, values, None if weight is None else place(weight)
    )
    weightless = weight is not None and own is None
    nearby = cells.mass if weightless else history.effective_counts(cells, array.attrs)
    cells = replace(
        cells, nearby=nearby, bounds=history.true_bounds(cells, array.attrs)
    )
    # A second blur would make a kernel that the attributes do not describe.
    if weight is None and not (to_blur and "method" in array.attrs):
        cells = replace(cells, point_value=history.point_values(cells, array))
    if to_blur and weight is not None:
        means.check_blurrable(array, cells)
    return cells, history.true_labels(labels, cells, array)
