"""Keep a blur from fading at the rim of a map, beyond which there can be no points."""

from dataclasses import replace

import numpy as np

from .._common import Array, divide
from .._lattice import doubled
from .._lattice.bounds import pieces
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid, to_scaled
from .._lattice.window import Window
from .._plan import Inside
from .convolve import convolve
from .kernel import Kernel, ring_kernel

_MOSTLY = 0.5  # of a cell


def within_rim(cells: Cells, inside: Inside, kernel: Kernel) -> Cells:
    """Divide by what the same blur makes of an evenly filled map, and keep the total.

    This is normalised convolution (Knutsson and Westin, 1993).
    """
    grid, window = cells.grid, cells.window
    around = window.grow(kernel.window.u1, kernel.window.v1)
    shares = shares_inside(grid, around, inside)
    if (shares[around.mask] == 1).all():
        return cells
    share = around.move(shares, window)
    coverage = around.move(_convolved(shares[None], around, kernel), window)
    parts = [coverage, cells.nearby, *cells.sums()]
    if kernel.peak < 1:  # a cell that is mostly outside sees too few points of its own
        ring = ring_kernel(grid, np.ones(2))
        parts = [
            np.where(share < _MOSTLY, _convolved(p, window, ring), p) for p in parts
        ]
    coverage, nearby, *sums = parts
    factor = np.nan_to_num(divide(share[None], coverage))
    factor = factor * _total_over(np.abs(cells.mass), np.abs(sums[0]) * factor)
    sums = [part * factor for part in sums]
    sums[0] = np.where(share > 0, sums[0], np.nan)
    nearby = np.nan_to_num(divide(nearby * (share > 0), coverage))
    return replace(
        cells.from_sums(window, sums, nearby), bounds=cells.bounds, on_map=share
    )


def _convolved(array: Array, window: Window, kernel: Kernel) -> Array:
    grown = window.grow(kernel.window.u1, kernel.window.v1)
    return grown.move(convolve(array, grown, kernel), window)


def _total_over(top: Array, bottom: Array) -> Array:
    """The ratio of the totals of each layer."""
    top, bottom = (part.sum(axis=(1, 2), keepdims=True) for part in (top, bottom))
    return np.asarray(np.nan_to_num(divide(top, bottom)))


def shares_inside(grid: HexGrid, window: Window, inside: Inside) -> Array:
    """Give the part of each cell that lies on the map."""

    def mean_inside(i: Array, j: Array, offsets: Array) -> Array:
        u, v = (
            np.add.outer(i + window.u0, offsets[0]),
            np.add.outer(j + window.v0, offsets[1]),
        )
        rows = np.column_stack(to_scaled(grid, u.ravel(), v.ravel()))
        return np.asarray(inside(rows).reshape(u.shape).mean(axis=1))

    shares = np.zeros(window.shape)
    i, j = np.nonzero(window.mask)
    shares[i, j] = mean_inside(i, j, doubled.CORNERS[grid.orientation].T)
    i, j = np.nonzero(shares % 1)  # the rim runs between their corners
    if len(i):
        offsets, hexagon = pieces(grid.orientation)
        a, b = np.nonzero(hexagon)
        shares[i, j] = mean_inside(i, j, np.array([offsets[0][a], offsets[1][b]]))
    return shares
