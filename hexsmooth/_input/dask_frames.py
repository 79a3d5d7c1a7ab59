"""Turn the columns of dask DataFrames into arrays whose rows stay together.

Computed one at a time, each column would go through a shuffle of its own, and come
out in another order. So all are read in one step, from one partition.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._common import Array
from .columns import Column, Measure, is_lazy, read_chunk, read_column
from .groups import Groups, encode, factorize


def is_dask_series(value: Any) -> bool:
    """Say whether this is a column of a dask DataFrame."""
    return is_lazy(value) and hasattr(value, "map_partitions") and value.ndim == 1


def join_series(given: dict[str, Any]) -> dict[str, Any]:
    """Replace dask Series by columns of one dask array."""
    if not (series := _series_among(given)):
        return given
    measures = {
        name: read_column(name, pd.Series([], dtype=column.dtype))[1]
        for name, column in series.items()
        if name != "by"
    }
    labels = np.empty(0)
    if "by" in series:
        labels = factorize(series["by"].drop_duplicates().compute()).labels
    work = partial(_to_floats, list(series), measures, labels)
    table = _map(work, series, pd.DataFrame(columns=list(series), dtype=float))
    table = table.to_dask_array()
    return given | {
        name: Column(table[:, i], measures[name])
        if name != "by"
        else Groups(table[:, i], labels)
        for i, name in enumerate(series)
    }


def load_series(given: dict[str, Any]) -> dict[str, Any]:
    """Replace dask Series by pandas ones, for work that needs row numbers."""
    if not (series := _series_among(given)):
        return given
    join = partial(_side_by_side, list(series))
    meta = join(*(pd.Series([], dtype=column.dtype) for column in series.values()))
    table = _map(join, series, meta).compute()
    return given | {name: table[name].rename(series[name].name) for name in series}


def _map(work: Any, series: dict[str, Any], meta: pd.DataFrame) -> Any:
    import dask.dataframe as dd  # an extra

    return dd.map_partitions(work, *series.values(), meta=meta, align_dataframes=False)


def _series_among(given: dict[str, Any]) -> dict[str, Any]:
    series = {name: value for name, value in given.items() if is_dask_series(value)}
    if len({column.npartitions for column in series.values()}) > 1:
        counts = {name: column.npartitions for name, column in series.items()}
        raise ValueError(
            f"the dask Series differ in their partitions, {counts}; take them all from "
            "one DataFrame"
        )
    return series


def _side_by_side(names: list[str], *parts: Any) -> pd.DataFrame:
    lengths = dict(zip(names, map(len, parts), strict=True))
    if len(set(lengths.values())) > 1:
        raise ValueError(
            f"the dask Series differ in the length of a partition, {lengths}; take "
            "them all from one DataFrame"
        )
    return pd.DataFrame(
        {name: part.array for name, part in zip(names, parts, strict=True)}, copy=False
    )


def _to_floats(
    names: list[str], measures: dict[str, Measure], labels: Array, *parts: Any
) -> pd.DataFrame:
    table = _side_by_side(names, *parts)
    for name, measure in measures.items():
        table[name] = read_chunk(name, measure.kind, table[name])
    return table.assign(by=encode(labels, table["by"])) if "by" in names else table
