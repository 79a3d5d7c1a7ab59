"""Turn one argument, in whatever form the user holds it, into numbers."""

import datetime as dt
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._common import Array

EPOCH = np.datetime64("1970-01-01", "us")
_MISSING = {"NoneType", "NAType", "NaTType", "MaskedConstant"}
_DATES = (dt.date, np.datetime64)
_DURATIONS = (dt.timedelta, np.timedelta64)


@dataclass(frozen=True)
class Measure:
    """What the numbers of a column stand for.

    Dates are days since 1970 (UTC), as in matplotlib, and durations are seconds.
    """

    kind: str = "number"  # or "date", or "duration"
    units: Any = None  # text, or the unit object of a quantity
    timezone: Any = None
    name: str = ""

    @property
    def label(self) -> str:
        """The name with the units, as xarray writes them on an axis."""
        units = "" if self.units is None else str(self.units)
        return f"{self.name} [{units}]" if self.name and units else self.name or units


def is_lazy(value: Any) -> bool:
    """Say whether this is a dask array, without importing dask."""
    return hasattr(value, "__dask_graph__") and hasattr(value, "to_delayed")


def split_quantity(value: Any) -> tuple[Any, Any]:
    """Give the magnitude and unit of a quantity, or the value and None."""
    if hasattr(type(value), "to"):
        for magnitude, unit in (("magnitude", "units"), ("value", "unit")):
            if hasattr(value, magnitude) and hasattr(value, unit):
                return getattr(value, magnitude), getattr(value, unit)
    return value, None


def as_floats(values: Any) -> Array:
    """Give float64 with NaN where masked; a copy only where one is needed."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values, float)


def read_column(name: str, value: Any) -> tuple[Any, Measure]:
    """Give an array of real numbers, and what they stand for.

    Numeric arrays come back as they are, masked or lazy, to be converted a block
    at a time.
    """
    value, unit = split_quantity(join_quantities(value))
    if is_lazy(value):
        if value.dtype.kind in "biuf":
            return value, Measure(units=unit)
        _, measure = read_column(name, np.empty(0, value.dtype))
        convert = partial(_read_chunk, name)
        return value.map_blocks(convert, dtype=float, meta=np.empty(0)), measure

    dtype = getattr(value, "dtype", None)
    zone = getattr(dtype, "tz", None) or getattr(dtype, "time_zone", None)
    if getattr(dtype, "tz", None):  # pandas would box each date as an object
        value = value.to_numpy("datetime64[us]")
    array = _as_array(name, value)
    if array.dtype.kind in "OUST":
        array, zone = _read_objects(name, array)
    if array.dtype.kind in "biuf":
        return array, Measure(units=unit)
    if array.dtype.kind == "M":
        days = (np.asarray(array).astype(EPOCH.dtype) - EPOCH) / np.timedelta64(1, "D")
        return _masked_like(days, array), Measure("date", timezone=zone)
    if array.dtype.kind == "m":
        if np.datetime_data(array.dtype)[0] in "YM":
            raise ValueError(f"{name} is in months or years, which vary; give days")
        seconds = np.asarray(array) / np.timedelta64(1, "s")
        return _masked_like(seconds, array), Measure("duration", "s")
    if array.dtype.kind == "c":
        raise TypeError(f"{name} holds complex values; pass the real part or abs")
    raise TypeError(f"{name} has dtype {array.dtype}; pass numbers or dates")


def join_quantities(value: Any) -> Any:
    """Turn a list of quantities into one quantity, in the unit of the first."""
    if isinstance(value, list | tuple) and value:
        unit = split_quantity(value[0])[1]
        if unit is not None:
            each = [
                np.nan if v is None else split_quantity(v.to(unit))[0] for v in value
            ]
            return type(value[0])(np.array(each), unit)
    return value


def _read_chunk(name: str, chunk: Array) -> Array:
    return as_floats(read_column(name, chunk)[0])


def _masked_like(values: Array, like: Array) -> Array:
    masked = np.ma.is_masked(like)
    return np.where(np.ma.getmaskarray(like), np.nan, values) if masked else values


def _as_array(name: str, value: Any) -> Array:
    if isinstance(value, np.ma.MaskedArray):
        return value
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is ragged; pass one value for each point") from error
    if array.dtype.kind == "U" and isinstance(value, list | tuple):
        return np.array(value, object)  # numpy would turn True beside "1" into text
    return array


def _read_objects(name: str, array: Array) -> tuple[Array, Any]:
    """Give objects or text a numeric, date or duration dtype, with any time zone."""
    items = array.ravel().tolist()
    types = set(map(type, items))
    if any(kind.__name__ in _MISSING for kind in types):
        items = [None if type(i).__name__ in _MISSING else i for i in items]
        types = set(map(type, items))
    for kinds, dtype in ((_DATES, "M8[us]"), (_DURATIONS, "m8[us]")):
        if any(issubclass(kind, kinds) for kind in types):
            zone = next((i.tzinfo for i in items if getattr(i, "tzinfo", None)), None)
            times = [_read_time(name, item, kinds) for item in items]
            return np.array(times, dtype).reshape(array.shape), zone
    if any(issubclass(kind, complex | np.complexfloating) for kind in types):
        return np.empty(array.shape, complex), None
    try:
        return np.array(items, float).reshape(array.shape), None
    except (TypeError, ValueError, OverflowError):
        bad = next((item for item in items if not _is_number(item)), items[0])
        raise ValueError(
            f"{name} holds {bad!r}, which is no number; convert it, or mark it as "
            "missing with None or NaN"
        ) from None


def _read_time(name: str, item: Any, kinds: tuple[type, ...]) -> Any:
    if item is None or item != item:
        return None
    if not isinstance(item, kinds):
        raise TypeError(f"{name} mixes times with {item!r}; pass one kind of value")
    if isinstance(item, dt.datetime) and item.tzinfo:
        return item.astimezone(dt.UTC).replace(tzinfo=None)
    return item


def _is_number(item: Any) -> bool:
    try:
        float(0 if item is None else item)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
