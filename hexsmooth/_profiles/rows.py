"""Reduce any number of points to a table of bounded size, whatever their order."""

import operator
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._common import Array, Pair
from .._counting.survey import Survey
from .._input.points import Block, Points

_FEW = 20_000  # rows, up to which the points are kept as they are
_COLUMNS, _LEVELS = 512, 256  # of the table, along x and along y
_BINS, _FILLED = 4096, 64  # of a histogram, and how many of them its middle must span
_TAIL = 0.02  # of the points, which lie beyond each end of the middle
_ZOOMS = 4  # each leaves out outliers that are up to 4096 times as far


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
    if not survey.summary.size:
        return Rows(*np.empty((4, 0)))
    (x_low, x_high), (y_low, y_high) = _middles(survey)
    reach = np.array([x_low, x_high]) + np.array([-1, 1]) * (x_high - x_low)
    ends = np.where(np.isfinite(limits), limits, reach).clip(*survey.summary.box[:, 0])
    if survey.summary.size <= _FEW:
        x, y, weight = np.hstack(survey.over_chunks(_columns, operator.add))
        order = np.lexsort([weight, y, x])
        is_kept = (x >= ends[0]) & (x <= ends[1]) & (weight > 0)
        return Rows(x, y, weight, weight**2).take(order[is_kept[order]])
    middle = (y_low + y_high) / 2, (y_high - y_low) / 4 or 1.0
    work = partial(_tabulate, ends, middle, survey.summary.box[:, 1])
    sums = survey.over_chunks(work, operator.add)
    weight, square, x, y = sums[:, sums[0] > 0]
    square = square if "weights" in survey.points.columns else weight
    return Rows(x / weight + ends[0], y / weight + middle[0], weight, square)


def weights_of(block: Block) -> Array:
    """The weights of some rows, of which none may be negative."""
    if "weights" in block and (least := block["weights"].min()) < 0:
        raise ValueError(
            f"weights holds {least:g}, but a curve or a marginal needs weights of 0 or "
            "more; leave those rows out"
        )
    return block["weights"] if "weights" in block else np.ones(len(block["x"]))


def _columns(points: Points) -> list[Array]:
    return [np.array([b["x"], b["y"], weights_of(b)]) for b in points.blocks()]


def _middles(survey: Survey) -> Array:
    """The range of most of x and of y, by histograms, since a sample has an order."""
    ranges = survey.summary.box.T
    for _ in range(_ZOOMS):
        counts = survey.over_chunks(partial(_histograms, ranges), operator.add)
        wanted = survey.summary.size * np.array([_TAIL, 1 - _TAIL])
        bins = np.array([each.searchsorted(wanted) for each in counts.cumsum(axis=1)])
        narrower = ranges[:, :1] + (bins + np.array([0, 1])) / _BINS * np.diff(ranges)
        is_settled = (np.diff(bins)[:, 0] >= _FILLED) | (np.diff(ranges)[:, 0] == 0)
        if is_settled.all():
            return np.asarray(narrower)
        ranges = np.where(is_settled[:, None], ranges, narrower)
    # Nearly all the points share one value, so the others are what there is to see.
    return np.where(is_settled[:, None], narrower, survey.summary.box.T)


def _histograms(ranges: Array, points: Points) -> Array:
    counts = np.zeros((2, _BINS), int)
    for block in points.blocks():
        for own, name, ends in zip(counts, "xy", ranges, strict=True):
            own += np.bincount(bin_of(block[name], ends, _BINS), minlength=_BINS)
    return counts


def bin_of(values: Array, ends: Array, count: int) -> Array:
    """Number some equal bins between two ends; the outer ones take what is beyond."""
    places = values.clip(*ends) - ends[0]
    places *= (count - 1e-6) / ((ends[1] - ends[0]) or 1)
    return np.asarray(places.astype(np.intp))


def _tabulate(ends: Array, middle: Pair, y_ends: Array, points: Points) -> Array:
    """Add up weights, their squares, x and y, in levels that widen far out in y."""
    center, scale = middle
    level_ends = _compressed((y_ends - center) / scale)
    sums = np.zeros((4, _COLUMNS * _LEVELS))
    for block in points.blocks():
        x, y, weights = block["x"], block["y"] - center, weights_of(block)
        index = bin_of(x, ends, _COLUMNS) * _LEVELS
        index += bin_of(_compressed(y / scale), level_ends, _LEVELS)
        weights = weights * ((x >= ends[0]) & (x <= ends[1]))
        np.add.at(sums[0], index, weights)
        if "weights" in block:
            np.add.at(sums[1], index, weights**2)
        np.add.at(sums[2], index, weights * (x - ends[0]))
        np.add.at(sums[3], index, weights * y)
    return sums


def _compressed(values: Array) -> Array:
    """Like arcsinh, which takes several times as long."""
    short = values.clip(-1e30, 1e30).astype(np.float32)
    return np.asarray(np.copysign(np.log(1 + np.abs(short)), short), float)
