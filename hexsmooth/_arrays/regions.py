"""The densest cells that hold a share of the total."""

import numpy as np
from numpy.typing import ArrayLike

from .._common import Array
from .._input.columns import as_floats, read_column
from .._lattice.cells import Cells


def read_mass(mass: ArrayLike) -> Array:
    """Check some shares, and sort them."""
    shares = np.unique(as_floats(read_column("mass", mass)[0]))
    if not (len(shares) and ((shares > 0) & (shares < 1)).all()):
        raise ValueError(f"mass={mass!r} must be shares between 0 and 1, such as 0.9")
    return shares


def shares_above(cells: Cells) -> Array:
    """For each cell, the share of the total in denser cells, with half its equals."""
    totals = cells.weight is None and cells.mass.min() >= 0
    if not (totals and 0 < np.nansum(cells.values) < np.inf):
        raise ValueError(
            "contours of mass need counts or densities with a positive total; this "
            "DataArray holds means, negative values or nothing, so give levels="
        )
    real, shares = np.isfinite(cells.levels[0]), np.full(cells.window.shape, np.nan)
    _, rank = np.unique(-cells.levels[0][real], return_inverse=True)
    each = np.bincount(rank, cells.values[0][real])
    shares[real] = ((np.cumsum(each) - each / 2) / each.sum())[rank]
    return shares
