"""A quantile of C among the points, each weighted by the blur.

Each stratum of C is blurred as counts are, and the quantile lies in the stratum at
which their running sum passes its share of the total.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._common import Array
from .._counting.strata import MEAN, count_strata, stratify
from .._counting.survey import Survey
from .._lattice.cells import Cells
from .._plan import Plan
from . import windows
from .convolve import fft_convolver
from .methods import KERNELS, blur_cells, blur_points, make_kernel

_ROUNDOFF = 1e-9  # of the total, so that an exact tie always takes the lower value


def blur_quantile(plan: Plan, points: Survey) -> Cells:
    """Give the quantile in each cell, which stands on the blurred weight."""
    by_method = _with_a_kernel if plan.blur.method in KERNELS else _point_by_point
    totals, values = by_method(plan, points)
    is_known = np.isfinite(values) & (totals.values > 0)
    is_known &= totals.nearby >= plan.statistic.fewest
    weight = np.where(is_known | np.isnan(totals.values), totals.values, 0)
    return replace(totals, values=np.where(is_known, values, np.nan), weight=weight)


def _with_a_kernel(plan: Plan, points: Survey) -> tuple[Cells, Array]:
    """The blurred weights and the quantiles, from the counts in cells."""
    layout, grid = plan.layout, plan.layout.grid
    window, periods = windows.sources(points, layout, plan.blur), points.periods(grid)
    tally = points.cached(count_strata, points, layout, window, most=1)
    parts = tally.weight, tally.sums["sum"], tally.sums["nearby"]
    weight, excess, nearby = (_by_stratum(part, points) for part in parts)
    raw = Cells(grid, window, weight.sum(axis=0), nearby.sum(axis=0))
    totals = blur_cells(raw, plan.blur, periods).counting_own(raw)

    kernel = make_kernel(grid, plan.blur)
    grown = window.grow(kernel.window.u1, kernel.window.v1)
    convolve = fft_convolver(kernel.shares, grown.shape)

    def blurred(sums: Array) -> Array:
        # A ratio does not fade at a bound, so the strata are spared the reflection.
        spread = convolve(sums)
        spread = periods.gather(spread, grown) if periods else spread
        return periods.window(grown).move(spread, totals.window)

    return totals, _read_quantile(plan, points, weight, excess, blurred)


def _point_by_point(plan: Plan, points: Survey) -> tuple[Cells, Array]:
    """The same from the points themselves."""
    window = windows.targets(points, plan.layout, plan.blur)
    of_means = replace(plan, statistic=MEAN)
    cells = blur_points(of_means, stratify(points, plan.layout), window)
    parts = *cells.sums(), cells.nearby
    weight, excess, nearby = (_by_stratum(part, points) for part in parts)
    totals = replace(
        cells, values=weight.sum(axis=0), nearby=nearby.sum(axis=0), weight=None
    )
    return totals, _read_quantile(plan, points, weight, excess, np.asarray)


def _by_stratum(array: Array, points: Survey) -> Array:
    return array.reshape(-1, points.points.layers, *array.shape[1:])


def _read_quantile(
    plan: Plan,
    points: Survey,
    weights: Array,
    excesses: Array,
    blurred: Callable[[Array], Array],
) -> Array:
    """Go up through the strata, until each cell has its share of the weight.

    Both arrays are (stratum, layer, u, v). An excess is the weighted sum of C above
    the lower edge of its stratum.
    """
    edges, share = stratify(points, plan.layout).points.strata, plan.statistic.quantile
    assert edges is not None and share
    missing = (share - _ROUNDOFF) * blurred(weights.sum(axis=0))
    values = np.full(missing.shape, np.nan)
    for n, width in enumerate(np.diff(edges)):
        weight = blurred(weights[n])
        is_here = (missing > 0) & (missing <= weight)
        if is_here.any():
            mean = blurred(excesses[n])[is_here] / weight[is_here]
            part = missing[is_here] / weight[is_here]
            values[is_here] = edges[n] + _within_a_stratum(part, mean, width)
        missing -= weight
    return values


def _within_a_stratum(part: Array, mean: Array, width: float) -> Array:
    """Take the values to lie evenly round their mean, as widely as there is room."""
    mean = mean.clip(0, width)
    half = np.minimum(mean, width - mean)
    return np.asarray(mean + (2 * part - 1) * half)
