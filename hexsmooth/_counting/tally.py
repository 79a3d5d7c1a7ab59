"""Put each point in its cell, as sums that merge across chunks and become values."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._common import Array, CannotBin, divide
from .._input.columns import period_ends
from .._input.points import Block, Points
from .._input.request import Statistic
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid, locate, to_scaled
from .._lattice.periods import periods_of
from .._lattice.window import WRONG_UNITS, Window
from .._plan import Layout
from .survey import Survey

MERGE = {"max": np.maximum, "min": np.minimum}
_EMPTY = {"max": -np.inf, "min": np.inf, "other": np.nan}
_GUARD = 4  # steps around the window, where the points outside it are put


@dataclass(frozen=True)
class Tally:
    """Named sums, each of the shape (layer, u, v)."""

    grid: HexGrid
    window: Window
    statistic: Statistic
    sums: dict[str, Array]
    total: Array  # the weight of each layer, outside the window too

    @property
    def weight(self) -> Array:
        """The weight in each cell."""
        return self.sums.get("weight", self.sums["nearby"])

    def merge(self, other: "Tally") -> "Tally":
        """Combine the tallies of two chunks."""
        a, b = self.sums, other.sums
        both = {name: MERGE.get(name, np.add)(a[name], b[name]) for name in a}
        if "centre" in both:
            gap = b["centre"] - a["centre"]
            share = np.nan_to_num(divide(other.weight, self.weight + other.weight))
            both["centre"] = a["centre"] + gap * share
            both["scatter"] += gap * self.weight * share * gap
        return replace(self, sums=both, total=self.total + other.total)

    def cells(self) -> Cells:
        """The values that were asked for."""
        sums, weight, name = self.sums, self.weight, self.statistic.name
        cells = Cells(self.grid, self.window, sums.get("sum", weight), sums["nearby"])
        if self.statistic.density:
            if (self.total < 0).any() or weight[self.total == 0].any():
                raise CannotBin(
                    f"weights add up to {self.total.min():g}; density=True needs more "
                    "than 0"
                )
            scale = np.where(self.total > 0, self.total, 1) * self.grid.cell_area
            values = weight / scale[:, None, None]
            return replace(cells, values=values, point_value=1 / scale)
        if self.statistic.kind == "total":
            return replace(cells, point_value=np.ones(len(weight)))
        if self.statistic.kind == "spread":
            power = 1 + (name == "std")
            mean = np.where(weight > 0, sums["centre"], np.nan)
            values = divide(sums["scatter"], weight).clip(0) ** (1 / power)
            return replace(cells, values=values, weight=weight, mean=mean, power=power)
        values = divide(sums["sum"], weight) if name == "mean" else sums[name]
        known = (weight > 0) & np.isfinite(values)
        return replace(
            cells, values=np.where(known, values, np.nan), weight=weight * known
        )


def amounts(
    block: Block, statistic: Statistic, pivot: Array | float = 0
) -> dict[str, Array]:
    """Say what each point adds to its cell, besides 1 to the points nearby."""
    name, adds = statistic.name, {}
    if "weights" in block and name != "len":
        adds["weight"] = block["weights"]
        if statistic.kind != "total" and adds["weight"].min() < 0:
            raise CannotBin(
                f"weights holds {adds['weight'].min():g}; to average C, weights must "
                "be 0 or more"
            )
    if name in ("sum", "mean"):
        adds["sum"] = block["C"] * adds["weight"] if adds else block["C"]
    elif statistic.kind == "spread":
        gap = block["C"] - pivot
        adds["gap"] = gap * adds["weight"] if adds else gap
        adds["scatter"] = gap * adds["gap"]
    elif statistic.kind == "mean":
        adds[name] = block["C"]
    return adds


def importance(block: Block, statistic: Statistic) -> Array | None:
    """How much each point counts in the picture; None if all count alike."""
    weights = None if statistic.name == "len" else block.get("weights")
    if statistic.name == "sum":
        weights = block["C"] if weights is None else block["C"] * weights
    return None if weights is None else np.abs(weights)


def empty_sums(
    points: Points, window: Window, statistic: Statistic
) -> dict[str, Array]:
    """Make the flat arrays that `amounts` are added to."""
    sample = Block.fromkeys(points.columns, np.zeros(1))
    size = points.layers * math.prod(window.shape)
    names = "nearby", *amounts(Block(sample), statistic)
    return {name: np.full(size, _EMPTY.get(name, 0.0)) for name in names}


def finish(
    sums: dict[str, Array],
    grid: HexGrid,
    outer: Window,
    window: Window,
    statistic: Statistic,
    pivot: Array | float,
) -> Tally:
    """Make a tally of flat sums on an outer window, whose rim has all the rest."""
    weight = sums.get("weight", sums["nearby"])
    if "gap" in sums:  # from sums about a pivot to a mean, and the squares about it
        shift = np.nan_to_num(divide(gap := sums.pop("gap"), weight))
        sums["centre"] = np.nan_to_num(pivot + shift)
        sums["scatter"] -= gap * shift
    shape = -1, *outer.shape
    inner = {name: outer.move(a.reshape(shape), window) for name, a in sums.items()}
    return Tally(grid, window, statistic, inner, weight.reshape(shape).sum(axis=(1, 2)))


def count_cells(
    survey: Survey, layout: Layout, statistic: Statistic, wanted: Window
) -> Tally:
    """Tally every point in a window, unless that has been done."""
    statistic.refuse_chunks(survey.points.lazy)
    grid = layout.grid
    window = (survey.occupied(grid, wanted) or layout.core).union(layout.core)
    held = survey.cached(_room_for_a_tally, grid, layout.skips_far_points, most=1)
    if not (held and held[0].window.union(window) == held[0].window):
        window = window.union(unasked(survey, layout))
        window.check_size(WRONG_UNITS, survey.points.layers)
        work = partial(count, grid, window, statistic)
        near = window.grow(2, 2).box(grid)
        with survey.running_callers_code(statistic.name == "other"):
            held[:] = [survey.fold(work, Tally.merge, layout, near)]
    return held[0]


def _room_for_a_tally(grid: HexGrid, skips_far_points: bool) -> list[Tally]:
    return []  # in which a wider tally can replace the first


def unasked(survey: Survey, layout: Layout) -> Window:
    """What is counted in any case: round an extent, a quarter more on each side."""
    core = layout.core
    if layout.extent is not None and survey.points.layers == 1:
        core = core.grow(*(min(n // 4, 250) for n in core.shape))
    return survey.occupied(layout.grid, core) or layout.core


def count(grid: HexGrid, window: Window, statistic: Statistic, points: Points) -> Tally:
    """Tally points that are in memory."""
    outer = window.grow(_GUARD, _GUARD)
    x_ends, y_ends = to_scaled(grid, *window.grow(2, 2).ends)
    (rows, columns), periods = outer.shape, periods_of(grid, period_ends(points.axes))
    sums, kept = empty_sums(points, outer, statistic), []
    pivot = np.full_like(sums.get("gap", np.empty(0)), np.nan)
    for block in points.blocks():
        x, y = block["x"], block["y"]
        if not points.inside:  # before any arithmetic, which outliers would overflow
            x, y = x.clip(*x_ends), y.clip(*y_ends)
        u, v = periods.fold(*locate(grid, x, y))
        if "by" in block:
            u += block["by"] * rows
        u *= columns
        u += v
        index = u.astype(np.intp)
        index -= outer.u0 * columns + outer.v0
        np.add.at(sums["nearby"], index, 1.0)
        if len(pivot):  # one of a cell's own values, so that no offset cancels
            new = np.isnan(pivot[index]) & (block.get("weights", 1) > 0)
            pivot[index[new]] = block["C"][new]
        own = np.nan_to_num(pivot[index]) if len(pivot) else 0
        for name, amount in amounts(block, statistic, own).items():
            if name == "other":
                inside = window.holds(index // columns % rows + outer.u0, v)
                kept.append((index[inside], amount[inside]))
            else:
                MERGE.get(name, np.add).at(sums[name], index, amount)
    if kept:
        cells, values = map(np.concatenate, zip(*kept, strict=True))
        _reduce_each(cells, values, statistic, sums["other"])
    return finish(sums, grid, outer, window, statistic, pivot)


def _reduce_each(cells: Array, values: Array, statistic: Statistic, out: Array) -> None:
    order = np.argsort(cells, kind="stable")
    filled, starts = np.unique(cells[order], return_index=True)
    for cell, group in zip(filled, np.split(values[order], starts[1:]), strict=False):
        # A list, because reducers written for Axes.hexbin get one.
        result = statistic.reduce(group.tolist())
        if np.size(result) != 1:
            raise ValueError(
                f"reduce_C_function={statistic.verb} gave {np.size(result)} values "
                "for one cell; it must give one number"
            )
        out[cell] = np.ravel(result)[0]
