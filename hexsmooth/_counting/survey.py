"""`Survey`: points with their summary, and the way to pass over them again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from .._common import Array, T
from .._input.columns import period_ends
from .._input.points import Points
from .._lattice.grid import HexGrid
from .._lattice.periods import Periods, periods_of
from .._lattice.window import Window
from . import chunks
from .summary import Summary, combine, summarize


@dataclass(frozen=True)
class Survey:
    """Points that have been read once."""

    points: Points
    extent: Array | None
    summary: Summary
    cropped: bool  # whether points may lie outside the cells
    fresh: bool = True  # the caller has had no chance to change the arrays since
    zoomed: bool = False  # most points are out of view, and play no part in any total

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
        near: Array | None = None,
    ) -> T:
        """Make another pass; after a zoom, only over the points in any box ``near``."""
        near = near if self.zoomed else None
        if not self.points.lazy:
            self.check()
            complete = self.summary.size == self.points.columns["x"].size
            return work(
                replace(
                    self.points, complete=complete, inside=not self.cropped, near=near
                )
            )
        extent = self.extent
        result, summary = chunks.fold(
            self.points,
            lambda chunk: (work(replace(chunk, near=near)), summarize(chunk, extent)),
            lambda a, b: (merge(a[0], b[0]), combine(a[1], b[1])),
        )
        if not summary.matches(self.summary):
            raise ValueError(
                "x and y gave other rows when dask computed them again, as random "
                "steps and drop_duplicates after a shuffle do; call persist() first"
            )
        return result

    def check(self) -> None:
        """Make sure that points in memory are still there, and still the same."""
        if "x" not in self.points.columns:
            fault = "which were left out of the pickle"
        elif (
            self.fresh
            or self.points.lazy
            or self.summary.matches(summarize(self.points, self.extent))
        ):
            return
        else:
            fault = "but their arrays have been changed since they were binned"
        raise ValueError(f"this needs the points, {fault}; call blurred_hexbin again")


def make_survey(points: Points, extent: Array | None) -> Survey:
    """Make the first pass."""
    summary = chunks.fold(points, partial(summarize, extent=extent), combine)
    return Survey(points, extent, summary, extent is not None)
