"""Scott's rule, from points or from cells."""

import math

import numpy as np

from .._common import Array
from .._counting.summary import Summary
from .._input.columns import Measures
from .._lattice.periods import Periods


def scott(variance: Array, size: float) -> Array:
    """Scott's rule (*Multivariate Density Estimation*, 1992) in two dimensions."""
    if size <= 1 + 1e-9:
        return np.zeros(2)
    return np.asarray(np.sqrt(variance * size / (size - 1)) * size ** (-1 / 6))


def of_points(summary: Summary, axes: Measures) -> Array:
    """Scott's sigma on each axis."""
    # Identical values can leave a variance of rounding error.
    scatter = np.where(summary.high > summary.low, summary.scatter, 0)
    variance = scatter / (summary.weight or 1)
    for i, axis in enumerate(axes):
        if axis.period and variance[i]:
            variance[i] = _circular(
                summary.turn[i] / summary.weight, axis.period[1] - axis.period[0]
            )
    sigma = scott(variance, summary.effective_size)
    if not np.isfinite(sigma).all():
        raise ValueError(
            f"x and y range from {summary.low.tolist()} to {summary.high.tolist()}, "
            "too widely for Scott's rule; leave outliers out with extent"
        )
    return sigma


def variances(mass: Array, periods: Periods) -> Array:
    """The variance of a (u, v) array of masses along each axis, in steps squared."""
    result = []
    for profile, period in zip(
        (mass.sum(axis=1), mass.sum(axis=0)), periods.lines, strict=True
    ):
        line, share = np.arange(len(profile)), profile / profile.sum()
        spread = share @ (line - share @ line) ** 2
        if period:
            spread = _circular(
                share @ np.exp(2j * np.pi * line / len(period)), len(period)
            )
        result.append(spread if np.count_nonzero(profile) > 1 else 0.0)
    return np.array(result)


def _circular(mean: complex, period: float) -> float:
    """The variance of a wrapped Gaussian with this mean on the unit circle.

    It is at most that of points spread evenly over the period.
    """
    variance = -2 * math.log(min(max(abs(mean), 1e-9), 1)) / (2 * math.pi) ** 2
    return min(variance, 1 / 12) * period**2
