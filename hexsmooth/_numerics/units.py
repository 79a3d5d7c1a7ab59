"""Express places and widths in the units of an axis, and back."""

from typing import Any

import numpy as np

from .._common import Array
from .columns import EPOCH, Measure, join_quantities, read_column, split_quantity

SECONDS_PER_DAY = 86_400


def read_places(name: str, value: Any, axis: Measure) -> Any:
    """Read positions on an axis, such as the ends of an extent."""
    value = join_quantities(value)
    if split_quantity(value)[1] is not None:
        value = _convert(name, value, axis, width=False)
    if axis.kind == "date" and isinstance(value, str):
        try:
            value = np.datetime64(value)
        except ValueError:
            raise ValueError(
                f"{name} holds {value!r}, which is no date; write it as 2026-12-31"
            ) from None
    values, found = read_column(name, value)
    # Numbers on a date axis are matplotlib's days, as ax.get_xlim() gives them.
    if found.kind not in (axis.kind, "number"):
        raise TypeError(
            f"{name} holds a {found.kind}, but the axis holds {axis.kind}s; "
            f"give a {axis.kind}"
        )
    return values


def read_widths(name: str, value: Any, axis: Measure) -> Any:
    """Read distances along an axis: one sigma, or one for each point."""
    value = join_quantities(value)
    if split_quantity(value)[1] is not None:
        return read_column(name, _convert(name, value, axis, width=True))[0]
    values, found = read_column(name, value)
    shown = repr(value) if values.ndim == 0 else f"a column of {found.kind}s"
    if axis.kind == "date":
        if found.kind == "duration":
            return values / SECONDS_PER_DAY
        if values.ndim or values != 0:
            raise TypeError(
                f"{name} is {shown}, but the axis holds dates; give a timedelta, "
                "such as np.timedelta64(3, 'D')"
            )
    elif found.kind not in (axis.kind, "number"):
        raise TypeError(f"{name} is {shown}, but here it must be a plain number")
    return values


def to_places(values: Array, axis: Measure) -> Array:
    """Give positions back as the user holds them: dates on a date axis."""
    return EPOCH + to_widths(values, axis) if axis.kind == "date" else values


def to_widths(values: Any, axis: Measure) -> Any:
    """Give distances back as the user holds them: timedeltas on a date axis."""
    if axis.kind != "date":
        return values
    return np.rint(np.multiply(values, SECONDS_PER_DAY * 1e6)).astype("m8[us]")


def _convert(name: str, value: Any, axis: Measure, *, width: bool) -> Any:
    unit = split_quantity(value)[1]
    target = "day" if axis.kind == "date" and width else axis.units
    if target is None:
        raise TypeError(
            f"{name} is in {unit}, but here it must be a plain number: the axis has "
            "no unit, or counts in decades or sides"
        )
    try:
        if width:  # a difference of 1 °C is 1 K, not 274.15 K
            quantity = type(value)
            value = value - quantity(0, unit)
            target = split_quantity(quantity(1, target) - quantity(0, target))[1]
        return split_quantity(value.to(target))[0]
    except (TypeError, ValueError, AttributeError) as error:
        raise ValueError(
            f"{name} is in {unit}, which does not convert to the axis's "
            f"{axis.units or target}; give a compatible unit"
        ) from error
