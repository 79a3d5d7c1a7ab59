"""Estimates of a density from counts in bins, each with its own strengths.

Widths are multiples of one Gaussian. Arrays have the shape (sample, x, y).
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..._common import Array

_PADDING = 9  # widths of empty bins, so that an FFT brings next to nothing round
_FLOOR = 1e-6  # of the peak: well above the rounding of 32-bit floats
_RATIO = 1.5  # between the fixed widths, from which local ones are mixed
_FIXED_WIDTHS = _RATIO ** np.arange(-3, 5)
_HUMP_WIDTHS = 1.25, 1.7, 2.4, 3.4, 5  # a corrected blur can afford to be wide
_POWERS = 0.25, 0.5  # of that density: a mild one, and Abramson's square root
_WIDER = 1.7  # times the local widths, where their bias is corrected
_FLAT_WIDTH = 7  # for a flat density, which has no bias


class Smoother:
    """Gaussian blurs that do not fade at the edge of the bins that can hold points."""

    def __init__(
        self, covariance: Array, usable: Array, wraps: tuple[bool, bool]
    ) -> None:
        """``covariance`` is in bins, and ``usable`` says which bins can hold points."""
        from scipy import fft  # slow to import, and seldom needed

        self._fft, self.usable = fft, usable.astype(np.float32)
        pads = _PADDING * np.sqrt(np.diag(covariance))
        self._shape = [
            n if wrap else fft.next_fast_len(n + math.ceil(min(pad, 4 * n)), real=True)
            for n, pad, wrap in zip(usable.shape, pads, wraps, strict=True)
        ]
        self._covariance = covariance
        self._gains: dict[float, Array] = {}
        (xx, xy), (_, yy) = covariance
        self._area = 4 * np.pi * math.sqrt(xx * yy - xy**2)
        self._coverage: dict[float, Array] = {}

    def __call__(self, counts: Array, width: float) -> Array:
        """Blur, and divide by the same blur of the usable bins."""
        if width not in self._coverage:
            self._coverage[width] = self._blur(self.usable, width).clip(1e-3)
        return np.asarray(self._blur(counts, width).clip(0) / self._coverage[width])

    def bins_nearby(self, width: float) -> Array:
        """The number of bins whose plain mean would be as noisy as a blur just made."""
        return np.asarray(self._area * width**2 * self._coverage[width])

    def _blur(self, counts: Array, width: float) -> Array:
        spectrum = self._fft.rfft2(counts, self._shape)
        if width not in self._gains:
            self._gains[width] = _gain(self._covariance * width**2, self._shape)
        spectrum *= self._gains[width]
        rows, columns = self.usable.shape
        return np.asarray(self._fft.irfft2(spectrum, self._shape)[..., :rows, :columns])


def _gain(covariance: Array, shape: list[int]) -> Array:
    """The spectrum of a Gaussian that is sampled at the bins.

    Without its aliases, a narrow one would ring, and a pile would paint its whole row.
    """
    (xx, xy), (_, yy) = covariance.tolist()
    x_turns, y_turns = np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1])
    is_narrow = 0.5 * np.pi**2 * np.linalg.eigvalsh(covariance)[0] < -math.log(_FLOOR)
    aliases = itertools.product((-1, 0, 1) if is_narrow else (0,), repeat=2)
    gain = np.zeros((len(x_turns), len(y_turns)), np.float32)
    for i, j in aliases:
        kx = (2 * np.pi * (x_turns + i)).astype(np.float32)
        ky = (2 * np.pi * (y_turns + j)).astype(np.float32)
        exponent = -0.5 * (xx * kx**2 + 2 * xy * kx * ky + yy * ky**2)
        gain += np.exp(np.maximum(exponent, -30))
    return np.asarray(gain / gain[0, 0])


def estimates(counts: Array, smooth: Smoother, narrowest: float) -> Iterator[Array]:
    """Give each estimate, with no width under ``narrowest``."""
    for width in _HUMP_WIDTHS:  # for smooth humps
        density = smooth(counts, width)
        # The narrowest has little bias left after one correction.
        for _ in range(1 if width == _HUMP_WIDTHS[0] else 2):
            density = _floored(density)
            density = _corrected(density, smooth(counts / density, width))
            yield density
    fixed = _FIXED_WIDTHS[narrowest <= _FIXED_WIDTHS]
    pilot = _floored(smooth(counts, _HUMP_WIDTHS[0]))
    local = [_local_widths(counts, pilot, power) for power in _POWERS]
    for widths in local:  # for sharp peaks and long tails
        yield _spread(counts, widths, fixed, smooth)
    for widths in local:
        wider = _WIDER * widths
        density = _floored(_spread(counts, wider, fixed, smooth))
        yield _corrected(density, _gathered(counts / density, wider, fixed, smooth))
    yield smooth(counts, _FLAT_WIDTH)


def _floored(density: Array) -> Array:
    return np.asarray(
        density + _FLOOR * density.max(axis=(1, 2), keepdims=True) + 1e-30
    )


def _corrected(density: Array, blurred_ratio: Array) -> Array:
    """Undo most of a blur's bias (Jones, Linton and Nielsen, Biometrika 82, 1995)."""
    return np.asarray(density * blurred_ratio)


def _local_widths(counts: Array, pilot: Array, power: float) -> Array:
    """Widths that go with a power of the density (Abramson, Ann. Statist. 10, 1982)."""
    log, axes = np.log(pilot), (1, 2)
    total = np.maximum(counts.sum(axis=axes, keepdims=True), 1e-30)
    typical = (counts * log).sum(axis=axes, keepdims=True) / total
    return np.asarray(np.exp(-power * (log - typical)))


def _interpolated(widths: Array, fixed: Array) -> Iterator[tuple[float, Array]]:
    """Share each bin between the two fixed widths around its own."""
    place = (np.log(widths / np.float32(fixed[0])) / math.log(_RATIO)).clip(
        0, len(fixed) - 1
    )
    for number, width in enumerate(fixed.tolist()):
        if (share := (1 - np.abs(place - number)).clip(0)).any():
            yield width, share


def _spread(counts: Array, widths: Array, fixed: Array, smooth: Smoother) -> Array:
    """Blur each bin's counts by its own width."""
    return np.asarray(
        sum(
            smooth(counts * share, width)
            for width, share in _interpolated(widths, fixed)
        )
    )


def _gathered(counts: Array, widths: Array, fixed: Array, smooth: Smoother) -> Array:
    """Average the counts around each bin over its own width."""
    return np.asarray(
        sum(
            share * smooth(counts, width)
            for width, share in _interpolated(widths, fixed)
        )
    )
