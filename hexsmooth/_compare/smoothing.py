"""Blur the sums of a thousand shuffles, which only an FFT does soon enough."""

import numpy as np
import scipy  # which loads its parts when they are first used

from .._common import Array

_PADDING = 4  # sigmas, so that nothing comes round on an axis that does not wrap
_NARROWEST = 1e-3  # steps, which stands in for a sigma of 0
_SQUARES = 400  # along each side of the view, whatever the size of the hexagons
FITS = 2  # Tukey's twicing: a second fit takes out the curvature that the first leaves


class Smoother:
    """A Gaussian with a peak of 1, so that it counts the points nearby.

    Places are whole rows (u, v) from 0 up to ``shape``, and sigmas are in steps.
    """

    def __init__(self, shape: Array, wraps: Array, sigma: Array, rho: float) -> None:
        room = np.minimum(np.ceil(_PADDING * sigma), shape)
        padded = [scipy.fft.next_fast_len(int(n), real=True) for n in shape + room]
        self._shape = tuple(np.where(wraps, shape, padded).tolist())
        a, b = (
            np.fft.fftfreq(n, 1 / n) / max(width, _NARROWEST)
            for n, width in zip(self._shape, sigma, strict=True)
        )
        a, rho = a[:, None], rho * sigma.all()
        kernel = np.exp(-0.5 * (a**2 + (b - rho * a) ** 2 / (1 - rho**2)))
        self._gain = scipy.fft.rfft2(kernel).real

    def __call__(self, sums: Array, places: Array, targets: Array) -> Array:
        """Blur (..., cell) sums at some places, and read them at others."""
        planes = np.zeros((*sums.shape[:-1], *self._shape), sums.dtype)
        planes[..., places[:, 0], places[:, 1]] = sums
        spectra = scipy.fft.rfft2(planes)
        spectra *= self._gain.astype(sums.dtype)
        planes = scipy.fft.irfft2(spectra, self._shape)
        return np.asarray(planes[..., targets[:, 0], targets[:, 1]])


class Trend:
    """The local mean round each row. Places and sigmas are shares of the view."""

    def __init__(
        self, places: Array, weights: Array, wraps: Array, sigma: Array
    ) -> None:
        squares = (places * _SQUARES).clip(0, _SQUARES - 1).astype(int)
        held, self._square = np.unique(squares @ [_SQUARES, 1], return_inverse=True)
        self._held, self._weights = np.transpose(np.divmod(held, _SQUARES)), weights
        widths = np.maximum(sigma * _SQUARES, 1)
        self._blur = Smoother(np.full(2, _SQUARES), wraps, widths, 0)
        self._nearby = self._around_each_row(weights)

    def removed_from(self, values: Array) -> Array:
        """Give the residuals of a value for each row."""
        for _ in range(FITS):
            values = (
                values - self._around_each_row(self._weights * values) / self._nearby
            )
        return values

    def _around_each_row(self, amounts: Array) -> Array:
        sums = np.bincount(self._square, amounts)
        return np.asarray(self._blur(sums, self._held, self._held)[self._square])
