"""The one pipeline behind every entry point: points, then bins, then blur."""

import copy
import functools
from dataclasses import replace
from typing import Any

import numpy as np

from .._common import Array
from .._lattice.grid import steps, to_scaled
from .._lattice.window import Window
from . import counting, exact
from .bins import Bins
from .blurring import WRONG_UNITS, blur_bins, check_bounds, confine, make_kernel
from .kernels import REACH, kernel_window
from .layout import Layout
from .points import Points
from .settings import PER_POINT, SIGMAS, Blur, read_sigma
from .summary import Summary, summarize

_NEAR = 20  # extents; points further out do not count in Scott's rule


class Histogram:
    """Points counted on a lattice, ready to be blurred again and again.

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
        if layout.extent is None:
            summary = self.summary
            box = np.array([summary.low, summary.high])
            self.grid, self.core = layout.place(box, self._foreseen(blur))
            self.core = self.core.union(self._occupied(None) or self.core)
        else:
            self.grid, self.core = layout.place(layout.extent, np.zeros(2))
        self.core.check_size(
            "use a smaller gridsize or fewer groups, check the units of grid, or leave "
            "outliers out with extent",
            points.layers,
        )
        self._settle(blur)

    @functools.cached_property
    def summary(self) -> Summary:
        """The range and spread of the points, from one pass over them."""
        extent = self.layout.extent
        if extent is None:
            return summarize(self.points)
        with np.errstate(over="ignore"):
            margin = _NEAR * (extent[1] - extent[0])
        return summarize(self.points, extent + np.array([-margin, margin]))

    def raw(self) -> Bins:
        """The bins before the blur."""
        return self._bins(self.core)

    def blurred(self) -> Bins:
        """The bins after the blur."""
        blur, grid = self.blur, self.grid
        if blur.idle:
            bins = self.raw()
        else:
            bins = self._by_points() if blur.method == "exact" else self._by_bins()
            # A point is always in reach of its own cell.
            counted, tally = self._counted(self.core)
            own = counted.move(tally["count"], bins.window)
            bins = replace(bins, count=np.maximum(bins.count, own))
        return replace(bins, blur=blur.record(grid))

    def view(self, window: Window) -> Window:
        """The part of the blurred window to look at: not the tail of one huge sigma."""
        if self.blur.method != "exact":
            return window
        usual = np.minimum(self.summary.widest, 3 * self.summary.typical_sigma)
        reach = np.ceil(
            REACH * np.divide(self.blur.widths(self.grid, usual), steps(self.grid))
        )
        wanted = (self._occupied(self.core) or self.core).grow(*map(int, reach))
        return window.overlap(wanted.union(self.core)) or window

    def with_sigma(self, sigma_x: Any, sigma_y: Any) -> "Histogram":
        """The same lattice with other sigmas, as the user gives them; None keeps one."""
        sigma, chosen, columns = list(self.blur.sigma), list(self.blur.chosen), {}
        for i, (name, value) in enumerate(zip(SIGMAS, (sigma_x, sigma_y), strict=True)):
            if value is not None:
                axis, scale = self.points.axes[i], self.points.scales[i]
                sigma[i], column = read_sigma(
                    name, value, axis, scale, self.blur.in_sides
                )
                chosen[i] = False
                if PER_POINT in (sigma[i], self.blur.sigma[i]):
                    columns[name] = column
        method = "exact" if PER_POINT in sigma else self.blur.method
        blur = replace(
            self.blur,
            sigma=(sigma[0], sigma[1]),
            chosen=(chosen[0], chosen[1]),
            method=method,
        )
        if method == "exact":
            self._check_points()
        if columns:  # other rows may be missing now
            points = self.points.with_columns(**columns)
            layout = replace(self.layout, grid=self.grid)
            return Histogram(points, layout, blur, self.reducer, self.density)
        return self.with_blur(blur)

    def with_blur(self, blur: Blur) -> "Histogram":
        """The same bins with another blur."""
        other = copy.copy(self)
        other._settle(blur)
        return other

    def prepare(self, blur: Blur) -> None:
        """Count the margin that a settled blur will need."""
        self._sources(blur)

    def without_points(self) -> "Histogram":
        """A copy to pickle, which keeps the points only if it may need them."""
        needed = self.blur.method == "exact" or self.layout.extent is not None
        if needed and self.statistic != "other":
            return self
        other = copy.copy(self)
        other.points, other.reducer = replace(self.points, columns={}), None
        return other

    def _foreseen(self, blur: Blur) -> Array:
        """The sigmas that are known before there is a lattice, in data units."""
        known = np.zeros(2)
        for i, sigma in enumerate(blur.sigma):
            if sigma == "scott":
                known[i] = self._scott()[i]
            elif sigma != "cv" and not blur.in_sides:
                known[i] = (
                    self.summary.typical_sigma[i] if sigma == PER_POINT else sigma
                )
        return known

    def _scott(self) -> Array:
        if not np.isfinite(sigma := self.summary.scott).all():
            raise ValueError(
                f"x and y range from {self.summary.low.tolist()} to "
                f"{self.summary.high.tolist()}, too widely for Scott's rule; leave "
                "outliers out with extent"
            )
        return sigma

    def _settle(self, blur: Blur) -> None:
        if blur.method == "exact" and self.statistic not in ("count", "sum", "mean"):
            raise ValueError(
                f"reduce_C_function={counting.name_of(self.reducer)} works on whole "
                "cells, and method='exact' has none; use np.mean or np.sum"
            )
        if blur.bounds is not None:
            check_bounds(self.grid, blur.bounds, self.summary.low, self.summary.high)
        typical = self.summary.typical_sigma if PER_POINT in blur.sigma else (0, 0)
        self.blur = blur.settle(self.grid, self._scott, self._mass, typical)

    def _mass(self) -> Array:
        """Where the points are, for cross-validation."""
        wanted = self._occupied(self._margin()) or self.core
        window, tally = self._counted(wanted)
        return np.abs(window.move(tally.get("weight", tally["count"]), wanted)).sum(
            axis=0
        )

    def _margin(self) -> Window:
        """The window that is counted unasked: a quarter more on each side."""
        if self.layout.extent is None or self.points.layers > 1:
            return self.core
        return self.core.grow(*(min(n // 4, 250) for n in self.core.shape))

    def _occupied(self, limit: Window | None) -> Window | None:
        """The window of the points, or of its part within a limit."""
        box = np.array([self.summary.low, self.summary.high])
        if not self.summary.size:
            return None
        if limit is None:
            return Window.covering(self.grid, *box)
        ends = np.transpose(to_scaled(self.grid, *np.reshape(limit.grow(2, 2), (2, 2))))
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
        work = self.counter(window, clip=self.layout.extent is not None)
        complete = (
            self.summary.size == len(self.points.columns["x"])
            if not self.points.lazy
            else False
        )
        self._tally = (
            window,
            replace(self.points, complete=complete).fold(work, counting.merge),
        )
        return self._tally

    def counter(self, window: Window, *, clip: bool = True) -> Any:
        """The function that tallies some of the points on a window."""
        return functools.partial(
            counting.count,
            grid=self.grid,
            window=window,
            statistic=self.statistic,
            reducer=self.reducer,
            clip=clip,
        )

    def _check_points(self) -> None:
        """Before reading the points again, make sure that they are still the same."""
        if not self.points.columns:
            raise ValueError(
                "this sigma needs the points, which were left out of the pickle; call "
                "blurred_hexbin again"
            )
        if not self.points.lazy:
            old, new = vars(self.summary), vars(Histogram.summary.func(self))
            if not all(np.array_equal(old[k], new[k], equal_nan=True) for k in old):
                raise ValueError(
                    "this sigma needs the points, but their arrays have been changed "
                    "since they were binned; call blurred_hexbin again"
                )

    def _bins(self, wanted: Window) -> Bins:
        window, tally = self._counted(wanted)
        bins = counting.to_bins(tally, self.grid, window, self.statistic, self.density)
        return bins.on(wanted)

    def _sources(self, blur: Blur) -> Bins:
        """The bins that can blur into the result."""
        reach = kernel_window(self.grid, blur.widths(self.grid), blur.method)
        needed = self.core.grow(reach.u1 + 2, reach.v1 + 2)
        window = self._occupied(needed) or self.core
        window.grow(reach.u1, reach.v1).check_size(WRONG_UNITS, self.points.layers)
        return self._bins(window)

    def _by_bins(self) -> Bins:
        sources = self._sources(self.blur)
        return self._framed(
            blur_bins(sources, make_kernel(self.grid, self.blur), self.blur.bounds)
        )

    def _by_points(self) -> Bins:
        blur, grid, window = self.blur, self.grid, self.core
        widest = np.divide(blur.widths(grid, self.summary.widest), steps(grid))
        du, dv = exact.patch_reach(widest).tolist()
        if self.layout.extent is None:
            window = (self._occupied(None) or window).grow(du, dv)
        elif blur.bounds is not None:  # what lands beyond a bound comes back
            occupied = self._occupied(window.grow(du + 2, dv + 2))
            window = (occupied or window).grow(du, dv)
        window.check_size(WRONG_UNITS, self.points.layers)
        work = functools.partial(
            exact.spread_points,
            grid=grid,
            window=window,
            statistic=self.statistic,
            blur=blur,
        )
        tally = self.points.fold(work, counting.merge)
        tally["total"] = self._counted(self.core)[1]["total"]
        bins = counting.to_bins(tally, grid, window, self.statistic, self.density)
        return self._framed(confine(bins, blur.bounds))

    def _framed(self, bins: Bins) -> Bins:
        """Crop to the extent; without one, keep everything, and at least the core."""
        if self.layout.extent is None:
            return bins.on(bins.window.union(self.core))
        return bins.on(self.core)
