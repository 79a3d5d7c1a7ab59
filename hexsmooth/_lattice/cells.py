"""Values on a window: what passes from counting to blurring to drawing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._common import Array, divide
from .bounds import shares
from .grid import HexGrid
from .window import Window

TAIL = math.exp(-2)  # the points nearby at 2σ from a lone point


@dataclass(frozen=True)
class Cells:
    """Totals, means or spreads. Each array has the shape (layer, u, v)."""

    grid: HexGrid
    window: Window
    values: Array  # NaN where a cell has none
    nearby: Array  # the effective count: points, each weighted by the kernel's height
    weight: Array | None = None  # what each value stands on; None for totals
    bounds: Array | None = None  # [[xmin, ymin], [xmax, ymax]], scaled
    mean: Array | None = None  # of C, where the values are its spread about it
    power: int = 1  # that makes a spread a variance
    on_map: Array | None = None  # (u, v): the part of each cell within a map's rim
    point_value: Array | None = None  # in each layer, if all points add alike

    @property
    def kind(self) -> str:
        """What the values are: "total", "mean" or "spread"."""
        averaged = "mean" if self.mean is None else "spread"
        return "total" if self.weight is None else averaged

    @property
    def mass(self) -> Array:
        """How much data each cell holds."""
        return np.nan_to_num(self.values if self.weight is None else self.weight)

    @property
    def levels(self) -> Array:
        """The values to colour by: a cell that is cut counts as if it were whole."""
        levels = self.values
        if self.weight is None and self.bounds is not None:
            levels = divide(levels, shares(self.grid, self.window, self.bounds))
        if self.weight is None and self.on_map is not None:
            levels = divide(levels, self.on_map)
        return levels

    def shown(self, mincnt: float | None = None) -> Array:
        """The levels, with NaN where too few points are nearby."""
        if mincnt is None and self.weight is not None:
            mincnt = TAIL  # further out, a mean is all guess
        if not mincnt:
            return self.levels
        return np.where(self.nearby >= mincnt * (1 - 1e-9), self.levels, np.nan)

    def layer(self, index: int) -> "Cells":
        """Keep one layer."""
        names = "values", "nearby", "weight", "mean", "point_value"
        arrays = {name: getattr(self, name) for name in names}
        kept = {k: array[[index]] for k, array in arrays.items() if array is not None}
        return replace(self, **kept)

    def on(self, window: Window) -> "Cells":
        """Crop to another window, or pad with empty cells."""
        move = self.window.move
        return replace(
            self,
            window=window,
            values=move(self.values, window, 0 if self.weight is None else np.nan),
            nearby=move(self.nearby, window),
            weight=None if self.weight is None else move(self.weight, window),
            mean=None if self.mean is None else move(self.mean, window, np.nan),
            on_map=None if self.on_map is None else move(self.on_map, window),
        )

    def counting_own(self, raw: "Cells") -> "Cells":
        """Count each point of the raw cells as nearby in its own."""
        own = raw.window.move(raw.nearby, self.window)
        return replace(self, nearby=np.maximum(self.nearby, own))

    def sums(self) -> list[Array]:
        """What adds up from cell to cell: the mass, then its moments in C."""
        mass = self.mass
        if self.weight is None:
            return [mass]
        values = np.nan_to_num(self.values)
        if self.mean is None:
            return [mass, values * mass]
        gap = np.nan_to_num(self.mean - _pivot(self.mean, mass))
        return [mass, gap * mass, (values**self.power + gap**2) * mass]

    def from_sums(
        self, window: Window, sums: Sequence[Array], nearby: Array
    ) -> "Cells":
        """Undo `sums`, after they have been spread onto a window."""
        mass, *moments = sums
        moved = replace(self, window=window, nearby=nearby, bounds=None)
        if self.weight is None:
            return replace(moved, values=mass)
        first = divide(moments[0], mass)
        if self.mean is not None:
            values = (divide(moments[1], mass) - first**2).clip(0) ** (1 / self.power)
            mean = first + _pivot(self.mean, self.mass)
            return replace(moved, values=values, weight=mass, mean=mean)
        if np.isfinite(self.values).any():  # rounding must not take a mean out of range
            first = first.clip(np.nanmin(self.values), np.nanmax(self.values))
        return replace(moved, values=first, weight=mass)


def _pivot(mean: Array, mass: Array) -> Array:
    """The mean of each layer; moments about 0 would lose a spread to rounding."""
    top, bottom = np.nansum([mean * mass, mass], axis=(2, 3), keepdims=True)
    return divide(top, bottom)
