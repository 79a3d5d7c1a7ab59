"""Mix estimates of a density by the likelihood of points that were held out.

This is stacking (Smyth and Wolpert, Machine Learning 36, 1999).
"""

import numpy as np

from ..._common import Array
from .estimates import Smoother, estimates

_ROUNDS = 100  # of expectation maximisation; stopping early keeps the mixture broad
_STRAY = 1e-3  # of the points may lie anywhere, so that no lone one decides


def stacked(folds: Array, smooth: Smoother, narrowest: float) -> Array:
    """Give each bin's share of the points, from counts of the shape (fold, x, y)."""
    folds = (folds / folds.sum()).astype(np.float32)
    everything = folds.sum(axis=0, keepdims=True)
    # Each fold is predicted from the others; the last sample is the one that we want.
    samples = np.concatenate([(everything - folds).clip(0), everything])
    held_out, predictions, finals = folds > 0, [], []
    for density in estimates(samples, smooth, narrowest):
        total = (density * smooth.usable).sum(axis=(1, 2), keepdims=True)
        density = density / np.maximum(total, 1e-30)
        predictions.append(density[:-1][held_out])
        finals.append(density[-1])
    anywhere = _STRAY / smooth.usable.sum()
    shares = _most_likely(np.array(predictions, float) + anywhere, folds[held_out])
    return np.asarray(np.einsum("e,exy->xy", shares, finals))


def _most_likely(predictions: Array, weights: Array) -> Array:
    """The shares of the (estimate, bin) predictions that best explain some weights."""
    shares = np.full(len(predictions), 1 / len(predictions))
    for _ in range(_ROUNDS):
        mixed = np.einsum("e,eb->b", shares, predictions)
        shares *= np.einsum("eb,b->e", predictions, weights / mixed)
        shares /= shares.sum()
    return shares
