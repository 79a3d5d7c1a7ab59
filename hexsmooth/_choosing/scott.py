"""Scott's rule, from points or from cells."""

import numpy as np

from .._common import Array
from .._counting.summary import Summary


def scott(variance: Array, size: float) -> Array:
    """Scott's rule in two dimensions, as ``scipy.stats.gaussian_kde`` has it."""
    if size <= 1 + 1e-9:
        return np.zeros(2)
    return np.asarray(np.sqrt(variance * size / (size - 1)) * size ** (-1 / 6))


def of_points(summary: Summary) -> Array:
    """Scott's sigma on each axis."""
    # Identical values can leave a variance of rounding error.
    scatter = np.where(summary.high > summary.low, summary.scatter, 0)
    sigma = scott(scatter / (summary.weight or 1), summary.effective_size)
    if not np.isfinite(sigma).all():
        raise ValueError(
            f"x and y range from {summary.low.tolist()} to {summary.high.tolist()}, "
            "too widely for Scott's rule; leave outliers out with extent"
        )
    return sigma


def variances(mass: Array) -> Array:
    """The variance of a (u, v) array of masses along each axis, in steps squared."""
    result = []
    for profile in (mass.sum(axis=1), mass.sum(axis=0)):
        line, share = np.arange(len(profile)), profile / profile.sum()
        spread = share @ (line - share @ line) ** 2
        result.append(spread if np.count_nonzero(profile) > 1 else 0.0)
    return np.array(result)
