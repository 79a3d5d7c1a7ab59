"""The one pipeline behind every entry point: points, then bins, then blur."""

import copy
import functools
from dataclasses import replace
from typing import Any

import numpy as np

from .._lattice.grid import steps
from .._lattice.window import Window
from . import counting, exact
from .binned import Binned
from .bins import Bins
from .blurring import WRONG_UNITS, blur_bins, check_bounds, confine, make_kernel
from .kernels import REACH, kernel_window
from .layout import Layout
from .points import Points
from .settings import PER_POINT, SIGMAS, Blur, read_sigma


class Histogram(Binned):
    """Binned points with a blur. Another blur gives a copy that shares the bins."""

    def __init__(
        self, points: Points, layout: Layout, blur: Blur, reducer: Any, density: bool
    ) -> None:
        super().__init__(points, layout, blur, reducer, density)
        self.blur = self._settled(blur)

    def blurred(self) -> Bins:
        """The bins after the blur: all of them, or those of the extent."""
        blur = self.blur
        if blur.idle:
            return replace(self.raw(), blur=blur.record(self.grid))
        if blur.method == "exact":
            bins = self._by_points()
        else:
            bins = blur_bins(
                self.sources(blur), make_kernel(self.grid, blur), blur.bounds
            )
        cropped = self.layout.extent is not None
        bins = bins.on(self.core if cropped else bins.window.union(self.core))
        # A point is always in reach of its own cell.
        counted, tally = self._counted(self.core)
        count = np.maximum(bins.count, counted.move(tally["count"], bins.window))
        return replace(bins, count=count, blur=blur.record(self.grid))

    def sources(self, blur: Blur) -> Bins:
        """The bins that a settled blur can carry into the result."""
        reach = kernel_window(self.grid, blur.widths(self.grid), blur.method)
        window = self._occupied(self.core.grow(reach.u1 + 2, reach.v1 + 2)) or self.core
        window.grow(reach.u1, reach.v1).check_size(WRONG_UNITS, self.points.layers)
        return self._bins(window)

    def view(self, window: Window) -> Window:
        """The part of the blurred window to look at: not the tail of one huge sigma."""
        if self.blur.method != "exact":
            return window
        usual = np.minimum(self.summary.widest, 3 * self.summary.typical_sigma)
        sigma = np.divide(self.blur.widths(self.grid, usual), steps(self.grid))
        occupied = self._occupied(self.core) or self.core
        wanted = occupied.grow(*map(int, np.ceil(REACH * sigma)))
        return window.overlap(wanted.union(self.core)) or window

    def with_sigma(self, sigma_x: Any, sigma_y: Any) -> "Histogram":
        """The same lattice with other sigmas, as users give them; None keeps one."""
        blur, points = self.blur, self.points
        sigma, chosen, columns = list(blur.sigma), list(blur.chosen), {}
        for i, (name, value) in enumerate(zip(SIGMAS, (sigma_x, sigma_y), strict=True)):
            if value is not None:
                axis = points.axes[i], points.scales[i], blur.in_sides
                (sigma[i], column), chosen[i] = read_sigma(name, value, *axis), False
                if PER_POINT in (sigma[i], blur.sigma[i]):
                    columns[name] = column
        blur = replace(blur, sigma=(sigma[0], sigma[1]), chosen=(chosen[0], chosen[1]))
        if PER_POINT in sigma:
            blur = replace(blur, method="exact")
        if blur.method == "exact":
            self._check_points()
        if not columns:
            return self.with_blur(blur)
        return self.with_points(points.with_columns(**columns), blur)

    def with_points(self, points: Points, blur: Blur) -> "Histogram":
        """Other points on the same lattice."""
        layout = replace(self.layout, grid=self.grid)
        return Histogram(points, layout, blur, self.reducer, self.density)

    def with_blur(self, blur: Blur) -> "Histogram":
        """The same bins with another blur."""
        other = copy.copy(self)
        other.blur = other._settled(blur)
        return other

    def without_points(self) -> "Histogram":
        """A copy to pickle, which keeps the points only if it may need them."""
        needed = self.blur.method == "exact" or self.layout.extent is not None
        if needed and self.statistic != "other":  # a lambda would not pickle
            return self
        other = copy.copy(self)
        other.points, other.reducer = replace(self.points, columns={}), None
        return other

    def _settled(self, blur: Blur) -> Blur:
        if blur.method == "exact" and self.statistic not in ("mean", *counting.KINDS):
            raise ValueError(
                f"reduce_C_function={counting.name_of(self.reducer)} works on whole "
                "cells, and method='exact' has none; use np.mean, np.sum or np.std"
            )
        if blur.bounds is not None:
            check_bounds(self.grid, blur.bounds, self.summary.low, self.summary.high)
        typical = self.summary.typical_sigma if PER_POINT in blur.sigma else (0, 0)
        return blur.settle(self.grid, self._scott, self._mass, typical)

    def _by_points(self) -> Bins:
        blur, grid, window = self.blur, self.grid, self.core
        widest = np.divide(blur.widths(grid, self.summary.widest), steps(grid))
        du, dv = exact.patch_reach(widest).tolist()
        # With bounds, what lands outside an extent may be reflected into it.
        if self.layout.extent is None or blur.bounds is not None:
            window = (self._occupied(window.grow(du + 2, dv + 2)) or window).grow(
                du, dv
            )
        window.check_size(WRONG_UNITS, self.points.layers)
        work = functools.partial(
            exact.spread_points,
            grid=grid,
            window=window,
            statistic=self.statistic,
            blur=blur,
        )
        tally = self._fold(work)
        tally["total"] = self._counted(self.core)[1]["total"]
        bins = counting.to_bins(tally, grid, window, self.statistic, self.density)
        return confine(bins, blur.bounds)
