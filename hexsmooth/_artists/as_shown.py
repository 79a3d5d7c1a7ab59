"""Find out what a reader now sees of a picture, for its caption."""

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.projections.geo import GeoAxes

from .._axes.measuring import view_box
from .._axes.text import plain
from .._captions.picture import AsShown, Ruler, meaning_of_colors
from .._common import Array, CannotBin
from .._counting.outliers import count_outside
from .._input.columns import with_periods
from .._lattice.boxes import EVERYWHERE, in_box, padded
from .drawing import Drawing
from .panel_set import panel_set_of


def as_shown(drawing: Drawing, group: list[Drawing]) -> AsShown:
    """Read the axes, the colours and the dots, which the user may have changed."""
    view = _view(drawing)
    dots = drawing.marks.dots if drawing.marks else None
    x, y = drawing.picture.dots.T[:2]
    has_lone_points = bool(in_box(x, y, view).any())
    cells = drawing.cells
    array = cells.get_array()
    values = np.ma.masked_invalid([] if array is None else array)
    cells.norm.autoscale_None(values)  # as drawing would, if it has no limits yet
    return AsShown(
        labels=(_axis_label(drawing, group, 0), _axis_label(drawing, group, 1)),
        rulers=_rulers(drawing),
        norm=cells.norm,
        values=values.compressed(),
        color_label=_color_label(drawing, group),
        is_replaced=not np.array_equal(values, drawing.picture.mesh.values),
        in_steps=drawing.style.colors.steps is not None,
        has_dots=has_lone_points and dots is not None and _is_drawn(dots),
        has_bars=any(bar.axes and bar.get_visible() for bar in drawing.bars),
        omits_points=has_lone_points and not drawing.style.showfliers,
        curves={c.name: c.width for c in drawing.curves if _is_drawn(c.line)},
        outside=_count_outside(drawing, view),
        of_its_own=_of_its_own(drawing),
        panels=len(group),
        points_in_all_panels=sum(panel.points.summary.size for panel in group),
    )


def _is_drawn(line: Line2D) -> bool:
    return bool(line.axes and line.get_visible() and np.size(line.get_xdata()))


def _of_its_own(drawing: Drawing) -> list[str]:
    """Name what differs among the groups of one call."""
    panels = panel_set_of(drawing.cells)
    members = panels.members if panels else []
    blurs = {member.result.plan.blur.sigma for member in members}
    norms = [member.cells.norm for member in members]
    scales = {(norm.vmin, norm.vmax, getattr(norm, "gamma", 1)) for norm in norms}
    counts = {"blur": len(blurs), "colour scale": len(scales)}
    return [name for name, count in counts.items() if count > 1]


def _axis_label(drawing: Drawing, group: list[Drawing], axis: int) -> str:
    """The label that the user has given x or y, on this panel or on another."""
    labels = [
        (each.ax.xaxis, each.ax.yaxis)[axis].get_label_text()
        for each in (drawing, *group)
    ]
    if len(group) > 1:
        figure = drawing.ax.figure
        labels.append((figure.get_supxlabel(), figure.get_supylabel())[axis])
    automatic = drawing.request.axes[axis].label
    return next(filter(None, (_unless_ours(text, automatic) for text in labels)), "")


def _unless_ours(label: str, automatic: str) -> str:
    """The words of a label, or none if it is the automatic one."""
    words = _as_text(label)
    return "" if words in map(_as_text, (automatic, plain(automatic))) else words


def _as_text(label: str) -> str:
    return " ".join(label.replace(r"\$", "$").split())


def _rulers(drawing: Drawing) -> tuple[Ruler, Ruler] | None:
    """The units of polar axes and of maps, which no label gives."""
    ax, is_projected = drawing.ax, bool(drawing.request.axes[0].projection)
    is_in_data = drawing.cells.get_transform() is ax.transData
    if ax.name == "polar" and is_in_data:
        return Ruler("angle", "radians"), Ruler("radius")
    if isinstance(ax, GeoAxes) and is_in_data:
        return Ruler("longitude", "radians"), Ruler("latitude", "radians")
    if isinstance(ax, GeoAxes) and is_projected:
        one_degree = ax.transData.transform_non_affine(np.radians([[1, 1]]))
        x, y = 1 / np.ravel(one_degree)
        latitude = Ruler("latitude at the map's centre", "degrees", y)
        return Ruler("longitude", "degrees", x), latitude
    crs = getattr(ax, "projection", None)  # Cartopy's
    if not (crs and is_in_data and hasattr(crs, "axis_info")):
        return None
    if type(crs).__name__ == "PlateCarree":
        return Ruler("longitude", "degrees"), Ruler("latitude", "degrees")
    if crs.axis_info[0].unit_name != "metre":
        return None
    # A map stretches distances, so these are not those on the ground.
    return Ruler("map easting", "m"), Ruler("map northing", "m")


def _color_label(drawing: Drawing, group: list[Drawing]) -> str:
    """The label of a colorbar of these panels, unless it is the one that we gave."""
    for bar in filter(None, (panel.cells.colorbar for panel in (drawing, *group))):
        label = bar.ax.get_ylabel() or bar.ax.get_xlabel()
        if words := _unless_ours(label, meaning_of_colors(drawing.result)):
            return words
    return ""


def _view(drawing: Drawing) -> Array:
    """The box that the axes show, with room for the rounding of their limits."""
    view = view_box(drawing.ax, drawing.cells.get_transform(), drawing.request.axes)
    if drawing.ax.name == "polar":  # whose angles may be numbered another way round
        view = with_periods(view, drawing.request.axes)
    view = np.where(np.isfinite(view), view, EVERYWHERE)
    return padded(view, 1e-9 * (view[1] - view[0]))


def _count_outside(drawing: Drawing, view: Array) -> int | None:
    """The points that neither a cell nor a dot shows in a view."""
    layout = drawing.result.plan.layout
    outliers = drawing.picture.outliers
    survey = drawing.points
    all_are_dots = outliers is not None and len(outliers.far) == outliers.outside
    if layout.extent is not None and not (all_are_dots and drawing.marks):
        low, high = layout.extent
        view = np.array([np.fmax(view[0], low), np.fmin(view[1], high)])
    try:
        return count_outside(survey, view)
    except CannotBin:
        return None
