"""One pass over the points: their range, and their spread for Scott's rule."""

import functools
from typing import NamedTuple

import numpy as np

from .._common import Array
from .points import Block, Points


class Summary(NamedTuple):
    """Figures that add up over blocks and chunks. Each array is (x, y)."""

    size: int = 0
    low: Array = np.full(2, np.inf)
    high: Array = np.full(2, -np.inf)
    weight: float = 0.0
    squared_weight: float = 0.0
    mean: Array = np.zeros(2)
    scatter: Array = np.zeros(2)  # the weighted sum of squares about the mean
    widest: Array = np.zeros(2)  # of the points' own sigmas, like the next two
    log_sigma: Array = np.zeros(2)
    with_sigma: Array = np.zeros(2)

    def merge(self, other: "Summary") -> "Summary":
        """Combine the summaries of two chunks."""
        weight = self.weight + other.weight
        share = other.weight / weight if weight else 0.0
        gap = other.mean - self.mean
        with np.errstate(all="ignore"):
            between = (gap * (self.weight * share)) * gap
        return Summary(
            self.size + other.size,
            np.minimum(self.low, other.low),
            np.maximum(self.high, other.high),
            weight,
            self.squared_weight + other.squared_weight,
            self.mean + gap * share,
            self.scatter + other.scatter + between,
            np.maximum(self.widest, other.widest),
            self.log_sigma + other.log_sigma,
            self.with_sigma + other.with_sigma,
        )

    def matches(self, other: "Summary") -> bool:
        """Say whether both are of the same points, in whatever order."""
        with np.errstate(all="ignore"):
            size = np.maximum(np.abs(self.low), np.abs(self.high))
            moved = np.abs(
                np.array([self.low, self.high, self.mean])
                - [other.low, other.high, other.mean]
            )
            return not (
                self.size != other.size
                or (moved > 1e-12 * size).any()
                or abs(self.weight - other.weight) > 1e-9 * self.weight
                or (np.abs(self.log_sigma - other.log_sigma) > 1e-9 * self.size).any()
            )

    @property
    def effective_size(self) -> float:
        """The number of equal points that would be as informative."""
        return self.weight**2 / self.squared_weight if self.squared_weight else 0.0

    @property
    def scott(self) -> Array:
        """Scott's sigma on each axis."""
        if not self.weight:
            return np.zeros(2)
        # Identical values can leave a variance of rounding error.
        variance = np.where(self.high > self.low, self.scatter / self.weight, 0)
        return scott(variance, self.effective_size)

    @property
    def typical_sigma(self) -> Array:
        """The geometric mean of the points' own sigmas: one huge one barely counts."""
        mean = self.log_sigma / np.maximum(self.with_sigma, 1)
        return np.where(self.with_sigma, np.exp(mean), 0)


def scott(variance: Array, size: float) -> Array:
    """Scott's rule in two dimensions, as ``scipy.stats.gaussian_kde`` has it."""
    if size <= 1 + 1e-9:
        return np.zeros(2)
    return np.sqrt(variance * size / (size - 1)) * size ** (-1 / 6)


def summarize(points: Points, near: Array | None = None) -> Summary:
    """Summarise points; the spread counts only those in the box ``near``."""
    return points.fold(functools.partial(_summarize, near=near), Summary.merge)


def _summarize(points: Points, near: Array | None) -> Summary:
    # One row of figures for each block, combined once: a Summary for each is slow.
    with np.errstate(all="ignore"):
        rows = [_figures(block, near) for block in points.blocks()]
        if not rows:
            return Summary()
        table = np.array(rows)
        size, weight, squared = table[:, :3].T
        pairs = table[:, 3:].reshape(len(rows), 2, -1).transpose(2, 0, 1)
        low, high, means, scatter, widest, log_sigma, with_sigma = pairs
        total, used = weight.sum(), weight > 0
        weight, means = weight[used], means[used]
        mean = means[0] + weight @ (means - means[0]) / total if total else np.zeros(2)
        return Summary(
            int(size.sum()),
            low.min(axis=0),
            high.max(axis=0),
            float(total),
            float(squared.sum()),
            mean,
            scatter.sum(axis=0) + weight @ (means - mean) ** 2,
            widest.max(axis=0),
            log_sigma.sum(axis=0),
            with_sigma.sum(axis=0),
        )


def _figures(block: Block, near: Array | None) -> list[float]:
    x, y = block["x"], block["y"]
    size = len(x)
    ranges = block.ends["x"], block.ends["y"]
    weights = np.abs(block["weights"]) if "weights" in block else None
    if near is not None and not np.array_equal(
        np.clip(np.transpose(ranges), *near).T, ranges
    ):
        keep = (x >= near[0, 0]) & (x <= near[1, 0])
        keep &= (y >= near[0, 1]) & (y <= near[1, 1])
        x, y, weights = x[keep], y[keep], None if weights is None else weights[keep]
    total = len(x) if weights is None else weights.sum()
    figures = [size, total, total if weights is None else _dot(weights, weights)]
    for name, values, ends in zip(("sigma_x", "sigma_y"), (x, y), ranges, strict=True):
        figures += [*ends, *_moments(values, weights, total)]
        sigma = block[name][block[name] > 0] if name in block else ()
        figures += (
            [np.max(sigma), np.log(sigma).sum(), len(sigma)] if len(sigma) else [0] * 3
        )
    return figures


def _moments(values: Array, weights: Array | None, total: float) -> tuple[float, float]:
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


def _dot(a: Array, b: Array) -> float:
    # BLAS is faster, but only in pieces too short for it to wake its threads.
    if len(a) % 9600:
        return np.einsum("i,i", a, b)
    return (a.reshape(-1, 1, 9600) @ b.reshape(-1, 9600, 1)).sum()
