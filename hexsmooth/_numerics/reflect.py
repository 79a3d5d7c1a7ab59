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


def reflect(array: Array, grid: HexGrid, window: Window, bounds: Array) -> Array:
    """Fold (layer, u, v) totals into the bounds, on a window that holds them all."""
    offsets, hexagon = _pieces(grid.orientation)
    folded = [
        _fold(line[:, None] + offset, *walls)[:, piece]
        for line, offset, walls, piece in zip(
            window.lines,
            offsets,
            _walls(grid, bounds),
            np.nonzero(hexagon),
            strict=True,
        )
    ]
    moving = (shares(grid, window, bounds) < 1) & array.any(axis=0)
    out = np.where(moving, 0.0, array)
    flat = out.reshape(len(out), -1)
    cells = np.argwhere(moving)
    for start in range(0, len(cells), _BATCH):
        i, j = cells[start : start + _BATCH].T
        origin = -window.u0, -window.v0
        u, v = doubled.locate(
            folded[0][i], folded[1][j], (0, 0), (1, 1), grid.orientation
        )
        index = ((u + origin[0]) * window.shape[1] + v + origin[1]).astype(np.intp)
        for layer, values in zip(flat, array[:, i, j] / index.shape[1], strict=True):
            np.add.at(layer, index.ravel(), values.repeat(index.shape[1]))
    return flat.reshape(array.shape)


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
