"""The plan: every number, settled. `_choosing` makes it for counting and blurring."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ._common import Array, Pair
from ._input.request import Statistic
from ._lattice.grid import HexGrid
from ._lattice.window import Window


class Inside(Protocol):
    """Says which rows (x, y) lie on a map, or ``roughly`` so."""

    def __call__(self, rows: Array, *, roughly: bool = False) -> Array: ...


@dataclass(frozen=True)
class Layout:
    """A lattice, and the window that ``Axes.hexbin`` would show of it."""

    grid: HexGrid
    core: Window
    gridsize: int | tuple[int, int]  # of a lattice that was given, the nearest
    extent: Array | None  # [[xmin, ymin], [xmax, ymax]], scaled; None holds all points
    skips_far_points: bool = False  # which pays where most are out of view


@dataclass(frozen=True)
class Spike:
    """A very common value of x or y, and the share of its rows that is usual there."""

    name: str
    value: float
    share: float


@dataclass(frozen=True)
class Rounding:
    """How x and y were rounded, or piled up."""

    step: Pair  # 0 where they were not
    coarse: bool  # whether different points often get equal values
    spikes: tuple[Spike, ...] = ()
    point_weight: float = 0  # if each row is a bin, whose weight counts its points


@dataclass(frozen=True)
class Blur:
    """A blur. Points with sigmas of their own multiply these by them."""

    sigma: Pair
    rho: float  # for points without their own
    method: str
    in_sides: bool = False
    bounds: Array | None = None  # [[xmin, ymin], [xmax, ymax]], scaled
    rounding: Rounding | None = None  # for the method "adaptive"
    adjust: float = 1.0  # which the sigmas that were chosen have in them
    inside: Inside | None = None  # the map at whose rim the points stop

    def unit(self, grid: HexGrid) -> Pair:
        """What a sigma of 1 is in scaled data units."""
        return (grid.size_x, grid.size_y) if self.in_sides else (1.0, 1.0)

    def widths(self, grid: HexGrid) -> Array:
        """The sigmas in scaled data units."""
        return np.multiply(self.sigma, self.unit(grid))


@dataclass(frozen=True)
class Support:
    """Where to paint, if the blur is not the one that suits the density as a whole."""

    near: Pair  # sigmas that suit the density: a point must be in reach of these
    rho: float  # that goes with them
    needed: float  # the points nearby that a cell needs, under its own blur


@dataclass(frozen=True)
class PointWeights:
    """The range of weights within which a point counts as one point."""

    light: float
    heavy: float
    are_counts: bool = False  # whether each row is a bin of a histogram


@dataclass(frozen=True)
class Plan:
    """What to count, how to blur it, and what to paint it by."""

    layout: Layout
    blur: Blur
    statistic: Statistic
    support: Support | None = None
    weights: PointWeights | None = None  # with auto=True, if they differ
    only_dots: bool = False  # whether too few points are in view to paint any cell
