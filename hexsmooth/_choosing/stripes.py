"""Tell stripes that come from ties in x or y apart from the detail of a density.

People report round numbers, and all the pupils of a school share its mean. Such rows
fill a whole line of squares, which then predict each other, so that cross-validation
takes the line for detail. Sigmas are in squares here.
"""

import math
from dataclasses import replace

import numpy as np

from .._common import Array
from .._counting.sample import Sample
from .._counting.squares import Squares
from .cleaning import CATEGORIES
from .leave_one_out import Fit, Predictor, clear_improvement

_TIED = 2  # the design effect from which ties are most of the noise in a line
_EXPLAINED = 1.3  # times the variance that ties give; rougher lines have real gaps
_REACH = 3  # sigmas, at which a kernel is cut
_SHRINKAGE = 0.01  # of a mean line, which holds a nearly empty one's factor at 1


def heaped_axes(sample: Sample, squares: Squares, sigma: Array) -> tuple[int, ...]:
    """Give the axes along which the counts are rough because of ties alone."""
    return tuple(
        axis
        for axis in _tied_axes(sample)
        if _ties_explain_the_roughness(sample, squares, sigma, axis)
    )


def _tied_axes(sample: Sample) -> list[int]:
    """Give the axes on which rows share a value, without being copies of one row."""
    moves = np.diff(sample.places).any(axis=0)
    copies = np.diff(np.flatnonzero(np.r_[True, moves, True]))
    return [
        axis
        for axis, (levels, counts) in enumerate(sample.levels)
        if len(levels) > CATEGORIES and counts @ counts > _TIED * (copies @ copies)
    ]


def _ties_explain_the_roughness(
    sample: Sample, squares: Squares, sigma: Array, axis: int
) -> bool:
    """Hold the lines' scatter about a blur against the variance of clustered counts.

    If the rows that share a value come as one, that variance is the sum of the squared
    counts of the values. Identifiers that come in blocks scatter far more, since many
    distinct values then lie together.
    """
    levels, counts = sample.levels[axis]
    low, high = squares.box[:, axis]
    in_view = (low <= levels) & (levels < high)
    levels, counts = levels[in_view], counts[in_view]
    line = ((levels - low) / squares.width[axis]).astype(int)
    lines = np.bincount(line, counts, squares.shape[axis])
    scatter = lines - _blurred(lines, sigma[axis])
    return bool(scatter @ scatter < _EXPLAINED * (counts @ counts))


def _blurred(lines: Array, sigma: float) -> Array:
    radius = min(math.ceil(_REACH * sigma), len(lines))
    kernel = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    return np.convolve(
        np.pad(lines, radius, "symmetric"), kernel / kernel.sum(), "valid"
    )


def finds_only_stripes(
    predictor: Predictor, wide: Fit, narrow: Fit, rho: float, axes: tuple[int, ...]
) -> bool:
    """Say whether all that a narrow blur gains comes from lines on the heaped axes."""
    if not _stripes_predict_better(predictor, wide, narrow, axes):
        return False  # as for streets, which do not cross the whole view
    # A real edge or gap shows in the neighbouring lines too, and a heap does not.
    by_other_lines = replace(predictor, lines_left_out=axes)
    wide_scores = predictor.scores(by_other_lines.predict(wide.sigma, rho))
    narrow_scores = predictor.scores(by_other_lines.predict(narrow.sigma, rho))
    return clear_improvement(narrow_scores, wide_scores) <= 0


def _stripes_predict_better(
    predictor: Predictor, wide: Fit, narrow: Fit, axes: tuple[int, ...]
) -> bool:
    """Hold the wide blur, with a factor for each line, against the narrow one."""
    striped = wide.predicted.clip(0)
    for axis in axes:
        striped = striped * _line_factors(predictor.target, striped, axis)
    lead = predictor.scores(striped) - predictor.scores(narrow.predicted)
    return bool(lead.sum() > 0)


def _line_factors(target: Array, predicted: Array, axis: int) -> Array:
    """For each square, the least-squares factor of the other squares in its line."""

    def sum_of_the_others(values: Array) -> Array:
        return np.asarray(values.sum(axis=1 - axis, keepdims=True) - values)

    products = sum_of_the_others(target * predicted)
    sizes = sum_of_the_others(predicted**2)
    prior = _SHRINKAGE * sizes.mean()
    return np.asarray((products + prior) / (sizes + prior))
