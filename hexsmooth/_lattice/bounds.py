"""How bounds cut cells.

Each hexagon is divided into 192 small rectangles, and the bounds are rounded to
them, by 1/16 of a side at most. The mirror image of a rectangle is then another.
"""

import functools

import numpy as np

from .._common import Array, Pair, divide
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


def would_hide(values: Array, grid: HexGrid, window: Window, bounds: Array) -> bool:
    """Say whether some (layer, u, v) values lie wholly beyond the bounds."""
    is_beyond = (shares(grid, window, bounds) == 0) & window.mask
    return bool(np.nan_to_num(values[:, is_beyond]).any())


def are_cut(values: Array, grid: HexGrid, window: Window, bounds: Array) -> bool:
    """Say whether (layer, u, v) values fall short at the bounds, as totals do.

    A cut cell of totals holds its share of what its whole neighbours suggest, and one
    of a ratio holds all of it. Without such neighbours, the answer is yes.
    """
    share = shares(grid, window, bounds)
    sizes = np.where(np.isfinite(values) & window.mask, np.abs(values), np.nan)
    i, j = np.nonzero((share > 0) & (share < 1) & window.mask)
    whole = np.where(share == 1, sizes, np.nan)
    expected = _continued(whole, window, i + window.u0, j + window.v0, grid.orientation)
    found = sizes[:, i, j]
    # A root or a z-score falls short by less, and a correction would give it a peak.
    of_total, *of_others = (
        _miss(found, share[i, j] ** n * expected) for n in (1, 0.5, 0)
    )
    return of_total <= min(of_others)


def _miss(found: Array, expected: Array) -> float:
    """Add up relative differences, so that no wild value outvotes the others."""
    return float(np.nansum(divide(np.abs(found - expected), found + expected)))


def _continued(
    sizes: Array, window: Window, u: Array, v: Array, orientation: str
) -> Array:
    """The mean of some cells' neighbours, plus any rise towards those cells."""
    du, dv = doubled.neighbours(orientation).T
    near, far = (
        np.ma.masked_invalid(
            window.read(sizes, u[:, None] + n * du, v[:, None] + n * dv)
        )
        for n in (1, 2)
    )
    # Without the rise, half of a peak at the edge would pass for a whole cell.
    rise = (near - far).mean(axis=-1).filled(0).clip(0)
    return np.asarray(near.mean(axis=-1).filled(np.nan) + rise)
