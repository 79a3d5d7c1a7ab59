"""Read all the arguments of one call."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr

from .._common import Array, Pair, pair
from .columns import Column, Measure, read_column
from .groups import factorize
from .keywords import (
    Arguments,
    read_blur,
    read_lattice,
    read_shape,
    read_sigmas,
    read_statistic,
    read_wrap,
)
from .labels import RESERVED, Labels, describe
from .options import SIGMAS, AxesInfo, Blur, Lattice, Rules, Statistic
from .points import Points
from .tables import line_up, look_up, name_of

COLUMNS = ("x", "y", "C", "weights", "by", *SIGMAS, "rho")
_DEFAULT_AXES = AxesInfo()


@dataclass(frozen=True)
class Call:
    """One call, read and checked."""

    points: Points
    lattice: Lattice
    blur: Blur
    rules: Rules
    statistic: Statistic
    labels: Labels
    columns: dict[str, Any]  # as they were given, for lining up a later one with them
    data: Any
    unset: frozenset[str]  # what is left to `auto`
    axes_info: AxesInfo = _DEFAULT_AXES


@dataclass(frozen=True)
class AxesUnits:
    """What the Axes of a call add to its arguments."""

    scales: tuple[str, str] = ("linear", "linear")
    aspect: float | None = None  # height / width, if the hexagons are to be regular
    # Where 1970 lies on an axis and how long a day is, given its name and a time zone.
    date_units: Callable[[str, object], Pair] | None = None
    project: Callable[[Array, Array], Array] | None = None


def read_call(given: Arguments, axes_units: AxesUnits) -> Call:
    """Read the arguments of a function."""
    for name in ("x", "y", *SIGMAS):
        if given[name] is None:
            wanted = (
                "a number, 0 for no blur, or 'scott'" if name in SIGMAS else "values"
            )
            raise TypeError(f"{name} is None; give {wanted}")
    found = {name: look_up(name, given.get(name), given["data"]) for name in COLUMNS}
    values, columns, measures = line_up(found), {}, {}
    for name in ("x", "y", "C", "weights"):
        if values[name] is not None:
            columns[name], measure = read_column(name, values[name])
            measures[name] = replace(
                measure, name=name_of(name, found[name], given[name])
            )
            if measure.kind == "date" and name in ("C", "weights"):
                raise TypeError(f"{name} holds dates; give numbers")
    for name, default in zip("xy", axes_units.scales, strict=True):
        scale = read_shape(given, f"{name}scale", default)
        if measures[name].kind == "date" and scale == "log":
            raise ValueError(f"{name} holds dates; use {name}scale='linear', not 'log'")
        # On a map, the names and units of the columns are no longer true.
        measure = Measure() if axes_units.project else measures[name]
        if measure.kind == "date" and axes_units.date_units:
            measure = replace(
                measure, date_units=axes_units.date_units(name, measure.timezone)
            )
        measures[name] = replace(measure, scale=scale)
    axes = read_wrap(given["wrap"], pair(measures[name] for name in "xy"))

    blur, rules, own = read_blur({**given, **values}, axes)
    points = Points(
        {}, axes, columns["x"].shape, project=axes_units.project
    ).with_columns(**columns, **own)
    groups = None if values["by"] is None else factorize(values["by"])
    if groups:
        layers = max(len(groups.labels), 1)
        points = replace(points.with_columns(by=groups.codes), layers=layers)
    statistic = read_statistic(given, points.lazy)
    labels = describe(axes, measures, statistic)
    if groups:
        dim = name_of("by", found["by"], given["by"])
        dim = "group" if dim in ("", *RESERVED) else dim
        labels = replace(
            labels,
            sizes={dim: len(groups.labels)},
            coords={dim: xr.Variable(dim, groups.labels)},
        )
    lattice = read_lattice(given, axes, axes_units.aspect)
    return Call(
        points,
        lattice,
        blur,
        rules,
        statistic,
        labels,
        found,
        given["data"],
        given["auto"] or frozenset(),
    )


def with_sigmas(call: Call, sigmas: Arguments) -> Call:
    """The call with other sigmas; one that is None stays as it is."""
    new = {k: look_up(k, v, call.data) for k, v in sigmas.items() if v is not None}
    found, points, joined = call.columns | new, call.points, {}
    if any(getattr(value, "ndim", 0) for value in new.values()):
        values = line_up(found)
        joined = {k: v for k, v in values.items() if isinstance(v, Column)}
        new = {k: v for k, v in values.items() if k in new or k in joined}
    blur, rules, own = read_sigmas(new, points.axes, call.blur)
    changed = {k: c for k, c in own.items() if c is not None or k in points.columns}
    if changed:
        points = points.with_columns(
            **{k: v.values for k, v in joined.items()} | changed
        )
    return replace(call, points=points, blur=blur, rules=rules, columns=found)
