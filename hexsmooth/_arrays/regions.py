"""The densest cells that hold a share of the total."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._common import Array, warn
from .._input.columns import as_floats, read_column
from .._lattice.cells import Cells
from .from_xarray import read_labels, to_cells
from .to_xarray import to_axial

_NEAR_ENOUGH = 0.05  # of the total, by which a region may miss its share


def read_mass(mass: ArrayLike) -> Array:
    """Check some shares, and sort them."""
    shares = np.unique(as_floats(read_column("mass", mass)[0]))
    if not (len(shares) and ((shares > 0) & (shares < 1)).all()):
        raise ValueError(f"mass={mass!r} must be shares between 0 and 1, such as 0.9")
    return shares


def region(array: xr.DataArray, mass: float) -> xr.DataArray:
    """Mark, in each layer, the cells that `shares_above` puts within a share."""
    if np.ndim(mass):
        raise ValueError(f"mass={mass!r} must be one share; call region for each")
    (share,), (ordered, grid, _) = read_mass(mass), read_labels(array)
    cells = to_cells(ordered)[0]
    inside = np.zeros(cells.values.shape)
    for n, layer in enumerate(map(cells.layer, range(len(inside)))):
        if layer.mass.any() or not cells.mass.any():  # an empty layer has no region
            inside[n] = shares_above(layer) <= share
    _warn_if_missed(cells, inside, share)
    q, r = ordered["q"].values, ordered["r"].values
    marks = to_axial(inside, grid, cells.window, q, r).reshape(ordered.shape) == 1
    marked = ordered.copy(data=marks).rename("region")
    marked.attrs, marked.encoding = {"long_name": f"densest {100 * share:g}%"}, {}
    return marked.transpose(*array.dims, ...)


def _warn_if_missed(cells: Cells, inside: Array, share: float) -> None:
    """Warn of the layer whose region is furthest from holding its share."""
    totals = cells.mass.sum(axis=(1, 2))
    held = (cells.mass * inside).sum(axis=(1, 2))[totals > 0] / totals[totals > 0]
    worst = max(held, key=lambda each: abs(each - share), default=share)
    if abs(worst - share) > _NEAR_ENOUGH:
        warn(
            f"the region of mass={share:g} holds {worst:.0%} of the total, because "
            "cells are taken whole, and equal ones together; blur the counts first "
            "with .hex.blur(), on hexagons that are small beside the blur"
        )


def shares_above(cells: Cells) -> Array:
    """For each cell, the share of the total in denser cells, with half its equals."""
    totals = cells.weight is None and cells.mass.min() >= 0
    if not (totals and 0 < np.nansum(cells.values) < np.inf):
        raise ValueError(
            "mass needs counts or densities with a positive total, but this DataArray "
            "holds means, negative values or nothing; give a contour levels=, or "
            "compare the array with a value"
        )
    real, shares = np.isfinite(cells.levels[0]), np.full(cells.window.shape, np.nan)
    _, rank = np.unique(-cells.levels[0][real], return_inverse=True)
    each = np.bincount(rank, cells.values[0][real])
    shares[real] = ((np.cumsum(each) - each / 2) / each.sum())[rank]
    return shares
