"""Values on a window of cells: what passes from counting to blurring to drawing."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._common import Array
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from .reflect import shares

TAIL = math.exp(-2)  # the points in reach at 2σ from a lone point


@dataclass(frozen=True)
class Bins:
    """Totals or means. Each array has the shape (layer, u, v)."""

    grid: HexGrid
    window: Window
    values: Array  # NaN where a cell has none
    count: Array  # the points in each cell; after a blur, the points in reach
    weight: Array | None = None  # what each mean stands on; None for totals
    bounds: Array | None = None  # [[xmin, ymin], [xmax, ymax]], scaled
    blur: dict[str, Any] = field(default_factory=dict)  # the settings, if blurred
    mean: Array | None = None  # of C, where the values are its spread about it
    power: int = 1  # that makes a spread a variance

    @property
    def statistic(self) -> str:
        """What the values are: "total", "mean" or "spread"."""
        return (
            "total"
            if self.weight is None
            else "mean"
            if self.mean is None
            else "spread"
        )

    def sums(self) -> list[Array]:
        """What adds up from cell to cell: the mass, then its moments in C."""
        mass = self.mass
        if self.weight is None:
            return [mass]
        if self.mean is None:
            return [mass, np.nan_to_num(self.values) * mass]
        gap = np.nan_to_num(self.mean - self._pivot())
        return [
            mass,
            gap * mass,
            (np.nan_to_num(self.values) ** self.power + gap**2) * mass,
        ]

    def from_sums(self, window: Window, sums: Any, count: Array) -> "Bins":
        """Undo `sums`, after they have been spread onto a window."""
        mass, *moments = sums
        moved = replace(self, window=window, count=count)
        if self.weight is None:
            return replace(moved, values=mass)
        first = divide(moments[0], mass)
        if self.mean is not None:
            values = (divide(moments[1], mass) - first**2).clip(0) ** (1 / self.power)
            return replace(
                moved, values=values, weight=mass, mean=first + self._pivot()
            )
        if np.isfinite(self.values).any():  # rounding must not take a mean out of range
            first = first.clip(np.nanmin(self.values), np.nanmax(self.values))
        return replace(moved, values=first, weight=mass)

    def _pivot(self) -> Array:
        """The mean of each layer; moments about 0 would lose a spread to rounding."""
        assert self.mean is not None
        top, bottom = (
            np.nansum(a, axis=(1, 2), keepdims=True)
            for a in (self.mean * self.mass, self.mass)
        )
        return divide(top, bottom)

    @property
    def mass(self) -> Array:
        """How much data each cell holds."""
        return np.nan_to_num(self.values if self.weight is None else self.weight)

    @property
    def share(self) -> Array | float:
        """How much of each cell lies within the bounds."""
        return (
            1.0 if self.bounds is None else shares(self.grid, self.window, self.bounds)
        )

    @property
    def levels(self) -> Array:
        """The values to colour by: a cell cut by a bound counts as if it were whole."""
        if self.bounds is None or self.weight is not None:
            return self.values
        return divide(self.values, self.share)

    def shown(self, mincnt: float | None = None) -> Array:
        """The levels, with NaN where too few points are in reach."""
        if mincnt is None and self.weight is not None:
            mincnt = TAIL  # further out, a mean is all guess
        if not mincnt:
            return self.levels
        return np.where(self.count >= mincnt * (1 - 1e-9), self.levels, np.nan)

    def on(self, window: Window) -> "Bins":
        """Crop to another window, or pad with empty cells."""
        if window == self.window:
            return self
        move, means = self.window.move, self.weight is not None
        values = move(self.values, window, np.nan if means else 0)
        return replace(
            self,
            window=window,
            values=values,
            count=values if self.count is self.values else move(self.count, window),
            weight=None if self.weight is None else move(self.weight, window),
            mean=None if self.mean is None else move(self.mean, window, np.nan),
        )


def divide(top: Array, bottom: Array | float) -> Array:
    """Divide, with NaN where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > 0)
