"""What to draw of a result: the cells that are painted, and the points that are not."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from .._axes.units import lattice_on
from .._blur.kernel import REACH, own_share
from .._blur.methods import WITHOUT_COUNTS, blur_cells
from .._choosing import windows
from .._choosing.painted import painted, supported, weigh_reach
from .._common import Array
from .._counting.outliers import Outliers, find_outliers
from .._input.options import Blur, Support
from .._lattice.cells import Cells
from .._lattice.grid import from_scaled, to_data
from .._lattice.window import Window
from .._pipeline import Result, unblurred
from .mesh import Mesh, make_mesh, view_of
from .style import Style

_KERNEL_RIM = math.exp(-(REACH**2) / 2)  # points in reach where the kernel is cut


@dataclass(frozen=True)
class Picture:
    """A result, ready to be drawn on one Axes."""

    result: Result
    mesh: Mesh
    outliers: Outliers | None  # with auto=True

    @property
    def limits(self) -> Array:
        """The x and y limits to look at."""
        result, extent = self.result, self.result.call.lattice.extent
        if extent is not None and (result.call.auto or self.mesh.periods):
            ends = from_scaled(result.layout.grid, *extent.T)
            return np.array(to_data(self.mesh.lattice, *ends))
        window = result.blurred.window
        return view_of(
            self.mesh, windows.view(result.survey, result.layout, result.blur, window)
        )


def make_picture(ax: Axes, result: Result, style: Style) -> Picture:
    """Work out what to draw, without touching the axes."""
    cells, axes = result.blurred, result.survey.points.axes
    if result.blur.method in WITHOUT_COUNTS and style.mincnt:
        cells = cells.reaching(unblurred(result))
    values = style.colors.discretize(_shown_values(cells, result, style))
    # Every cell in reach of a sum is kept, but the kernel's corners would show.
    faint = _KERNEL_RIM if _shows_all_sums(result, style) else 0
    lattice = lattice_on(ax, cells.grid, axes)
    mesh = make_mesh(lattice, cells, axes, values, cells.reach[0], faint)
    return Picture(result, mesh, _outliers(result, mesh) if result.call.auto else None)


def paint_mask(result: Result) -> Array:
    """The (u, v) cells that ``auto=True`` paints."""
    cells, blur = counting_weights(result), result.blur
    if blur.support is None or not all(blur.chosen):
        return painted(cells)
    return supported(
        cells, points_nearby(result, blur.support, cells.window), blur.support
    )


def points_nearby(result: Result, support: Support, window: Window) -> Array:
    """The (u, v) points in reach of a blur that suits their density."""
    raw = unblurred(result)
    near = Blur(support.near, support.rho, "average", False, None)
    counts = Cells(raw.grid, raw.window, raw.reach, raw.reach)
    blurred = blur_cells(counts, near, result.survey.periods(raw.grid))
    return np.asarray(blurred.on(window).reach[0])


def counting_weights(result: Result) -> Cells:
    """The blurred cells, with points in reach that take their weights into account."""
    cells, blur, summary = result.blurred, result.blur, result.survey.summary
    if result.weights is None or (cells.mass < 0).any():  # signed weights cancel
        return cells
    weight = cells.levels if cells.weight is None else cells.weight
    if result.call.statistic.density:
        weight = weight * summary.weight * cells.grid.cell_area
    sigma = blur.widths(cells.grid) * summary.typical_sigma
    return weigh_reach(
        cells, weight, own_share(cells.grid, sigma, blur.rho), result.weights
    )


def _shown_values(cells: Cells, result: Result, style: Style) -> Array:
    """The (u, v) values to colour by, with NaN where no cell is drawn."""
    values, reach = cells.shown(style.mincnt)[0], cells.reach[0]
    if style.auto_mincnt:
        values = np.where(paint_mask(result), values, np.nan)
    elif _shows_all_sums(result, style):
        values = np.where(reach > 0, values, np.nan)
    statistic = result.call.statistic
    own_reducer = statistic.reducer if statistic.name == "other" else None
    if own_reducer and style.mincnt == 0 and not reach.all():
        values = np.where(reach == 0, own_reducer([]), values)  # as in Axes.hexbin
    return np.where(cells.window.mask, values, np.nan)


def _shows_all_sums(result: Result, style: Style) -> bool:
    unlimited = style.mincnt is None and not style.auto_mincnt
    return unlimited and result.call.statistic.name in ("sum", "len")


def _outliers(result: Result, mesh: Mesh) -> Outliers:
    extent, cells = result.call.lattice.extent, mesh.cells
    view = result.survey.summary.box if extent is None else extent
    light = result.weights.light if result.weights else 0
    return find_outliers(
        result.survey,
        cells.grid,
        cells.window,
        mesh.index >= 0,
        view,
        result.call.statistic,
        light,
    )
