"""The plug-in rule for the covariance H of a blur.

A blur has a bias of about ½ tr(H ∇²f) and a variance of about f / (4πn √det H); see
Wand and Jones, *Kernel Smoothing* (1995), chapter 4. We minimise their squared error
divided by √f, which like the misplaced share is not ruled by the highest peak. f and
∇²f come from a wider blur of the sample, and that from the last H, starting at Scott's
rule. Here H is the vector (H₁₁, H₁₂, H₂₂).
"""

from dataclasses import replace

import numpy as np

from .._common import Array, pair
from .._counting.sample import Sample
from .._plan import Rounding
from .cleaning import (
    cap_heavy_weights,
    find_spikes,
    flatten_spikes,
    heaping_step,
    is_coarse,
    merge_repeated_rows,
    rounding_step,
    spread_over,
)

BINS = 128  # across the body of a sample
_SPAN = 5.5  # standard deviations from the middle to the rim of the bins
_BIN_WIDTH = 2 * _SPAN / BINS
_PILOT = 1.2  # the wider blur's sigma over H's, for 1,000 points
_ROUNDS = 3  # after which H hardly moves
FEWEST_POINTS = 30  # fewer say nothing of the curvature
MOST_POINTS = 500_000  # with more, the hexagons limit what can be seen, and not noise
_FAINT = 1e-3  # of the peak; below it, dividing by √f would blow up noise
_RIDGE = 1e-3  # of the bias, so that a flat direction gets no endless blur
ROUNDING = 0.55  # steps of blur, which leave a ripple of under 1% on rounded values
_FARTHEST = 1e3  # standard deviations, so that no outlier overflows
_ALIGNED_BY_CHANCE = 12  # points beyond two, up to which a correlation is discounted


def plug_in(sample: Sample, *, tilted: bool) -> Array:
    """Give H as a matrix, for places with a deviation of about 1 in every direction."""
    weights = sample.weights / sample.weights.sum()
    size = 1 / (weights @ weights)
    scott_of_all = min(max(size * sample.stride, 2), MOST_POINTS) ** (-1 / 3)
    if size < FEWEST_POINTS:
        return np.asarray(scott_of_all * np.eye(2))
    spectrum, scott = _spectrum(sample.places, weights), size ** (-1 / 3)
    h = np.array([scott, 0, scott])
    for _ in range(_ROUNDS):
        pilot = h * _PILOT**2 * (size / 1000) ** (1 / 12)
        bias, noise = _error_terms(spectrum, pilot)
        h = _best_shape(bias) if tilted else _best_upright_shape(bias)
        h *= (noise / (2 * np.pi * size * (h @ bias @ h))) ** (1 / 3)
    h *= scott_of_all / scott
    return np.array([h[:2], h[1:]])


def _spectrum(places: Array, weights: Array) -> Array:
    """The Fourier transform of the binned density."""
    i, j = np.floor((places + _SPAN) / _BIN_WIDTH).clip(-1, BINS).astype(int) + 1
    with_rim = np.bincount(i * (BINS + 2) + j, weights, (BINS + 2) ** 2)
    bins = with_rim.reshape(BINS + 2, -1)[1:-1, 1:-1]
    return np.fft.rfft2(bins) / _BIN_WIDTH**2


def _error_terms(spectrum: Array, pilot: Array) -> tuple[Array, float]:
    """The squared bias as a quadratic form in H, and the sum of √f for the variance."""
    kx = 2 * np.pi * np.fft.fftfreq(BINS, _BIN_WIDTH)[:, None]
    ky = 2 * np.pi * np.fft.rfftfreq(BINS, _BIN_WIDTH)
    derivatives = np.array(np.broadcast_arrays(kx * kx, 2 * kx * ky, ky * ky))
    blurred = spectrum * np.exp(-0.5 * np.tensordot(pilot, derivatives, 1))
    density = np.fft.irfft2(blurred).ravel()
    keep = density > _FAINT * density.max()
    curvature = np.fft.irfft2(blurred * derivatives).reshape(3, -1)[:, keep]
    root = np.sqrt(density[keep])
    bias = (curvature / root) @ curvature.T
    return bias + _RIDGE * np.trace(bias) * np.diag([1, 2, 1]), root.sum()


def _best_shape(bias: Array) -> Array:
    """Among all H of determinant 1, the one with the least bias."""
    determinant = np.array([[0, 0, 0.5], [0, -1, 0], [0.5, 0, 0]])
    values, vectors = np.linalg.eig(np.linalg.solve(bias, determinant))
    h = vectors[:, values.real.argmax()].real
    return np.asarray(h * np.sign(h[0]) / np.sqrt(h @ determinant @ h))


def _best_upright_shape(bias: Array) -> Array:
    """The same among those without a correlation."""
    stretch = (bias[2, 2] / bias[0, 0]) ** 0.125
    return np.array([stretch, 0, 1 / stretch])


def choose_covariance(sample: Sample, *, tilted: bool) -> Array:
    """The covariance of the blur, by a plug-in rule."""
    varies = np.ptp(sample.places, axis=1) > 0
    if not varies.any():
        return np.zeros((2, 2))
    tilted = tilted and bool(varies.all())
    weighted = sample.is_weighted
    sample, scale = standardize(cap_heavy_weights(sample))
    step = rounding_step(sample)
    sample = flatten_spikes(sample)
    if not is_coarse(len(sample), step):
        sample = merge_repeated_rows(sample)
    # A constant column becomes uniform noise with a deviation of 1.
    sample = spread_over(np.where(varies, step, np.sqrt(12)), sample)
    white, shear = _whiten(sample, tilted=tilted, weighted=weighted)
    covariance = _no_narrower_than(
        step, shear @ plug_in(white, tilted=tilted) @ shear.T
    )
    return np.asarray(covariance * np.outer(scale * varies, scale * varies))


def find_rounding(sample: Sample) -> Rounding:
    """Describe the rounding of all the points that a sample stands for."""
    step = np.maximum(rounding_step(sample), heaping_step(sample))
    in_deviations = step / standardize(sample)[1]
    coarse = is_coarse(len(sample) * sample.stride, in_deviations)
    return Rounding(pair(step.tolist()), coarse, tuple(find_spikes(sample)))


def standardize(sample: Sample) -> tuple[Sample, Array]:
    """Centre the places and divide them by their robust deviations; give those too."""
    typical = sample.resampled().places
    centre = np.median(typical, axis=1, keepdims=True)
    scale = np.array([_robust_deviation(values) or 1.0 for values in typical - centre])
    places = ((sample.places - centre) / scale[:, None]).clip(-_FARTHEST, _FARTHEST)
    return replace(sample, places=places), scale


def _robust_deviation(values: Array) -> float:
    """The standard deviation of those within twice the 90th percentile of 0."""
    size = np.abs(values)
    limit = 2 * np.quantile(size, 0.9) or size.max()
    return float(limit and limit * np.std(values[size <= limit] / limit))


def _whiten(sample: Sample, *, tilted: bool, weighted: bool) -> tuple[Sample, Array]:
    """Shear the correlation away; give the matrix that puts it back too."""
    typical = sample.resampled() if weighted else sample
    rho = _robust_correlation(typical.places) if tilted else 0.0
    rho *= np.clip((len(sample) - 2) / _ALIGNED_BY_CHANCE, 0, 1)
    shear = np.array([[1, 0], [rho, np.sqrt(1 - rho**2)]])
    return replace(sample, places=np.linalg.solve(shear, sample.places)), shear


def _robust_correlation(places: Array) -> float:
    """From the variances of x + y and y - x (Gnanadesikan and Kettenring, 1972)."""
    x, y = places
    plus, minus = (_robust_deviation(a - np.median(a)) ** 2 for a in (x + y, y - x))
    if not plus + minus:  # as when one heavy row is all that was resampled
        return 0.0
    return float(np.clip((plus - minus) / (plus + minus), -0.999, 0.999))


def _no_narrower_than(step: Array, covariance: Array) -> Array:
    """Widen a blur until it hides the rounding along each axis."""
    least = (ROUNDING * step) ** 2
    conditional = np.linalg.det(covariance) / np.diag(covariance)[::-1]
    return np.asarray(covariance + np.diag(np.maximum(least - conditional, 0)))
