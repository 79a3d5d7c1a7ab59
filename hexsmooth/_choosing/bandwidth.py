"""Choose both sigmas and rho from a sample, by a plug-in rule.

A blur of covariance H has a bias of about ½ tr(H ∇²f) and a variance of about
f / (4πn √det H). We minimise their squared error divided by √f, which like the
misplaced share is not ruled by the highest peak. f and ∇²f come from a wider blur of
the sample, and that from the last H, starting at Scott's rule.
"""

import numpy as np

from .._common import Array

_BINS = 128
_SPAN = 5.5  # robust standard deviations from the middle to the rim of the bins
_PILOT = 1.2  # the wider blur over H, for 1,000 points
_ROUNDING = 0.55  # steps; the ripple that is left is under 1%
_MOST = 5e5  # points; with more, the hexagons limit what can be seen, and not noise


def choose_covariance(rows: Array, stride: float, *, tilted: bool) -> Array:
    """Give H for rows (x, y, weight) that each stand for ``stride`` points."""
    places, varies = rows[:2].copy(), np.ptp(rows[:2], axis=1) > 0
    if not varies.any():
        return np.zeros((2, 2))
    places -= np.median(places, axis=1, keepdims=True)
    scale = np.array([_spread(values) or 1.0 for values in places])
    places = (places / scale[:, None]).clip(-1e3, 1e3)
    # A few heavy weights would leave the sample an effective size of a few.
    weights = np.minimum(rows[2], np.quantile(rows[2], 0.8))
    weights /= weights.max()
    step, damping = zip(*map(_rounding, places), strict=True)
    weights *= damping[0] * damping[1]
    if len(weights) * step[0] * step[1] < 6:  # too fine for equal rows to be chance
        first = np.flatnonzero(np.append(True, np.diff(rows[:2]).any(axis=0)))
        stride = stride if len(first) > len(weights) / 2 else 1
        places, weights = places[:, first], np.add.reduceat(weights, first)
        weights = np.minimum(weights, np.quantile(weights, 0.8))
    # Spread rounded values over their step; a constant column becomes noise.
    noise = np.outer([0.7548776662, 0.5698402910], np.arange(len(weights))) % 1 - 0.5
    places += noise * np.where(varies, step, 3.5)[:, None]

    weights /= weights.sum()
    rho = _correlation(places) if tilted and varies.all() else 0.0
    rho *= np.clip((len(weights) - 2) / 12, 0, 1)  # a few points line up by chance
    shear = np.array([[1, 0], [rho, np.sqrt(1 - rho**2)]])
    white = _plug_in(
        np.linalg.solve(shear, places), weights, stride, tilted and varies.all()
    )
    cover = shear @ white @ shear.T

    least = (_ROUNDING * np.minimum(step, 1.2)) ** 2
    across = np.linalg.det(cover) / np.diag(cover)[::-1]
    cover += np.diag(np.maximum(least - across, 0))
    return np.asarray(cover * np.outer(scale * varies, scale * varies))


def _spread(values: Array) -> float:
    """A standard deviation, of values about 0, that outliers hardly change."""
    size = np.abs(values)
    limit = 2 * np.quantile(size, 0.9) or size.max()
    return float(limit and limit * np.std(values[size <= limit] / limit))


def _correlation(places: Array) -> float:
    plus, minus = (
        _spread(a - np.median(a)) ** 2
        for a in (places.sum(axis=0), np.diff(places, axis=0)[0])
    )
    return float(np.clip((plus - minus) / (plus + minus), -0.999, 0.999))


def _rounding(values: Array) -> tuple[float, Array]:
    """The step between repeated values, and weights that tame a very common one."""
    levels, index, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(levels) < 2 or len(levels) > 0.7 * len(values):
        step = 0.0
    else:  # the gap beside a typical point
        gaps = np.diff(levels)
        each = np.minimum(counts[1:], counts[:-1])
        step = float(np.quantile(gaps, 0.5, weights=each, method="inverted_cdf"))
        if len(levels) <= 5:  # categories, which are to stay apart
            step /= 3
    beside = np.maximum(np.append(counts[1:], 0), np.append(0, counts[:-1]))
    usual = np.maximum(1.5 * beside, len(values) / 50)
    return step, np.minimum(usual / counts, 1)[index]


def _plug_in(places: Array, weights: Array, stride: float, tilted: bool) -> Array:
    """Give H for places with a spread of about 1 in every direction."""
    size = 1 / (weights @ weights)
    scott = min(max(size * stride, 2), _MOST) ** (-1 / 3)
    if size < 30:
        return scott * np.eye(2)
    width = 2 * _SPAN / _BINS
    i, j = np.floor((places + _SPAN) / width).clip(-1, _BINS).astype(int) + 1
    bins = np.bincount(i * (_BINS + 2) + j, weights, (_BINS + 2) ** 2)
    spectrum = np.fft.rfft2(bins.reshape(_BINS + 2, -1)[1:-1, 1:-1]) / width**2
    kx = 2 * np.pi * np.fft.fftfreq(_BINS, width)[:, None]
    ky = 2 * np.pi * np.fft.rfftfreq(_BINS, width)
    terms = np.array(np.broadcast_arrays(kx * kx, 2 * kx * ky, ky * ky))
    h = np.array([1.0, 0, 1]) * size ** (-1 / 3)  # (H₁₁, H₁₂, H₂₂)
    for _ in range(3):
        blur = np.exp(
            -0.5 * np.tensordot(h, terms, 1) * _PILOT**2 * (size / 1000) ** (1 / 12)
        )
        f, *bends = np.fft.irfft2(
            spectrum * blur * [np.ones_like(blur), *terms]
        ).reshape(4, -1)
        keep = f > 1e-3 * f.max()
        root, bend = np.sqrt(f[keep]), np.array(bends)[:, keep]
        bias = (bend / root) @ bend.T
        bias += 1e-3 * np.trace(bias) * np.diag([1, 2, 1])
        h = (
            _best_shape(bias)
            if tilted
            else np.array([bias[2, 2] ** 0.25, 0, bias[0, 0] ** 0.25])
            / (bias[0, 0] * bias[2, 2]) ** 0.125
        )
        h *= (root.sum() / (2 * np.pi * size * (h @ bias @ h))) ** (1 / 3)
    h *= scott * size ** (1 / 3)
    return np.array([h[:2], h[1:]])


def _best_shape(bias: Array) -> Array:
    """Among all H of determinant 1, the one with the least bias."""
    determinant = np.array([[0, 0, 0.5], [0, -1, 0], [0.5, 0, 0]])
    values, vectors = np.linalg.eig(np.linalg.solve(bias, determinant))
    h = vectors[:, values.real.argmax()].real
    return np.asarray(h * np.sign(h[0]) / np.sqrt(h @ determinant @ h))
