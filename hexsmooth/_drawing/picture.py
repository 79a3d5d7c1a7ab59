"""One call of `blurred_hexbin` on its way to the axes, and again with other sigmas."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.collections import PolyCollection

from .._blur.kernel import REACH
from .._choosing import windows
from .._common import check_number, check_switch, pair
from .._input.arguments import read_call, with_sigmas
from .._input.keywords import Arguments
from .._pipeline import Result, run
from . import axes
from .colors import Colors
from .marginals import Marginal
from .mesh import Mesh, make_mesh
from .scene import Scene, read_properties, show


class Picture(Scene):
    """A call, its result, and the artists that show it."""

    artist: PolyCollection

    def __init__(self, given: Arguments) -> None:
        """Work out the cells, without touching the axes."""
        axes.check_axes(ax := given["ax"])
        self.regular = check_switch("regular", given["regular"])
        self.marginals = check_switch("marginals", given["marginals"])
        self.mincnt = given["mincnt"]
        if self.mincnt is not None:
            self.mincnt = check_number("mincnt", self.mincnt, zero=True)
        self.colors, self.properties = Colors(given), read_properties(given["kwargs"])
        self.bars: list[Marginal] = []
        self.ax, self.unpickled = ax, False
        scales = pair(
            "log" if a.get_scale() == "log" else "linear" for a in (ax.xaxis, ax.yaxis)
        )
        box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        aspect = box.height / box.width if self.regular else None
        self.result = run(read_call(given, scales, aspect))
        self.mesh = self._mesh(self.result)

    def attach(self, artist: PolyCollection) -> None:
        """Put the cells on the axes."""
        self.artist, result = artist, self.result
        if self.marginals:
            density = result.call.statistic.density
            self.bars = [Marginal(self.ax, axis, artist, density) for axis in (0, 1)]
        self._show(self.mesh)
        view = windows.view(
            result.survey, result.layout, result.blur, result.blurred.window
        )
        # A blur ends in empty cells, which are margin enough.
        self.add(artist, result.call.points.axes, view, snug=any(result.blur.sigma))
        for bar in self.bars:
            self.ax.add_collection(bar, autolim=False)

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
        self._show(self._mesh(result))
        self.result = result
        if self.unpickled and self.artist.colorbar:  # a pickle drops the callbacks
            self.artist.colorbar.update_normal(self.artist)

    def __getstate__(self) -> dict[str, object]:
        """Keep the points only if they may be needed."""
        call, survey = self.result.call, self.result.survey
        needed = call.blur.method == "exact" or survey.extent is not None
        if not needed or call.statistic.name == "other":
            survey = replace(survey, points=replace(survey.points, columns={}))
        call = replace(call, points=survey.points, columns={}, data=None)
        result = replace(self.result, call=call, survey=survey)
        return vars(self) | {"result": result, "unpickled": True}

    def _show(self, mesh: Mesh) -> None:
        show(self.artist, mesh, self.colors)
        self.mesh = mesh
        for bar in self.bars:
            bar.show(mesh.cells, mesh.lattice, self.artist)

    def _mesh(self, result: Result) -> Mesh:
        cells, statistic, faint = result.blurred, result.call.statistic, 0.0
        values, reach = cells.shown(self.mincnt)[0], cells.reach[0]
        if self.mincnt is None and statistic.name in ("sum", "len"):
            # Every cell in reach keeps the total, but the kernel's corners would show.
            values = np.where(reach > 0, values, np.nan)
            faint = math.exp(-(REACH**2) / 2)
        own = statistic.reducer if statistic.name == "other" else None
        if own and self.mincnt == 0 and not reach.all():
            values = np.where(reach == 0, own([]), values)  # as in Axes.hexbin
        values = self.colors.discretize(np.where(cells.window.mask, values, np.nan))
        lattice = axes.lattice_on(self.ax, cells.grid, result.survey.points.axes)
        return make_mesh(lattice, cells, values, reach, faint)
