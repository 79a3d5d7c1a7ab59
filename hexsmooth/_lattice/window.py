"""A rectangle of cells, and moving arrays from one rectangle to another."""

import math
from types import EllipsisType
from typing import NamedTuple

import numpy as np

from .._common import Array, CannotBin
from . import doubled
from .grid import FARTHEST, HexGrid, from_scaled, to_scaled

MAX_CELLS = 30_000_000
WRONG_UNITS = (
    "check that each sigma is in the units of its axis (decades on a log axis), or "
    "use a smaller gridsize or an extent"
)


class Window(NamedTuple):
    """The cells from u0 to u1 and from v0 to v1, ends included."""

    u0: int
    u1: int
    v0: int
    v1: int

    @classmethod
    def around(cls, u: Array, v: Array) -> "Window":
        """The smallest window that holds these cells."""
        if not u.size:
            return cls(0, 0, 0, 0)
        return cls(int(u.min()), int(u.max()), int(v.min()), int(v.max()))

    @classmethod
    def covering(cls, grid: HexGrid, low: Array, high: Array) -> "Window":
        """The window of every cell that meets a box of scaled values."""
        ends = np.array([from_scaled(grid, *low), from_scaled(grid, *high)])
        if not np.abs(ends).max() < FARTHEST:
            raise CannotBin(
                f"the range from {tuple(map(float, low))} to {tuple(map(float, high))} "
                f"is over 1e12 cells from the origin of {grid}; check the units of "
                "grid, or leave outliers out with extent"
            )
        # A little more than half a cell, for points that rounding puts next door.
        ulps = np.spacing(np.abs(np.array([low, high, grid.origin])).max(axis=0))
        slack = np.abs(from_scaled(grid, *(grid.origin + ulps))) + 1e-10
        half = doubled.CORNERS[grid.orientation].max(axis=0) + slack
        half += 1e-15 * np.abs(ends).max()
        (u0, v0), (u1, v1) = np.ceil(ends[0] - half), np.floor(ends[1] + half)
        return cls(int(u0), int(u1), int(v0), int(v1))

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of an array on this window."""
        return self.u1 - self.u0 + 1, self.v1 - self.v0 + 1

    @property
    def ends(self) -> Array:
        """The array [[u0, u1], [v0, v1]]."""
        return np.reshape(self, (2, 2))

    @property
    def lines(self) -> tuple[Array, Array]:
        """Every u, and every v."""
        return np.arange(self.u0, self.u1 + 1), np.arange(self.v0, self.v1 + 1)

    @property
    def mask(self) -> Array:
        """Which entries of an array on this window are cells."""
        u, v = self.lines
        return np.asarray(np.equal.outer(u % 2 == 0, v % 2 == 0))

    def cells(self) -> tuple[Array, Array]:
        """Every cell (u, v) in the order of ``Axes.hexbin``: even, then odd."""
        u, v = self.lines
        halves = [
            np.meshgrid(u[u % 2 == odd], v[v % 2 == odd], indexing="ij")
            for odd in (0, 1)
        ]
        u, v = (np.concatenate(pair, axis=None) for pair in zip(*halves, strict=True))
        return u, v

    def box(self, grid: HexGrid) -> Array:
        """The scaled box from its first centre to its last."""
        return np.transpose(to_scaled(grid, *self.ends))

    def holds(self, u: Array, v: Array) -> Array:
        """Say which cells lie in the window."""
        return (self.u0 <= u) & (u <= self.u1) & (self.v0 <= v) & (v <= self.v1)

    def grow(self, du: int, dv: int) -> "Window":
        """Add a margin on every side."""
        return Window(self.u0 - du, self.u1 + du, self.v0 - dv, self.v1 + dv)

    def union(self, other: "Window") -> "Window":
        """The smallest window that holds both."""
        u0, u1, v0, v1 = zip(self, other, strict=True)
        return Window(min(u0), max(u1), min(v0), max(v1))

    def overlap(self, other: "Window") -> "Window | None":
        """The cells in both, if there are any."""
        u0, u1, v0, v1 = zip(self, other, strict=True)
        both = Window(max(u0), min(u1), max(v0), min(v1))
        return both if min(both.shape) > 0 else None

    def move(self, array: Array, target: "Window", fill: float = 0) -> Array:
        """Crop or pad the last two axes of an array to another window."""
        both = self.overlap(target)
        if both == target:
            return array[self.slices(target)]
        moved = np.full(array.shape[:-2] + target.shape, fill, array.dtype)
        if both:
            moved[target.slices(both)] = array[self.slices(both)]
        return moved

    def part(self, mask: Array) -> "Window | None":
        """The smallest window that holds the true entries of a (u, v) array."""
        i, j = np.nonzero(mask)
        return Window.around(i + self.u0, j + self.v0) if len(i) else None

    def read(self, array: Array, u: Array, v: Array, fill: float = np.nan) -> Array:
        """Read an array at cells, which may lie outside the window."""
        index = (u - self.u0) * self.shape[1] + (v - self.v0)
        flat = array.reshape(*array.shape[:-2], math.prod(self.shape))
        return np.where(self.holds(u, v), flat.take(index, -1, mode="clip"), fill)

    def check_size(self, cause: str, layers: int = 1) -> None:
        """Refuse a window that is too large to allocate."""
        cells = math.prod(self.shape) // 2 * layers
        if cells > MAX_CELLS:
            across = f" in {layers:,} layers" if layers > 1 else ""
            raise CannotBin(
                f"this needs {cells:,} cells{across}, and the limit is "
                f"{MAX_CELLS:,}; {cause}"
            )

    def slices(self, part: "Window") -> tuple[EllipsisType, slice, slice]:
        """The index of a part, in an array on this window."""
        return (
            ...,
            slice(part.u0 - self.u0, part.u1 - self.u0 + 1),
            slice(part.v0 - self.v0, part.v1 - self.v0 + 1),
        )
