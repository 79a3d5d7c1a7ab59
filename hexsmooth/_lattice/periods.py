"""Periodic axes: the lines of cells that make a period, and folding onto them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._common import Array, Pair, pair
from .grid import HexGrid, steps
from .window import Window


@dataclass(frozen=True)
class Periods:
    """For u and for v, the lines of one period; none where an axis does not wrap."""

    lines: tuple[range, range] = (range(0), range(0))

    def __bool__(self) -> bool:
        return any(self.lines)

    def fold(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Give the cells of the one period that stand for any cells."""
        return pair(
            (index - period.start) % len(period) + period.start if period else index
            for index, period in zip((u, v), self.lines, strict=True)
        )

    def window(self, window: Window, more: int = 0) -> Window:
        """Make a window one period wide where it wraps, with ``more`` on each side."""
        (u0, u1), (v0, v1) = (
            (period[0] - more, period[-1] + more) if period else ends
            for ends, period in zip(window.ends.tolist(), self.lines, strict=True)
        )
        return Window(u0, u1, v0, v1)

    def gather(self, array: Array, window: Window) -> Array:
        """Add up an array on a window onto one period."""
        period = self.window(window)
        u, v = self.fold(*window.lines)
        out = np.zeros((len(array), *period.shape))
        layers = np.arange(len(array))
        np.add.at(out, np.ix_(layers, u - period.u0, v - period.v0), array)
        return out

    def unroll(self, array: Array, window: Window, fill: float) -> tuple[Array, Window]:
        """Repeat the cells at each seam on its other side."""
        if not self:
            return array, window
        wider = self.window(window, 1)
        u, v = self.fold(*wider.lines)
        return window.read(array, u[:, None], v, fill), wider


def tiles(grid: HexGrid, periods: Iterable[Pair | None]) -> bool:
    """Say whether the lattice repeats after each period, as it does every two steps."""
    counts = [
        (p[1] - p[0]) / step / 2
        for p, step in zip(periods, steps(grid), strict=True)
        if p
    ]
    return all(round(n) >= 1 and abs(n - round(n)) < 1e-7 * n for n in counts)


def periods_of(grid: HexGrid, periods: tuple[Pair | None, Pair | None]) -> Periods:
    """Find the periods of a lattice; refuse one that does not tile the periods."""
    if not tiles(grid, periods):
        x, y = (2 * step for step in steps(grid))
        raise ValueError(
            f"grid repeats every {x:.9g} in x and {y:.9g} in y, which does not tile "
            f"wrap={periods}; make the period a whole number of repeats, or give wrap "
            "and a gridsize when you bin"
        )
    lines = []
    for period, origin, step in zip(periods, grid.origin, steps(grid), strict=True):
        first = math.ceil((period[0] - origin) / step - 1e-4) if period else 0
        count = round((period[1] - period[0]) / step) if period else 0
        lines.append(range(first, first + count))
    return Periods(pair(lines))
