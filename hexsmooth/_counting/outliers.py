"""Find the points that no painted cell stands for."""

import operator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._common import Array, pair
from .._input.columns import period_ends
from .._input.points import BLOCK, Points
from .._input.request import Statistic
from .._lattice.boxes import in_box
from .._lattice.grid import HexGrid, locate, to_scaled
from .._lattice.periods import periods_of
from .._lattice.window import Window
from .._plan import Plan
from .hashing import random_bits, uniform
from .squares import Squares
from .survey import Survey
from .tally import importance

_MOST = 50_000  # points outside the view whose places are kept
_NO_ROWS = np.empty((0, 3))


@dataclass(frozen=True)
class Outliers:
    """Points as scaled rows (x, y, weight)."""

    view: Array  # a scaled box
    lone: Array  # in the view, in cells that are not painted
    far: Array  # outside the view; none if they are too many to keep
    outside: int
    outside_weight: float
    size: int  # of all the points
    weight: float | None  # of all the points, if their weights differ
    light: float  # the weight under which a point is only a part of a dot
    read: int = 0  # points

    def merge(self, other: "Outliers") -> "Outliers":
        """Combine the outliers of two blocks or chunks."""
        outside = self.outside + other.outside
        return replace(
            self,
            lone=np.vstack([self.lone, other.lone]),
            far=np.vstack([self.far, other.far]) if outside <= _MOST else _NO_ROWS,
            outside=outside,
            read=self.read + other.read,
            outside_weight=self.outside_weight + other.outside_weight,
            weight=None if self.weight is None else self.weight + (other.weight or 0),
        )


def find_outliers(
    plan: Plan, survey: Survey, window: Window, painted: Array
) -> Outliers:
    """Go over the points; ``painted`` is a (u, v) mask on the window."""
    layout, grid, statistic = plan.layout, plan.layout.grid, plan.statistic
    view = survey.summary.box if layout.extent is None else layout.extent
    light = plan.weights.light if plan.weights else 0
    painted, window = np.pad(painted, 1), window.grow(1, 1)  # so that it has squares
    safe = _safe_squares(grid, window, painted, view)
    none = Outliers(
        view,
        _NO_ROWS,
        _NO_ROWS,
        0,
        0.0,
        survey.summary.size,
        0.0 if light else None,
        light,
    )
    work = partial(_find, none, statistic, grid, window, painted, safe)
    if not layout.skips_far_points or light:  # weights need the total of all points
        return survey.fold(work, Outliers.merge, layout)
    found = survey.fold(work, Outliers.merge, layout, near=view)
    return replace(found, outside=found.size - found.read)


def count_outside(survey: Survey, box: Array) -> int:
    """The number of the points that lie outside a scaled box."""
    x_ends, y_ends = survey.summary.box.T
    if in_box(x_ends, y_ends, box).all() or not survey.summary.size:
        return 0
    survey.check()

    def inside(points: Points) -> int:
        return sum(int(in_box(b["x"], b["y"], box).sum()) for b in points.blocks())

    return survey.summary.size - int(survey.over_chunks(inside, operator.add))


def thinned(rows: Array, light: float) -> Array:
    """Keep so many of the light points that each one left stands for a whole dot."""
    if not light:
        return rows
    return np.asarray(
        rows[uniform(random_bits(rows[:, 0], rows[:, 1])) * light < rows[:, 2]]
    )


def _safe_squares(grid: HexGrid, window: Window, painted: Array, view: Array) -> Array:
    """Say which squares between lines of centres lie in painted cells and in view.

    Their points need no closer look. There is a rim of unsafe squares for all the rest.
    """
    x, y = to_scaled(grid, *window.lines)
    seen = np.outer(
        (x >= view[0, 0]) & (x <= view[1, 0]), (y >= view[0, 1]) & (y <= view[1, 1])
    )
    corners = seen & (painted | ~window.mask)
    along = corners[1:] & corners[:-1]
    return np.pad(along[:, 1:] & along[:, :-1], 1)


def _find(
    none: Outliers,
    statistic: Statistic,
    grid: HexGrid,
    window: Window,
    painted: Array,
    safe: Array,
    points: Points,
) -> Outliers:
    periods, view = periods_of(grid, period_ends(points.axes)), none.view

    def sort_out(parts: list[Array]) -> Outliers:
        rows = np.hstack([_NO_ROWS.T, *parts]).T
        in_view = in_box(rows[:, 0], rows[:, 1], view)
        near, far = rows[in_view], rows[~in_view]
        u, v = (a.astype(np.intp) for a in periods.fold(*locate(grid, *near.T[:2])))
        lone = thinned(near[window.read(painted, u, v, 0) == 0], none.light)
        return replace(
            none, lone=lone, far=far, outside=len(far), outside_weight=far[:, 2].sum()
        )

    squares = Squares(window.box(grid), pair(n - 1 for n in window.shape))
    unsafe = ~safe
    found, waiting, read = none, list[Array](), 0
    for block in points.blocks():
        x, y = block["x"], block["y"]
        read += len(x)
        doubtful = unsafe.take(squares.number(x, y))
        weights = importance(block, statistic)
        rows = np.flatnonzero(doubtful if weights is None else doubtful & (weights > 0))
        own = np.ones(len(rows)) if weights is None else weights[rows]
        waiting.append(np.array([x[rows], y[rows], own]))
        if weights is not None and found.weight is not None:
            found = replace(found, weight=found.weight + weights.sum())
        if sum(part.size for part in waiting) > BLOCK:
            found, waiting = found.merge(sort_out(waiting)), []
    return replace(found.merge(sort_out(waiting)), read=read)
