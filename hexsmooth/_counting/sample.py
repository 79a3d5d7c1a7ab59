"""A sample of the points that is the same each time, for choosing from."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._common import Array
from .._input.points import BLOCK, Points
from . import chunks
from .survey import Survey

SIZE = 20_000  # rows: enough for a bandwidth, and quick to sort
_ENOUGH = SIZE / 10  # rows in a box; with fewer, the sample is drawn again more densely
_GOLDEN = 0.6180339887  # its multiples follow no pattern that a table could share


@dataclass(frozen=True)
class Sample:
    """Some of the points, in order of x."""

    places: Array  # (2, n), scaled
    weights: Array  # above 0
    stride: float  # how many points each row stands for

    def __len__(self) -> int:
        return len(self.weights)

    def take(self, rows: Array) -> "Sample":
        """Keep some rows, by a mask or by their positions."""
        return replace(self, places=self.places[:, rows], weights=self.weights[rows])

    def ordered(self) -> "Sample":
        """Sort the rows, so that the order in which they came plays no part."""
        return self.take(np.lexsort([self.weights, *self.places[::-1]]))

    def within(self, box: Array) -> Array:
        """Say which rows lie in a box."""
        return np.asarray(
            ((box[0] <= self.places.T) & (box[1] >= self.places.T)).all(axis=1)
        )


def draw_sample(survey: Survey, box: Array | None) -> Sample:
    """Draw about `SIZE` points, and keep those that lie in any box."""
    points, stride = survey.points, max(survey.summary.size / SIZE, 1)
    # A shuffle leaves the rows of a dask DataFrame in another order each time.
    unordered = math.isnan(points.columns["x"].size)
    while True:
        work = partial(_take, stride, box, unordered)
        table = chunks.fold(points, work, partial(np.append, axis=1))
        found = table.shape[1]
        if stride == 1 or found > _ENOUGH:
            return Sample(table[:2], table[2], stride).ordered()
        stride = max(stride * max(found, 3) / SIZE, 1)


def _take(stride: float, box: Array | None, unordered: bool, points: Points) -> Array:
    """Take one row from each run of ``stride``, as rows (x, y, weight) of a table."""
    size, found = len(points.columns["x"]), [np.empty((3, 0))]
    order = np.lexsort([points.columns[k] for k in "yx"]) if unordered else None
    first, last = int(points.start / stride), math.ceil((points.start + size) / stride)
    for begin in range(first, last, BLOCK):
        runs = np.arange(begin, min(begin + BLOCK, last))
        jitter = (runs * _GOLDEN) ** 2 % 1 * (stride - 1)
        rows = (runs * stride + jitter).astype(np.intp) - points.start
        rows = rows[(rows >= 0) & (rows < size)]
        rows = rows if order is None else order[rows]
        some = {name: column[rows] for name, column in points.columns.items()}
        for block in replace(points, columns=some).blocks():
            weights = np.abs(block.get("weights", np.ones(len(block["x"]))))
            table, keep = np.array([block["x"], block["y"], weights]), weights > 0
            if box is not None:
                keep &= ((box[0] <= table[:2].T) & (box[1] >= table[:2].T)).all(axis=1)
            found.append(table[:, keep])
    return np.concatenate(found, axis=1)
