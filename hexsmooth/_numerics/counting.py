"""Count points into cells, and reduce their C values."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._common import Array
from .._lattice.grid import HexGrid, locate, to_scaled
from .._lattice.window import Window
from .bins import Bins, divide
from .points import Points

Tally: TypeAlias = dict[str, Array]

# Reducers that can be built up block by block, and so chunk by chunk.
_KNOWN = {
    "mean": (np.mean, np.nanmean, np.average),
    "sum": (np.sum, np.nansum, sum, math.fsum),
    "max": (np.max, np.amax, np.nanmax, max),
    "min": (np.min, np.amin, np.nanmin, min),
    "len": (len, np.size),
    "std": (np.std, np.nanstd),
    "var": (np.var, np.nanvar),
}
KINDS = {
    "count": "total",
    "sum": "total",
    "len": "total",
    "std": "spread",
    "var": "spread",
}
_MERGE = {"max": np.maximum, "min": np.minimum}
_EMPTY = {"max": -np.inf, "min": np.inf, "other": np.nan}
_INTEGERS = np.float64(1.5 * 2**52)
_GUARD = 4  # steps around the window, where the points outside it are put


def statistic_of(points: Points, reducer: Any) -> str:
    """Name what the cells hold: count, one of the known reducers, or other."""
    if "C" not in points.columns:
        return "count"
    if not callable(reducer):
        raise TypeError(
            f"reduce_C_function must be a function, such as np.mean, not {reducer!r}"
        )
    name = next((name for name, same in _KNOWN.items() if reducer in same), "other")
    if name == "other" and points.lazy:
        raise ValueError(
            f"reduce_C_function={name_of(reducer)} cannot be combined across dask "
            "chunks; use np.mean, np.sum, np.std, np.var, np.min, np.max or len"
        )
    return name


def name_of(reducer: Any) -> str:
    """Name a reducer for a message or a label."""
    return getattr(reducer, "__name__", repr(reducer))


def amounts(block: dict[str, Array], statistic: str) -> dict[str, Array]:
    """Say what each point adds to its cell, besides 1 to the count."""
    adds = (
        {"weight": block["weights"]}
        if "weights" in block and statistic != "len"
        else {}
    )
    if adds and KINDS.get(statistic) != "total" and adds["weight"].min() < 0:
        raise ValueError(
            f"weights holds {adds['weight'].min():g}; to average C, weights must be "
            "0 or more"
        )
    if statistic in ("sum", "mean"):
        adds["sum"] = block["C"] * adds["weight"] if adds else block["C"]
    elif KINDS.get(statistic) == "spread":
        gap = block["C"] - block.get("pivot", 0.0)
        adds["gap"] = gap * adds["weight"] if adds else gap
        adds["scatter"] = gap * adds["gap"]
    elif statistic not in KINDS:
        adds[statistic] = block["C"]
    return adds


def empty_tally(points: Points, window: Window, statistic: str) -> Tally:
    """Make the flat arrays that `amounts` are added to."""
    names = ["count", *amounts(dict.fromkeys(points.columns, np.zeros(1)), statistic)]
    size = points.layers * math.prod(window.shape)
    return {name: np.full(size, _EMPTY.get(name, 0.0)) for name in names}


def count(
    points: Points,
    grid: HexGrid,
    window: Window,
    statistic: str,
    reducer: Callable[..., Any] | None = None,
    *,
    clip: bool = True,
) -> Tally:
    """Tally the points on a window; ``clip=False`` promises that all lie in it."""
    outer = window.grow(_GUARD, _GUARD)
    x_ends, y_ends = to_scaled(grid, *window.grow(2, 2).ends)
    rows, columns = outer.shape
    tally = empty_tally(points, outer, statistic)
    kept, pivot = [], np.full(len(tally["count"]) * ("gap" in tally), np.nan)
    for block in points.blocks():
        x, y = block["x"], block["y"]
        if clip:  # before any arithmetic, which far outliers would overflow
            x, y = x.clip(*x_ends), y.clip(*y_ends)
        u, v = locate(grid, x, y)
        if "by" in block:
            u += block["by"] * rows
        u *= columns
        u += v
        # From 2**52 up, a float's bits count like an integer: quicker than a cast.
        u += _INTEGERS - (outer.u0 * columns + outer.v0)
        index = u.view(np.int64)
        index -= _INTEGERS.view(np.int64)
        np.add.at(tally["count"], index, 1.0)
        if len(pivot):  # one of a cell's own values, so that no offset cancels
            new = np.isnan(pivot[index]) & (block.get("weights", 1) > 0)
            pivot[index[new]] = block["C"][new]
            block["pivot"] = np.nan_to_num(pivot[index])
        for name, amount in amounts(block, statistic).items():
            if name == "other":
                inside = window.holds(index // columns % rows + outer.u0, v)
                kept.append((index[inside], amount[inside]))
            else:
                _MERGE.get(name, np.add).at(tally[name], index, amount)
    if kept and reducer:
        cells, values = map(np.concatenate, zip(*kept, strict=True))
        _reduce_each(cells, values, reducer, tally["other"])
    tally = centred(tally, pivot)
    tally = {name: a.reshape(points.layers, rows, columns) for name, a in tally.items()}
    total = tally.get("weight", tally["count"]).sum(axis=(1, 2), keepdims=True)
    return {"total": total} | {n: outer.move(a, window) for n, a in tally.items()}


def centred(tally: Tally, pivot: Array | float) -> Tally:
    """Turn any sums about a pivot into a mean, and the sum of squares about it."""
    if "gap" not in tally:
        return tally
    tally = dict(tally)
    gap = tally.pop("gap")
    shift = np.nan_to_num(divide(gap, tally.get("weight", tally["count"])))
    return tally | {
        "centre": np.nan_to_num(pivot + shift),
        "scatter": tally["scatter"] - gap * shift,
    }


def _reduce_each(
    cells: Array, values: Array, reducer: Callable[..., Any], out: Array
) -> None:
    order = np.argsort(cells, kind="stable")
    filled, starts = np.unique(cells[order], return_index=True)
    for cell, group in zip(filled, np.split(values[order], starts[1:]), strict=False):
        # A list, because reducers written for Axes.hexbin get one.
        result = reducer(group.tolist())
        if np.size(result) != 1:
            raise ValueError(
                f"reduce_C_function={name_of(reducer)} gave {np.size(result)} values "
                "for one cell; it must give one number"
            )
        out[cell] = np.ravel(result)[0]


def merge(a: Tally, b: Tally) -> Tally:
    """Combine the tallies of two chunks."""
    both = {name: _MERGE.get(name, np.add)(a[name], b[name]) for name in a}
    if "centre" in both:
        name = "weight" if "weight" in both else "count"
        gap, share = (
            b["centre"] - a["centre"],
            np.nan_to_num(divide(b[name], both[name])),
        )
        both["centre"] = a["centre"] + gap * share
        both["scatter"] += gap * a[name] * share * gap
    return both


def to_bins(
    tally: Tally, grid: HexGrid, window: Window, statistic: str, density: bool
) -> Bins:
    """Turn a tally into the values that were asked for."""
    number = tally["count"]
    weight = tally.get("weight", number)
    if density:
        total = tally["total"]
        if (total < 0).any() or weight[total.ravel() == 0].any():
            raise ValueError(
                f"weights add up to {total.min():g}; density=True needs more than 0"
            )
        scale = np.where(total > 0, total, 1) * grid.cell_area
        return Bins(grid, window, weight / scale, number)
    if KINDS.get(statistic) == "total":
        return Bins(grid, window, tally.get("sum", weight), number)
    if KINDS.get(statistic) == "spread":
        power, mean = (
            1 + (statistic == "std"),
            np.where(weight > 0, tally["centre"], np.nan),
        )
        values = divide(tally["scatter"], weight).clip(0) ** (1 / power)
        return Bins(grid, window, values, number, weight, mean=mean, power=power)
    if statistic == "mean":
        return Bins(grid, window, divide(tally["sum"], weight), number, weight)
    known = (weight > 0) & np.isfinite(tally[statistic])
    values = np.where(known, tally[statistic], np.nan)
    return Bins(grid, window, values, number, weight * known)
