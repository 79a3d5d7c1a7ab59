"""Fold what a blur put beyond the bounds back inside.

The mirror image of the lattice is not the lattice. So each hexagon is cut into 192
small rectangles, whose mirror images are small rectangles again once the bounds
are rounded to them, by 1/16 of a side at most.
"""

import functools

import numpy as np

from .._common import Array
from .._lattice import doubled
from .._lattice.grid import HexGrid, from_scaled
from .._lattice.window import Window

_PARTS = {"pointy": (8, 12), "flat": (12, 8)}  # per step; none is centred on an edge
_BATCH = 128  # hexagons


def shares(grid: HexGrid, window: Window, bounds: Array) -> Array:
    """Give the part of each cell that lies within the bounds."""
    offsets, hexagon = _pieces(grid.orientation)
    inside = [
        ((line[:, None] + offset > low) & (line[:, None] + offset < high)) * 1.0
        for line, offset, (low, high) in zip(
            window.lines, offsets, _walls(grid, bounds), strict=True
        )
    ]
    return inside[0] @ hexagon @ inside[1].T / hexagon.sum()


def within(grid: HexGrid, window: Window, bounds: Array) -> Window:
    """Crop a window to the cells that meet the bounds."""
    i, j = np.nonzero(shares(grid, window, bounds))
    return Window.around(i + window.u0, j + window.v0) if len(i) else window


def reflect(parts: Array, grid: HexGrid, window: Window, bounds: Array) -> Array:
    """Fold (part, layer, u, v) totals into the bounds; the window's rim is empty.

    Within a cell, all the parts lie as the first does.
    """
    offsets, hexagon = _pieces(grid.orientation)
    a, b = np.nonzero(hexagon)
    (us, vs), (u_walls, v_walls) = window.lines, _walls(grid, bounds)
    folded_u = _fold(us[:, None] + offsets[0], *u_walls)[:, a]
    folded_v = _fold(vs[:, None] + offsets[1], *v_walls)[:, b]
    pieces = np.array([offsets[0][a], offsets[1][b]])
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
            split = _split(parts[0, layer], i, j, pieces, grid.orientation)
            for target, part in zip(out[:, layer], parts[:, layer], strict=True):
                np.add.at(target, index, (part[i, j, None] * split).ravel())
    return out.reshape(parts.shape)


def _split(mass: Array, i: Array, j: Array, pieces: Array, orientation: str) -> Array:
    """Share cells among their pieces, along the slope that their neighbours give.

    The blur falls steeply across a bound, so an even split would leave a dip there.
    """
    around = doubled.neighbours(orientation)
    beside = np.abs(mass[i[:, None] + around[:, 0], j[:, None] + around[:, 1]])
    rise = beside @ (around / (around**2).sum(axis=0)) @ pieces
    level = np.maximum(np.abs(mass[i, j]), np.abs(rise).max(axis=1))  # none below 0
    return (1 + rise / np.where(level > 0, level, 1)[:, None]) / pieces.shape[1]


@functools.cache
def _pieces(orientation: str) -> tuple[list[Array], Array]:
    """The centres of the rectangles near a cell, and which of them are its own."""
    offsets = [(np.arange(-n, n) + 0.5) / n for n in _PARTS[orientation]]
    a, b = np.meshgrid(*offsets, indexing="ij")
    u, v = doubled.locate(a, b, (0, 0), (1, 1), orientation)
    return offsets, ((u == 0) & (v == 0)) * 1.0


def _walls(grid: HexGrid, bounds: Array) -> list[tuple[float, float]]:
    walls = []
    for ends, n in zip(
        from_scaled(grid, *bounds.T), _PARTS[grid.orientation], strict=True
    ):
        low, high = np.rint(ends.clip(-1e13, 1e13) * n)
        walls.append((low / n, max(high, low + 1) / n))
    return walls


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
