"""Read a call in the setting of its Axes: scales, converters, maps and poles."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from .._blur.kernel import REACH
from .._choosing.scott import of_points
from .._common import check_switch, pair, warn
from .._counting.survey import make_survey
from .._input.call import AxesUnits, Call, read_call
from .._input.keywords import Arguments
from .._lattice.periods import tiles
from . import info
from .current import check_axes
from .dates import date_units


def read(given: Arguments) -> Call:
    """Read the arguments of `blurred_hexbin`."""
    check_axes(ax := given["ax"])
    scales = pair(
        "log" if a.get_scale() == "log" else "linear" for a in (ax.xaxis, ax.yaxis)
    )
    width, height = info.box_size(ax)
    aspect = height / width if check_switch("regular", given["regular"]) else None
    source, project = given["kwargs"].get("transform"), None
    if source is not None and not isinstance(source, Transform):
        if not hasattr(getattr(ax, "projection", None), "transform_points"):
            raise TypeError(
                f"transform is a {type(source).__name__}, but ax is no map; make it "
                "with projection=, or give a matplotlib Transform"
            )
        project = partial(ax.projection.transform_points, source)
    axes_units = AxesUnits(
        scales,
        aspect,
        lambda name, zone: date_units(getattr(ax, f"{name}axis"), zone),
        project,
    )
    call = read_call(given, axes_units)
    if ax.name == "polar" and (
        any(call.blur.sigma + call.rules) or "sigma_x" in call.unset
    ):
        call = _polar(call, ax, given)
    if call.unset:
        reshape = "regular" in call.unset and info.may_reshape(ax)
        own = bool(project) or source in (None, ax.transData)
        call = replace(
            call, axes_info=info.measure(ax, call.points.axes, reshape=reshape, own=own)
        )
    return call


def _polar(call: Call, ax: Axes, given: Arguments) -> Call:
    """Let a blur wrap the angle and stop at radius 0, unless the caller said more."""
    angle, radius = call.points.axes
    bounded = call.blur.bounds is not None and np.isfinite(call.blur.bounds[:, 0]).any()
    if given["wrap"] is None and not bounded and _may_go_round(call):
        extent, grid = call.lattice.extent, call.lattice.grid
        middle = float(np.mean(ax.get_xlim() if extent is None else extent[:, 0]))
        period = middle - math.pi, middle + math.pi
        if grid is None or tiles(grid, (period, None)):
            both = replace(angle, period=period), radius
            call = replace(
                call,
                points=replace(call.points, axes=both),
                labels=replace(call.labels, axes=both),
            )
        else:
            warn(
                "grid does not tile the circle, so the blur will not go round; "
                "give a gridsize"
            )
    if given["bounds"] is None and radius.scale == "linear":
        floor = np.array([[-np.inf, 0], [np.inf, np.inf]])
        call = replace(call, blur=replace(call.blur, bounds=floor, lenient=True))
    return call


def _may_go_round(call: Call) -> bool:
    """Whether the blur can meet itself; if not, a sector keeps its finer hexagons."""
    if call.unset:
        return True
    summary, extent = make_survey(call.points, None).summary, call.lattice.extent
    low, high = summary.box[:, 0]
    sigma = call.blur.sigma[0] * summary.widest[0]
    if call.rules[0]:  # "cv" is hardly ever wider
        sigma = of_points(summary, call.points.axes)[0]
    elif call.blur.in_sides:
        sigma *= (high - low) / np.min(call.lattice.gridsize)
    if extent is not None:
        low, high = min(low, extent[0, 0]), max(high, extent[1, 0])
    return bool(high - low + 2 * REACH * sigma >= 2 * math.pi)
