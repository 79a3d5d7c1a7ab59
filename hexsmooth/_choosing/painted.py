"""``auto=True``: which cells to paint, and how far to lift faint colours."""

import numpy as np
from scipy import ndimage

from .._common import Array
from .._lattice.cells import Cells

_COMPANY = 2.2  # points in reach: more than a pair
_NOTABLE = 0.12  # of the peak, from which even a lone point is painted
_RIM = 0.04  # of the peak, down to which an island that has either is painted
_NEAR = 0.3  # points in reach, for a mean: about 1.5σ from a lone point


def painted(cells: Cells) -> Array:
    """Say which cells of the first layer stand for more than a lone point or two."""
    if cells.weight is not None:
        return np.asarray(cells.reach[0] >= _NEAR)
    size = np.abs(np.nan_to_num(cells.levels[0]))
    company = (cells.reach[0] >= _COMPANY) & (size > 0)
    lit = company | (size > _RIM * size.max())
    # Join neighbours in a line across the unused entry between them.
    along = int(cells.grid.orientation == "flat")
    joints = np.roll(lit, 1, along) & np.roll(lit, -1, along)
    islands, _ = ndimage.label(lit | joints, np.ones((3, 3)))
    return np.asarray(
        lit & np.isin(islands, islands[company | (size > _NOTABLE * size.max())])
    )


def choose_saturation(cells: Cells) -> float:
    """Lift the colours so that the thinnest tenth of the points can still be seen."""
    levels, reach = np.nan_to_num(cells.levels[0]).ravel(), cells.reach[0].ravel()
    if cells.weight is not None or levels.min() < 0 or not levels.any():
        return 1.0
    thin = np.quantile(levels, 0.1, weights=reach, method="inverted_cdf") / levels.max()
    rim = levels[painted(cells).ravel()].min() / levels.max()  # which is to stay pale
    lift = np.log(np.maximum([thin, rim], 1e-9)) / np.log([0.25, 0.18])
    return round(float(np.clip(lift.min(), 1, 3)), 1)
