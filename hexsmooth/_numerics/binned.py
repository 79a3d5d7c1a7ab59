"""Points counted on a lattice, with the tally kept for as long as it serves."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._common import Array
from .._lattice.grid import HexGrid, to_scaled
from .._lattice.window import Window
from . import counting
from .bins import Bins
from .blurring import WRONG_UNITS
from .layout import Layout
from .points import Points
from .settings import PER_POINT, Blur
from .summary import Summary, summarize

_NEAR = 20  # extents; points further out do not count in Scott's rule


class Binned:
    """Points on a lattice. They are read when a figure is first asked for.

    ``core`` is the window of ``Axes.hexbin``. With an extent, a margin around it
    is counted too, since the points there blur into it.
    """

    def __init__(
        self, points: Points, layout: Layout, blur: Blur, reducer: Any, density: bool
    ) -> None:
        self.points, self.layout, self.reducer = points, layout, reducer
        self.statistic, self.density = counting.statistic_of(points, reducer), density
        if density and self.statistic != "count":
            raise ValueError("density=True cannot be used with C; pass C as weights")
        self._tally: tuple[Window, counting.Tally] | None = None
        self.grid, self.core = self.place(layout, blur)
        if layout.extent is None:
            self.core = self.core.union(self._occupied(None) or self.core)
        self.core.check_size(
            "use a smaller gridsize or fewer groups, check the units of grid, or leave "
            "outliers out with extent",
            points.layers,
        )

    @functools.cached_property
    def summary(self) -> Summary:
        """The range and spread of the points, from one pass over them."""
        return self._summarize()

    def place(self, layout: Layout, blur: Blur) -> tuple[HexGrid, Window]:
        """The lattice and window that a layout and a blur give these points."""
        known = np.zeros(2)  # the sigmas that do not depend on the lattice
        if layout.extent is not None:
            return layout.place(layout.extent, known)
        summary = self.summary
        for i, sigma in enumerate(blur.sigma):
            if sigma == "scott":
                known[i] = self._scott()[i]
            elif sigma != "cv" and not blur.in_sides:
                known[i] = summary.typical_sigma[i] if sigma == PER_POINT else sigma
        return layout.place(np.array([summary.low, summary.high]), known)

    def raw(self) -> Bins:
        """The bins before the blur."""
        return self._bins(self.core)

    def counter(
        self, window: Window, *, clip: bool = True
    ) -> Callable[[Points], counting.Tally]:
        """The function that tallies some of the points on a window."""
        return functools.partial(
            counting.count,
            grid=self.grid,
            window=window,
            statistic=self.statistic,
            reducer=self.reducer,
            clip=clip,
        )

    def _summarize(self) -> Summary:
        return summarize(self.points, self._near())

    def _near(self) -> Array | None:
        if (extent := self.layout.extent) is None:
            return None
        with np.errstate(over="ignore"):
            margin = _NEAR * (extent[1] - extent[0])
        return extent + np.array([-margin, margin])

    def _scott(self) -> Array:
        if not np.isfinite(sigma := self.summary.scott).all():
            raise ValueError(
                f"x and y range from {self.summary.low.tolist()} to "
                f"{self.summary.high.tolist()}, too widely for Scott's rule; leave "
                "outliers out with extent"
            )
        return sigma

    def _mass(self) -> Array:
        """Where the points are, for cross-validation."""
        wanted = self._occupied(self._margin()) or self.core
        window, tally = self._counted(wanted)
        mass = window.move(tally.get("weight", tally["count"]), wanted)
        return np.abs(mass).sum(axis=0)

    def _margin(self) -> Window:
        """The window that is counted unasked: a quarter more on each side."""
        if self.layout.extent is None or self.points.layers > 1:
            return self.core
        return self.core.grow(*(min(n // 4, 250) for n in self.core.shape))

    def _occupied(self, limit: Window | None) -> Window | None:
        """The window of the points, or of its part within a limit."""
        if not self.summary.size:
            return None
        box = np.array([self.summary.low, self.summary.high])
        if limit is None:
            return Window.covering(self.grid, *box)
        ends = np.transpose(to_scaled(self.grid, *limit.grow(2, 2).ends))
        return Window.covering(self.grid, *box.clip(*ends)).overlap(limit)

    def _counted(self, wanted: Window) -> tuple[Window, counting.Tally]:
        """A tally with every point in a window, going to the points only if needed."""
        wanted = self._occupied(wanted) or self.core
        if self._tally:
            if self._tally[0].union(wanted) == self._tally[0]:
                return self._tally
            self._check_points()
        window = wanted.union(self.core).union(self._occupied(self._margin()) or wanted)
        window.check_size(WRONG_UNITS, self.points.layers)
        if self.points.lazy:
            tally = self._fold(self.counter(window))
        else:
            work = self.counter(window, clip=self.layout.extent is not None)
            complete = self.summary.size == self.points.columns["x"].size
            tally = work(replace(self.points, complete=complete))
        self._tally = window, tally
        return self._tally

    def _fold(self, work: Callable[[Points], counting.Tally]) -> counting.Tally:
        """Tally the points, and make sure that dask gave the same rows as before."""
        if not self.points.lazy:
            return work(self.points)
        both = functools.partial(_with_summary, work, self._near())
        tally, summary = self.points.fold(both, _merge_both)
        if not summary.matches(self.summary):
            raise ValueError(
                "x and y gave other rows when dask computed them again, as random "
                "steps and drop_duplicates after a shuffle do; call persist() first"
            )
        return tally

    def _bins(self, wanted: Window) -> Bins:
        window, tally = self._counted(wanted)
        bins = counting.to_bins(tally, self.grid, window, self.statistic, self.density)
        return bins.on(wanted)

    def _check_points(self) -> None:
        """Before reading the points again, make sure that they are still the same."""
        if not self.points.columns:
            raise ValueError(
                "this sigma needs the points, which were left out of the pickle; call "
                "blurred_hexbin again"
            )
        if not (self.points.lazy or self.summary.matches(self._summarize())):
            raise ValueError(
                "this sigma needs the points, but their arrays have been changed "
                "since they were binned; call blurred_hexbin again"
            )


def _with_summary(work: Any, near: Array | None, points: Points) -> Any:
    return work(points), summarize(points, near)


def _merge_both(a: Any, b: Any) -> Any:
    return counting.merge(a[0], b[0]), a[1].merge(b[1])
