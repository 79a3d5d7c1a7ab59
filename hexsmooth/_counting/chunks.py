"""Spread work over the chunks of dask arrays, and merge the results in a tree."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._common import Array, T
from .._input.columns import is_lazy
from .._input.points import Points
from .._progress import progress

FAN_IN = 8  # results merged by one task, which bounds how many are held at once


def fold(points: Points, work: Callable[[Points], T], merge: Callable[[T, T], T]) -> T:
    """Do the work on all the points: at once, or chunk by chunk."""
    if not points.lazy:
        return work(points)
    from dask.callbacks import Callback  # an extra

    planned = plan(points, work, merge)
    # A distributed scheduler has a dashboard instead, and calls no callback.
    with (
        progress(len(planned.dask), "tasks") as advance,
        Callback(posttask=lambda *_: advance(1)),
    ):
        result: T = planned.compute()
    return result


def plan(
    points: Points, work: Callable[[Points], T], merge: Callable[[T, T], T]
) -> Any:
    """Give a dask Delayed for the work on each chunk, merged."""
    import dask.array  # an extra

    lazy: Any = next(filter(is_lazy, points.columns.values()))
    sizes, parts = lazy.chunks[0], {}
    for name, values in points.columns.items():
        column = dask.array.asanyarray(values)
        if not np.isnan([*sizes, *column.shape]).any():
            column = column.rechunk((sizes,))
        elif column.numblocks[0] != len(sizes):
            raise ValueError(
                f"{name} has {column.numblocks[0]} chunks where other columns have "
                f"{len(sizes)}, and their sizes are unknown; call "
                "compute_chunk_sizes() on the dask arrays first"
            )
        # Optimising each column alone would compute their common source twice.
        parts[name] = column.to_delayed(optimize_graph=False)
    starts = np.nan_to_num(np.cumsum([0, *sizes[:-1]])).astype(int).tolist()
    # Bound in a partial, so that dask does not take the dataclasses apart.
    task = dask.delayed(
        functools.partial(_on_chunk, work, replace(points, columns={}, watched=False))
    )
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


def _on_chunk(
    work: Callable[[Points], T], bare: Points, columns: dict[str, Array], start: int
) -> T:
    chunk = replace(bare, shape=columns["x"].shape, start=start)
    return work(chunk.with_columns(**columns))
