"""Find columns by name, and line up their rows."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._common import warn
from .columns import is_lazy
from .dask_frames import join_series
from .mistakes import columns_of, instead_of_column
from .request import RULES, SIGMAS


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


def is_name(argument: str, value: Any, data: Any) -> bool:
    """Say whether a value names a column; one number may be a weight or a sigma."""
    if isinstance(value, str):
        return not (argument in SIGMAS and value == "scott")
    if not _is_number(value) or argument in ("weights", "rho", *SIGMAS):
        return False
    return any(map(_is_number, columns_of(data)))


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _are_several_columns(value: Any, data: Any) -> bool:
    if not (isinstance(value, list | tuple) and len(value) > 1):
        return False
    names = list(columns_of(data))
    are_names = all(isinstance(each, str) and each in names for each in value)
    return are_names and np.shape(data[value[0]]) != (len(value),)


def look_up(name: str, value: Any, data: Any) -> Any:
    """Replace a column name by that column of ``data``."""
    if name == "weights" and _is_number(value) and value in columns_of(data):
        warn(
            f"weights={value!r} is taken as one weight for all rows; for the column of "
            f"that name, give weights=data[{value!r}]"
        )
    if name in ("by", "hue", "subjects") and _are_several_columns(value, data):
        one, other = map(repr, value[:2])
        raise ValueError(
            f"{name}={value!r} names several columns, but takes one; join them, as in "
            f'data[{one}].astype(str) + ", " + data[{other}].astype(str)'
        )
    if not is_name(name, value, data):
        return value
    try:
        if data is not None:
            return data[value]
    except Exception as error:  # each kind of table has its own
        if not (name in SIGMAS and value in RULES):
            hint = instead_of_column(str(value), data)
            raise ValueError(
                f"{name}={value!r} is not a column of data; {hint}"
            ) from error
    if name not in SIGMAS:
        raise ValueError(f"{name}={value!r} is text; for a column name, pass data= too")
    return value


def name_of(argument: str, value: Any, given: Any) -> str:
    """What to call a column, which was given as itself or by its name."""
    attrs = value.attrs if isinstance(value, xr.DataArray | pd.Series) else {}
    hashed = is_lazy(value) and hasattr(value, "chunks")  # the name of a dask array
    own = None if hashed else getattr(value, "name", None)
    name = given if isinstance(given, str) else own
    if argument != "by":  # which names a dim
        name = attrs.get("long_name") or attrs.get("standard_name") or name
    return "" if name is None else str(name)
