"""Count the points of each cell in strata of C, from which a quantile can be read."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._common import Array
from .._input.points import Points
from .._input.request import Statistic
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from .._plan import Layout
from .sample import draw_sample
from .survey import Survey
from .tally import GUARD, amounts, blocks_in_cells

_STRATA = 16, 40  # the fewest, for a very fine lattice, and the usual number
_ENTRIES = 20_000_000  # of all the strata together, within which they are not cut down


@dataclass(frozen=True)
class Strata:
    """Sums for ranges of C. They merge across chunks."""

    grid: HexGrid
    window: Window
    edges: Array  # of the strata, from the least C to the largest
    points: Array  # (layer, u, v)
    weight: Array  # (stratum, layer, u, v)
    excess: Array  # likewise: the weighted sum of C less its stratum's lower edge

    def merge(self, other: "Strata") -> "Strata":
        """Combine the strata of two chunks."""
        return replace(
            self,
            points=self.points + other.points,
            weight=self.weight + other.weight,
            excess=self.excess + other.excess,
        )

    def totals(self) -> Cells:
        """The weight and the number of the points in each cell."""
        return Cells(self.grid, self.window, self.weight.sum(axis=0), self.points)


def count_strata(survey: Survey, layout: Layout, window: Window) -> Strata:
    """Tally the points of a window, unless that has just been done."""
    return survey.cached(_count_strata, survey, layout, window, most=1)


def _count_strata(survey: Survey, layout: Layout, window: Window) -> Strata:
    entries = survey.points.layers * math.prod(window.shape)
    count = int(np.clip(_ENTRIES // entries, *_STRATA))
    near = window.grow(2, 2).box(layout.grid)
    edges = _edges(survey, count, None if layout.extent is None else near)
    work = partial(_tally, layout.grid, window, edges)
    return survey.fold(work, Strata.merge, layout, near)


def _edges(survey: Survey, count: int, box: Array | None) -> Array:
    """Cut C at its own quantiles, and give each very common value a stratum."""
    ends = survey.summary.some_of_C  # which holds the least and the largest
    values = draw_sample(survey, Statistic(), box).values
    if not len(values):
        return np.array([ends.min(initial=0), ends.max(initial=0)])
    edges, repeats = np.unique(values, return_counts=True)
    if len(edges) > count:
        # Narrow towards both ends, where the values lie far apart, as in a t-digest.
        shares = np.sin(np.linspace(0, np.pi / 2, count + 1)) ** 2
        common = edges[repeats > len(values) / count]
        edges = np.quantile(values, shares, method="inverted_cdf")
        edges = np.concatenate([edges, common, np.nextafter(common, np.inf)])
    return np.append(np.union1d(edges[edges <= ends.max()], ends.min()), ends.max())


def _tally(grid: HexGrid, window: Window, edges: Array, points: Points) -> Strata:
    outer = window.grow(GUARD, GUARD)
    size, count = points.layers * math.prod(outer.shape), len(edges) - 1
    numbers, (weight, excess) = np.zeros(size), np.zeros((2, count * size))
    for block, cell in blocks_in_cells(grid, window, points):
        np.add.at(numbers, cell, 1.0)
        stratum = edges[1:-1].searchsorted(block["C"], "right")
        weights = amounts(block, Statistic("other")).get("weight", 1.0)
        index = stratum * size + cell
        np.add.at(weight, index, weights)
        np.add.at(excess, index, (block["C"] - edges[stratum]) * weights)
    shape = points.layers, *outer.shape
    return Strata(
        grid,
        window,
        edges,
        outer.move(numbers.reshape(shape), window),
        outer.move(weight.reshape(count, *shape), window),
        outer.move(excess.reshape(count, *shape), window),
    )
