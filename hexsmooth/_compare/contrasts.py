"""How two groups differ round each hexagon: in their densities, or in their means.

A contrast says what each row adds to its cell. From the first group's sums of that, it
gives a statistic for each shuffle, and an estimate for the labels as they are.
"""

from dataclasses import dataclass

import numpy as np

from .._arrays.ratio import ENOUGH, ratio_of_shares
from .._common import Array
from .smoothing import FITS, Smoother, Trend

_LEAST_NOISE = 0.03  # of C's deviation, or an exact C would show the error of the fit
_RARE = 0.3  # of the noise in C's tails, which counts even where no such value fell
_PRIOR = 5  # rows of the overall noise in each region, for regions that hold few
_WILD = 0.001  # of the values at each end of C, which are outliers and not its tails


@dataclass(frozen=True)
class Rows:
    """The rows that lie in view."""

    cell: Array  # the position of each one's cell in ``places``
    places: Array  # the (u, v) of the cells that hold any
    weights: Array
    in_first: Array

    def total(self, amounts: Array) -> Array:
        """Add up something in each cell."""
        return np.bincount(self.cell, amounts, len(self.places))


class Densities:
    """The difference of the densities' roots, whose noise is alike everywhere."""

    def __init__(self, rows: Rows, totals: Array) -> None:
        self._places, self._totals = rows.places, totals.astype(np.float32)
        self._pooled = rows.total(rows.weights).astype(np.float32)
        self._first = rows.total(rows.weights * rows.in_first)
        self.amounts = [rows.weights]
        # The root of a Poisson count has a variance of 1/4, which the blur halves.
        self.counting_noise = float(np.sqrt((1 / totals).sum() / 8))

    def prepare(self, sums: Array) -> Array:
        """Turn (shuffle, amount, cell) sums into what is to be blurred."""
        return sums

    def statistic(self, prepared: Array, blur: Smoother, tested: Array) -> Array:
        """Give a (shuffle, tested cell) array."""
        first, second = self._shares(prepared[:, 0], blur, tested)
        half_a_point = 0.5 / self._totals.sum()  # or roots of 0 would magnify rounding
        return np.asarray(
            np.sqrt(first + half_a_point) - np.sqrt(second + half_a_point)
        )

    def estimate(self, blur: Smoother, tested: Array) -> tuple[Array, Array]:
        """Give log2 of the ratio, and say where it stands on enough points."""
        first, second = self._shares(self._first, blur, tested)
        return ratio_of_shares(first, second, 1 / self._totals.min())

    def _shares(
        self, sums: Array, blur: Smoother, tested: Array
    ) -> tuple[Array, Array]:
        first = blur(sums, self._places, tested)
        second = blur(self._pooled, self._places, tested) - first
        return first.clip(0) / self._totals[0], second.clip(0) / self._totals[1]


class Means:
    """The local covariance of C with the label, once both are rid of their trends.

    Groups that lie in different places would otherwise differ wherever C has a slope.
    """

    counting_noise = 1.0

    def __init__(
        self, rows: Rows, C: Array, fit: Smoother, trend: Trend, wide: Smoother
    ) -> None:
        """``fit`` finds the trend of each shuffle's labels, and ``trend`` that of C.

        ``wide`` takes in the region round a place, whose noise is that of the place.
        """
        self._rows, self._fit, self._trend = rows, fit, trend
        gaps = np.abs(C - np.median(C))  # of which one outlier must not set the scale
        self._scale = float(np.quantile(gaps, 0.68) or gaps.mean() or 1)
        standard = (C - np.median(C)) / self._scale
        self.residuals = trend.removed_from(standard)
        in_tails = _noise_in_the_tails(standard, rows, trend, wide)
        least = np.maximum(_RARE * in_tails, _LEAST_NOISE)
        squares = rows.weights**2 * (self.residuals**2 + least**2)
        self.amounts = [rows.weights, rows.weights * self.residuals, squares]
        self._pooled = np.array(list(map(rows.total, self.amounts)), np.float32)
        self._nearby = fit(self._pooled[0], rows.places, rows.places)

    def prepare(self, sums: Array) -> Array:
        """Turn (shuffle, amount, cell) sums into products, and their squares."""
        first = sums.swapaxes(0, 1)
        second, share = self._pooled[:, None] - first, self._share_of_first(first[0])
        products = (1 - share) * first[1] - share * second[1]
        squares = (1 - share) ** 2 * first[2] + share**2 * second[2]
        return np.stack([products, squares], axis=1)

    def statistic(self, prepared: Array, blur: Smoother, tested: Array) -> Array:
        """Scale the products by their own size, which suits unequal variances too."""
        # In 32 bits, the rounding of one outlier's square would drown all the others.
        blurred = blur(prepared.astype(float), self._rows.places, tested)
        products, squares = blurred.swapaxes(0, 1)
        sizes = np.sqrt(squares.clip(0) + _LEAST_NOISE**2)
        return np.asarray(products / sizes, np.float32)

    def estimate(self, blur: Smoother, tested: Array) -> tuple[Array, Array]:
        """Give the difference of the means, and say where both have enough points."""
        rows = self._rows
        share = self._share_of_first(rows.total(rows.weights * rows.in_first))
        label = rows.weights * (rows.in_first - share[rows.cell])
        # The second is what the first would be if C were just the label.
        each = self.residuals, self._trend.removed_from(rows.in_first * 1.0)
        sums = np.array([rows.total(label * residuals) for residuals in each])
        products, overlap = blur(sums, rows.places, tested)
        is_enough = overlap >= ENOUGH / 2  # as that many points of each group give
        return self._scale * products / np.where(is_enough, overlap, np.nan), is_enough

    def _share_of_first(self, weights: Array) -> Array:
        """The trend of the label, from the first group's weight in each cell."""
        share, places = np.zeros_like(weights), self._rows.places
        for _ in range(FITS):
            left = weights - share * self._pooled[0]
            share += self._fit(left, places, places) / self._nearby
        return share


def _noise_in_the_tails(C: Array, rows: Rows, trend: Trend, wide: Smoother) -> Array:
    """For each row, the deviation of C in its region that is due to C's tails.

    Where a rare outcome happens to be absent, the residuals show none of this noise.
    """
    wild = min(int(max(_WILD * len(C), 2)), (len(C) - 1) // 2)
    low, high = np.partition(C, [wild, -wild - 1])[[wild, -wild - 1]]
    squares = trend.removed_from(C.clip(low, high) if low < high else C) ** 2
    if not (overall := squares.mean()):
        return np.zeros(len(C))
    # Normal residuals have none: their 68th percentile is their deviation.
    share_of_tails = max(1 - np.quantile(squares, 0.68) / overall, 0)
    sums = np.array([rows.total(squares), rows.total(np.ones(len(C)))])
    total, count = wide(sums, rows.places, rows.places).clip(0)
    variance = (total + _PRIOR * overall) / (count + _PRIOR)
    return np.asarray(np.sqrt(share_of_tails * variance)[rows.cell])
