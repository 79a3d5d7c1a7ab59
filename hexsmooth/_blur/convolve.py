"""Convolve arrays of cells with a kernel, keeping empty cells at exactly 0."""

import itertools
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._common import Array
from .._lattice.cells import Cells
from .._lattice.window import WRONG_UNITS, Window
from .kernel import Kernel

_DIRECT = 2e7  # entries times passes, up to which plain sums are quick enough
_ONE_THREAD = 250_000  # multiplications, which OpenBLAS does without its threads
_FFT_NOISE = 1e-14  # of the largest value: some ten times what the FFT leaves


def spread(cells: Cells, kernel: Kernel) -> Cells:
    """Blur onto a window grown by the kernel's radius; means go by their weights."""
    grown = cells.window.grow(kernel.window.u1, kernel.window.v1)
    grown.check_size(WRONG_UNITS, len(cells.values))
    parts = cells.sums()
    sums = [convolve(part, grown, kernel) for part in parts]
    unweighted = np.array_equal(cells.nearby, parts[0])  # which halves the work
    nearby = sums[0] if unweighted else convolve(cells.nearby, grown, kernel)
    return cells.from_sums(grown, sums, nearby / kernel.peak)


def convolve(array: Array, grown: Window, kernel: Kernel) -> Array:
    """Spread (layer, u, v) values onto their window grown by the kernel's radius."""
    if kernel.factors:
        out = _along_u(array.swapaxes(1, 2), kernel.factors[1])
        out = _along_u(out.swapaxes(1, 2), kernel.factors[0])
    elif np.prod(grown.shape) * kernel.window.shape[1] <= _DIRECT:
        out = np.zeros((len(array), *grown.shape))
        for j, column in enumerate(kernel.shares.T):
            out[..., j : j + array.shape[2]] += _along_u(array, column)
    else:
        out = fft_convolver(kernel.shares, grown.shape)(array)
    out *= grown.mask
    return out


def _along_u(array: Array, taps: Array) -> Array:
    """Convolve along axis 1 by banded matrix products, which are fast at any width."""
    layers, size, width = array.shape
    extra = len(taps) - 1
    block = min(size, max(32, min(extra, 256)))
    band = sliding_window_view(np.pad(taps, block - 1), block)[:, ::-1].copy()
    out = np.zeros((layers, size + extra, width))
    # For small work, waking BLAS's threads takes longer than the product itself.
    small = array.size * len(band) < 100 * _ONE_THREAD
    columns = max(_ONE_THREAD // band.size, 1) if small else width
    for start, left in itertools.product(
        range(0, size, block), range(0, width, columns)
    ):
        rows = array[:, start : start + block, left : left + columns]
        n = rows.shape[1]
        out[:, start : start + n + extra, left : left + columns] += (
            band[: n + extra, :n] @ rows
        )
    return out


def fft_convolver(table: Array, shape: tuple[int, int]) -> Callable[[Array], Array]:
    """Give a function that convolves (layer, u, v) arrays with a table, by FFT."""
    from scipy import fft  # slow to import, and seldom needed

    padded = [fft.next_fast_len(n, real=True) for n in shape]
    spectrum = fft.rfft2(table, padded)

    def convolved(array: Array) -> Array:
        out = fft.irfft2(fft.rfft2(array, padded) * spectrum, padded)
        largest = np.abs(array).max(axis=(1, 2)) * table.max()
        return without_fft_noise(out[:, : shape[0], : shape[1]], largest)

    return convolved


def without_fft_noise(out: Array, largest_term: Array) -> Array:
    """Set what is only rounding to 0; signed terms can cancel, so they count too."""
    size = np.abs(out)
    noise = _FFT_NOISE * np.maximum(size.max(axis=(1, 2)), largest_term)
    return np.where(size > noise[:, None, None], out, 0)
