"""One call of `blurred_hexbin` on its way to the axes, and again with other sigmas."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import PowerNorm

from .._axes import info
from .._axes.reading import read
from .._axes.units import lattice_on
from .._axes.view import transform_of
from .._blur.kernel import REACH
from .._blur.methods import ON_POINTS
from .._choosing import style, windows
from .._common import check_number, check_switch
from .._counting.outliers import Outliers, find_outliers
from .._input.call import Call, with_sigmas
from .._input.keywords import Arguments
from .._lattice.grid import from_scaled, to_data
from .._pipeline import Result, run, unblurred
from . import colormaps
from .colors import Colors
from .marginals import Marginal
from .mesh import Mesh, make_mesh, view_of
from .outlier_marks import OutlierMarks
from .scene import Scene, read_properties, show


class Picture(Scene):
    """A call, its result, and the artists that show it."""

    artist: PolyCollection

    def __init__(self, given: Arguments, call: Call | None = None) -> None:
        """Work out the cells, without touching the axes."""
        self.marginals = check_switch("marginals", given["marginals"])
        self.mincnt = given["mincnt"]
        if self.mincnt is not None:
            self.mincnt = check_number("mincnt", self.mincnt, zero=True)
        self.colors, self.properties = Colors(given), read_properties(given["kwargs"])
        self.ax, self.regular, self.unpickled = (
            given["ax"],
            check_switch("regular", given["regular"]),
            False,
        )
        self.unset: frozenset[str] = given["auto"] or frozenset()
        self.bars: list[Marginal] = []
        self.marks: OutlierMarks | None = None
        call = call or read(given)
        if call.points.project:
            self.properties = {**self.properties, "transform": self.ax.transData}
        self.transform = transform_of(self.ax, self.properties)
        self.result = run(call)
        self.saturation = given["saturation"]
        if self.unset:
            self._choose_colors(given)
        self.mesh, self.outliers = self._lay_out(self.result)

    def attach(self, artist: PolyCollection) -> None:
        """Put the cells on the axes."""
        self.artist, result, ax = artist, self.result, self.ax
        if self.marginals:
            density = result.call.statistic.density
            self.bars = [Marginal(ax, axis, artist, density) for axis in (0, 1)]
        self.marks = OutlierMarks(artist, self.transform) if self.unset else None
        self._show(result, self.mesh, self.outliers)
        cells, lattice, extent = (
            result.blurred,
            self.mesh.lattice,
            result.call.lattice.extent,
        )
        if (self.unset or self.mesh.periods) and extent is not None:
            limits = np.array(to_data(lattice, *from_scaled(cells.grid, *extent.T)))
        else:
            view = windows.view(result.survey, result.layout, result.blur, cells.window)
            limits = view_of(self.mesh, view)
        if "regular" in self.unset and info.may_reshape(ax):
            ax.set_box_aspect(
                result.call.axes_info.size[1] / result.call.axes_info.size[0]
            )
        # A blur ends in empty cells, which are margin enough.
        snug = any(result.blur.sigma) or "extent" in self.unset
        self.add(artist, result.call.points.axes, limits, snug)
        for bar in self.bars:
            ax.add_collection(bar, autolim=False)
        if self.marks:
            self.marks.add(ax, self.mesh)

    def set_sigma(self, sigmas: Arguments) -> None:
        """Blur again on the same lattice."""
        result = self.result
        call = with_sigmas(replace(result.call, blur=result.blur), sigmas)
        if call.points is not result.call.points:
            replace(result.survey, fresh=False).check()
            call = replace(call, lattice=replace(call.lattice, grid=result.layout.grid))
        self.use(run(call, result))

    def use(self, result: Result) -> None:
        """Show another result; if that fails, the old one stays."""
        self._show(result, *self._lay_out(result))
        if self.unpickled and self.artist.colorbar:  # a pickle drops the callbacks
            self.artist.colorbar.update_normal(self.artist)

    def __getstate__(self) -> dict[str, object]:
        """Keep the points only if they may be needed."""
        call, survey = self.result.call, self.result.survey
        needed = call.blur.method in ON_POINTS or survey.cropped or self.unset
        if not needed or call.statistic.name == "other":
            survey = replace(survey, points=replace(survey.points, columns={}))
        call = replace(call, points=survey.points, columns={}, data=None)
        result = replace(self.result, call=call, survey=survey)
        return vars(self) | {"result": result, "unpickled": True}

    def _choose_colors(self, given: Arguments) -> None:
        cells, colors = self.result.blurred, self.colors
        colors.from_zero = totals = cells.weight is None and given["bins"] is None
        if given["colorizer"] is not None:
            return
        if "cmap" in self.unset and given["cmap"] is None and cells.weight is None:
            colors.colorizer.cmap = colormaps.for_totals(self.ax.get_facecolor())
        if "saturation" in self.unset and totals and given["norm"] is None:
            self.saturation = style.saturation(cells)
            if self.saturation != 1:
                limits = colors.colorizer.get_clim()
                colors.colorizer.norm = PowerNorm(1 / self.saturation, *limits)

    def _show(self, result: Result, mesh: Mesh, outliers: Outliers | None) -> None:
        show(self.artist, mesh, self.colors)
        self.result, self.mesh, self.outliers = result, mesh, outliers
        for bar in self.bars:
            bar.show(mesh.cells, mesh.lattice, self.artist)
        if self.marks and outliers:
            self.marks.show(outliers, mesh, result.survey.summary.size)

    def _lay_out(self, result: Result) -> tuple[Mesh, Outliers | None]:
        cells, statistic, faint = result.blurred, result.call.statistic, 0.0
        if result.blur.method == "subcell" and self.mincnt:
            cells = cells.reaching(unblurred(result))
        values, reach = cells.shown(self.mincnt)[0], cells.reach[0]
        if "mincnt" in self.unset:
            values = np.where(style.painted(cells), values, np.nan)
        elif self.mincnt is None and statistic.name in ("sum", "len"):
            # Every cell in reach keeps the total, but the kernel's corners would show.
            values = np.where(reach > 0, values, np.nan)
            faint = math.exp(-(REACH**2) / 2)
        own = statistic.reducer if statistic.name == "other" else None
        if own and self.mincnt == 0 and not reach.all():
            values = np.where(reach == 0, own([]), values)  # as in Axes.hexbin
        values = self.colors.discretize(np.where(cells.window.mask, values, np.nan))
        lattice = lattice_on(self.ax, cells.grid, result.survey.points.axes)
        mesh = make_mesh(
            lattice, cells, result.survey.points.axes, values, reach, faint
        )
        if not self.unset:
            return mesh, None
        view = result.call.lattice.extent
        view = result.survey.summary.box if view is None else view
        return mesh, find_outliers(
            result.survey, cells.grid, cells.window, mesh.index >= 0, view
        )
