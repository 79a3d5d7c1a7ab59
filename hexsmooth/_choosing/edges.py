"""Find hard edges: the ends of an axis at which the points stop abruptly."""

import math

import numpy as np

from .._common import Array
from .._counting.sample import Sample, draw_sample
from .._counting.survey import Survey
from .._input.columns import Measures
from .._input.request import Statistic
from .._lattice.boxes import EVERYWHERE
from .._lattice.grid import HexGrid, unscaled
from .._plan import Inside
from .cleaning import CATEGORIES, rounding_step, thin_out_copies

_NEARBY = 15, 3  # points within a sigma of the end, or of 0, from which an edge matters
_OUTERMOST = 120  # rows, which say how an axis ends
# Of those, the share in the outer quarter of their range. It is 1/4 where a density
# ends in a step, 1/16 where it falls to 0 in a straight line, and less in a tail.
_ABRUPT = 0.14
_SLACK = 5  # mean gaps between the last points, within which a rounder limit may lie


def find_edges(sample: Sample, sigma: Array, whole: Array, axes: Measures) -> Array:
    """Give the box of the limits at which to reflect; a sigma of 0 gets none.

    ``whole`` is the box of all the points.
    """
    bounds = EVERYWHERE.copy()
    sample = thin_out_copies(sample)  # or a chain's last point would pass for a crowd
    step = rounding_step(sample)
    for axis in np.flatnonzero(sigma > 0).tolist():
        if len(sample.levels[axis][0]) <= CATEGORIES:
            continue
        spread, weights = _unrounded(sample, axis, step[axis])
        has_zero = axes[axis].scale == "linear" and axes[axis].kind != "date"
        for side, outward in enumerate((-1, 1)):
            # A rounded value stands for all that lie within half a step of it.
            last = outward * whole[side, axis]
            end, places = last + step[axis] / 2, outward * spread
            limit = _abrupt_end(places, weights, sigma[axis], end)
            if limit is None and has_zero and last <= 0:
                limit = _zero(places, weights, sigma[axis], max(end, 0))
            if limit is not None:
                bounds[side, axis] = outward * limit + 0.0
    return bounds


def _unrounded(sample: Sample, axis: int, step: float) -> tuple[Array, Array]:
    """Space equal values evenly over their rounding step, and give their weights."""
    values, weights = sample.places[axis], sample.weights / sample.weights.mean()
    if not step:
        return values, weights
    levels, counts = sample.levels[axis]
    rank = np.arange(len(values)) - (np.cumsum(counts) - counts).repeat(counts)
    offsets = (rank + 0.5) / counts.repeat(counts) - 0.5
    mean_weights = np.bincount(levels.searchsorted(values), weights) / counts
    return levels.repeat(counts) + step * offsets, mean_weights.repeat(counts)


def _abrupt_end(
    places: Array, weights: Array, sigma: float, end: float
) -> float | None:
    """A round limit, if the places rise to an end and then stop short."""
    nearby = end - places < sigma
    if weights[nearby].sum() < _NEARBY[0]:
        return None
    count = min(_OUTERMOST, len(places))
    depths = np.partition(end - places, count - 1)[:count]
    if np.mean(depths <= depths.max() / 4) < _ABRUPT:
        return None
    return _roundest(end, end + _SLACK * sigma / nearby.sum())


def _zero(places: Array, weights: Array, sigma: float, zero: float) -> float | None:
    """Values that come near 0 and never pass it, such as masses, end there."""
    return zero if weights[zero - places < sigma].sum() >= _NEARBY[1] else None


def ends_at_the_rim(inside: Inside, survey: Survey) -> bool:
    """Say whether the points keep to a map; those of a regional one go on beyond it."""
    sample = draw_sample(survey, Statistic(), None)
    return bool(inside(sample.places.T, roughly=True).all())


def unless_passed(bounds: Array | None, box: Array) -> Array | None:
    """Bounds that the caller did not give hold only if this box of points does."""
    if bounds is None or ((box[0] < bounds[0]) | (box[1] > bounds[1])).any():
        return None
    return bounds


def check_bounds(grid: HexGrid, bounds: Array | None, box: Array) -> None:
    """Refuse a box of points that passes the bounds."""
    if bounds is None:
        return
    for axis, side in np.argwhere(
        np.transpose([box[0] < bounds[0], box[1] > bounds[1]])
    ):
        name, scale = "xy"[axis], (grid.xscale, grid.yscale)[axis]
        value, limit = unscaled(np.array([box, bounds])[:, side, axis], scale)
        raise ValueError(
            f"{name} holds {value:.12g}, outside the {name}{('min', 'max')[side]} of "
            f"{limit:.12g} in bounds; leave such points out, or widen bounds"
        )


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits between two, such as 0 or 100."""
    size = max(abs(low), abs(high))
    coarsest = -math.ceil(math.log10(size)) if size else 0
    for decimals in range(coarsest, coarsest + 16):
        for unit in (1, 0.5):
            step = unit * 10.0**-decimals
            candidate = round(math.ceil(low / step) * step, decimals + 1)
            if low <= candidate <= high:
                return candidate
    return low
