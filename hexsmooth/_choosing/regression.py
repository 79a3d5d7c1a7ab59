"""Choose the blur of means from C itself, by leave-one-out cross-validation.

A blurred mean is the estimate of Nadaraya (1964) and Watson (1964). Each point's C is
predicted from all the other points, and the sigmas that predict best are taken. By the
one-standard-error rule we take the widest that does about as well, so that noise makes
no hot spots.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._common import Array, pair
from .._counting.sample import Sample
from .._plan import Support
from .cells_to_show import NEAR
from .cleaning import (
    cap_heavy_weights,
    is_coarse,
    merge_repeated_rows,
    rounding_step,
    usual_range,
)
from .leave_one_out import CLEARLY, PRIOR
from .plug_in import BINS, ROUNDING, standardize

_CANDIDATES = np.geomspace(BINS / 5, 0.9, 11)  # sigmas in bins, the widest first
_FEWEST = 20  # points; with fewer, the errors of prediction are themselves all noise
_LONGEST = 4  # times the other sigma; more would draw dense features out into stripes
_MOST_NEEDED = 10  # points that a painted mean needs, however noisy C is


@dataclass(frozen=True)
class _Binned:
    """A sample on square bins."""

    index: tuple[Array, Array]  # of each point's bin
    weights: Array  # with a mean of 1
    values: Array  # with a weighted mean of 0
    sums: Array  # (2, bin, bin): of the weights, and of the weighted values

    def errors(self, sigma: Array) -> Array:
        """Each point's weighted squared error, for sigmas in bins."""
        along_x, along_y = map(_kernel, sigma)
        blurred = _times(_times(self.sums, along_y).swapaxes(1, 2), along_x)
        weight, total = blurred[:, self.index[1], self.index[0]]
        others = (total - self.weights * self.values) / (weight - self.weights + PRIOR)
        return np.asarray(self.weights * (self.values - others) ** 2)


def _kernel(sigma: float) -> Array:
    """The Toeplitz matrix that blurs along one axis, for a sigma in bins."""
    # scipy.linalg has `toeplitz`, but is slow to import.
    gaps = np.arange(1 - BINS, BINS)
    profile = np.exp(-0.5 * np.minimum(gaps**2 / sigma**2, 200))
    return sliding_window_view(profile, BINS)[::-1].copy()


def _times(sums: Array, kernel: Array) -> Array:
    """Multiply in pieces too small for BLAS to wake its threads, which takes longer."""
    return np.asarray((sums.reshape(-1, 8, BINS) @ kernel).reshape(sums.shape))


def choose_mean_blur(
    sample: Sample, box: Array, density_sigma: Array, density_rho: float
) -> tuple[Array, Support] | None:
    """Give the sigmas and where they can be trusted, or None if C says nothing."""
    sample = _distinct(cap_heavy_weights(sample.take(sample.within(box))))
    span = box[1] - box[0]
    if len(sample) < _FEWEST or not (np.ptp(sample.values) > 0 and span.all()):
        return None
    binned = _bin(sample, box)
    in_bins = _without_stripes(binned, _search(binned))
    sigma = in_bins * span / BINS
    if sample.stride > 1:  # more points need less blur, unless there is no pattern
        sigma = np.where(
            in_bins < _CANDIDATES[0], sigma * sample.stride ** (-1 / 6), sigma
        )
    sigma = np.maximum(sigma, ROUNDING * rounding_step(sample))

    # Paint where the mean's own noise is below the pattern that it is to show.
    noise = binned.errors(in_bins).mean()
    pattern = max(np.mean(binned.weights * binned.values**2) - noise, 1e-9 * noise)
    needed = float(np.clip(noise / pattern, NEAR, _MOST_NEEDED))
    return sigma, Support(pair(density_sigma.tolist()), density_rho, needed)


def leaning_to(share: float, sample: Sample) -> Sample:
    """Stretch C on the side of a quantile, so that its mean follows the spread too."""
    if share == 0.5:
        return sample
    gaps = sample.values - np.median(sample.values)
    return replace(sample, values=gaps * np.where(gaps > 0, share, 1 - share))


def _distinct(sample: Sample) -> Sample:
    """Merge the copies of a point, which would predict each other perfectly."""
    if len(sample) < _FEWEST or is_coarse(
        len(sample), rounding_step(standardize(sample)[0])
    ):
        return sample
    return merge_repeated_rows(sample)


def _bin(sample: Sample, box: Array) -> _Binned:
    shares = (sample.places.T - box[0]) / (box[1] - box[0])
    i, j = np.minimum(shares * BINS, BINS - 1).astype(int).T
    weights = sample.weights / sample.weights.mean()
    values = sample.values.clip(*usual_range(sample.values))
    values = (values - np.average(values, weights=weights)) / np.ptp(values)
    sums = [
        np.bincount(i * BINS + j, part, BINS**2) for part in (weights, weights * values)
    ]
    return _Binned((i, j), weights, values, np.reshape(sums, (2, BINS, BINS)))


def _search(binned: _Binned) -> Array:
    """Try the candidates on both axes at once, and then on each in turn."""
    sigma = np.zeros(2)
    for moving in ((True, True), (True, False), (False, True), (True, False)):
        candidates = np.where(moving, _CANDIDATES[:, None], sigma)
        errors = np.array([binned.errors(each) for each in candidates])
        sigma = candidates[_first_within(errors, standard_errors=1)]
    return sigma


def _without_stripes(binned: _Binned, sigma: Array) -> Array:
    """Shorten a long, thin blur, unless it clearly predicts better as it is."""
    candidates = np.array([np.minimum(sigma, _LONGEST * sigma.min()), sigma])
    errors = np.array([binned.errors(each) for each in candidates])
    return np.asarray(candidates[_first_within(errors, CLEARLY)])


def _first_within(errors: Array, standard_errors: float) -> int:
    """The first candidate that is not clearly worse than the best."""
    excess = errors - errors[errors.mean(axis=1).argmin()]
    standard_error = excess.std(axis=1) / np.sqrt(excess.shape[1])
    return int(np.argmax(excess.mean(axis=1) <= standard_errors * standard_error))
