"""Blur the sums of a thousand shuffles, which only an FFT does soon enough."""

import numpy as np
import scipy  # which loads its parts when they are first used

from .._common import Array

_PADDING = 4  # sigmas, so that nothing comes round on an axis that does not wrap
_NARROWEST = 1e-3  # steps, which stands in for a sigma of 0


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
        self._gain = scipy.fft.rfft2(kernel.astype(np.float32)).real

    def planes(self, sums: Array, places: Array) -> Array:
        """Blur (..., cell) sums at some places onto whole (..., u, v) planes."""
        planes = np.zeros((*sums.shape[:-1], *self._shape), np.float32)
        planes[..., places[:, 0], places[:, 1]] = sums
        spectra = scipy.fft.rfft2(planes, workers=-1)
        spectra *= self._gain
        return np.asarray(scipy.fft.irfft2(spectra, self._shape, workers=-1))

    def __call__(self, sums: Array, places: Array, targets: Array) -> Array:
        """Blur (..., cell) sums, and read them at other places."""
        return self.planes(sums, places)[..., targets[:, 0], targets[:, 1]]
