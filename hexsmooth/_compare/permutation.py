"""The permutation test on the largest statistic (Westfall and Young, 1993).

docs/comparing.md describes it, with its measured false alarms and power.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._common import Array
from .._progress import progress
from .contrasts import Densities, Means, Rows
from .design import Design
from .smoothing import Smoother

_TESTED = 5  # points of both groups together that a tested cell has nearby
_NEAR = 0.5  # likewise under the narrowest blur, so that none lies in empty space
_ALIKE = 0.1  # of the noise of counting, for pairs that show less than that
_TIE = 1e-3  # standard deviations, within which rounding could part equal statistics


@dataclass(frozen=True)
class Outcome:
    """The test at one width of blur."""

    places: Array  # the (u, v) of the cells that were tested
    estimate: Array  # NaN where there is none
    is_enough: Array  # whether each estimate stands on enough points to be shown
    p_values: Array  # adjusted for all the cells, and all the widths

    @property
    def p_value(self) -> float:
        """The least of them."""
        return float(np.nanmin(self.p_values, initial=1))


def permutation_test(
    design: Design,
    shuffled_sums: Iterable[Array],
    rows: Rows,
    contrast: Densities | Means,
    blurs: list[Smoother],
    cells: Array,
) -> list[Outcome]:
    """Test some (u, v) cells at each blur, from the first group's sums in batches."""
    pooled = rows.total(rows.weights)
    cells = cells[blurs[0](pooled, rows.places, cells) >= _NEAR]
    tested = [cells[blur(pooled, rows.places, cells) >= _TESTED] for blur in blurs]
    largest, observed, prepared = np.zeros(int(design.count)), [], list[Array]()
    with progress(design.count * (1 + len(blurs)), "steps") as advance:
        for sums in shuffled_sums:
            prepared.append(contrast.prepare(sums))
            advance(len(sums))
        for blur, targets in zip(blurs, tested, strict=True):
            statistics = []
            for batch in prepared:
                statistics.append(contrast.statistic(batch, blur, targets))
                advance(len(batch))
            distances = _standard_distances(
                np.concatenate(statistics), contrast.counting_noise, design
            )
            largest = np.maximum(largest, distances.max(axis=1, initial=0))
            observed.append(distances[0].copy())

    outcomes, largest = [], np.sort(largest)
    for blur, targets, distance in zip(blurs, tested, observed, strict=True):
        as_large = len(largest) - largest.searchsorted(distance - _TIE)
        estimate, is_enough = contrast.estimate(blur, targets)
        p_values = np.where(np.isnan(estimate), np.nan, as_large / len(largest))
        outcomes.append(Outcome(targets, estimate, is_enough, p_values))
    return outcomes


def _standard_distances(statistics: Array, least: float, design: Design) -> Array:
    """How far each shuffle is from a cell's mean, in its standard deviations."""
    statistics -= statistics.mean(axis=0)
    deviation = np.sqrt(np.einsum("ij,ij->j", statistics, statistics) / len(statistics))
    # The two halves of a pair can be far more alike than two counts are.
    if design.kind == "pairs" and deviation.size and np.median(deviation) < least:
        least *= _ALIKE
    # Where few points fall, the shuffles may by chance vary less than counts do.
    statistics /= np.maximum(deviation, least)
    return np.abs(statistics, out=statistics)
