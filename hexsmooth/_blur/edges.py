"""Keep a blur inside: fold it back at bounds and seams, and mend it at a map's rim."""

from dataclasses import replace

import numpy as np

from .._common import Array, divide
from .._lattice import doubled
from .._lattice.bounds import pieces, shares, walls
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid, to_scaled
from .._lattice.periods import Periods
from .._lattice.window import Window
from .._plan import Inside
from .convolve import convolve
from .kernel import Kernel, ring_kernel

_BATCH = 128  # hexagons
_MOSTLY = 0.5  # of a cell


def confine(cells: Cells, bounds: Array | None, periods: Periods) -> Cells:
    """Bring freely blurred cells within the bounds, and onto one period."""
    cells = _bounded(cells, bounds)
    if not periods:
        return cells
    window = periods.window(cells.window)
    *sums, nearby = (
        periods.gather(part, cells.window) for part in (*cells.sums(), cells.nearby)
    )
    if bounds is not None:
        sums[0] = np.where(shares(cells.grid, window, bounds) > 0, sums[0], np.nan)
    return replace(cells.from_sums(window, sums, nearby), bounds=bounds)


def _bounded(cells: Cells, bounds: Array | None) -> Cells:
    """Reflect freely blurred cells into the bounds, and drop those beyond them."""
    if bounds is None:
        return cells
    # A mirror image can lie a cell further in than its original reached.
    grid, window = cells.grid, cells.window.grow(3, 3)
    wide, share = cells.on(window), shares(grid, window, bounds)
    folded = _reflect(np.array([*wide.sums(), wide.nearby]), grid, window, bounds)
    *sums, nearby = folded
    sums[0] = np.where(share > 0, sums[0], np.nan)
    confined = wide.from_sums(window, sums, np.nan_to_num(divide(nearby, share)))
    filled = window.part((share > 0) & folded.any(axis=(0, 1)))
    reached = cells.window.union(filled or cells.window)
    inside = reached.part(shares(grid, reached, bounds)) or reached
    return replace(confined, bounds=bounds).on(inside)


def _reflect(parts: Array, grid: HexGrid, window: Window, bounds: Array) -> Array:
    """Fold (part, layer, u, v) totals into the bounds; the window's rim is empty.

    Within a cell, all the parts lie as the first does.
    """
    offsets, hexagon = pieces(grid.orientation)
    a, b = np.nonzero(hexagon)
    (us, vs), (u_walls, v_walls) = window.lines, walls(grid, bounds)
    folded_u = _fold(us[:, None] + offsets[0], *u_walls)[:, a]
    folded_v = _fold(vs[:, None] + offsets[1], *v_walls)[:, b]
    centres = np.array([offsets[0][a], offsets[1][b]])
    moving = (shares(grid, window, bounds) < 1) & parts.any(axis=(0, 1))
    out = np.where(moving, 0.0, parts).reshape(*parts.shape[:2], -1)
    cells = np.argwhere(moving)
    for start in range(0, len(cells), _BATCH):
        i, j = cells[start : start + _BATCH].T
        u, v = doubled.locate(
            folded_u[i], folded_v[j], (0, 0), (1, 1), grid.orientation
        )
        index = ((u - window.u0) * len(vs) + v - window.v0).astype(np.intp).ravel()
        for layer in range(parts.shape[1]):
            split = _split(parts[0, layer], i, j, centres, grid.orientation)
            for target, part in zip(out[:, layer], parts[:, layer], strict=True):
                np.add.at(target, index, (part[i, j, None] * split).ravel())
    return out.reshape(parts.shape)


def _split(mass: Array, i: Array, j: Array, centres: Array, orientation: str) -> Array:
    """Share cells among their pieces, along the slope that their neighbours give.

    The blur falls steeply across a bound, so an even split would leave a dip there.
    """
    around = doubled.neighbours(orientation)
    beside = np.abs(mass[i[:, None] + around[:, 0], j[:, None] + around[:, 1]])
    rise = beside @ (around / (around**2).sum(axis=0)) @ centres
    level = np.maximum(np.abs(mass[i, j]), np.abs(rise).max(axis=1))  # none below 0
    return np.asarray(
        (1 + rise / np.where(level > 0, level, 1)[:, None]) / centres.shape[1]
    )


def _fold(position: Array, low: float, high: float) -> Array:
    """Bounce between two walls, measuring from the nearer for precision."""
    width = high - low
    below, above = (low - position) % (2 * width), (position - high) % (2 * width)
    position = np.where(
        position > high, high - np.minimum(above, 2 * width - above), position
    )
    return np.where(
        position < low, low + np.minimum(below, 2 * width - below), position
    )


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
        u = np.add.outer(i + window.u0, offsets[0])
        v = np.add.outer(j + window.v0, offsets[1])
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
