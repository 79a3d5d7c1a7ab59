"""Fit an Axes to a lattice: scales, units, limits and labels."""

import contextlib
import sys
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from .._common import Array
from .._lattice.grid import HexGrid, from_scaled, to_data
from .._lattice.window import Window
from .._numerics.bins import Bins
from .._numerics.columns import EPOCH, Measure, split_quantity


def plain(text: Any) -> str:
    """Keep a user's text from being read as mathtext."""
    return str(text).replace("$", r"\$")


def check_axes(ax: Any) -> None:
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


def lattice_on(ax: Axes, grid: HexGrid, measures: tuple[Measure, Measure]) -> HexGrid:
    """Express a lattice in the units that the axes already count in."""
    sizes, origin = [grid.size_x, grid.size_y], list(grid.origin)
    for i, (axis, scale) in enumerate(
        ((ax.xaxis, grid.xscale), (ax.yaxis, grid.yscale))
    ):
        zero, one = _conversion(axis, measures[i])
        if scale == "log":
            origin[i] += np.log10(one - zero)
        else:
            sizes[i], origin[i] = (
                sizes[i] * (one - zero),
                zero + origin[i] * (one - zero),
            )
    return replace(
        grid, size_x=sizes[0], size_y=sizes[1], origin=(origin[0], origin[1])
    )


def _conversion(axis: Axis, measure: Measure) -> tuple[float, float]:
    """Where our 0 and 1 lie on an axis."""
    if measure.kind == "date":
        zero = float(dates.date2num(EPOCH))
        return zero, zero + 1
    unit, quantity = axis.get_units(), _one(axis.get_units())
    if measure.units is None or quantity is None:
        return 0.0, 1.0
    try:
        ends = type(quantity)(np.array([0.0, 1.0]), measure.units).to(unit)
    except (TypeError, ValueError, AttributeError) as error:
        raise ValueError(
            f"the data are in {measure.units} but their axis is in {unit}; use "
            "compatible units, or another Axes"
        ) from error
    zero, one = split_quantity(ends)[0]
    return zero, one


def _one(unit: Any) -> Any:
    """One of a unit as a quantity, or None if it is no unit object."""
    with contextlib.suppress(TypeError):
        if split_quantity(1 * unit)[1] is not None:
            return 1 * unit
    return None


def prepare(ax: Axes, lattice: HexGrid, measures: tuple[Measure, Measure]) -> None:
    """Set the scales, the units and any missing labels."""
    for axis, set_scale, scale, measure in (
        (ax.xaxis, ax.set_xscale, lattice.xscale, measures[0]),
        (ax.yaxis, ax.set_yscale, lattice.yscale, measures[1]),
    ):
        unlabelled = not axis.get_label_text()
        if scale == "log" and axis.get_scale() != "log":
            set_scale("log")
        if axis.get_converter() is None:
            if measure.kind == "date":
                _use_dates(axis, measure.timezone)
            elif (quantity := _one(measure.units)) is not None:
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


def view_of(bins: Bins, view: Window, lattice: HexGrid) -> Array:
    """The x and y limits of a window, centre to centre and within any bounds."""
    ends = view.ends.astype(float)
    ends += (ends[:, :1] == ends[:, 1:]) * np.array([-1, 1])
    if bins.bounds is not None:
        walls = np.array(from_scaled(bins.grid, *bins.bounds.T))
        ends = np.where(np.abs(ends - walls) <= 1.01, walls, ends)
    return np.array(to_data(lattice, *ends))


def look_at(ax: Axes, artist: Artist, limits: Array, *, snug: bool) -> None:
    """Take limits into the autoscaled view; ``snug`` leaves no margin round them."""
    if snug:
        artist.sticky_edges.x[:], artist.sticky_edges.y[:] = limits.tolist()  # type: ignore[index]
    ax.update_datalim(limits.T)
    ax.autoscale_view(tight=True)


def make_regular(ax: Axes, lattice: HexGrid) -> None:
    """Hold the aspect at which the hexagons are regular, whatever the layout does."""
    sizes = []
    for axis, size, scale in (
        (ax.xaxis, lattice.size_x, lattice.xscale),
        (ax.yaxis, lattice.size_y, lattice.yscale),
    ):
        decade = (
            np.diff(axis.get_transform().transform([1, 10]))[0] if scale == "log" else 1
        )
        sizes.append(size * decade)
    ax.set_aspect(sizes[0] / sizes[1])


def make_current(ax: Axes, mappable: Any) -> None:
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
