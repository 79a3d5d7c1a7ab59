"""`Survey`: points with their summary, and the way to pass over them again."""

import contextlib
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from .._common import Array, CannotBin, T, fingerprint
from .._input.columns import as_floats, is_lazy, period_ends
from .._input.points import Points
from .._lattice.grid import HexGrid
from .._lattice.periods import Periods, periods_of
from .._lattice.window import Window
from .._plan import Layout
from . import chunks
from .summary import Summary, combine, summarize

_CACHED = 4  # for Home and the present view, with and without a shared grid
_CHECKED = 1000  # rows
_CHANGED = (
    "this needs the points, but their arrays have been changed since they were binned; "
    "draw the picture again"
)


@dataclass(frozen=True)
class Survey:
    """Points that have been read once, and what has been worked out from them since."""

    points: Points
    extent: Array | None
    summary: Summary
    some_rows: bytes = b""  # as they were, which shows a later change to the arrays
    whole: "Survey | None" = None  # which the choices go by, if these are other points
    fresh: bool = True  # the caller has had no chance to change the arrays since
    cache: dict[str, dict[Hashable, Any]] = field(default_factory=dict)

    def cached(
        self, make: Callable[..., T], *arguments: object, most: int = _CACHED
    ) -> T:
        """Return ``make(*arguments)``, from the cache if it was lately asked for."""
        key = fingerprint(tuple(each for each in arguments if each is not self))
        recent = self.cache.setdefault(make.__name__, {})
        value: T = recent.pop(key) if key in recent else make(*arguments)
        recent[key] = value
        for old in list(recent)[:-most]:
            del recent[old]
        return value

    def later(self) -> "Survey":
        """A copy that checks its arrays before use, since they may have changed."""
        return replace(self, fresh=False, whole=self.whole and self.whole.later())

    def of_other(self, points: Points) -> "Survey":
        """Survey a part of the points, or the same with other weights or errors."""
        whole = self.whole or self
        whole.check_rows()
        own, others = whole.points.columns, points.columns
        same_columns = own.keys() == others.keys() and all(
            own[k] is others[k] for k in own
        )
        if same_columns and points.rows is whole.points.rows:
            return whole
        return replace(make_survey(points, self.extent), whole=whole)

    def without_points(self) -> "Survey":
        """Keep only what has been worked out."""
        whole = self.whole and self.whole.without_points()
        return replace(self, points=replace(self.points, columns={}), whole=whole)

    def occupied(self, grid: HexGrid, limit: Window | None = None) -> Window | None:
        """The window of the points, or of its part within a limit."""
        if not self.summary.size:
            return None
        box = self.summary.box
        if limit is not None:
            box = box.clip(*limit.grow(2, 2).box(grid))
        window = self.periods(grid).window(Window.covering(grid, *box))
        return window.overlap(limit or window)

    def periods(self, grid: HexGrid) -> Periods:
        """The lines of a lattice that make one period."""
        return periods_of(grid, period_ends(self.points.axes))

    def fold(
        self,
        work: Callable[[Points], T],
        merge: Callable[[T, T], T],
        layout: Layout,
        near: Array | None = None,
    ) -> T:
        """Make another pass; a layout may let it skip the points outside ``near``."""
        near = near if layout.skips_far_points else None
        self.check_rows()
        if not self.points.lazy:
            if near is None:  # going over all the points would spoil the skipping
                self.check()
            complete = self.summary.size == self.points.size
            inside = layout.extent is None
            return work(
                replace(self.points, complete=complete, inside=inside, near=near)
            )
        extent = self.extent
        result, summary = self.over_chunks(
            lambda chunk: (work(replace(chunk, near=near)), summarize(chunk, extent)),
            lambda a, b: (merge(a[0], b[0]), combine(a[1], b[1])),
        )
        if not summary.matches(self.summary):
            raise CannotBin(
                "x and y gave other rows when dask computed them again, as random "
                "steps and drop_duplicates after a shuffle do; call persist() first"
            )
        return result

    def over_chunks(self, work: Callable[[Points], T], merge: Callable[[T, T], T]) -> T:
        """Do some work on all the points, without any check."""
        with self.running_callers_code(self.points.lazy):
            return chunks.fold(self.points, work, merge)

    @contextlib.contextmanager
    def running_callers_code(self, is_run: bool) -> Iterator[None]:
        """After the call, report a failing dask graph or reducer as `CannotBin`."""
        try:
            yield
        except Exception as error:
            if self.fresh or not is_run:
                raise
            raise CannotBin(str(error)) from error

    def check_rows(self) -> None:
        """Make sure that the points are there, and that some rows are as they were."""
        if "x" not in self.points.columns:
            raise CannotBin(
                "this needs the points, which were left out of the pickle; draw the "
                "picture again"
            )
        if not self.fresh and _some_rows(self.points) != self.some_rows:
            raise CannotBin(_CHANGED)

    def check(self) -> None:
        """Also go over all the points in memory, for a change to only a few."""
        self.check_rows()
        if self.fresh or self.points.lazy:
            return
        if not self.summary.matches(summarize(self.points, self.extent)):
            raise CannotBin(_CHANGED)


def _some_rows(points: Points) -> bytes:
    """Read rows from all over each column that is in memory."""
    in_memory = [column for column in points.columns.values() if not is_lazy(column)]
    if not in_memory:
        return b""
    size = len(in_memory[0] if points.rows is None else points.rows)
    rows = np.linspace(0, size - 1, min(size, _CHECKED)).astype(np.intp)
    rows = rows if points.rows is None else points.rows[rows]
    return b"".join(as_floats(column[rows]).tobytes() for column in in_memory)


def make_survey(points: Points, extent: Array | None) -> Survey:
    """Make the first pass."""
    summary = chunks.fold(points, partial(summarize, extent=extent), combine)
    return Survey(points, extent, summary, _some_rows(points))
