"""Measure the Axes that ``auto=True`` is to fill."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.projections.geo import GeoAxes
from matplotlib.transforms import Bbox, Transform

from .._choosing.frame import Frame
from .._common import Array, Pair
from .._input.columns import Measure, Measures
from .._lattice.grid import scaled
from .units import conversion, shows_projection

# A colorbar that comes later leaves 0.8 of the width. Hexagons that are regular midway
# are within an eighth of regular both with it and without.
_MIDWAY_TO_COLORBAR = 0.8**0.5


def stands_alone(ax: Axes) -> bool:
    """Say whether the axes share no limits, and have no fixed shape."""
    groups = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    alone = all(len(group.get_siblings(ax)) == 1 for group in groups)
    return alone and ax.get_aspect() == "auto" and ax.get_box_aspect() is None


def paper_of(ax: Axes) -> tuple[float, float, float]:
    """The colour behind what is drawn: that of the axes, of the figure, or white."""
    own = [ax.get_facecolor()] if ax.axison and ax.get_frame_on() else []
    layers = map(to_rgba, [*own, ax.figure.get_facecolor(), "white"])
    return next(color[:3] for color in layers if color[3])


def box_size(ax: Axes) -> Array:
    """The width and height that the axes have been given, in points."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.asarray(np.array([box.width, box.height]) * 72 / ax.figure.dpi)


def measure(
    ax: Axes, measures: Measures, to_display: Transform, *, colorbar: bool
) -> Frame:
    """Describe the axes in the lattice's units, as far as those are the axes' own.

    ``colorbar`` says that one may yet take some of their width.
    """
    width, height = box_size(ax).tolist()
    if shape := ax.get_box_aspect():
        width = min(width, height / shape)
        height = width * shape
    elif colorbar and stands_alone(ax):
        width *= _MIDWAY_TO_COLORBAR
    if measures[0].projection == ax.name:
        return _of_a_whole_map(ax, to_display, (width, height))
    if ax.name == "polar":  # unrolled, at two thirds of its radius
        return Frame((2.1 * min(width, height), min(width, height) / 2))
    by_scales = any(map(partial(shows_projection, ax), "xy", measures))
    if not (to_display is ax.transData or by_scales):
        return Frame((width, height))
    each = [_along(ax, name, axis) for name, axis in zip("xy", measures, strict=True)]
    limits, taken, steps = (np.transpose(part) for part in zip(*each, strict=True))
    aspect = ax.get_aspect()
    ratio = None if aspect == "auto" else float(aspect * steps[1] / steps[0])
    return Frame((width, height), aspect=ratio, limits=limits, taken=taken)


def _along(ax: Axes, name: str, measure: Measure) -> tuple[Array, Array, float]:
    """One axis's fixed limits and its range so far, or NaN; and the length of our 1."""
    axis = getattr(ax, f"{name}axis")
    zero, step = conversion(axis, measure)

    def in_our_units(ends: Array) -> Array:
        if np.isfinite(ends).all() and shows_projection(ax, name, measure):
            ends = np.ma.filled(axis.get_transform().transform(ends), np.nan)
        ends = np.sort(scaled((ends - zero) / step, measure.scale))
        return ends if np.isfinite(ends).all() else np.full(2, np.nan)

    limits = np.full(2, np.nan)
    if not getattr(ax, f"get_autoscale{name}_on")():
        limits = in_our_units(np.array(axis.get_view_interval()))
    siblings = getattr(ax, f"get_shared_{name}_axes")().get_siblings(ax)
    # An empty Cartopy map has the whole globe for its data limits, and says so.
    boxes = [a.dataLim for a in siblings if not a.ignore_existing_data_limits]
    drawn = np.array([getattr(box, f"interval{name}") for box in [*boxes, Bbox.null()]])
    taken = in_our_units(np.array([drawn[:, 0].min(), drawn[:, 1].max()]))
    return limits, taken, 1 if measure.scale == "log" else step


def _of_a_whole_map(ax: Axes, to_display: Transform, size: Pair) -> Frame:
    """Axes with a projection of their own, which show all of it in a fixed shape."""
    limits = np.sort(to_display.inverted().transform(ax.bbox.get_points()), axis=0)
    if not isinstance(ax, GeoAxes):  # whose limits follow the data
        return Frame(size, aspect=1.0)
    span = limits[1] - limits[0]
    shape = float(ax.get_aspect()) * ax.get_data_ratio()
    return Frame(size, aspect=shape * span[0] / span[1], limits=limits)
