"""Read the columns of a pair plot from a table, a dict, an array or a Dataset."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._input.columns import is_lazy, unwrap
from .._input.mistakes import columns_of, instead_of_column
from .._input.tables import look_up

MOST_COLUMNS = 20
_NUMBERS = "integer", "floating", "mixed-integer-float", "decimal"
_OF_A_CHAIN = "chain", "draw"  # ArviZ's dims; a variable's others make it a vector


def read_table(
    data: Any, wanted: Iterable[Hashable] | None, others: Mapping[str, Any]
) -> tuple[dict[Hashable, Any], dict[str, Any]]:
    """Give the columns to draw by their names, and the values of ``others``."""
    if not list(columns_of(data)):
        data = _from_array(data)
    taken = [value for value in others.values() if np.isscalar(value)]
    is_dataset = hasattr(data, "data_vars")
    if wanted is None:
        every = data.data_vars if is_dataset else columns_of(data)
        wanted = [a for a in every if a not in taken and _is_numeric(data[a])]
    columns = {name: _column(data, name) for name in read_names("vars", wanted)}
    found = {name: look_up(name, value, data) for name, value in others.items()}
    if is_dataset:
        columns = dict(_split_vectors(columns))
    _check_count(list(columns))
    if is_dataset:
        columns, found = _pooled(columns, found)
    if any(map(is_lazy, [*columns.values(), *found.values()])):
        import dask  # an extra

        # Together, since each computation may give the rows in another order.
        columns, found = dask.compute(columns, found)
    return columns, found


def read_names(argument: str, names: Any) -> list[Hashable]:
    """Give one name, or several, as a list."""
    if not np.iterable(names) and isinstance(names, bool):
        raise TypeError(f"{argument}={names!r} must list columns, such as ['mass']")
    return [names] if np.isscalar(names) else list(names)


def check_names(argument: str, names: Iterable[Hashable], drawn: Iterable[Any]) -> None:
    """Refuse a name that is none of the columns that are drawn."""
    known = dict.fromkeys(drawn)
    for name in names:
        if name not in known:
            raise ValueError(
                f"{argument} names {name!r}, which is not among the columns to draw; "
                + instead_of_column(str(name), known)
            )


def _from_array(data: Any) -> dict[int, Any]:
    array = np.asanyarray(data)
    if array.ndim != 2:
        raise ValueError(
            f"data is a {type(data).__name__} of shape {array.shape}; give a table, or "
            "an array of shape (rows, columns), as chains.reshape(-1, columns) is"
        )
    return dict(enumerate(array.T))


def _column(data: Any, name: Hashable) -> Any:
    check_names("vars", [name], columns_of(data))
    if isinstance(column := data[name], pd.DataFrame):
        raise ValueError(f"data has several columns named {name!r}; rename them")
    return column


def _is_numeric(column: Any) -> bool:
    kind = getattr(getattr(column, "dtype", None), "kind", "O")
    if kind != "O" or is_lazy(column):
        return kind in "iuf"
    values = column if isinstance(column, pd.Series) else np.ravel(unwrap(column)[0])
    return pd.api.types.infer_dtype(values) in _NUMBERS


def _split_vectors(
    variables: dict[Hashable, xr.DataArray],
) -> Iterable[tuple[Hashable, xr.DataArray]]:
    """Give each element of a posterior's vector as a column, such as theta[0]."""
    for name, variable in variables.items():
        own = [dim for dim in variable.dims if dim not in _OF_A_CHAIN]
        if not (own and "draw" in variable.dims):
            yield name, variable
            continue
        for places in np.ndindex(*(variable.sizes[dim] for dim in own)):
            at = dict(zip(own, places, strict=True))
            labels = (str(variable[dim].values[n]) for dim, n in at.items())
            element = variable.isel(at, drop=True).drop_attrs()
            yield f"{name}[{', '.join(labels)}]", element


def _pooled(*tables: dict[Any, Any]) -> list[dict[Any, Any]]:
    """Give all the DataArrays the same dims, so that every panel has the same rows."""
    arrays = [
        a for table in tables for a in table.values() if isinstance(a, xr.DataArray)
    ]
    whole = iter(xr.broadcast(*arrays))
    return [
        {
            name: next(whole).compute() if isinstance(each, xr.DataArray) else each
            for name, each in table.items()
        }
        for table in tables
    ]


def _check_count(names: list[Hashable]) -> None:
    if len(names) > MOST_COLUMNS:
        raise ValueError(
            f"there are {len(names):,} columns to draw, and over {MOST_COLUMNS} cannot "
            "be read; list fewer as vars, or pass an array as (rows, columns)"
        )
    if len(names) < 2:
        raise ValueError(
            f"a pair plot needs two numeric columns, but has {reprlib.repr(names)}; "
            "convert some to numbers, or list them as vars"
        )
