"""What to draw of a result: the cells that are painted, and the points that are not."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from matplotlib.axes import Axes

from .._axes.units import lattice_on
from .._blur import windows
from .._blur.kernel import KERNEL_RADIUS
from .._blur.methods import WITHOUT_COUNTS
from .._cells.mesh import Mesh, make_mesh, view_of
from .._choosing.frame import Mode
from .._common import Array, Pair
from .._counting.outliers import Outliers, find_outliers, thinned
from .._lattice.boxes import in_box
from .._lattice.cells import Cells
from .._lattice.grid import from_scaled, to_data
from .._marks.marginals import with_room_for_bars
from .._pipeline import Result, point_counts
from .._showing.classes import Classes
from .._showing.painted import paint_mask
from .._showing.specks import range_without_specks
from .style import Style

_KERNEL_RIM = math.exp(-(KERNEL_RADIUS**2) / 2)  # points nearby where the kernel is cut


@dataclass(frozen=True)
class Picture:
    """A result, ready to be drawn on one Axes."""

    result: Result
    mesh: Mesh
    outliers: Outliers | None  # with auto=True
    dots: Array = field(default_factory=lambda: np.empty((0, 3)))
    without_specks: Pair | None = None  # the range of means, if wild values widen it

    @property
    def limits(self) -> Array:
        """The x and y limits that the Axes should autoscale to."""
        result, plan = self.result, self.result.plan
        extent = plan.layout.extent
        if extent is not None and (result.request.auto or self.mesh.periods):
            return self._limits_of(extent)
        window = windows.view(
            result.points, plan.layout, plan.blur, result.blurred.window
        )
        return view_of(self.mesh, window)

    def limits_with_bars(self, ax: Axes) -> Array:
        """The limits, with room for the marginals if they were chosen automatically."""
        request, extent = self.result.request, self.result.plan.layout.extent
        if extent is None or not request.auto or request.lattice.extent is not None:
            return self.limits
        points = self.result.points.summary.box
        return self._limits_of(with_room_for_bars(ax, extent, points))

    def _limits_of(self, box: Array) -> Array:
        ends = from_scaled(self.result.plan.layout.grid, *box.T)
        return np.array(to_data(self.mesh.lattice, *ends))


def make_picture(ax: Axes, result: Result, style: Style) -> Picture:
    """Work out what to draw, without touching the axes."""
    if style.support:
        result = replace(result, plan=replace(result.plan, support=style.support))
    if style.classes:
        cells, values, is_covered = _where_it_wins(result, style, style.classes)
    else:
        cells, values = _cells_and_values(result, style)
        is_covered = np.isfinite(values)
    axes = result.request.axes
    # Every cell in reach of a sum is kept, but the kernel's corners would show.
    faint = _KERNEL_RIM if _shows_all_sums(result, style) else 0
    lattice = lattice_on(ax, cells.grid, axes)
    mesh = make_mesh(lattice, cells, axes, values, cells.nearby[0], faint)
    if not result.request.auto:
        return Picture(result, mesh, None)
    outliers = find_outliers(result.plan, result.points, cells.window, is_covered)
    outliers = _within_the_given_extent(outliers, result)
    dots = _dots(result, outliers, style)
    if not style.colors.may_leave_out_specks:
        return Picture(result, mesh, outliers, dots)
    return Picture(result, mesh, outliers, dots, range_without_specks(result, values))


def _cells_and_values(result: Result, style: Style) -> tuple[Cells, Array]:
    cells = result.blurred
    if result.plan.blur.method in WITHOUT_COUNTS and style.mincnt:
        cells = cells.counting_own(point_counts(result))
    return cells, style.colors.discretize(_shown_values(cells, result, style))


def _where_it_wins(
    result: Result, style: Style, classes: Classes
) -> tuple[Cells, Array, Array]:
    """The total cells, this class's share where it wins, and where any class does."""
    vote = classes.vote(result.request, result.frame)
    cells, values = _cells_and_values(vote.total, style)
    is_covered = np.isfinite(values) & np.isfinite(vote.share)
    wins = is_covered & (vote.winner == classes.number_of(result))
    return cells, np.where(wins, vote.share, np.nan), is_covered


def _within_the_given_extent(outliers: Outliers, result: Result) -> Outliers:
    """Nothing is drawn beyond a given extent, so points there are only counted."""
    far, given = outliers.far, result.request.lattice.extent
    if given is None or in_box(far[:, 0], far[:, 1], given).all():
        return outliers
    return replace(outliers, far=far[:0])


def _dots(result: Result, outliers: Outliers, style: Style) -> Array:
    """The points to draw as dots, without those that a zoom put out of view."""
    is_zoomed = style.follow_view and result.frame.mode is Mode.FOLLOWING
    far = outliers.far if style.has_far_dots and not is_zoomed else outliers.far[:0]
    return np.vstack([outliers.lone, thinned(far, outliers.light)])


def _shown_values(cells: Cells, result: Result, style: Style) -> Array:
    """The (u, v) values to colour by, with NaN where no cell is drawn."""
    values, nearby = cells.shown(style.mincnt)[0], cells.nearby[0]
    if style.auto_mincnt:
        values = np.where(paint_mask(result), values, np.nan)
    elif _shows_all_sums(result, style):
        values = np.where(nearby > 0, values, np.nan)
    statistic = result.plan.statistic
    own_reducer = statistic.reducer if statistic.name == "other" else None
    if own_reducer and style.mincnt == 0 and not nearby.all():
        values = np.where(nearby == 0, own_reducer([]), values)  # as in Axes.hexbin
    return np.where(cells.window.mask, values, np.nan)


def _shows_all_sums(result: Result, style: Style) -> bool:
    unlimited = style.mincnt is None and not style.auto_mincnt
    return unlimited and result.plan.statistic.name in ("sum", "len")
