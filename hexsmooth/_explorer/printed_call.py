"""Write the `blurred_hexbin` call that reproduces the explorer's view."""

import ast
import datetime as dt
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._choosing.cells_to_show import ENOUGH
from .._choosing.frame import Mode
from .._common import Pair, pair
from .._input.arguments import given as given_in
from .._input.arguments import is_unset
from .._input.checks import bounds_text
from .._input.tables import look_up
from .._lattice.boxes import is_closed
from .._lattice.grid import HexGrid
from .._pipeline import Result
from .._plan import Support
from .arguments import ExplorerArguments
from .model import Model

_LATTICE = (
    "x",
    "y",
    "C",
    "weights",
    "data",
    "gridsize",
    "xscale",
    "yscale",
    "orientation",
    "wrap",
)
_COLUMNS = ("x", "y", "sigma_x", "sigma_y", "rho", "C", "weights")


def write_call(
    given: ExplorerArguments,
    model: Model,
    shown: Result,
    settings: Mapping[str, object],
    view: Mapping[str, object],
    colorbar: Mapping[str, object],
) -> str:
    """Write Python in which each array is a variable named after its argument."""
    gridsize, lattice_of_all_rows = model.recipe(shown)
    values = _given_values(given) | _chosen_values(shown, given) | dict(settings)
    values.pop("gridsize", None)
    if given.style.follow_view and shown.plan.layout.extent is not None:
        values["extent"] = _extent(shown)
    values |= {"gridsize": gridsize} if gridsize else {"grid": shown.plan.layout.grid}
    variables = {name: name for name in values}

    lines = []
    if lattice_of_all_rows:  # the gaps in the first weighting decide its range
        lines.append(_grid_line(*_with_weighting(values, variables, given, 0)))
        del values["gridsize"]
        values["grid"], variables["grid"] = object(), "grid"
    values, variables = _with_weighting(values, variables, given, model.weighting)
    words = {
        name: _word(name, value, variables[name]) for name, value in values.items()
    }
    if len(model.datasets):
        lines.append(_rows_line(given, model))
        for name in filter(lambda name: _is_column(name, values[name]), values):
            held = look_up(name, values[name], given.arguments.data)
            words[name] = _some_rows(_column(values[name], variables[name]), held)

    lines += [
        "cells = hs.blurred_hexbin(",
        f"    ax, {words.pop('x')}, {words.pop('y')},",
    ]
    lines += [f"    {name}={word}," for name, word in words.items()]
    lines += [")", f"ax.set({_keywords(view)})"]
    # An assignment comes last, so that a notebook echoes nothing.
    lines.append(f"colorbar = ax.figure.colorbar(cells, {_keywords(colorbar)})")
    code = "\n".join(lines)
    return "\n".join([*_names_to_supply(code), code])


def _keywords(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _names_to_supply(code: str) -> list[str]:
    """A comment for each name that some code uses but does not define."""
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    made = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    missing = {node.id for node in names} - made - {"hs", "np", "ax", "str"}
    if not missing:
        return []
    return [
        "# First set these names. Variables of yours that have them may differ."
    ] + [
        f"# {name} = what you passed to hs.explore as {name}"
        for name in sorted(missing)
    ]


def _rows_line(given: ExplorerArguments, model: Model) -> str:
    """The line that picks the rows of the data set that is shown."""
    column, dataset = _column(given.by, "by"), model.datasets[model.dataset]
    label = _literal(dataset)
    may_hold_NA = model.has_unlabelled_rows and isinstance(
        dataset, str | bool | np.bool_
    )
    if label is None or may_hold_NA:
        # pd.NA cannot be compared, and an interval cannot be written without pandas.
        return f"rows = np.array([str(each) == {str(dataset)!r} for each in {column}])"
    return f"rows = np.asarray({column}) == {label}"


def short_limits(limits: Pair, scale: str) -> Pair:
    """Round the limits of an axis, by far less than a pixel."""
    low, high = map(float, limits)
    sizes = (low, high) if scale == "log" else (high - low, high - low)
    return pair(
        round(end, 3 - math.floor(math.log10(min(abs(size), abs(high - low)))))
        for end, size in zip((low, high), sizes, strict=True)
    )


def _extent(shown: Result) -> list[float]:
    """The extent in use; a zoom's is rounded, except where it may be a period."""
    assert shown.plan.layout.extent is not None
    zoomed, ends = shown.frame.mode is Mode.FOLLOWING, list[float]()
    each = zip(shown.plan.layout.extent.T.tolist(), shown.request.axes, strict=True)
    for limits, axis in each:
        ends += short_limits(limits, "linear") if zoomed and not axis.period else limits
    return ends


def _given_values(given: ExplorerArguments) -> dict[str, Any]:
    values = given_in(given.arguments) | given_in(given.style)
    properties = values.pop("properties")
    values.pop("bw_adjust", None)  # which the sliders' sigmas have in them
    values.pop("follow_view", None)  # the call is for the view as it is
    return {k: v for k, v in {**values, **properties}.items() if v is not None}


def _chosen_values(shown: Result, given: ExplorerArguments) -> dict[str, Any]:
    """What ``auto=True`` chose, so that the call need not choose from other rows."""
    request, plan, values = shown.request, shown.plan, dict[str, Any]()
    if plan.layout.extent is not None and not is_closed(request.lattice.extent):
        values["extent"] = plan.layout.extent.T.ravel().tolist()
    if request.auto:
        values["method"] = plan.blur.method
        if request.blur.bounds is None and plan.blur.bounds is not None:
            values["bounds"] = bounds_text(plan.blur.bounds)
        if "rho" not in shown.points.points.columns:
            values["rho"] = plan.blur.rho
    support, statistic = plan.support, plan.statistic
    is_thinned = (
        request.auto and statistic.needs_full_cells and not statistic.stays_whole
    )
    if is_thinned and not (request.lattice.gridsize or request.lattice.grid):
        support = Support((0, 0), 0, ENOUGH)  # which the call's gridsize would undo
    if support and is_unset(given.style.mincnt):
        values["mincnt"] = tuple(
            map(float, (*support.near, support.rho, support.needed))
        )
    return values


def _with_weighting(
    values: dict[str, Any],
    variables: dict[str, str],
    given: ExplorerArguments,
    number: int,
) -> tuple[dict[str, Any], dict[str, str]]:
    if not given.weightings:
        return values, variables
    key = list(given.weightings)[number]
    values = {name: value for name, value in values.items() if name != "weights"}
    if given.weightings[key] is not None:
        values["weights"] = given.weightings[key]
    return values, variables | {"weights": f"weights[{key!r}]"}


def _grid_line(values: dict[str, Any], variables: dict[str, str]) -> str:
    names = [name for name in _LATTICE if name in values]
    words = (f"{name}={_word(name, values[name], variables[name])}" for name in names)
    return f"grid = hs.bin_points({', '.join(words)}).hex.grid"


def _is_column(name: str, value: Any) -> bool:
    if name in ("x", "y", "C"):
        return True
    return name in _COLUMNS and (isinstance(value, str) or np.ndim(value) > 0)


def _column(value: object, variable: str) -> str:
    return f"data[{value!r}]" if np.isscalar(value) else variable


def _word(name: str, value: Any, variable: str) -> str:
    """Write a short value out, and anything else as its variable."""
    if name == "data" or (_is_column(name, value) and not np.isscalar(value)):
        return variable
    return _literal(value) or variable


def _some_rows(source: str, value: Any) -> str:
    if type(value).__module__.startswith("polars"):
        return f"{source}.filter(rows)"
    if hasattr(value, "dims") and value.ndim > 1:
        return f"{source}.data[rows]"
    return (
        f"{source}[rows]" if hasattr(value, "shape") else f"np.asarray({source})[rows]"
    )


def _literal(value: Any) -> str | None:
    """Write a value as Python, or give None if it has to be passed by name."""
    if isinstance(value, np.datetime64 | dt.date) and not getattr(
        value, "tzinfo", None
    ):
        return f"np.datetime64('{np.datetime64(value)}')"
    if isinstance(value, np.timedelta64):
        for unit in ("D", "h", "s", "us"):
            if (count := value.astype(f"m8[{unit}]")) == value:
                break
        return f"np.timedelta64({count.astype(int)}, '{unit}')"
    if isinstance(value, HexGrid):
        return f"hs.{value!r}"
    name = getattr(value, "__name__", "")
    if callable(value) and getattr(np, name, None) is value:
        return f"np.{name}"
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | float) or (
        isinstance(value, tuple | list) and len(value) <= 8
    ):
        try:
            ast.literal_eval(repr(value))
        except (ValueError, SyntaxError):
            return None
        return repr(value)
    return None
