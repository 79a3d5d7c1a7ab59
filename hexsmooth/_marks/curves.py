"""Curves through the cloud: their places on an Axes, and their look."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.projections.geo import GeoAxes
from numpy.typing import ArrayLike

from .._axes.text import plain
from .._axes.units import to_axis
from .._choosing.frame import Mode
from .._colors.colormaps import OneColor
from .._common import Array, check_number, check_switch, name_of_quantile, warn
from .._input.columns import as_floats, read_column
from .._input.request import Request
from .._lattice.boxes import EVERYWHERE
from .._pipeline import Result
from .._profiles.curves import Curve, mean_curve, quantile_curves
from .._profiles.rows import Rows, gather_rows
from .rim import Rim

_COLOR = "crimson"  # which none of the default colour maps has
_LIGHTER = 0.6  # of the median's width, for the other curves
_FEWEST = 10  # points, under which no curve is tried


@dataclass(frozen=True)
class DrawnCurve:
    """A line, with what its caption needs."""

    line: Line2D
    name: str
    width: float  # in the lattice's units


def make_curves(
    ax: Axes,
    cells: PolyCollection,
    result: Result,
    quantiles: ArrayLike,
    mean: bool,
    bw_adjust: float,
    properties: Mapping[str, Any],
) -> list[DrawnCurve]:
    """Work out the lines for a picture, without adding them to its Axes."""
    shares, mean = _read_quantiles(quantiles), check_switch("mean", mean)
    adjust, request = check_number("bw_adjust", bw_adjust), result.request
    _refuse_what_has_no_trend(ax, request)
    rows = gather_rows(result.points.later(), _given_limits(result))
    if (weights := result.plan.weights) and weights.are_counts:  # as of a histogram
        rows = replace(rows, square=rows.weight * weights.light)
    names = [*map(name_of_quantile, shares), *["mean"] * mean]
    curves = [Curve(np.empty(0), np.empty(0), 0.0)] * len(names)
    if rows.effective_size >= _FEWEST and np.ptp(rows.x) > 0:
        curves = _fit(ax, request, rows, shares, mean, adjust)

    drawn, group = [], request.labels.attrs.get("group")
    for name, curve in zip(names, curves, strict=True):
        style = _style(cells, name, names) | normalize_kwargs(dict(properties), Line2D)
        is_one_of_several = isinstance(cells.cmap, OneColor) and group is not None
        style.setdefault(
            "label", plain(f"{group}: {name}" if is_one_of_several else name)
        )
        style.setdefault("path_effects", [Rim(ax)])
        if not any(axis.projection for axis in request.axes):
            style.setdefault("transform", cells.get_transform())
        x, y = to_axis(ax.xaxis, request.axes[0], curve.x), curve.y
        drawn.append(DrawnCurve(Line2D(x, y, **style), name, curve.width))
    if empty := [each.name for each in drawn if not np.size(each.line.get_xdata())]:
        whose = "" if group is None else f" of {group}"
        warn(
            f"the points{whose} are too few, or too alike in x, to draw the {empty[0]}"
        )
    return drawn


def _fit(
    ax: Axes, request: Request, rows: Rows, shares: Array, mean: bool, adjust: float
) -> list[Curve]:
    """The curves, with x in the lattice's units and y in those of the axis."""
    period, measure = request.axes[0].period, request.axes[1]
    curves = quantile_curves(rows, shares, period, adjust) if len(shares) else []
    if mean and not measure.projection:
        curves.append(mean_curve(rows, period, adjust, log=measure.scale == "log"))
    curves = [Curve(c.x, to_axis(ax.yaxis, measure, c.y), c.width) for c in curves]
    if mean and measure.projection:  # a mean is of y itself, whatever the scale
        rows = Rows(
            rows.x, to_axis(ax.yaxis, measure, rows.y), rows.weight, rows.square
        )
        curves.append(mean_curve(rows, period, adjust, log=False))
    return curves


def _read_quantiles(quantiles: ArrayLike) -> Array:
    shares = as_floats(read_column("quantiles", quantiles)[0]).ravel()
    if not ((shares > 0) & (shares < 1)).all():
        raise ValueError(
            f"quantiles={quantiles!r} must be shares between 0 and 1, such as 0.9"
        )
    return shares


def _refuse_what_has_no_trend(ax: Axes, request: Request) -> None:
    scales = "", ax.get_xscale(), ax.get_yscale()
    is_a_map = isinstance(ax, GeoAxes) or hasattr(ax, "projection")  # Cartopy's
    if is_a_map or any(axis.projection not in scales for axis in request.axes):
        raise ValueError(
            "trend gives y at each x, which means nothing on a map or through a "
            "projection; draw the two columns on plain axes"
        )
    if request.axes[1].period:
        raise ValueError(
            f"y wraps round {request.axes[1].period}, so it has no quantiles and no "
            "mean; leave y out of wrap"
        )


def _given_limits(result: Result) -> Array:
    """The x limits that the user has set; those that we chose hang on a sample."""
    frame, extent = result.frame, result.request.lattice.extent
    if result.request.axes[0].period:
        return np.array(result.request.axes[0].period)
    limits = (EVERYWHERE if extent is None else extent)[:, 0]
    if frame.mode is Mode.FOLLOWING:
        return np.asarray(frame.view[:, 0].clip(*limits))
    if frame.limits is None:
        return limits
    return np.where(np.isfinite(limits), limits, frame.limits[:, 0])


def _style(cells: PolyCollection, name: str, names: list[str]) -> dict[str, Any]:
    """A solid line for the median, or else for the mean, and lighter ones beside it."""
    is_main = name == "median" or (name == "mean" and "median" not in names)
    dashes = "-" if is_main else "-." if name == "mean" else "--"
    width = mpl.rcParams["lines.linewidth"] * (1 if is_main else _LIGHTER)
    color = cells.cmap(1.0)[:3] if isinstance(cells.cmap, OneColor) else _COLOR
    zorder = max(Line2D.zorder, cells.get_zorder() + 1)
    return {"color": color, "linestyle": dashes, "linewidth": width, "zorder": zorder}
