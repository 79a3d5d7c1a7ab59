"""How two groups differ round each hexagon: in their densities, or in their means.

A contrast says what each row adds to its cell. From the first group's sums of that, it
gives a statistic for each shuffle, and an estimate for the labels as they are.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # which loads its parts when they are first used

from .._arrays.ratio import ENOUGH, ratio_of_shares
from .._common import Array
from .smoothing import Smoother

_ROUNDOFF = 1e-5  # of the largest value, well over what a 32-bit FFT leaves
_FITS = 2  # Tukey's twicing: a second fit takes out the curvature that the first leaves
_LEAST_NOISE = 0.03  # of C's deviation, or an exact C would show the error of the fit


@dataclass(frozen=True)
class Rows:
    """The rows that lie in view."""

    cell: Array  # the position of each one's cell in ``places``
    places: Array  # the (u, v) of the cells that hold any
    weights: Array

    def total(self, amounts: Array) -> Array:
        """Add up something in each cell."""
        return np.bincount(self.cell, amounts, len(self.places))


class Densities:
    """The difference of the densities' roots, whose noise is alike everywhere."""

    def __init__(self, rows: Rows, totals: Array) -> None:
        self._places, self._totals = rows.places, totals.astype(np.float32)
        self._pooled = rows.total(rows.weights).astype(np.float32)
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

    def estimate(
        self, sums: Array, blur: Smoother, tested: Array
    ) -> tuple[Array, Array]:
        """Give log2 of the ratio, and say where it stands on enough points."""
        return ratio_of_shares(
            *self._shares(sums[0], blur, tested), 1 / self._totals.min()
        )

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

    def __init__(self, rows: Rows, C: Array, exact: Array, fit: Smoother) -> None:
        """``exact`` has the (u, v) of each row itself, and ``fit`` finds the trends."""
        self._places, self._fit = rows.places, fit
        self._scale = float(np.std(C)) if np.ptp(C) else 1.0
        C = (C - np.median(C)) / self._scale

        def around_each_row(amounts: Array) -> Array:
            plane = fit.planes(rows.total(amounts), rows.places)
            return np.asarray(
                scipy.ndimage.map_coordinates(plane, exact.T, order=1, mode="grid-wrap")
            )

        residuals, weight = rows.weights * C, around_each_row(rows.weights)
        for _ in range(_FITS):
            residuals -= rows.weights * around_each_row(residuals) / weight
        self.amounts = [
            rows.weights,
            residuals,
            residuals**2 + (_LEAST_NOISE * rows.weights) ** 2,
        ]
        self._pooled = np.array(list(map(rows.total, self.amounts)), np.float32)
        self._nearby = fit(self._pooled[0], rows.places, rows.places)

    def prepare(self, sums: Array) -> Array:
        """Turn (shuffle, amount, cell) sums into products, and their squares."""
        products, squares, _ = self._moments(sums)
        return np.stack([products, squares], axis=1)

    def statistic(self, prepared: Array, blur: Smoother, tested: Array) -> Array:
        """Scale the products by their own size, which suits unequal variances too."""
        products, squares = blur(prepared, self._places, tested).swapaxes(0, 1)
        least = _ROUNDOFF * prepared[:, 1].max(axis=1, keepdims=True) + _ROUNDOFF**2
        return np.asarray(products / np.sqrt(squares.clip(0) + least))

    def estimate(
        self, sums: Array, blur: Smoother, tested: Array
    ) -> tuple[Array, Array]:
        """Give the difference of the means, and say where both have enough points."""
        products, _, overlap = blur(np.array(self._moments(sums)), self._places, tested)
        is_enough = overlap >= ENOUGH / 2  # as that many points of each group give
        return self._scale * products / np.where(is_enough, overlap, np.nan), is_enough

    def _moments(self, sums: Array) -> tuple[Array, Array, Array]:
        """For residuals g of the label and r of C: the sums of gr, g²r² and g²."""
        first = np.moveaxis(sums, -2, 0)
        second = [pooled - own for pooled, own in zip(self._pooled, first, strict=True)]
        share = np.zeros_like(first[0])
        for _ in range(_FITS):
            left = first[0] - share * self._pooled[0]
            share += self._fit(left, self._places, self._places) / self._nearby
        return (
            (1 - share) * first[1] - share * second[1],
            (1 - share) ** 2 * first[2] + share**2 * second[2],
            (1 - share) ** 2 * first[0] + share**2 * second[0],
        )
