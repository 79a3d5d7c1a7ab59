"""Keep an estimate from contradicting the counts.

A mixture is chosen for the points as a whole. Round a pile, along a ceiling or in an
empty corner, it can be wrong by far more than the counts are uncertain.
"""

import numpy as np

from ..._common import Array
from .estimates import Smoother

_WIDTHS = 1, 2.5, 6  # at which the two are compared
_ALLOWED = 4  # standard errors of the counts, which chance gives nowhere in a picture
_STEEPLY = 4  # the power with which trust falls beyond that


def held_to_the_counts(
    estimate: Array, shares: Array, size: float, smooth: Smoother
) -> Array:
    """Give way to one Gaussian wherever an estimate differs clearly from the counts.

    Both are each bin's ``shares`` of ``size`` points.
    """
    both = np.array([shares, estimate * smooth.usable], np.float32)
    trust = np.ones(estimate.shape)
    for width in _WIDTHS:
        counted, estimated = smooth(both, width)
        point = 1 / (size * smooth.bins_nearby(width))
        allowed = _ALLOWED * np.sqrt(counted * point) + point
        trust = np.minimum(
            trust, (allowed / np.maximum(abs(estimated - counted), allowed)) ** _STEEPLY
        )
    plain = smooth(shares[None].astype(np.float32), 1)[0]
    # What the estimate took from a pile, it gave to the rest.
    held, given = (np.array([plain, estimate]) * trust * smooth.usable).sum(axis=(1, 2))
    return np.asarray(trust * estimate * held / (given or 1) + (1 - trust) * plain)
