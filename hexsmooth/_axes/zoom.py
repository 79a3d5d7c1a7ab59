"""The frame of an Axes that the user has zoomed, panned or resized."""

from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from .._choosing.frame import Frame, Mode
from .._choosing.view import box_to_bin
from .._common import Array, Pair, pair
from .._input.columns import Measures, with_periods
from .._input.request import Request
from .._lattice.grid import HexGrid, from_scaled, scaled, to_scaled
from .info import box_size
from .units import lattice_on

_STEP = 1.025  # between the sizes that are told apart, so that a layout's jitter is not
_RESIZED = 0.05  # the change in a figure's width or height that is worth new hexagons
_LAID_OUT = 0.5  # the change in an Axes that a colorbar or a layout engine may make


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
    home: ViewState | None,
) -> Frame:
    """Give the first frame if the axes look as at ``home``, or else one for a view."""
    ax, now = axes[0], view_state(axes)
    at_home = home is not None and now.limits == home.limits
    if home and at_home and not _is_resized(now, home):
        return first
    # This box has any fixed aspect applied.
    shown = ax.get_position().transformed(ax.figure.transSubfigure)
    width, height = size = _in_steps(np.multiply(shown.size, 72 / ax.figure.dpi))
    unrolled = ax.name == "polar" and not request.axes[0].projection
    if unrolled:
        size = first.size
    frame = replace(first, size=size, shape=height / width, aspect=None, grid=None)
    if at_home and first.extent is None:
        return replace(frame, aspect=first.aspect)
    periods = with_periods(view, request.axes)
    view = periods if unrolled else view.clip(*periods)
    frame = replace(frame, mode=Mode.FOLLOWING, view=view)
    box = box_to_bin(request, frame)
    assert box is not None
    return frame if np.isfinite(box).all() and (box[1] > box[0]).all() else first


def _is_resized(now: ViewState, home: ViewState) -> bool:
    same_figure = np.allclose(now.figure, home.figure, _RESIZED, 0)
    return not (same_figure and np.allclose(now.box, home.box, _LAID_OUT, 0))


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
