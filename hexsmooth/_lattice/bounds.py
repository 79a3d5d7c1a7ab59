"""How bounds cut cells.

Each hexagon is divided into 192 small rectangles, and the bounds are rounded to
them, by 1/16 of a side at most. The mirror image of a rectangle is then another.
"""

import functools

import numpy as np

from .._common import Array, Pair
from . import doubled
from .grid import HexGrid, from_scaled
from .window import Window

_PARTS = {"pointy": (8, 12), "flat": (12, 8)}  # per step; none is centred on an edge


@functools.cache
def pieces(orientation: str) -> tuple[list[Array], Array]:
    """The centres of the rectangles near a cell, and which of them are its own."""
    offsets = [(np.arange(-n, n) + 0.5) / n for n in _PARTS[orientation]]
    a, b = np.meshgrid(*offsets, indexing="ij")
    u, v = doubled.locate(a, b, (0, 0), (1, 1), orientation)
    return offsets, ((u == 0) & (v == 0)) * 1.0


def walls(grid: HexGrid, bounds: Array) -> list[Pair]:
    """The rounded bounds, in u and in v."""
    parts = np.array(_PARTS[grid.orientation])
    low, high = np.rint(
        np.transpose(from_scaled(grid, *bounds.T)).clip(-1e13, 1e13) * parts
    )
    return list(zip(low / parts, np.maximum(high, low + 1) / parts, strict=True))


def shares(grid: HexGrid, window: Window, bounds: Array) -> Array:
    """Give the part of each cell that lies within the bounds."""
    offsets, hexagon = pieces(grid.orientation)
    places = map(np.add.outer, window.lines, offsets)
    in_u, in_v = (
        ((place > low) & (place < high)) * 1.0
        for place, (low, high) in zip(places, walls(grid, bounds), strict=True)
    )
    return np.asarray(in_u @ hexagon @ in_v.T / hexagon.sum())
