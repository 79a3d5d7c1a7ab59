"""The first pass over the points: their range and their spread."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._common import Array, Pair
from .._input.columns import Measures, with_periods
from .._input.points import Block, Points
from .._input.request import SIGMAS
from .._lattice.boxes import in_box, padded

_KEPT = 400  # values of C, about
_NEAR = 20  # extents; points further out do not count in the spread


class Summary(NamedTuple):
    """Figures that add up over blocks and chunks. Each array is (x, y)."""

    size: int = 0
    weight: float = 0.0
    squared_weight: float = 0.0
    low: Array = np.full(2, np.inf)
    high: Array = np.full(2, -np.inf)
    mean: Array = np.zeros(2)
    scatter: Array = np.zeros(2)  # the weighted sum of squares about the mean
    widest: Array = np.zeros(2)  # of the points' own sigmas, or 1 if they have none
    log_sigma: Array = np.zeros(2)
    with_sigma: Array = np.zeros(2)
    turn: Array = np.zeros(2, complex)  # the weighted sum of the points on a circle
    some_of_C: Array = np.zeros(0)  # enough to tell a fill value from the rest

    @property
    def box(self) -> Array:
        """The range, as [[xmin, ymin], [xmax, ymax]]."""
        return np.array([self.low, self.high])

    @property
    def effective_size(self) -> float:
        """The number of equal points that would be as informative."""
        return self.weight**2 / self.squared_weight if self.squared_weight else 0.0

    @property
    def typical_sigma(self) -> Array:
        """The geometric mean of the points' own sigmas: one huge one barely counts."""
        mean = self.log_sigma / np.maximum(self.with_sigma, 1)
        return np.where(self.with_sigma, np.exp(mean), 0)

    def matches(self, other: "Summary") -> bool:
        """Say whether both are of the same points, in whatever order."""
        with np.errstate(all="ignore"):
            moved = np.array([*(self.box - other.box), self.mean - other.mean])
            return not (
                self.size != other.size
                or (np.abs(moved) > 1e-12 * np.abs(self.box).max(axis=0)).any()
                or abs(self.weight - other.weight) > 1e-9 * self.weight
                or (np.abs(self.log_sigma - other.log_sigma) > 1e-9 * self.size).any()
            )


def summarize(points: Points, extent: Array | None) -> Summary:
    """Summarise points that are in memory."""
    shared = np.array([name not in points.columns for name in SIGMAS], float)
    with np.errstate(all="ignore"):
        near = None
        if extent is not None:
            near = padded(extent, _NEAR * (extent[1] - extent[0]))
            near = with_periods(near, points.axes)
        parts = [Summary(widest=shared, with_sigma=shared)]
        for block in points.blocks():
            parts.append(_of_block(block, near, points.axes))
            if len(parts) > 256:  # so that memory stays flat
                parts = [combine(*parts)]
    return combine(*parts)


def combine(*parts: Summary) -> Summary:
    """Combine the summaries of blocks or of chunks."""
    some_of_C = _thinned(np.concatenate([part.some_of_C for part in parts]))
    figures = (part[:-1] for part in parts)
    each = Summary(*map(np.array, zip(*figures, strict=True)))  # type: ignore[arg-type]
    weights = np.asarray(each.weight)
    weights, means = weights[weights > 0], each.mean[weights > 0]
    with np.errstate(all="ignore"):
        total = Summary(*(np.sum(figure, axis=0) for figure in each))
        mean = total.mean
        if total.weight:
            mean = means[0] + weights @ (means - means[0]) / total.weight
        return total._replace(
            size=int(total.size),
            low=each.low.min(axis=0),
            high=each.high.max(axis=0),
            mean=mean,
            scatter=total.scatter + weights @ (means - mean) ** 2,
            widest=each.widest.max(axis=0),
            some_of_C=some_of_C,
        )


def _of_block(block: Block, near: Array | None, axes: Measures) -> Summary:
    x, y = block["x"], block["y"]
    box = np.array([block.ends["x"], block.ends["y"]]).T
    weights = np.abs(block["weights"]) if "weights" in block else None
    if near is not None and not np.array_equal(box.clip(*near), box):
        keep = in_box(x, y, near)
        x, y, weights = x[keep], y[keep], None if weights is None else weights[keep]
    total = len(x) if weights is None else weights.sum()
    squared = total if weights is None else _dot(weights, weights)
    moments = np.array([_moments(values, weights, total) for values in (x, y)]).T
    own, turn = np.zeros((3, 2)), np.zeros(2, complex)
    for i, name in enumerate(SIGMAS):
        if period := axes[i].period:
            circle = np.exp(
                2j * np.pi * ((x, y)[i] - period[0]) / (period[1] - period[0])
            )
            turn[i] = (circle if weights is None else circle * weights).sum()
        if name in block:
            sigma = block[name][block[name] > 0]
            own[:, i] = sigma.max(initial=0), np.log(sigma).sum(), len(sigma)
    return Summary(
        len(block["x"]),
        total,
        squared,
        box[0],
        box[1],
        moments[0],
        moments[1],
        own[0],
        own[1],
        own[2],
        turn,
        _thinned(block["C"], block.ends["C"]) if "C" in block else np.zeros(0),
    )


def _thinned(values: Array, ends: Pair | None = None) -> Array:
    """Keep some values and both ends; an end that repeats, with the next value."""
    if len(values) <= _KEPT:
        return values
    low, high = ends or (values.min(), values.max())
    some = values[:: len(values) // _KEPT + 1]
    kept: list[ArrayLike] = [some[(some > low) & (some < high)], [low, high]]
    for end, nearest in ((low, np.min), (high, np.max)):
        is_end = values == end
        if 1 < np.count_nonzero(is_end) < len(values):
            kept.append([end, nearest(values[~is_end])])
    return np.concatenate(kept)


def _moments(values: Array, weights: Array | None, total: float) -> Pair:
    """The mean, and the sum of squares about it."""
    if not total:
        return 0.0, 0.0
    weighted = values if weights is None else values * weights
    mean, squares = np.einsum("i->", weighted) / total, _dot(values, weighted)
    scatter = squares - total * mean**2
    if not scatter > 1e-3 * squares:  # a large offset has cancelled the spread
        gaps = values - mean
        scatter = _dot(gaps, gaps if weights is None else gaps * weights)
    return mean, scatter


def _dot(a: Array, b: Array) -> np.float64:
    # BLAS is faster, but only in pieces too short for it to wake its threads.
    if len(a) % 9600:
        return np.float64(np.einsum("i,i", a, b))
    return np.float64((a.reshape(-1, 1, 9600) @ b.reshape(-1, 9600, 1)).sum())
