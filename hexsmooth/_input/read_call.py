"""Read the arguments of one call into a request and its points."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from .._common import Array, Pair, check_number, check_switch, pair
from .arguments import Arguments, Sigma, is_unset, value_of, with_defaults
from .checks import (
    read_blur,
    read_bounds,
    read_lattice,
    read_shape,
    read_sigmas,
    read_statistic,
    read_wrap,
)
from .columns import Column, Measure, Measures, read_column, with_periods
from .groups import factorize
from .labels import RESERVED, Labels
from .points import Points
from .request import (
    SIGMAS,
    BlurRequest,
    Projection,
    Request,
    Statistic,
    overridden,
)
from .tables import line_up, look_up, name_of

COLUMNS = ("x", "y", "C", "weights", "by", *SIGMAS, "rho")
_OF_THE_BLUR = (*SIGMAS, "rho", "bounds")


@dataclass(frozen=True)
class AxesUnits:
    """What an Axes adds to the meaning of x and y."""

    scales: tuple[str, str] = ("linear", "linear")
    # Where 1970 lies on an axis and how long a day is, given its name and a time zone.
    date_units: Callable[[str, object], Pair] | None = None
    projection: Callable[[Measures], Projection | None] | None = None


def read_request(
    arguments: Arguments, axes_units: AxesUnits, by_name: str = "by"
) -> tuple[Request, Points]:
    """Read the arguments; errors about the groups call them ``by_name``."""
    auto = check_switch("auto", arguments.auto)
    adaptive = check_switch("adaptive", arguments.adaptive)
    _refuse_none(arguments)
    found = {
        name: look_up(name, value_of(getattr(arguments, name)), arguments.data)
        for name in COLUMNS
    }
    values = line_up(found)
    columns, measures = _read_columns(arguments, found, values)
    axes = pair(
        _read_axis(name, measures[name], arguments, axes_units) for name in "xy"
    )
    projection = axes_units.projection(axes) if axes_units.projection else None
    in_data_units = axes = read_wrap(arguments.wrap, _mixed(axes, projection))
    if projection and projection.of_box:
        axes = _scaled(axes, projection.names, projection.of_box)

    given = _with_fixed_defaults(arguments, values, auto=auto, adaptive=adaptive)
    blur, per_point = read_blur(replace(given, bounds=None), axes)
    blur = replace(blur, bounds=_bounds(given, in_data_units, projection))
    blur = replace(blur, adjust=_read_adjust(arguments.bw_adjust, blur))
    forward = projection.forward if projection else None
    points = Points({}, axes, columns["x"].shape, project=forward)
    points = points.with_columns(**columns, **per_point)
    groups = None if values["by"] is None else factorize(values["by"], by_name)
    if groups:
        points = points.in_groups(groups, by_name)
    statistic = read_statistic(arguments)
    if adaptive:
        _refuse_beside_adaptive(arguments, statistic)
        blur = replace(blur, method="adaptive")
    elif not auto:
        blur = replace(blur, method=blur.method or "center")
    labels = _describe(axes, measures, statistic)
    if groups:
        labels = _with_dim(
            labels, name_of("by", found["by"], arguments.by), groups.labels
        )
    lattice = read_lattice(given, axes)
    request = Request(lattice, blur, statistic, labels, auto, found, arguments.data)
    return request, points


def with_sigmas(
    request: Request, points: Points, sigma_x: Sigma | None, sigma_y: Sigma | None
) -> tuple[Request, Points]:
    """Ask for other sigmas; one that is None stays as it is."""
    new = {
        name: look_up(name, sigma, request.data)
        for name, sigma in zip(SIGMAS, (sigma_x, sigma_y), strict=True)
        if sigma is not None
    }
    found, joined = {**request.columns, **new}, {}
    if any(getattr(value, "ndim", 0) for value in new.values()):
        values = line_up(found)
        joined = {k: v for k, v in values.items() if isinstance(v, Column)}
        new = {k: v for k, v in values.items() if k in new or k in joined}
    sigmas = new.get("sigma_x"), new.get("sigma_y")
    read, per_point = read_sigmas(sigmas, points.axes, request.blur.in_sides)
    dropped = dict.fromkeys(new.keys() & points.columns.keys() & set(SIGMAS))
    if changed := dropped | per_point:
        columns = {name: column.values for name, column in joined.items()}
        points = points.with_columns(**columns | changed)
    earlier = request.changes
    sigma = overridden(earlier.sigma, read)
    changes = replace(
        earlier, sigma=sigma, method="exact" if per_point else earlier.method
    )
    return replace(request, changes=changes, columns=found), points


def _with_fixed_defaults(
    arguments: Arguments, values: Mapping[str, Any], *, auto: bool, adaptive: bool
) -> Arguments:
    """Leave unset only what is to be chosen, and put columns in place of names."""
    unset = {name: value for name, value in vars(arguments).items() if is_unset(value)}
    if not auto:
        unset = {k: v for k, v in unset.items() if adaptive and k in _OF_THE_BLUR}
    looked_up = {name: values[name] for name in (*SIGMAS, "rho")}
    return replace(with_defaults(arguments), **looked_up | unset)


def _read_adjust(bw_adjust: float, blur: BlurRequest) -> float:
    if not is_unset(bw_adjust) and all(isinstance(s, float) for s in blur.sigma):
        raise ValueError(
            f"bw_adjust={bw_adjust!r} scales the sigmas that are chosen, but neither "
            "is; leave bw_adjust out, or have one chosen by 'scott' or auto=True"
        )
    return check_number("bw_adjust", value_of(bw_adjust))


def _refuse_none(arguments: Arguments) -> None:
    for name in "xy":
        if getattr(arguments, name) is None:
            raise TypeError(f"{name} is None; give values")


def _refuse_beside_adaptive(arguments: Arguments, statistic: Statistic) -> None:
    given = [k for k in (*SIGMAS, "rho") if not is_unset(getattr(arguments, k))]
    if given := given + ["method"] * (arguments.method is not None):
        raise ValueError(
            f"{given[0]} cannot be used with adaptive=True, which estimates a density "
            "and chooses its own blur; for a known error, leave adaptive out"
        )
    if statistic.kind != "total":
        raise ValueError(
            f"C with reduce_C_function={statistic.verb} cannot be used with "
            "adaptive=True, which is for totals; leave adaptive out, or use np.sum"
        )


def _read_columns(
    arguments: Arguments, found: Mapping[str, object], lined_up: Mapping[str, object]
) -> tuple[dict[str, Any], dict[str, Measure]]:
    """Give x, y and any C and weights as numbers, and what those stand for."""
    columns, measures = {}, {}
    for name in ("x", "y", "C", "weights"):
        if lined_up[name] is None:
            continue
        columns[name], measure = read_column(name, lined_up[name])
        if measure.kind == "date" and name in ("C", "weights"):
            raise TypeError(f"{name} holds dates; give numbers")
        title = name_of(name, found[name], getattr(arguments, name))
        measures[name] = replace(measure, name=title)
    return columns, measures


def _read_axis(
    name: str, measure: Measure, arguments: Arguments, axes_units: AxesUnits
) -> Measure:
    """Add the scale, and the way in which a drawn axis counts dates."""
    scale = read_shape(arguments, f"{name}scale", axes_units.scales["xy".index(name)])
    if measure.kind == "date" and scale == "log":
        raise ValueError(f"{name} holds dates; use {name}scale='linear', not 'log'")
    if measure.kind == "date" and axes_units.date_units:
        date_units = axes_units.date_units(name, measure.timezone)
        return replace(measure, scale=scale, date_units=date_units)
    return replace(measure, scale=scale)


def _mixed(axes: Measures, projection: Projection | None) -> Measures:
    """After a projection that mixes the axes, their names and units are untrue."""
    if projection is None or projection.of_box:
        return axes
    return pair(Measure(projection=name) for name in projection.names)


def _scaled(
    axes: Measures, names: tuple[str, str], of_box: Callable[[Array], Array]
) -> Measures:
    """A scale keeps a column's name, and any period goes through it."""
    periods = of_box(with_periods(np.full((2, 2), np.inf), axes)).T.tolist()
    return pair(
        Measure(name=axis.label, period=axis.period and pair(ends), projection=name)
        if name
        else axis
        for axis, name, ends in zip(axes, names, periods, strict=True)
    )


def _bounds(
    arguments: Arguments, axes: Measures, projection: Projection | None
) -> Array | None:
    """Bounds are data values, unless they are the text of an earlier result."""
    if is_unset(arguments.bounds):
        return None
    bounds = read_bounds(arguments.bounds, axes)
    if isinstance(arguments.bounds, str):
        return bounds
    return projection.of_box(bounds) if projection and projection.of_box else bounds


def _with_dim(labels: Labels, dim: str, groups: Array) -> Labels:
    dim = "group" if dim in ("", *RESERVED) else dim
    return replace(
        labels, sizes={dim: len(groups)}, coords={dim: xr.Variable(dim, groups)}
    )


def _describe(
    axes: Measures, measures: Mapping[str, Measure], statistic: Statistic
) -> Labels:
    """Name the cell values, and give them a ``long_name`` and ``units``."""
    name = "C" if "C" in measures else "weights"
    if statistic.density or name not in measures:
        return Labels(axes, "density" if statistic.density else "count")
    verb, source = statistic.verb if name == "C" else "sum", measures[name]
    words = f"{verb if verb.isidentifier() else 'value'} of {source.name or name}"
    attrs: dict[Hashable, object] = {"long_name": words}
    if statistic.kind == "spread":
        attrs["spread"] = statistic.name
    same_units = verb in ("mean", "sum", "median", "std", "min", "max")
    if source.units is not None and same_units:
        attrs["units"] = str(source.units)
    return Labels(axes, "value", attrs)
