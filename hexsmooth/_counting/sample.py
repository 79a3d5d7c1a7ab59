"""A sample of the points that is the same each time, for choosing from."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from .._common import Array
from .._input.points import BLOCK, Points
from . import chunks
from .survey import Survey

SIZE = 20_000


def sample(survey: Survey, box: Array | None) -> tuple[Array, float]:
    """Give rows (x, y, |weight|) in order of x, and how many points each stands for."""
    points, stride = survey.points, max(survey.summary.size / SIZE, 1)
    # A shuffle leaves the rows of a dask DataFrame in another order each time.
    unordered = math.isnan(points.columns["x"].size)
    while True:
        work = partial(_take, stride, box, unordered)
        rows = chunks.fold(points, work, partial(np.append, axis=1))
        if stride == 1 or rows.shape[1] > SIZE / 10:  # else few lie in the box
            return rows[:, np.lexsort(rows[::-1])], stride
        stride = max(stride * max(rows.shape[1], 3) / SIZE, 1)


def _take(stride: float, box: Array | None, unordered: bool, points: Points) -> Array:
    """Take one row from each run of ``stride``, at a place that follows no pattern."""
    size, found = len(points.columns["x"]), [np.empty((3, 0))]
    order = np.lexsort([points.columns[k] for k in "yx"]) if unordered else None
    first, last = int(points.start / stride), math.ceil((points.start + size) / stride)
    for begin in range(first, last, BLOCK):
        runs = np.arange(begin, min(begin + BLOCK, last))
        jitter = (runs * 0.6180339887) ** 2 % 1 * (stride - 1)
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
