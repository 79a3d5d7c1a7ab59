"""Reduce any number of points to a table of bounded size, whatever their order."""

import operator
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._choosing.view import body_of
from .._common import Array
from .._counting.hashing import random_bits
from .._counting.sample import Sample
from .._counting.survey import Survey
from .._input.points import Block, Points

_FEW = 20_000  # rows, up to which the points are kept as they are
_PILOT = 8000  # distinct points, by which the table is laid out
_RUNS = 64  # of those points, each of which has its own middle and spread in y
_COLUMNS, _LEVELS = 512, 256  # of the table, along x and along y
_FINE = 32  # steps in a column, in which the levels follow a slope
_CORE, _FARTHEST = 0.5, 1000  # median deviations: levels are even within, and end at
_TAIL = 0.02  # of the points, which lie beyond each end of the middle
_GOLDEN = 0.6180339887  # its multiples shift each column's levels differently

_Pilot = tuple[Array, Array]  # some rising random bits, and the (2, n) places of those


@dataclass(frozen=True)
class Rows:
    """Points, or the centroids of several that lie close together, in order of x."""

    x: Array
    y: Array
    weight: Array
    square: Array  # the sum of the squared weights, which gives an effective count

    def take(self, rows: Array) -> "Rows":
        """Keep some rows."""
        return Rows(self.x[rows], self.y[rows], self.weight[rows], self.square[rows])

    @property
    def effective_size(self) -> float:
        """The number of equal points that would be as informative."""
        return float(self.weight.sum() ** 2 / self.square.sum()) if len(self.x) else 0


def gather_rows(survey: Survey, limits: Array) -> Rows:
    """Give the rows within some x limits; those that are not finite are chosen."""
    survey.check()
    limits = np.where(np.isnan(limits), [-np.inf, np.inf], limits)
    _, pilot = survey.over_chunks(partial(_draw_pilot, limits), _merge_pilots)
    if not pilot.size:
        return Rows(*np.empty((4, 0)))
    ends = np.where(np.isfinite(limits), limits, _reach(pilot, survey))
    ends = ends.clip(*survey.summary.box[:, 0])
    if survey.summary.size <= _FEW:
        x, y, weight = np.hstack(survey.over_chunks(_columns, operator.add))
        order = np.lexsort([weight, y, x])
        is_kept = (x >= ends[0]) & (x <= ends[1]) & (weight > 0)
        return Rows(x, y, weight, weight**2).take(order[is_kept[order]])
    work = partial(_tabulate, ends, *_middle_and_spread(pilot, ends))
    sums = survey.over_chunks(work, operator.add)
    weight, square, x, y = sums[:, sums[0] > 0]
    square = square if "weights" in survey.points.columns else weight
    # Equal values of x must stay equal, in whatever order they were added up.
    span = np.ptp(ends) or 1
    x = ends[0] + span * np.round(x / weight / span, 9)
    return Rows(x, y / weight, weight, square)


def weights_of(block: Block) -> Array:
    """The weights of some rows, of which none may be negative."""
    if "weights" in block and (least := block["weights"].min()) < 0:
        raise ValueError(
            f"weights holds {least:g}, but a curve or a marginal needs weights of 0 or "
            "more; leave those rows out"
        )
    return block["weights"] if "weights" in block else np.ones(len(block["x"]))


def bin_of(values: Array, ends: Array, count: int) -> Array:
    """Number some equal bins between two ends; the outer ones take what is beyond."""
    places = values.clip(*ends) - ends[0]
    places *= (count - 1e-6) / ((ends[1] - ends[0]) or 1)
    return np.asarray(places.astype(np.intp))


def _columns(points: Points) -> list[Array]:
    return [np.array([b["x"], b["y"], weights_of(b)]) for b in points.blocks()]


def _draw_pilot(limits: Array, points: Points) -> _Pilot:
    """The distinct points with the lowest hashes, which no order of rows changes."""
    pilot: _Pilot = np.empty(0, np.uint64), np.empty((2, 0))
    for block in points.blocks():
        x, y = block["x"], block["y"]
        bits = random_bits(x, y)
        rows = np.arange(len(x))
        if len(pilot[0]) == _PILOT:
            rows = np.flatnonzero(bits < pilot[0][-1])
        rows = rows[(x[rows] >= limits[0]) & (x[rows] <= limits[1])]
        pilot = _merge_pilots(pilot, (bits[rows], np.array([x[rows], y[rows]])))
    return pilot


def _merge_pilots(one: _Pilot, other: _Pilot) -> _Pilot:
    bits, first = np.unique(np.append(one[0], other[0]), return_index=True)
    return bits[:_PILOT], np.hstack([one[1], other[1]])[:, first[:_PILOT]]


def _reach(pilot: Array, survey: Survey) -> Array:
    """The range of x without its far outliers, but with all that a view would keep."""
    low, high = np.quantile(pilot[0], [_TAIL, 1 - _TAIL])
    ones = np.ones(pilot.shape[1])
    sample = Sample(pilot, ones, 0 * ones, 0 * ones, 1).ordered()
    body = body_of(sample, survey.points.axes).box(np.zeros(2))[0][:, 0]
    return np.array([min(2 * low - high, body[0]), max(2 * high - low, body[1])])


def _middle_and_spread(pilot: Array, ends: Array) -> tuple[Array, Array]:
    """A rough median of y at each fine step in x, and its median deviation."""
    x, y = pilot[:, np.lexsort(pilot[::-1])]
    runs = np.array_split(np.arange(len(x)), min(_RUNS, len(x)))
    places = [np.median(x[run]) for run in runs]
    middles = [np.median(y[run]) for run in runs]
    misses = np.abs(y - np.interp(x, places, middles))
    spreads = np.array([np.median(misses[run]) for run in runs])
    spreads[spreads == 0] = misses.mean() or 1
    fine = np.linspace(ends[0], ends[1], _COLUMNS * _FINE)
    return np.interp(fine, places, middles), np.interp(fine, places, spreads)


def _tabulate(ends: Array, middle: Array, spread: Array, points: Points) -> Array:
    """Add up weights, their squares, x and y, in levels that widen from the middle."""
    column, last = np.arange(len(middle)) // _FINE, np.log1p(_FARTHEST / _CORE)
    first_level = column * _LEVELS + (_LEVELS - 1) / 2 + column * _GOLDEN % 1
    sums = np.zeros((4, _COLUMNS * _LEVELS))
    for block in points.blocks():
        x, y, weights = block["x"], block["y"], weights_of(block)
        fine = bin_of(x, ends, len(middle))
        level = _compressed((y - middle[fine]) / (_CORE * spread[fine]))
        index = (first_level[fine] + level * ((_LEVELS / 2 - 1) / last)).astype(np.intp)
        weights = weights * ((x >= ends[0]) & (x <= ends[1]))
        np.add.at(sums[0], index, weights)
        if "weights" in block:
            np.add.at(sums[1], index, weights**2)
        np.add.at(sums[2], index, weights * (x - ends[0]))
        np.add.at(sums[3], index, weights * y)
    return sums


def _compressed(values: Array) -> Array:
    """Like arcsinh, which takes several times as long."""
    short = values.clip(-_FARTHEST / _CORE, _FARTHEST / _CORE).astype(np.float32)
    return np.asarray(np.copysign(np.log(1 + np.abs(short)), short), float)
