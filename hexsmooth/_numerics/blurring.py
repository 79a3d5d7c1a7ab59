"""Blur bins with a kernel: totals as totals, means by what they stand on."""

from dataclasses import replace

import numpy as np

from .._common import Array, warn
from .._lattice.grid import HexGrid, steps, unscaled
from .._lattice.window import Window
from . import kernels
from .bins import Bins, divide
from .convolve import convolve
from .reflect import reflect, shares, within
from .settings import SIGMAS, Blur

WRONG_UNITS = (
    "check that each sigma is in the units of its axis (decades on a log axis), or "
    "use a smaller gridsize or an extent"
)


def make_kernel(grid: HexGrid, blur: Blur) -> kernels.Kernel:
    """Make the kernel of a settled blur, and warn of a sigma that it ignores."""
    sigma = blur.widths(grid)
    kernel = kernels.gaussian(grid, sigma, blur.rho, blur.method)
    sides = np.divide(sigma, (grid.size_x, grid.size_y))
    suspect = (sides > 0) & (sides < 1) & ~np.array(blur.chosen)
    if blur.method == "center" and suspect.any():
        ignored = suspect & (kernel.spread() * steps(grid) < 0.2 * np.array(sigma))
        named = [
            f"{SIGMAS[i]} is only {sides[i]:.2g} of a hexagon side"
            for i in np.flatnonzero(ignored)
        ]
        if named:
            warn(
                f"{' and '.join(named)}, which the centre kernel all but ignores; use "
                'method="average" or a larger gridsize'
            )
    return kernel


def blur_bins(bins: Bins, kernel: kernels.Kernel, bounds: Array | None = None) -> Bins:
    """Blur onto a window grown by the kernel's reach."""
    grown = bins.window.grow(kernel.window.u1, kernel.window.v1)
    grown.check_size(WRONG_UNITS, len(bins.values))
    sums = [convolve(part, bins.window, kernel) for part in bins.sums()]
    same = bins.count is (bins.values if bins.weight is None else bins.weight)
    count = (
        sums[0] if same else convolve(bins.count, bins.window, kernel)
    ) / kernel.peak
    return confine(replace(bins.from_sums(grown, sums, count), bounds=None), bounds)


def confine(bins: Bins, bounds: Array | None) -> Bins:
    """Reflect freely blurred bins into the bounds, and drop the cells beyond them."""
    if bounds is None:
        return bins
    # A mirror image can lie a cell further in than its original reached.
    grid, bins = bins.grid, bins.on(bins.window.grow(3, 3))
    window = bins.window
    *sums, count = folded = reflect(
        np.array([*bins.sums(), bins.count]), grid, window, bounds
    )
    share = shares(grid, window, bounds)
    sums[0] = np.where(share > 0, sums[0], np.nan)
    confined = replace(
        bins.from_sums(window, sums, np.nan_to_num(divide(count, share))), bounds=bounds
    )
    u, v = np.nonzero((share > 0) & folded.any(axis=(0, 1)))
    reached = window.grow(-3, -3)
    if len(u):
        reached = reached.union(Window.around(u + window.u0, v + window.v0))
    return confined.on(within(grid, reached, bounds))


def check_bounds(grid: HexGrid, bounds: Array | None, low: Array, high: Array) -> None:
    """Refuse points, of this scaled range, that lie outside the bounds."""
    if bounds is None:
        return
    for axis, (name, scale) in enumerate((("x", grid.xscale), ("y", grid.yscale))):
        for side, value in enumerate((low[axis], high[axis])):
            limit = bounds[side, axis]
            if value > limit if side else value < limit:
                raise ValueError(
                    f"{name} holds {unscaled(value, scale):.12g}, outside the "
                    f"{name}{('min', 'max')[side]} of {unscaled(limit, scale):.12g} in "
                    "bounds; leave such points out, or widen bounds"
                )
