"""The units that an axis counts in, and its scale and label."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, units
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from .._common import Array, Pair, pair, warn
from .._input.columns import EPOCH, Measure, Measures, split_quantity
from .._input.units import convert
from .._lattice.grid import HexGrid, unscaled
from .text import plain

_DAY = 86_400e6  # microseconds
# As much as pandas can hold, at times of day that no period begins with.
_SPAN = np.array(["1700-01-01T05:07:11.5", "2250"], "M8[us]").astype(np.int64)


def lattice_on(ax: Axes, grid: HexGrid, measures: Measures) -> HexGrid:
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
    """The offset and the factor that turn a column's numbers into an axis's."""
    if measure.kind == "date":
        return date_units(axis, measure.timezone)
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


def has_other_scale(axis: Axis) -> bool:
    """Say whether an axis is neither linear nor log."""
    return axis.get_scale() not in ("linear", "log")


def shows_projection(ax: Axes, name: str, measure: Measure) -> bool:
    """Say whether the x or y axis has the projection that a column went through."""
    own = ax.name, getattr(ax, f"get_{name}scale")()
    return bool(measure.projection) and measure.projection in own


def prepare(ax: Axes, measures: Measures) -> None:
    """Give an Axes the log scales, units and missing labels of the x and y columns."""
    axes = list(zip("xy", (ax.xaxis, ax.yaxis), measures, strict=True))
    for name, axis, measure in axes:  # first, since a warning may be an error
        if (
            measure.scale == "linear"
            and has_other_scale(axis)
            and not measure.projection
        ):
            warn(
                f"the {name} axis has a {axis.get_scale()} scale, but the cells are "
                f"linear in {name}, so their sizes will differ; bin on these axes with "
                "projected=True, or use a log scale"
            )
    for name, axis, measure in axes:
        unlabelled = not axis.get_label_text()
        if measure.scale == "log" and axis.get_scale() != "log":
            ax.set(**{f"{name}scale": "log"})
        if axis.get_converter() is None:
            _use_units(axis, measure)
        if shows_projection(ax, name, measure):  # its ticks are in the column's units
            measure = Measure(name=measure.name)
        elif _one(axis.get_units()) is not None:
            measure = replace(measure, units=axis.get_units())
        if unlabelled and measure.label:
            axis.set_label_text(plain(measure.label))


@contextlib.contextmanager
def outer_labels_only(panels: list[Axes]) -> Iterator[None]:
    """Afterwards, take the new labels off each x or y axis that shows no ticks."""
    both = (axis for ax in panels for axis in (ax.xaxis, ax.yaxis))
    unlabelled = [axis for axis in both if not axis.get_label_text()]
    yield
    for axis in filter(Axis.get_label_text, unlabelled):
        if not any(label.get_text() for label in axis.get_ticklabels(which="both")):
            axis.set_label_text("")


def _use_units(axis: Axis, measure: Measure) -> None:
    if measure.kind == "date":
        _use_dates(axis, measure.timezone)
        return
    quantity = _one(measure.units)
    if quantity is None:
        quantity = _registered(measure.units)
    if quantity is not None:
        axis.update_units(quantity)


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


def date_units(axis: Axis, zone: object) -> Pair:
    """Where 1970 lies on an axis, and how long a day is there."""
    usual = float(dates.date2num(EPOCH))

    def convert(times: Array) -> Array:
        index = pd.DatetimeIndex(times.astype("M8[us]"))
        index = index.tz_localize("UTC").tz_convert(zone) if zone else index
        return np.asarray(axis.convert_units(list(index)), float)

    if axis.get_converter() is None or np.allclose(
        convert(_SPAN), usual + _SPAN / _DAY, rtol=0, atol=1e-6
    ):
        return usual, 1.0
    # pandas counts whole periods, so find when two of those in view begin.
    marks = np.floor(np.sort(axis.get_view_interval())) + np.array([0, 1])
    before, after = _SPAN[[0, 0]], _SPAN[[1, 1]]
    while (after - before > 1).any():
        middle = (before + after) // 2
        reached = convert(middle) >= marks
        before, after = (
            np.where(reached, before, middle),
            np.where(reached, middle, after),
        )
    day = float(np.diff(marks)[0] / np.diff(after)[0] * _DAY)
    return marks[0] - after[0] / _DAY * day, day


def to_axis(axis: Axis, measure: Measure, places: Array) -> Array:
    """Turn places in the lattice's units into the numbers that an axis counts in."""
    if measure.projection:
        return np.asarray(axis.get_transform().inverted().transform(places))
    zero, step = conversion(axis, measure)
    return np.asarray(zero + step * unscaled(places, measure.scale))
