"""Spread work over the chunks of dask arrays, and merge the results in a tree."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .columns import is_lazy

FAN_IN = 8  # results merged by one task, which bounds how many are held at once


def flatten(array: Any) -> Any:
    """Flatten a dask array in row order, without growing its chunks."""
    if array.ndim > 1:
        by_rows = {0: "auto", **dict.fromkeys(range(1, array.ndim), -1)}
        if max(array.numblocks[1:]) > 1:
            array = array.rechunk(by_rows, block_size_limit=_chunk_bytes(array))
    return array.reshape(-1) if array.ndim != 1 else array


def plan(
    columns: dict[str, Any],
    work: Callable[..., Any],
    arguments: tuple[Any, ...],
    merge: Callable[[Any, Any], Any],
) -> Any:
    """Give a Delayed for ``work(chunk, first_row, *arguments)``, merged."""
    import dask.array  # an extra

    sizes = next(c for c in columns.values() if is_lazy(c)).chunks
    parts = {}
    for name, column in columns.items():
        column = dask.array.asanyarray(column)
        if not np.isnan([*sizes[0], *column.shape]).any():
            column = column.rechunk(sizes)
        elif column.numblocks[0] != len(sizes[0]):
            raise ValueError(
                f"{name} has {column.numblocks[0]} chunks where other columns have "
                f"{len(sizes[0])}, and their sizes are unknown; call "
                "compute_chunk_sizes() on the dask arrays first"
            )
        # Optimising each column alone would compute their common source twice.
        parts[name] = column.to_delayed(optimize_graph=False)
    starts = np.nan_to_num(np.cumsum([0, *sizes[0][:-1]])).astype(int).tolist()
    # Bound in a partial, so that dask does not take the dataclasses apart.
    task = dask.delayed(functools.partial(_call, work, arguments))
    results = [
        task({name: part[i] for name, part in parts.items()}, start)
        for i, start in enumerate(starts)
    ]
    combine = dask.delayed(functools.partial(functools.reduce, merge))
    while len(results) > 1:
        results = [
            combine(results[i : i + FAN_IN]) for i in range(0, len(results), FAN_IN)
        ]
    return results[0]


def unpack(result: Any, work: Callable[[Any], Any], shape: tuple[int, ...]) -> Any:
    """Give ``work(result)`` of a Delayed as a dask array."""
    import dask.array  # an extra

    return dask.array.from_delayed(dask.delayed(work)(result), shape, float)


def _call(work: Callable[..., Any], arguments: tuple[Any, ...], *chunk: Any) -> Any:
    return work(*chunk, *arguments)


def _chunk_bytes(array: Any) -> int:
    return int(np.prod(array.chunksize)) * array.dtype.itemsize
