"""Record in an array of means what only its points could tell about drawing it."""

import numpy as np
import xarray as xr

from .._common import Array, Pair, pair, range_of
from .._lattice import doubled
from .._lattice.cells import Cells
from . import history, means
from .to_xarray import to_axial


def record(
    array: xr.DataArray, cells: Cells, painted: Array, without_specks: Pair | None
) -> None:
    """Write into a new array its (u, v) painted cells, and any shorter scale."""
    q, r = array["q"].values, array["r"].values
    is_painted = to_axial(painted * 1.0, cells.grid, cells.window, q, r) == 1
    # Each run of painted cells along r is written as its q, its first r and its last.
    i, j = np.nonzero(np.diff(is_painted, prepend=False, append=False))
    runs = np.column_stack([q[i[::2]], r[j[::2]], r[j[1::2] - 1]])
    if len(runs):  # on the weights, since it would swamp the array's own attributes
        array["weight"].attrs["painted"] = runs.ravel().tolist()
    if without_specks and np.isfinite(without_specks).all():
        array.attrs["speck"] = [*without_specks, *range_of(array.values)]


def painted_cells(array: xr.DataArray, cells: Cells) -> Array | None:
    """The recorded (u, v) mask, unless the array has been cut or joined since."""
    is_recorded = "weight" in array.coords and "painted" in array["weight"].attrs
    weight = means.own_weight(array) if is_recorded else None
    if weight is None or means.id_of_weights(weight) != array.attrs.get("weight_id"):
        return None
    u, v = cells.window.cells()
    q, r = doubled.to_axial(u, v, cells.grid.orientation)
    is_painted = np.zeros(len(q), bool)
    for line, first, last in np.reshape(array["weight"].attrs["painted"], (-1, 3)):
        is_painted |= (q == line) & (first <= r) & (r <= last)
    mask = np.zeros(cells.window.shape, bool)
    mask[u - cells.window.u0, v - cells.window.v0] = is_painted
    return mask


def range_without_specks(array: xr.DataArray) -> Pair | None:
    """The recorded range, for as long as the values have not changed."""
    if np.shape(speck := array.attrs.get("speck", ())) != (4,):
        return None
    # The panels of one call record one range, which holds if they are joined.
    layers = array.transpose(..., "q", "r").values
    layers = layers.reshape(-1, *layers.shape[-2:])
    is_unchanged = any(history.has_range(each, speck[2:]) for each in layers)
    return pair(speck[:2]) if is_unchanged else None
