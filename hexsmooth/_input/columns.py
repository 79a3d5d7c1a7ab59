"""Turn one argument, in whatever form the user holds it, into numbers."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from pandas.api.extensions import ExtensionDtype

from .._common import Array, Pair

EPOCH = np.datetime64("1970-01-01", "us")
_MISSING = {"NoneType", "NAType", "NaTType", "MaskedConstant"}
_DATES = (dt.date, np.datetime64)
_DURATIONS = (dt.timedelta, np.timedelta64)


@dataclass(frozen=True)
class Measure:
    """What the numbers of a column stand for.

    Dates are days since 1970 (UTC), and durations are seconds.
    """

    kind: str = "number"  # or "date", or "duration"
    units: Any = None  # text, or the unit object of a quantity
    timezone: Any = None
    name: str = ""
    scale: str = "linear"
    period: Pair | None = None  # the ends of one period, if the axis wraps
    # Where 1970 lies on a drawn axis, and how long a day is there.
    date_units: Pair | None = None
    projection: str = ""  # the name of what the column went through, if anything

    @property
    def label(self) -> str:
        """The name with the units, as xarray writes them on an axis."""
        if self.projection and self.name:
            return self.name + projected_by(self.projection)
        units = "" if self.units is None else str(self.units)
        return f"{self.name} [{units}]" if self.name and units else self.name or units


def projected_by(projection: str) -> str:
    """What a label adds to the name of a column that was projected."""
    return f" (projected by {projection})"


Measures = tuple[Measure, Measure]


def period_ends(axes: Measures) -> tuple[Pair | None, Pair | None]:
    """The period of each axis, as ``wrap`` has them."""
    return axes[0].period, axes[1].period


def with_periods(box: Array, axes: Measures) -> Array:
    """Put its period in place of the range of each axis that wraps."""
    return np.transpose([a.period or ends for a, ends in zip(axes, box.T, strict=True)])


def wrapped(values: Array, axis: Measure) -> Array:
    """Take values modulo the period, if there is one."""
    if axis.period is None:
        return values
    low, high = axis.period
    return np.where(
        (values < low) | (values >= high), low + (values - low) % (high - low), values
    )


@dataclass(frozen=True)
class Column:
    """An argument that has been read already."""

    values: Any
    measure: Measure


def is_lazy(value: Any) -> bool:
    """Say whether this is a dask collection, without importing dask."""
    return hasattr(value, "__dask_graph__") and hasattr(value, "to_delayed")


def split_quantity(value: Any) -> tuple[Any, Any]:
    """Give the magnitude and unit of a quantity, or the value and None."""
    if hasattr(type(value), "to"):
        for magnitude, unit in (("magnitude", "units"), ("value", "unit")):
            if hasattr(value, magnitude) and hasattr(value, unit):
                return getattr(value, magnitude), getattr(value, unit)
    return value, None


def unwrap(value: Any) -> tuple[Any, Any]:
    """Take off xarray's labels and any unit, keeping a mask; give the unit too."""
    if hasattr(type(value), "dims"):
        value = value.data
    if isinstance(value, list | tuple):
        first = next((v for v in value if v is not None), None)
        if (unit := split_quantity(first)[1]) is not None:
            each = (None if v is None else unwrap(v.to(unit))[0] for v in value)
            return as_floats([as_floats(v) for v in each]), unit
    value, unit = split_quantity(value)
    if hasattr(type(value), "unmasked"):  # astropy's Masked, which numpy does not know
        value = np.ma.array(value.unmasked, mask=value.mask)
    return value, unit


def as_floats(values: Any) -> Array:
    """Give float64 with NaN where masked; a copy only where one is needed."""
    if is_lazy(values):
        values = values.compute()  # numpy would drop a mask
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values, float)


def read_column(name: str, value: Any) -> tuple[Any, Measure]:
    """Give an array of real numbers, and what they stand for.

    Numeric arrays come back as they are, masked or lazy, to be converted a block
    at a time.
    """
    if isinstance(value, Column):
        return value.values, value.measure
    attrs = getattr(value, "attrs", {})
    value, unit = unwrap(value)
    if not is_lazy(value):
        values, measure = _read_array(name, value)
    elif not value.ndim:
        values, measure = _read_array(name, value.compute())
    elif value.dtype.kind in "biuf":
        values, measure = value, Measure()
    else:
        measure = _read_array(name, np.empty(0, value.dtype))[1]
        convert = partial(read_chunk, name, measure.kind)
        values = value.map_blocks(convert, dtype=float, meta=np.empty(0))
    if measure.kind == "date":  # the centres of a hex array are in UTC, and say so
        return values, replace(
            measure, timezone=measure.timezone or attrs.get("timezone")
        )
    if unit is None and isinstance(text := attrs.get("units"), str):
        unit = text or None
    return values, replace(measure, units=measure.units or unit)


def read_chunk(name: str, kind: str, chunk: Any) -> Array:
    """Read one chunk of a lazy column, whose dtype promised a kind of value."""
    values, measure = read_column(name, chunk)
    if measure.kind not in (kind, "number"):
        raise TypeError(
            f"{name} is lazy and holds {measure.kind}s as objects; give it their dtype "
            "with astype"
        )
    return as_floats(values)


def _read_array(name: str, value: Any) -> tuple[Array, Measure]:
    dtype: Any = getattr(value, "dtype", getattr(value, "type", None))
    dtype = getattr(dtype, "pyarrow_dtype", dtype)
    zone = getattr(dtype, "tz", None) or getattr(dtype, "time_zone", None)
    if (
        isinstance(getattr(value, "dtype", None), ExtensionDtype)
        and value.dtype.kind in "Mm"
    ):
        # pandas would box each time as an object, and an empty column has none.
        unit = "M8[us]" if value.dtype.kind == "M" else f"m8[{dtype.unit}]"
        value = value.to_numpy(unit, na_value=np.array("NaT", unit)[()])
    array = _as_array(name, value)
    if array.dtype.kind in "OUST":
        array, found = _read_objects(name, array)
        zone = zone or found
    if array.dtype.kind in "biuf":
        return array, Measure()
    if array.dtype.kind == "M":
        days = (np.asarray(array).astype(EPOCH.dtype) - EPOCH) / np.timedelta64(1, "D")
        days = np.where(np.ma.getmask(array), np.nan, days)
        return days, Measure("date", timezone=zone)
    if array.dtype.kind == "m":
        if np.datetime_data(array.dtype)[0] in "YM":
            raise ValueError(f"{name} is in months or years, which vary; give days")
        seconds = np.asarray(array) / np.timedelta64(1, "s")
        return np.where(np.ma.getmask(array), np.nan, seconds), Measure("duration", "s")
    if array.dtype.kind == "c":
        raise TypeError(f"{name} holds complex values; pass the real part or abs")
    raise TypeError(f"{name} has dtype {array.dtype}; pass numbers or dates")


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
    for kinds, dtype in ((_DATES, "M8[us]"), (_DURATIONS, None)):
        if any(issubclass(kind, kinds) for kind in types):
            times = [_read_time(name, item, kinds) for item in items]
            pairs = zip(items, times, strict=True)
            zones = [getattr(i, "tzinfo", None) for i, t in pairs if t is not None]
            if any(zones) and not all(zones):
                raise ValueError(
                    f"{name} mixes dates with and without a time zone; give all one"
                )
            read = np.array(times, dtype or _finest_unit(times))
            return read.reshape(array.shape), next(iter(zones), None)
    if any(issubclass(kind, complex | np.complexfloating) for kind in types):
        return np.empty(array.shape, complex), None
    try:
        return np.array(items, float).reshape(array.shape), None
    except (TypeError, ValueError, OverflowError):
        bad = next((item for item in items if not _is_number(item)), items[0])
        raise ValueError(
            f"{name} holds {bad!r}, which is no number; convert it, or mark it as "
            "missing with None or NaN"
            + "; to show classes, pass them as hue"
            * (name == "C")
        ) from None


def _finest_unit(durations: list[Any]) -> np.dtype[Any]:
    units = {np.timedelta64(each).dtype for each in durations if each is not None}
    return np.result_type(*units or ["m8[us]"])


def _read_time(name: str, item: Any, kinds: tuple[type, ...]) -> Any:
    if item is None or item != item:
        return None
    if not isinstance(item, kinds):
        raise TypeError(f"{name} mixes times with {item!r}; pass one kind of value")
    if isinstance(item, dt.datetime) and item.tzinfo:
        return item.astimezone(dt.UTC).replace(tzinfo=None)
    # numpy would cut the nanoseconds off a pandas Timedelta.
    return getattr(item, "to_timedelta64", lambda: item)()


def _is_number(item: Any) -> bool:
    try:
        float(0 if item is None else item)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
