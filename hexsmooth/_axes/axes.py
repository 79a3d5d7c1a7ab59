"""Fit an Axes to a lattice: scales, units, limits and labels."""

import contextlib
import sys
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates, units
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import Collection
from matplotlib.transforms import Bbox, Transform

from .._common import Array, Pair, pair, warn
from .._drawing.mesh import Mesh
from .._input.columns import Axes2, Measure, split_quantity
from .._input.keywords import Arguments
from .._input.units import convert
from .._lattice.grid import HexGrid, steps, to_data
from .._lattice.window import Window
from .dates import clock


def plain(text: object) -> str:
    """Keep a user's text from being read as mathtext."""
    return str(text).replace("$", r"\$")


def check_axes(ax: object) -> None:
    """Refuse an ``ax`` argument that is no Axes."""
    if not isinstance(ax, Axes):
        raise TypeError(
            f"ax must be a matplotlib Axes, not a {type(ax).__name__}; make one with "
            "fig, ax = plt.subplots(), and pass it first"
        )


def axes_or_current(ax: Axes | None) -> Axes:
    """Give the Axes, or pyplot's current one."""
    if ax is None:
        import matplotlib.pyplot as plt  # only for those who use it

        return plt.gca()
    check_axes(ax)
    return ax


def transform_of(ax: Axes, properties: Arguments) -> Transform:
    """The transform that an artist with these properties will have on the axes."""
    probe = Collection(transform=properties.get("transform") or ax.transData)
    probe.axes = ax  # which turns a map's coordinate system into a transform
    return probe.get_transform()


def lattice_on(ax: Axes, grid: HexGrid, measures: Axes2) -> HexGrid:
    """Express a lattice in the units that the axes already count in."""
    sizes, origin = [grid.size_x, grid.size_y], list(grid.origin)
    for i, axis in enumerate((ax.xaxis, ax.yaxis)):
        zero, step = conversion(axis, measures[i])
        if measures[i].scale == "log":
            origin[i] += np.log10(step)
        else:
            sizes[i], origin[i] = sizes[i] * step, zero + origin[i] * step
    return replace(grid, size_x=sizes[0], size_y=sizes[1], origin=pair(origin))


def conversion(axis: Axis, measure: Measure) -> Pair:
    """Where our 0 lies on an axis, and how long our 1 is there."""
    if measure.kind == "date":
        return clock(axis, measure.timezone)
    if measure.units is None or _one(unit := axis.get_units()) is None:
        return 0.0, 1.0
    try:
        zero, one = convert(
            "the data", np.array([0.0, 1.0]), measure.units, unit, width=False
        )
    except ValueError as error:
        raise ValueError(
            f"the data are in {measure.units} but their axis is in {unit}; use "
            "compatible units, or another Axes"
        ) from error
    return zero, one - zero


def _one(unit: Any) -> Any:
    """One of a unit as a quantity, or None if it is no unit object."""
    with contextlib.suppress(TypeError):
        if split_quantity(1 * unit)[1] is not None:
            return 1 * unit
    return None


def _registered(text: Any) -> Any:
    """One of a unit given as text, if matplotlib knows a library that reads it."""
    for kind in reversed(units.registry) if isinstance(text, str) else ():
        if hasattr(kind, "to"):
            with contextlib.suppress(Exception):  # each library has errors of its own
                return kind(1.0, text)
    return None


def prepare(ax: Axes, measures: Axes2) -> None:
    """Set the scales, the units and any missing labels."""
    for name, measure in zip("xy", measures, strict=True):
        scale = getattr(ax, f"get_{name}scale")()
        if measure.scale == "linear" and scale not in ("linear", "log"):
            warn(
                f"the {name} axis has a {scale} scale, but the cells are linear in "
                f"{name}, so their sizes will differ; use a log scale, or bin what "
                f"ax.{name}axis.get_transform().transform({name}) gives on linear axes"
            )
    for name, measure in zip("xy", measures, strict=True):
        axis = getattr(ax, f"{name}axis")
        unlabelled = not axis.get_label_text()
        if measure.scale == "log" and axis.get_scale() != "log":
            ax.set(**{f"{name}scale": "log"})
        if axis.get_converter() is None:
            if measure.kind == "date":
                _use_dates(axis, measure.timezone)
            elif (quantity := _one(measure.units)) is not None or (
                quantity := _registered(measure.units)
            ) is not None:
                axis.update_units(quantity)
        if _one(axis.get_units()) is not None:
            measure = replace(measure, units=axis.get_units())
        if unlabelled and measure.label:
            axis.set_label_text(plain(measure.label))


def _use_dates(axis: Any, zone: Any) -> None:
    automatic = axis.isDefault_majfmt and axis.isDefault_majloc
    try:
        axis.axis_date(zone)
    except ValueError:  # a stored name that means nothing here
        axis.axis_date(zone := None)
    if automatic:  # the default labels run into each other
        locator = dates.AutoDateLocator(zone, minticks=3, maxticks=7)
        axis.set_major_locator(locator)
        axis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))


def view_of(mesh: Mesh, view: Window) -> Array:
    """The x and y limits of a window, centre to centre and within any bounds."""
    ends = view.ends.astype(float)
    ends += (ends[:, :1] == ends[:, 1:]) * np.array([-1, 1])
    if mesh.limits is not None:
        wraps = np.array([[bool(lap)] for lap in mesh.laps.lines])
        ends = np.where(
            (np.abs(ends - mesh.limits.T) <= 1.01) | wraps, mesh.limits.T, ends
        )
    return np.array(to_data(mesh.lattice, *ends))


def look_at(
    ax: Axes,
    artist: Collection,
    transform: Transform,
    limits: Array,
    lattice: HexGrid,
    *,
    snug: bool,
) -> None:
    """Take limits into the autoscaled view; ``snug`` leaves no margin round them."""
    # A log scale that is set later starts at the least positive value it was told of.
    inner = (
        np.clip(np.divide(steps(lattice), 2), *limits.T)
        if (limits[:, 0] <= 0).any()
        else limits[:, 0]
    )
    points = np.array([inner, *Bbox(limits.T).corners()])
    # matplotlib 3.11 mended the spelling.
    branches = getattr(transform, "contains_branch_separately", None)
    on_x, on_y = (branches or transform.contains_branch_seperately)(ax.transData)
    if transform is not ax.transData:
        points = (transform - ax.transData).transform(points)
    for axis, edges in enumerate(artist.sticky_edges):
        if snug and (on_x, on_y)[axis]:
            edges[:] = points[:, axis].min(), points[:, axis].max()
    ax.update_datalim(points, on_x, on_y)
    ax.autoscale_view(tight=True, scalex=on_x, scaley=on_y)


def make_regular(ax: Axes, lattice: HexGrid) -> None:
    """Hold the aspect at which the hexagons are regular, whatever the layout does."""
    # The step from cell to cell, as each axis's scale measures it.
    ends = np.transpose(to_data(lattice, *[np.arange(2)] * 2))
    width, height = np.diff(ax.transScale.transform(ends), axis=0)[0] / steps(lattice)
    ax.set_aspect(width * lattice.size_x / (height * lattice.size_y))


def make_current(ax: Axes, mappable: Collection) -> None:
    """Let ``plt.colorbar()`` find a mappable, if pyplot manages its figure."""
    plt, figure = sys.modules.get("matplotlib.pyplot"), ax.get_figure(root=True)
    manager = figure and figure.canvas.manager
    if not (plt and figure and manager and plt.fignum_exists(manager.num)):
        return
    current = plt.gcf()
    if plt.figure(manager.num) is figure and ax in figure.axes:
        current_ax = figure.gca()
        figure.sca(ax)
        plt.sci(mappable)
        figure.sca(current_ax)
    plt.figure(current)
