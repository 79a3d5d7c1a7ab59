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
        )


def divide(top: Array, bottom: Array | float) -> Array:
    """Divide, with NaN where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > 0)
