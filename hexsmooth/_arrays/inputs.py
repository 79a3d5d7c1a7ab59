"""Gather a call's arguments into a histogram, and the labels of its result."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._common import check_switch
from .._numerics import counting
from .._numerics.columns import Measure, as_floats, is_lazy, read_column
from .._numerics.histogram import Histogram
from .._numerics.layout import Layout, read_extent, read_gridsize, read_scales
from .._numerics.points import Points
from .._numerics.settings import RULES, SIGMAS, read_blur
from .convert import RESERVED, Frame
from .frames import join_series
from .groups import factorize


def make_histogram(
    x: Any,
    y: Any,
    sigma_x: Any,
    sigma_y: Any,
    *,
    data: Any = None,
    C: Any = None,
    reduce_C_function: Any = np.mean,
    weights: Any = None,
    density: bool = False,
    by: Any = None,
    method: str | None = None,
    sigma_units: str = "data",
    rho: Any = 0.0,
    bounds: Any = None,
    gridsize: Any = 100,
    extent: Any = None,
    xscale: str | None = None,
    yscale: str | None = None,
    orientation: str | None = None,
    grid: Any = None,
    scales: tuple[str, str] = ("linear", "linear"),
    aspect: float | None = None,
) -> tuple[Histogram, Frame]:
    """Read the arguments of `bin_points`; ``scales`` and ``aspect`` are the axes'."""
    given = {"x": x, "y": y, "C": C, "weights": weights, "by": by}
    given |= {"sigma_x": sigma_x, "sigma_y": sigma_y, "rho": rho}
    for name in ("x", "y", *SIGMAS):
        if given[name] is None:
            wanted = (
                "values" if len(name) == 1 else "a number, 0 for no blur, or 'scott'"
            )
            raise TypeError(f"{name} is None; give {wanted}")
    density = check_switch("density", density)
    values, names = gather(given, data)
    columns, measures = {}, {}
    for name in ("x", "y", "C", "weights"):
        if values[name] is not None:
            columns[name], found = read_column(name, values[name])
            measures[name] = replace(found, name=names[name])
            if found.kind == "date" and name in ("C", "weights"):
                raise TypeError(f"{name} holds dates; give numbers")

    if "weights" in columns and not columns["weights"].ndim:
        one = check_finite("weights", columns["weights"])
        # Neither takes memory; the first also suits dask chunks of unknown size.
        like = columns["x"]
        columns["weights"] = (
            np.full_like(like, one, float)
            if is_lazy(like)
            else np.broadcast_to(one, like.shape)
        )
    named = {"xscale": xscale, "yscale": yscale, "orientation": orientation}
    xscale, yscale, orientation = read_scales(grid, named, scales)
    axes, scales = (measures["x"], measures["y"]), (xscale, yscale)
    for name, axis, scale in zip("xy", axes, scales, strict=True):
        if axis.kind == "date" and scale == "log":
            raise ValueError(f"{name} holds dates; use {name}scale='linear', not 'log'")
    blur, own = read_blur(
        axes,
        scales,
        values["sigma_x"],
        values["sigma_y"],
        values["rho"],
        method,
        sigma_units,
        bounds,
    )
    layout = Layout(
        read_gridsize(gridsize),
        read_extent(extent, axes),
        orientation,
        scales,
        grid,
        aspect,
    )
    points = Points({}, axes, scales, columns["x"].shape).with_columns(**columns, **own)
    frame = Frame(axes, *_describe(measures, reduce_C_function, density))
    if by is not None:
        groups = factorize(values["by"])
        size = len(groups.labels)
        points = replace(points.with_columns(by=groups.codes), layers=max(size, 1))
        dim = names["by"] if names["by"] not in ("", *RESERVED) else "group"
        frame = replace(frame, sizes={dim: size}, coords={dim: groups.labels})
    return Histogram(points, layout, blur, reduce_C_function, density), frame


def check_finite(name: str, value: Any) -> float:
    """Give one finite number."""
    if not np.isfinite(number := float(as_floats(value))):
        raise ValueError(
            f"{name}={number} would drop every point; give a finite number"
        )
    return number


def gather(given: dict[str, Any], data: Any) -> tuple[dict[str, Any], dict[str, str]]:
    """Look up column names, and line the rows up; give the values and their names."""
    values = {name: look_up(name, value, data) for name, value in given.items()}
    names = {name: _name(name, values[name], given[name]) for name in given}
    return line_up(values), names


def line_up(values: dict[str, Any]) -> dict[str, Any]:
    """Broadcast DataArrays by their dims, and join the columns of dask DataFrames."""
    values = dict(values)
    arrays = {
        name: value
        for name, value in values.items()
        if isinstance(value, xr.DataArray)
        and (value.ndim or name not in (*SIGMAS, "rho", "weights"))
    }
    if len(arrays) > 1:
        try:
            aligned = xr.align(*arrays.values(), join="exact", copy=False)
        except ValueError as error:
            raise ValueError(
                f"the DataArrays {', '.join(arrays)} differ in the length or labels of "
                f"a dim they share; align them first with xr.align ({error})"
            ) from error
        sizes = {dim: n for array in aligned for dim, n in array.sizes.items()}
        for name, array in zip(arrays, aligned, strict=True):
            if array.dims != tuple(sizes):
                values[name] = array.variable.set_dims(sizes)
    return join_series(values)


def look_up(name: str, value: Any, data: Any) -> Any:
    """Replace a column name by that column of ``data``."""
    if not isinstance(value, str) or (name in SIGMAS and value == "scott"):
        return value
    try:
        if data is not None:
            return data[value]
    except Exception as error:  # each kind of table has its own
        if not (name in SIGMAS and value in RULES):
            raise ValueError(f"{name}={value!r} is not a column of data") from error
    if name not in SIGMAS:
        raise ValueError(f"{name}={value!r} is text; for a column name, pass data= too")
    return value


def _name(argument: str, value: Any, given: Any) -> str:
    attrs = (
        getattr(value, "attrs", {})
        if isinstance(value, xr.DataArray | pd.Series)
        else {}
    )
    # The name of a dask array is a hash.
    own = (
        None
        if is_lazy(value) and hasattr(value, "chunks")
        else getattr(value, "name", None)
    )
    name = given if isinstance(given, str) else own
    if argument != "by":  # which names a dim
        name = attrs.get("long_name") or attrs.get("standard_name") or name
    return "" if name is None else str(name)


def _describe(
    measures: dict[str, Measure], reducer: Any, density: bool
) -> tuple[str, dict[str, Any]]:
    """Name the cell values, and give their ``long_name`` and ``units``."""
    if density:
        return "density", {}
    if "C" in measures:
        source, verb = measures["C"], counting.name_of(reducer)
        verb = verb if verb.isidentifier() else "value"
        attrs = {"long_name": f"{verb} of {source.name or 'C'}"}
    elif "weights" in measures:
        source = measures["weights"]
        attrs = {"long_name": f"sum of {source.name or 'weights'}"}
    else:
        return "count", {}
    plain = (
        reducer in (np.mean, np.sum, np.median, np.std, np.min, np.max)
        or "C" not in measures
    )
    if source.units is not None and plain:
        attrs["units"] = str(source.units)
    return "value", attrs
