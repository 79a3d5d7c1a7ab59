"""The array type, and the checks and warnings that every stage shares."""

import inspect
import math
import numbers
import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Pair: TypeAlias = tuple[float, float]
T = TypeVar("T")


class CannotBin(ValueError):
    """The points cannot be read again, or not be binned for some view."""


def pair(items: Iterable[T]) -> tuple[T, T]:
    """Give two items, for x and for y, as a tuple."""
    x, y = items
    return x, y


def divide(top: Array, bottom: Array | float) -> Array:
    """Divide, with NaN where there is nothing to divide by."""
    out = np.full(top.shape, np.nan)
    return np.asarray(np.divide(top, bottom, out=out, where=np.greater(bottom, 0)))


def fingerprint(value: object) -> Hashable:
    """Give something to compare, for small arrays and dataclasses that hold them."""
    if isinstance(value, np.ndarray):
        return value.tobytes()
    if isinstance(value, tuple):
        return tuple(map(fingerprint, value))
    if not is_dataclass(value):
        return value
    return tuple(
        fingerprint(getattr(value, f.name)) for f in fields(value) if f.compare
    )


def check_option(name: str, value: Any, options: Collection[str]) -> None:
    """Refuse a value that is not one of the options."""
    if not (isinstance(value, str) and value in options):
        listed = ", ".join(map(repr, options))
        raise ValueError(f"{name}={value!r} is unknown; use one of {listed}")


def check_number(name: str, value: Any, *, zero: bool = False) -> float:
    """Return a finite number above 0, or from 0 up, as a float."""
    number = value[()] if isinstance(value, np.ndarray) else value
    if isinstance(number, numbers.Real) and not isinstance(number, np.timedelta64):
        number = float(number)
        if math.isfinite(number) and (number > 0 or (zero and number == 0)):
            return number
    least = "0 or more" if zero else "above 0"
    raise ValueError(f"{name} must be a finite number, {least}, not {value!r}")


def check_switch(name: str, value: Any) -> bool:
    """Return True or False. Text would count as True, whatever it says."""
    if value is None or (
        isinstance(value, int | np.integer | np.bool_) and 0 <= value <= 1
    ):
        return bool(value)
    raise TypeError(f"{name} must be True or False, not {value!r}")


def warn(message: str) -> None:
    """Warn at the line of the user's code that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("hexsmooth."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def filled_by_name(kind: type[T], values: Mapping[str, Any], **others: Any) -> T:
    """Make a dataclass from those values that are named after its fields."""
    names = {field.name for field in fields(cast(Any, kind))} & values.keys()
    return kind(**{name: values[name] for name in names} | others)


def range_of(values: Array) -> list[float]:
    """The least and the largest of the finite values."""
    finite = values[np.isfinite(values)]
    return [float(finite.min()), float(finite.max())] if len(finite) else [0.0, 0.0]


def name_of_quantile(share: float) -> str:
    """Write "median", or the like of "90th percentile"."""
    percent = f"{100 * share:.4g}"
    is_teen = percent[-2:-1] == "1"
    ending = "th" if is_teen else {"1": "st", "2": "nd", "3": "rd"}.get(percent[-1])
    return "median" if share == 0.5 else f"{percent}{ending or 'th'} percentile"
