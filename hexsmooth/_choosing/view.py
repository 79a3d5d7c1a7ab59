"""The body of a column: its values without sentinels and far outliers."""

import numpy as np

from .._common import Array
from .._input.columns import Axes2, period_ends

IN_VIEW = 0.96  # of the points, at least
_WIDEST = 3.2  # times the span of the middle 90%, which then fills over 30%


def unrolled(rows: Array, axes: Axes2) -> Array:
    """Cut each period where it is emptiest, wherever its ends were put."""
    rows = rows.copy()
    for values, axis in zip(rows, axes, strict=False):
        if axis.period and len(values):
            length = axis.period[1] - axis.period[0]
            mean = np.angle(np.exp(2j * np.pi * values / length).sum()) / (2 * np.pi)
            turns = (values / length - mean) % 1
            counts = np.bincount((turns * 15).astype(int) % 15, minlength=15)
            values[:] = (turns - (counts.argmin() + 0.5) / 15) % 1 * length
    return rows[:, np.lexsort(rows[::-1])] if any(period_ends(axes)) else rows


def without_sentinels(rows: Array) -> Array:
    """Drop rows with a stand-in such as -999: a repeated value far from the rest."""
    for axis in (0, 1):
        for sign in (-1, 1, -1, 1):  # there may be two on a side
            values = sign * rows[axis]
            rest = values < values.max(initial=-np.inf)
            if not 2 <= len(values) - rest.sum() < len(values) / 2:
                continue
            others = np.sort(values[rest])
            low, high = others[[len(others) // 100, -1 - len(others) // 100]]
            varied = np.count_nonzero(np.diff(others)) >= 5
            if varied and values.max() - others[-1] > 3 * (high - low):
                rows = rows[:, rest]
    return rows


def choose_range(rows: Array, pad: Array, axes: Axes2) -> tuple[Array, Array]:
    """The box of the body, and how much it could grow besides a pad on each side."""
    columns = np.sort(rows[:2], axis=1)
    middle = np.diff(np.quantile(columns, [0.05, 0.95], axis=1), axis=0)[0]
    length = np.maximum(_WIDEST * middle - 2 * pad, 1.25 * middle)
    # Where nearly all points share one value, the others are what there is to see.
    length = np.where((middle > 0) & [not axis.period for axis in axes], length, np.inf)
    while True:
        box = np.transpose(list(map(_fullest, columns, length)))
        inside = ((box[0] <= rows[:2].T) & (box[1] >= rows[:2].T)).all(axis=1)
        if inside.mean() >= IN_VIEW:
            return box, length - (box[1] - box[0])
        length *= 1.15


def _fullest(values: Array, length: float) -> Array:
    """The ends of the most sorted values that fit into a length."""
    stop = values.searchsorted(values + length, "right")
    start = np.argmax(stop - np.arange(len(values)))
    return values[[start, stop[start] - 1]]
