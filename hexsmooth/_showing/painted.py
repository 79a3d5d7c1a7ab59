"""Which cells of a result ``auto=True`` paints, for its picture and for its array."""

import numpy as np

from .._blur.kernel import own_share
from .._blur.methods import blur_cells
from .._choosing.cells_to_show import (
    among_neighbours,
    full_enough,
    painted,
    supported,
    warn_of_thin_tails,
    weigh_counts,
)
from .._common import Array
from .._lattice.cells import Cells
from .._lattice.window import Window
from .._pipeline import Result, point_counts, unblurred
from .._plan import Blur, Support


def paint_mask(result: Result) -> Array:
    """The (u, v) cells that ``auto=True`` paints."""
    cells, support = counting_weights(result), result.plan.support
    statistic = result.plan.statistic
    if result.plan.only_dots:
        return np.zeros(cells.window.shape, bool)
    if statistic.needs_full_cells and not statistic.stays_whole:
        asked, raw = result.request.lattice, unblurred(result).on(cells.window)
        hide_thin = bool(support) or not (asked.gridsize or asked.grid)
        return full_enough(raw, statistic.verb, hide_thin=hide_thin)
    if support is None:
        return painted(cells)
    if cells.weight is None:
        periods = result.points.periods(cells.grid)
        is_near = among_neighbours(cells, result.plan.blur, periods, support)
        thin = is_near & (cells.nearby[0] >= support.needed)
        return np.asarray(painted(cells) | thin)
    mask = supported(cells, points_nearby(result, support, cells.window), support)
    if statistic.quantile not in (None, 0.5):
        warn_of_thin_tails(cells.nearby[0][mask], statistic.quantile)
    return mask


def points_nearby(result: Result, support: Support, window: Window) -> Array:
    """The (u, v) points nearby of a blur that suits their density."""
    counts, near = point_counts(result), Blur(support.near, support.rho, "average")
    blurred = blur_cells(counts, near, result.points.periods(counts.grid))
    return np.asarray(blurred.on(window).nearby[0])


def counting_weights(result: Result) -> Cells:
    """The blurred cells, with points nearby that take their weights into account."""
    cells, blur, summary = result.blurred, result.plan.blur, result.points.summary
    if result.plan.weights is None or (cells.mass < 0).any():  # signed weights cancel
        return cells
    weight = cells.levels if cells.weight is None else cells.weight
    if result.plan.statistic.density:
        weight = weight * summary.weight * cells.grid.cell_area
    sigma = blur.widths(cells.grid) * summary.typical_sigma
    return weigh_counts(
        cells, weight, own_share(cells.grid, sigma, blur.rho), result.plan.weights
    )
