"""A quantile of C among the points, each weighted by the blur.

Each stratum of C is blurred as counts are, and the quantile lies in the stratum at
which their running sum passes its share of the total.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._common import Array
from .._counting.strata import Strata
from .._lattice.cells import Cells
from .._lattice.periods import Periods
from .._plan import Blur
from .convolve import fft_convolver
from .methods import blur_cells, make_kernel

_ROUNDOFF = 1e-9  # of the total, so that an exact tie always takes the lower value


def blur_quantile(strata: Strata, share: float, blur: Blur, periods: Periods) -> Cells:
    """Give the quantile in each cell, which stands on the blurred weight."""
    totals = blur_cells(strata.totals(), blur, periods)
    kernel = make_kernel(strata.grid, blur)
    grown = strata.window.grow(kernel.window.u1, kernel.window.v1)
    convolve = fft_convolver(kernel.shares, grown.shape)

    def blurred(sums: Array) -> Array:
        # A ratio does not fade at a bound, so the strata are spared the reflection.
        spread = convolve(sums)
        spread = periods.gather(spread, grown) if periods else spread
        return periods.window(grown).move(spread, totals.window)

    values = _read_quantile(strata, share, blurred)
    is_known = np.isfinite(values) & (totals.values > 0)
    weight = np.where(is_known | np.isnan(totals.values), totals.values, 0)
    return replace(totals, values=np.where(is_known, values, np.nan), weight=weight)


def _read_quantile(
    strata: Strata, share: float, blurred: Callable[[Array], Array]
) -> Array:
    """Go up through the strata, until each cell has its share of the weight."""
    missing = (share - _ROUNDOFF) * blurred(strata.weight.sum(axis=0))
    values = np.full(missing.shape, np.nan)
    for n, (low, high) in enumerate(zip(strata.edges, strata.edges[1:], strict=False)):
        weight = blurred(strata.weight[n])
        is_here = (missing > 0) & (missing <= weight)
        if is_here.any():
            mean = blurred(strata.excess[n])[is_here] / weight[is_here]
            part = missing[is_here] / weight[is_here]
            values[is_here] = low + _within_a_stratum(part, mean, high - low)
        missing -= weight
    return values


def _within_a_stratum(part: Array, mean: Array, width: float) -> Array:
    """Take the values to lie evenly round their mean, as widely as there is room."""
    mean = mean.clip(0, width)
    half = np.minimum(mean, width - mean)
    return np.asarray(mean + (2 * part - 1) * half)
