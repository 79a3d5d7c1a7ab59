"""Check the keywords about the lattice, the blur and the statistic."""

import contextlib
import math
import numbers
from dataclasses import replace
from typing import Any

import numpy as np

from .._common import Array, check_option, check_switch, pair
from .._lattice import doubled
from .._lattice.boxes import EVERYWHERE, if_limited
from .._lattice.grid import SCALES, check_grid, scaled
from .arguments import Arguments, BlurArguments, is_unset, value_of
from .columns import Measures, as_floats, read_column
from .request import (
    METHODS,
    REDUCERS,
    RULES,
    SIGMAS,
    BlurRequest,
    LatticeRequest,
    Statistic,
    Widths,
)
from .units import read_places, read_widths


def read_shape(given: Arguments, name: str, default: str) -> str:
    """Settle xscale, yscale or orientation between the keyword and ``grid``."""
    if (grid := given.grid) is not None:
        check_grid(grid)
    value: str | None = getattr(given, name)
    if value is None:
        value = str(getattr(grid, name, default))
    check_option(name, value, doubled.STEPS if name == "orientation" else SCALES)
    if grid and value != getattr(grid, name):
        raise ValueError(f"{name}={value!r} contradicts {grid}; leave {name} out")
    return value


def read_lattice(given: Arguments, axes: Measures) -> LatticeRequest:
    """Read gridsize, extent, orientation, grid and regular."""
    gridsize, extent, regular = given.gridsize, given.extent, given.regular
    return LatticeRequest(
        gridsize=None if is_unset(gridsize) else _gridsize(gridsize),
        extent=None if is_unset(extent) else _extent(extent, axes),
        orientation=read_shape(given, "orientation", "pointy"),
        grid=given.grid,
        regular=None if is_unset(regular) else check_switch("regular", regular),
    )


def read_statistic(given: Arguments) -> Statistic:
    """Read reduce_C_function and density."""
    density = check_switch("density", given.density)
    reducer = given.reduce_C_function
    if given.C is None:
        return Statistic(density=density)
    if not callable(reducer):
        raise TypeError(
            f"reduce_C_function must be a function, such as np.mean, not {reducer!r}"
        )
    if density:
        raise ValueError("density=True cannot be used with C; pass C as weights")
    name = next((name for name, same in REDUCERS.items() if reducer in same), "other")
    return Statistic(name, reducer)


def read_blur(
    given: BlurArguments, axes: Measures
) -> tuple[BlurRequest, dict[str, Any]]:
    """Read a blur, and the columns of what varies by point."""
    check_option("sigma_units", given.sigma_units, ("data", "sides"))
    rho = read_widths("rho", value_of(given.rho), None)
    shared = 0.0 if rho.ndim else float(as_floats(rho))
    if not abs(shared) < 1:
        raise ValueError(
            f"rho={shared} is no correlation; it must be above -1 and below 1"
        )
    if given.method is not None:
        check_option("method", given.method, METHODS)
    bounds = None if is_unset(given.bounds) else read_bounds(given.bounds, axes)
    for name in SIGMAS:
        if getattr(given, name) is None:
            raise TypeError(f"{name} is None; give a number, 0 for no blur, or 'scott'")
    sigmas = pair(None if is_unset(s) else s for s in (given.sigma_x, given.sigma_y))
    in_sides = given.sigma_units == "sides"
    sigma, columns = read_sigmas(sigmas, axes, in_sides)
    if rho.ndim:
        columns["rho"] = rho
    if columns and given.method not in (None, "exact"):
        raise ValueError(
            f"{next(iter(columns))} has a value for each point, which "
            f"method={given.method!r} cannot use; give one number, or method='exact'"
        )
    method = "exact" if columns else given.method
    correlation = None if is_unset(given.rho) else shared
    return BlurRequest(sigma, correlation, method, in_sides, bounds), columns


def read_sigmas(
    sigmas: tuple[object, object], axes: Measures, in_sides: bool
) -> tuple[Widths, dict[str, Any]]:
    """Read those that are not None, and the columns of any that vary by point."""
    read, columns = list[float | str | None](), dict[str, Any]()
    for name, value, axis in zip(SIGMAS, sigmas, axes, strict=True):
        if isinstance(value, str) and value not in RULES:
            raise ValueError(
                f"{name}={value!r} is unknown; give a number, 'scott', 'cv', or a "
                "column name together with data="
            )
        if value is None or isinstance(value, str):
            read.append(value)
            continue
        pure = in_sides or axis.scale == "log"
        widths = read_widths(name, value, None if pure else axis)
        if widths.ndim:
            columns[name] = widths
        width = 1.0 if widths.ndim else float(as_floats(widths))
        if not 0 <= width < math.inf:
            raise ValueError(
                f"{name}={value!r} is no width; it must be finite, 0 or more"
            )
        read.append(width)
    return pair(read), columns


def read_rings(given: Any) -> Array:
    """Read the weights of a blur by rings."""
    weights = as_floats(read_column("weights", given)[0])
    usable = weights.ndim == 1 and np.isfinite(weights).all() and weights.any()
    if not usable or weights.min() < 0 or len(weights) > 1000:
        raise ValueError(
            "weights must be 1 to 1000 numbers, one for each ring, 0 or more and not "
            f"all 0, such as (48, 4, 1), not {given!r}"
        )
    return weights


def _gridsize(gridsize: Any) -> int | tuple[int, int]:
    two = np.iterable(gridsize)
    counts = list(gridsize) if two else [gridsize]
    if len(counts) != 1 + two or not all(map(_is_count, counts)):
        raise ValueError(
            f"gridsize must be a whole number from 1 up, or two, not {gridsize!r}"
        )
    return pair(map(int, counts)) if two else int(gridsize)


def _is_count(n: Any) -> bool:
    real = isinstance(n, numbers.Real) and not isinstance(n, bool)
    return bool(real and n >= 1 and math.isfinite(n) and n == int(n))


def _extent(extent: Any, axes: Measures) -> Array | None:
    """Ends that are None become infinite, and are chosen later."""
    if extent is None:
        return EVERYWHERE
    if isinstance(extent, str) or not np.iterable(extent) or len([*extent]) != 4:
        raise ValueError(f"extent must be (xmin, xmax, ymin, ymax), not {extent!r}")
    box = EVERYWHERE.copy()
    for (axis, side), end in zip(np.ndindex(2, 2), extent, strict=True):
        if end is not None:
            place = read_places("extent", end, axes[axis])
            box[side, axis] = place if np.isfinite(place) else np.nan
    for name, (low, high) in zip("xy", box.T.tolist(), strict=True):
        overflows = math.isfinite(low + high) and math.isinf(high - low)
        if overflows or not low < high:
            fault = (
                "empty" if low == high else "reversed" if low > high else "not finite"
            )
            raise ValueError(
                f"extent={extent!r} is {fault} in {name}; give finite ends or None, "
                f"with {name}min below {name}max (to flip the picture, invert the axis)"
            )
    return if_limited(box)


def read_wrap(wrap: Any, axes: Measures) -> Measures:
    """Give the axes the periods that ``wrap`` names."""
    box, result = _limits("wrap", wrap, axes), []
    for name, axis, ends in zip("xy", axes, box.T.tolist(), strict=True):
        period = pair(ends) if np.isfinite(ends).any() else axis.period
        if period and (axis.scale == "log" or not np.isfinite(period).all()):
            raise ValueError(
                f"wrap={wrap!r} needs both ends of {name} and a linear axis, or None"
            )
        if axis.period not in (None, period):
            raise ValueError(
                f"wrap={wrap!r} contradicts the {axis.period} that {name} was binned "
                "with; leave wrap out"
            )
        result.append(replace(axis, period=period))
    return pair(result)


def bounds_text(box: Array) -> str:
    """Write scaled bounds as ``attrs`` hold them: as text, since JSON has no inf."""
    return " ".join(map(repr, box.T.ravel().tolist()))


def read_bounds_text(text: str) -> Array:
    """Undo `bounds_text`."""
    with contextlib.suppress(ValueError):
        box = np.array(text.split(), float).reshape(2, 2).T
        if (box[0] < box[1]).all():
            return box
    raise ValueError(
        f"bounds must be ((xmin, xmax), (ymin, ymax)), or a result's attrs['bounds'], "
        f"not {text!r}"
    )


def read_bounds(bounds: Any, axes: Measures) -> Array:
    """Read bounds as a scaled box."""
    box = (
        read_bounds_text(bounds)
        if isinstance(bounds, str)
        else _limits("bounds", bounds, axes)
    )
    for name, axis, ends in zip("xy", axes, box.T, strict=True):
        if axis.period and np.isfinite(ends).any():
            raise ValueError(
                f"bounds={bounds!r} limits {name}, which wraps; give it None"
            )
    return box


def _limits(name: str, given: Any, axes: Measures) -> Array:
    try:
        pairs = (None, None) if given is None else given
        (x0, x1), (y0, y1) = ((None, None) if ends is None else ends for ends in pairs)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be ((xmin, xmax), (ymin, ymax)), with None for no limit, "
            f"not {given!r}"
        ) from None
    box = EVERYWHERE.copy()
    for (side, axis), end in zip(np.ndindex(2, 2), (x0, y0, x1, y1), strict=True):
        if end is not None:
            value = read_places(name, end, axes[axis])
            # On a log axis, a limit at or below 0 is infinitely far away.
            log = axes[axis].scale == "log"
            box[side, axis] = scaled(np.maximum(value, 0), "log") if log else value
    if not (box[0] < box[1]).all():
        raise ValueError(f"{name}={given!r} must have each min below its max")
    return box
