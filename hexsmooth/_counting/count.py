"""Put each point in its cell."""

from functools import partial

import numpy as np

from .._common import Array
from .._input.columns import period_ends
from .._input.points import Points
from .._input.request import Statistic
from .._lattice.grid import HexGrid, locate, to_scaled
from .._lattice.periods import periods_of
from .._lattice.window import WRONG_UNITS, Window
from .._plan import Layout
from .survey import Survey
from .tally import MERGE, Tally, amounts, empty_sums, finish

_GUARD = 4  # steps around the window, where the points outside it are put


def count_cells(
    survey: Survey, layout: Layout, statistic: Statistic, wanted: Window
) -> Tally:
    """Tally every point in a window, unless that has been done."""
    grid = layout.grid
    window = (survey.occupied(grid, wanted) or layout.core).union(layout.core)
    held = survey.keep(_room_for_a_tally, grid, layout.skips_far_points, most=1)
    if not (held and held[0].window.union(window) == held[0].window):
        window = window.union(unasked(survey, layout))
        window.check_size(WRONG_UNITS, survey.points.layers)
        work = partial(count, grid, window, statistic)
        near = window.grow(2, 2).box(grid)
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
    assert statistic.reducer
    order = np.argsort(cells, kind="stable")
    filled, starts = np.unique(cells[order], return_index=True)
    for cell, group in zip(filled, np.split(values[order], starts[1:]), strict=False):
        # A list, because reducers written for Axes.hexbin get one.
        result = statistic.reducer(group.tolist())
        if np.size(result) != 1:
            raise ValueError(
                f"reduce_C_function={statistic.verb} gave {np.size(result)} values "
                "for one cell; it must give one number"
            )
        out[cell] = np.ravel(result)[0]
