"""Read a call together with its Axes: their scales, dates, maps and poles."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from .._blur.kernel import KERNEL_RADIUS
from .._choosing.frame import Frame
from .._choosing.sigma_rules import of_points
from .._common import pair, warn
from .._counting.survey import Survey, make_survey
from .._input.arguments import Arguments, value_of
from .._input.points import Points
from .._input.read_call import AxesUnits, read_request
from .._input.request import Request
from .._lattice.boxes import if_limited
from .._lattice.periods import tiles
from .._pipeline import first_pass
from .current import check_axes
from .measuring import box_size, measure
from .projection import cell_transform, find_projection, find_rim
from .units import date_units

_POLE = np.array([[-np.inf, 0], [np.inf, np.inf]])


def read_on_axes(
    ax: Axes,
    arguments: Arguments,
    transform: object,
    *,
    by_name: str = "by",
    colorbar: bool = True,
) -> tuple[Request, Frame, Survey]:
    """Read a call whose cells are to be drawn on an Axes, through any ``transform``.

    ``colorbar`` says that one may yet take some of the axes' width.
    """
    check_axes(ax)
    _check_transform(ax, transform)
    axes_units = AxesUnits(
        scales=pair(
            "log" if a.get_scale() == "log" else "linear" for a in (ax.xaxis, ax.yaxis)
        ),
        date_units=lambda name, zone: date_units(getattr(ax, f"{name}axis"), zone),
        projection=partial(find_projection, ax, arguments, transform),
    )
    request, points = read_request(arguments, axes_units, by_name)
    blurred = request.blur.sigma != (0, 0)
    polar = ax.name == "polar" and blurred and not points.project
    if polar and arguments.wrap is None:
        request, points = _going_round(request, points, ax)

    frame, axes = Frame(), request.axes
    if request.auto:
        to_display = cell_transform(ax, transform, axes, projected_here=True)
        colorbar = colorbar and not request.lattice.regular
        frame = measure(ax, axes, to_display, colorbar=colorbar)
    width, height = box_size(ax).tolist()
    at_a_pole = (
        polar and value_of(arguments.bounds) is None and axes[1].scale == "linear"
    )
    frame = replace(
        frame,
        shape=height / width,
        pole=_POLE if at_a_pole else None,
        rim=find_rim(ax, arguments, transform, axes),
    )
    return request, frame, first_pass(request, points)


def _check_transform(ax: Axes, transform: object) -> None:
    """Only a map takes a Cartopy coordinate system."""
    is_map = hasattr(getattr(ax, "projection", None), "transform_points")
    if not (transform is None or isinstance(transform, Transform) or is_map):
        raise TypeError(
            f"transform is a {type(transform).__name__}, but ax is no map; make it "
            "with projection=, or give a matplotlib Transform"
        )


def _going_round(request: Request, points: Points, ax: Axes) -> tuple[Request, Points]:
    """Let a blur wrap the angle of polar axes, unless the caller has bounded it."""
    bounds, grid = request.blur.bounds, request.lattice.grid
    bounded = bounds is not None and np.isfinite(bounds[:, 0]).any()
    if bounded or not _may_go_round(request, points):
        return request, points
    extent = if_limited(request.lattice.extent)
    ends = ax.get_xlim() if extent is None else extent[:, 0]
    middle = float(np.mean(np.where(np.isfinite(ends), ends, ax.get_xlim())))
    period = middle - math.pi, middle + math.pi
    if grid is not None and not tiles(grid, (period, None)):
        warn(
            "grid does not tile the circle, so the blur will not go round; "
            "give a gridsize"
        )
        return request, points
    axes = replace(points.axes[0], period=period), points.axes[1]
    labels = replace(request.labels, axes=axes)
    return replace(request, labels=labels), replace(points, axes=axes)


def _may_go_round(request: Request, points: Points) -> bool:
    """Whether the blur can meet itself; if not, a sector keeps its finer hexagons."""
    if request.auto:
        return True
    summary = make_survey(points, None).summary
    extent = if_limited(request.lattice.extent)
    (low, high), width = summary.box[:, 0], request.blur.sigma[0]
    if isinstance(width, float):
        sigma = width * summary.widest[0]
        if request.blur.in_sides:
            sigma *= (high - low) / np.min(request.lattice.gridsize or 1)
    else:  # "cv" and the adaptive blur are hardly ever wider
        sigma = of_points(summary, points.axes)[0]
    if extent is not None:
        ends = [low, high, *filter(math.isfinite, extent[:, 0])]
        low, high = min(ends), max(ends)
    return bool(high - low + 2 * KERNEL_RADIUS * sigma >= 2 * math.pi)
