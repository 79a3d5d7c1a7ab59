"""A sample of the points that is the same each time, for choosing from."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from .._common import Array, T
from .._input.points import BLOCK, Block, Points
from .._input.request import Statistic
from .._lattice.boxes import in_box
from .survey import Survey
from .tally import importance

SIZE = 20_000  # rows: enough for a bandwidth, and quick to sort
_ENOUGH = SIZE / 10  # rows in a box; with fewer, the sample is drawn again more densely
_HEAVY = 1 / 2000  # of the total weight, from which a row is certain to be taken
_ROUNDOFF = 1e-6  # of a weight, which may have been through 32-bit floats
_MOST_UNITS = 1e5  # in the lightest weight; a far finer unit would divide any number
_NO_ROWS, _WEIGHT = np.empty((5, 0)), 2
_GOLDEN = 0.6180339887  # its multiples follow no pattern that a table could share


@dataclass(frozen=True)
class Sample:
    """Some of the points, in order of x."""

    places: Array  # (2, n), scaled
    weights: Array  # above 0: how much each counts in the picture
    values: Array  # of C, or 0
    groups: Array  # the layer of each, or 0
    stride: float  # how many points each row stands for
    weight_unit: float = 0  # of which the weights are whole multiples, if they differ

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def is_weighted(self) -> bool:
        """Whether the weights differ."""
        return bool(len(self) and self.weights.min() < self.weights.max())

    @cached_property
    def levels(self) -> list[tuple[Array, Array]]:
        """For x and for y: the distinct values, and how many rows have each."""
        return [np.unique(values, return_counts=True) for values in self.places]

    def take(self, rows: Array) -> "Sample":
        """Keep some rows, by a mask or by their positions."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        columns = self.weights[rows], self.values[rows], self.groups[rows]
        places = self.places.take(rows, axis=1)
        return Sample(places, *columns, self.stride, self.weight_unit)

    def ordered(self) -> "Sample":
        """Sort the rows, so that the order in which they came plays no part."""
        order = np.argsort(self.places[0])
        if not np.diff(self.places[0, order]).all():  # ties need the slower sort
            order = np.lexsort([self.weights, *self.places[::-1]])
        return self.take(order)

    def resampled(self, size: int | None = None) -> "Sample":
        """Give ``size`` or as many rows of equal weight, by systematic resampling."""
        if not (self.is_weighted or size):
            return self
        total, size = np.cumsum(self.weights), size or len(self)
        rows = total.searchsorted((np.arange(size) + 0.5) / size * total[-1])
        return replace(self.take(rows), weights=np.ones(size))

    def within(self, box: Array) -> Array:
        """Say which rows lie in a box."""
        return in_box(self.places[0], self.places[1], box)


def draw_sample(survey: Survey, statistic: Statistic, box: Array | None) -> Sample:
    """Draw about `SIZE` points, and keep those that lie in any box."""
    stride = max(survey.summary.size / SIZE, 1)
    while True:
        work = partial(_heavier_than, 0, statistic, box)
        table = every_nth(survey, stride, work, _side_by_side)
        if stride == 1 or table.shape[1] > _ENOUGH:
            break
        stride = max(stride * max(table.shape[1], 3) / SIZE, 1)
    unit = _common_unit(table[_WEIGHT])
    if stride > 1 and np.ptp(table[_WEIGHT]) > 0:
        table = _with_all_heavy_rows(table, stride, survey, statistic, box)
    weights, values, groups = table[2:]
    return Sample(table[:2], weights, values, groups, stride, unit).ordered()


def _common_unit(weights: Array) -> float:
    """The greatest common divisor of weights that differ, by Euclid's rule, or 0."""
    if not len(weights) or weights.min() == weights.max():
        return 0.0
    unit = weights.min()
    finest = max(unit / _MOST_UNITS, np.spacing(weights.max()))
    while unit > finest:
        remainders = np.abs(weights - unit * np.rint(weights / unit))
        inexact = remainders > _ROUNDOFF * weights
        if not inexact.any():
            return float(unit)
        unit = remainders[inexact][weights[inexact].argmin()]
    return 0.0


def every_nth(
    survey: Survey,
    stride: float,
    work: Callable[[Iterator[Block]], T],
    merge: Callable[[T, T], T],
) -> T:
    """Work on one row from each run of ``stride``."""
    points = survey.points
    survey.check_rows()
    # A shuffle leaves the rows of a dask DataFrame in another order each time.
    unordered = math.isnan(points.columns["x"].size)
    return survey.over_chunks(partial(_on_some_rows, stride, unordered, work), merge)


def _on_some_rows(
    stride: float, unordered: bool, work: Callable[[Iterator[Block]], T], points: Points
) -> T:
    return work(points.blocks() if stride == 1 else _take(stride, unordered, points))


def _take(stride: float, unordered: bool, points: Points) -> Iterator[Block]:
    size = len(points.columns["x"])
    order = np.lexsort([points.columns[k] for k in "yx"]) if unordered else None
    first, last = int(points.start / stride), math.ceil((points.start + size) / stride)
    for begin in range(first, last, BLOCK):
        runs = np.arange(begin, min(begin + BLOCK, last))
        turns = (runs * _GOLDEN) ** 2
        jitter = (turns - np.floor(turns)) * (stride - 1)
        rows = (runs * stride + jitter).astype(np.intp) - points.start
        rows = rows[(rows >= 0) & (rows < size)]
        rows = rows if order is None else order[rows]
        if points.rows is not None:
            rows = rows[np.isin(rows, points.rows, kind="table")]
        yield from replace(points, rows=rows, watched=False).blocks()


def _side_by_side(one: Array, other: Array) -> Array:
    return np.hstack([one, other])


def _with_all_heavy_rows(
    table: Array, stride: float, survey: Survey, statistic: Statistic, box: Array | None
) -> Array:
    """Add the few rows that hold much of the weight, which a sample would miss."""
    heavy = _HEAVY * stride * table[_WEIGHT].sum()
    certain = every_nth(
        survey, 1, partial(_heavier_than, heavy, statistic, box), _side_by_side
    )
    certain[_WEIGHT] /= stride  # each stands for itself alone
    return np.hstack([table[:, table[_WEIGHT] <= heavy], certain])


def _heavier_than(
    least: float, statistic: Statistic, box: Array | None, blocks: Iterator[Block]
) -> Array:
    """Give rows in a box as the columns of a table: x, y, weight, C and group."""
    found = [_NO_ROWS]
    for block in blocks:
        weights = importance(block, statistic)
        if weights is None:
            weights = np.ones(len(block["x"]))
        rows = np.flatnonzero(weights > least)
        if box is not None:
            rows = rows[in_box(block["x"][rows], block["y"][rows], box)]
        further = [block[k][rows] if k in block else 0 * rows for k in ("C", "by")]
        found.append(
            np.array([block["x"][rows], block["y"][rows], weights[rows], *further])
        )
    return np.hstack(found)
