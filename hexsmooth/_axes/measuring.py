"""Measure an Axes for its frame: at the call, and after a zoom, a pan or a resize."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.projections.geo import GeoAxes
from matplotlib.transforms import Bbox, Transform

from .._choosing.frame import Frame, Mode
from .._choosing.view import box_to_bin
from .._common import Array, Pair, pair
from .._input.columns import Measure, Measures, with_periods
from .._input.request import Request
from .._lattice.grid import HexGrid, from_scaled, scaled, to_scaled
from .sharing import axes_to_suit
from .units import conversion, lattice_on, shows_projection

# A colorbar that comes later leaves 0.8 of the width. Hexagons that are regular midway
# are within an eighth of regular both with it and without.
_MIDWAY_TO_COLORBAR = 0.8**0.5
_STEP = 1.025  # between the sizes that are told apart, so that a layout's jitter is not
_RESIZED = 0.05  # the change in a figure's width or height that is worth new hexagons
_LAID_OUT = 0.5  # the change in an Axes that a colorbar or a layout engine may make


def stands_alone(ax: Axes) -> bool:
    """Say whether the axes share no limits, and have no fixed shape."""
    groups = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    alone = all(len(group.get_siblings(ax)) == 1 for group in groups)
    return alone and ax.get_aspect() == "auto" and ax.get_box_aspect() is None


def paper_of(ax: Axes) -> tuple[float, float, float]:
    """The colour behind what is drawn: that of the axes, or of the figure."""
    own = [ax.get_facecolor()] if ax.axison and ax.get_frame_on() else []
    # A transparent figure goes wherever its own labels can be read.
    has_light_labels = np.mean(to_rgba(ax.xaxis.label.get_color())[:3]) > 0.5
    slide = "black" if has_light_labels else "white"
    layers = map(to_rgba, [*own, ax.figure.get_facecolor(), slide])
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


def with_limits_of_panels(frame: Frame, axes: list[Axes], measures: Measures) -> Frame:
    """Give the frame of the first panel the limits that any of them was given."""
    if frame.limits is None or not axes or isinstance(axes[0], GeoAxes):
        return frame
    limits = [
        _along(axes_to_suit(axes, name), name, measure)[0]
        for name, measure in zip("xy", measures, strict=True)
    ]
    return replace(frame, limits=np.transpose(limits))


def _along(ax: Axes, name: str, measure: Measure) -> tuple[Array, Array, float]:
    """One axis's fixed limits, its data limits (NaN for none), and its unit factor."""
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
    """The frame of Axes that show their whole projection in a fixed shape."""
    limits = np.sort(to_display.inverted().transform(ax.bbox.get_points()), axis=0)
    if not isinstance(ax, GeoAxes):  # whose limits follow the data
        return Frame(size, aspect=1.0)
    span = limits[1] - limits[0]
    shape = float(ax.get_aspect()) * ax.get_data_ratio()
    return Frame(size, aspect=shape * span[0] / span[1], limits=limits)


@dataclass(frozen=True)
class ViewState:
    """All about an Axes that a user can change, and that its hexagons depend on."""

    limits: tuple[float, ...]
    box: Pair  # points
    figure: Pair  # inches


def view_state(axes: list[Axes]) -> ViewState:
    """Read the limits of some panels and the size of the first, and set nothing."""
    figure = axes[0].get_figure(root=True)
    assert figure
    limits = tuple(end for ax in axes for end in (*ax.get_xlim(), *ax.get_ylim()))
    box = _in_steps(box_size(axes[0]))
    return ViewState(limits, box, pair(figure.get_size_inches()))


def frame_for(
    axes: list[Axes],
    view: Array,
    request: Request,
    first: Frame,
    initial: ViewState | None,
) -> Frame:
    """Return ``first`` for the initial limits and size, or else a new frame."""
    ax, now = axes[0], view_state(axes)
    is_initial = initial is not None and now.limits == initial.limits
    if initial and is_initial and not _is_resized(now, initial):
        return first
    # This box has any fixed aspect applied.
    shown = ax.get_position().transformed(ax.figure.transSubfigure)
    width, height = size = _in_steps(np.multiply(shown.size, 72 / ax.figure.dpi))
    unrolled = ax.name == "polar" and not request.axes[0].projection
    if unrolled:
        size = first.size
    frame = replace(first, size=size, shape=height / width, aspect=None, grid=None)
    if is_initial and first.extent is None:
        return replace(frame, aspect=first.aspect)
    periods = with_periods(view, request.axes)
    view = periods if unrolled else view.clip(*periods)
    frame = replace(frame, mode=Mode.FOLLOWING, view=view)
    box = box_to_bin(request, frame)
    assert box is not None
    return frame if np.isfinite(box).all() and (box[1] > box[0]).all() else first


def _is_resized(now: ViewState, initial: ViewState) -> bool:
    same_figure = np.allclose(now.figure, initial.figure, _RESIZED, 0)
    return not (same_figure and np.allclose(now.box, initial.box, _LAID_OUT, 0))


def _in_steps(size: Array) -> Pair:
    steps = np.rint(np.log(np.maximum(size, 1)) / np.log(_STEP))
    return pair((_STEP**steps).tolist())


def view_box(ax: Axes, to_display: Transform, axes: Measures) -> Array:
    """The box of all that the axes show, in the units of the lattice."""
    unit = HexGrid(1, 1, xscale=axes[0].scale, yscale=axes[1].scale)
    with np.errstate(all="ignore"):
        if to_display is ax.transData:
            x, y = np.array([ax.get_xlim(), ax.get_ylim()])
        else:
            x, y = to_display.inverted().transform(ax.bbox.corners()).T
        x, y = scaled(x, unit.xscale), scaled(y, unit.yscale)
    if (lattice := lattice_on(ax, unit, axes)) != unit:
        x, y = to_scaled(unit, *from_scaled(lattice, x, y))
    return np.array([[x.min(), y.min()], [x.max(), y.max()]])
