"""Choose the lattice and the window of cells, as ``Axes.hexbin`` does."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common import Array, check_option
from .._lattice import doubled
from .._lattice.grid import SCALES, HexGrid, check_grid
from .._lattice.window import Window
from .columns import Measure
from .kernels import REACH
from .units import read_places


@dataclass(frozen=True)
class Layout:
    """What the caller said about the lattice."""

    gridsize: int | tuple[int, int]
    extent: Array | None  # [[xmin, ymin], [xmax, ymax]], scaled
    orientation: str
    scales: tuple[str, str]
    grid: HexGrid | None
    aspect: float | None = None  # height / width of the axes, for regular hexagons

    def place(self, box: Array, sigma: Array) -> tuple[HexGrid, Window]:
        """Lay cells over a box: the extent, or else the range of the points."""
        if self.grid:
            if not np.isfinite(box).all():
                return self.grid, Window(-1, 1, -1, 1)
            return self.grid, Window.covering(self.grid, *box)
        if self.extent is None:
            box, view = _frame(box, sigma)
        else:
            view = box[1] - box[0]
        counts = self._counts(view / (box[1] - box[0]))
        window = Window(0, 2 * counts[0], 0, 2 * counts[1])
        window.check_size(f"use less than gridsize={self.gridsize}")
        ulp = np.spacing(np.abs(box).max(axis=0))
        least = 16 * ulp * counts  # floats must tell the cells apart
        if self.extent is not None and (box[1] - box[0] < least).any():
            raise ValueError(
                f"extent={tuple(box.T.ravel().tolist())} is too narrow for floats to "
                "tell its cells apart; subtract an offset from the data"
            )
        low, high = _widen(box, least)
        # Padding keeps the outermost points off the upright edges of the cells.
        along = int(self.orientation == "flat")
        pad = max(1e-9 * (high - low)[along], 4 * ulp[along])
        low[along] -= pad
        high[along] += pad
        sizes = (high - low) / counts / 2 / doubled.STEPS[self.orientation]
        grid = HexGrid(sizes[0], sizes[1], self.orientation, tuple(low), *self.scales)
        return grid, window

    def _counts(self, zoom: Array) -> tuple[int, int]:
        """Count hexagons along x and y; ``zoom`` is the view over the box."""
        if isinstance(self.gridsize, tuple):
            return self.gridsize
        pointy = self.orientation == "pointy"
        other = self.gridsize / math.sqrt(3)
        if self.aspect:
            shape = self.aspect * zoom[0] / zoom[1]
            other = round(other * (shape if pointy else 1 / shape))
        counts = self.gridsize, max(int(other), 1)
        return counts if pointy else (counts[1], counts[0])


def _frame(box: Array, sigma: Array) -> tuple[Array, Array]:
    """Give the range of the points some width, and say how wide the view will be."""
    if not np.isfinite(box).all():
        box = np.array([[0.0, 0.0], [1.0, 1.0]])
    with np.errstate(over="ignore"):
        view = box[1] - box[0] + 2 * REACH * sigma
    if not (view < 1e300).all():
        raise ValueError(
            f"x and y range from {box[0].tolist()} to {box[1].tolist()} with sigmas "
            f"{sigma.tolist()}, which overflows; leave outliers out with extent"
        )
    box = _widen(box, 2 * REACH * sigma)
    # A single value gets matplotlib's ±10%.
    size = np.abs(box).max(axis=0)
    single = box[1] - box[0] <= np.maximum(1e-15 * size, 1e-290)
    box = _widen(box, single * np.where(size > 1e-280, 0.2 * size, 0.2))
    return box, np.maximum(view, box[1] - box[0])


def _widen(box: Array, span: Array) -> Array:
    missing = np.maximum(span - (box[1] - box[0]), 0)
    return box + np.array([[-0.5], [0.5]]) * missing


def read_scales(
    grid: Any, given: dict[str, Any], fallback: tuple[str, str]
) -> list[str]:
    """Settle xscale, yscale and orientation between the keywords and ``grid``."""
    if grid is not None:
        check_grid(grid)
    settled = []
    for name, default in zip(given, (*fallback, "pointy"), strict=True):
        value = getattr(grid, name, default) if given[name] is None else given[name]
        check_option(name, value, doubled.STEPS if name == "orientation" else SCALES)
        if grid and value != getattr(grid, name):
            raise ValueError(f"{name}={value!r} contradicts {grid}; leave {name} out")
        settled.append(value)
    return settled


def read_gridsize(gridsize: Any) -> int | tuple[int, int]:
    """Check a gridsize: one whole number, or two."""
    pair = np.iterable(gridsize)
    counts = list(gridsize) if pair else [gridsize]
    if len(counts) != 1 + pair or not all(map(_is_count, counts)):
        raise ValueError(
            f"gridsize must be a whole number from 1 up, or two, not {gridsize!r}"
        )
    return (int(counts[0]), int(counts[1])) if pair else int(gridsize)


def _is_count(n: Any) -> bool:
    real = isinstance(n, numbers.Real) and not isinstance(n, bool)
    return real and n >= 1 and math.isfinite(n) and n == int(n)


def read_extent(extent: Any, axes: tuple[Measure, Measure]) -> Array | None:
    """Check an extent, and give it as [[xmin, ymin], [xmax, ymax]]."""
    if extent is None:
        return None
    if isinstance(extent, str) or not np.iterable(extent) or len([*extent]) != 4:
        raise ValueError(f"extent must be (xmin, xmax, ymin, ymax), not {extent!r}")
    ends = [read_places("extent", e, axes[i // 2]) for i, e in enumerate(extent)]
    box = np.reshape(ends, (2, 2)).T
    for name, (low, high) in zip("xy", box.T.tolist(), strict=True):
        if not 0 < high - low < math.inf:
            fault = (
                "empty" if low == high else "reversed" if low > high else "not finite"
            )
            raise ValueError(
                f"extent={extent!r} is {fault} in {name}; give finite ends with "
                f"{name}min below {name}max (to flip the picture, invert the axis)"
            )
    return box
