"""Which points lie in a cell, which blur into it, and what they are called."""

import operator
import re
import textwrap
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._blur.kernel import KERNEL_RADIUS
from .._common import Array, warn
from .._counting.chunks import fold
from .._input.columns import is_lazy, period_ends, unwrap
from .._input.points import Block, Points, flatten
from .._input.request import SIGMAS
from .._lattice.grid import HexGrid, locate, to_scaled
from .._lattice.periods import periods_of
from .._lattice.window import Window
from .._pipeline import Result

_LOOKED_AT = 100  # labels
# With quotes, since "[Na+]" is a molecule and "[0, 5]" an interval.
_LIST_OF_TEXTS = re.compile(r"""\[['"].*['"]\]""", re.DOTALL)
_NEARBY = 40  # points that are kept
_MOST = 0.9  # of the blurred value, which the listed points give


class _Several(tuple[Any, ...]):
    """The labels of one point. A plain tuple is one label, as in pandas."""

    __slots__ = ()


def read_labels(given: Any, shape: tuple[int, ...]) -> Array:
    """Give a flat array with one entry for each point."""
    labels = unwrap(given)[0]
    if np.ma.is_masked(labels):
        labels = labels.tolist()  # None where masked
    if not (is_lazy(labels) or isinstance(labels, np.ndarray)):
        labels = np.asarray(labels, object)
    if labels.shape[:-1] == shape and labels.shape[-1] != 1:  # lists of one length
        rows = np.asarray(labels).reshape(-1, labels.shape[-1])
        return np.fromiter(map(_entry, rows), object, len(rows))
    flat: Array = flatten("labels", labels, shape)
    if not is_lazy(flat):
        _warn_of_lists_as_text(flat)
    return flat


def _warn_of_lists_as_text(labels: Array) -> None:
    """A table that is saved as CSV turns its lists into text, which is one label."""
    texts = [label for label in labels[:_LOOKED_AT] if isinstance(label, str)]
    filled = [text for text in texts if text != "[]"]
    if filled and all(map(_LIST_OF_TEXTS.fullmatch, filled)):
        warn(
            f"labels such as {textwrap.shorten(filled[0], 40)} look like lists that "
            "were saved as text, and are shown whole; to count each item, import ast "
            'and pass labels=column.map(ast.literal_eval, na_action="ignore")'
        )


def hashable(labels: Array) -> Array:
    """Give the labels in a form in which equal lists can be found."""
    labels = np.asarray(labels)
    if labels.dtype != object:
        return labels
    return np.fromiter(map(_entry, labels), object, len(labels))


def with_names(table: pd.DataFrame, labels: Array) -> pd.DataFrame:
    """Repeat each row of a table for each label at its ``row``, which is its name."""
    entries = np.asarray(labels[table["row"].to_numpy(np.intp)])
    names = pd.Series([_names(_entry(entry)) for entry in entries], table.index, object)
    return table.assign(name=names.to_numpy()).explode("name")


def _entry(label: Any) -> Any:
    if isinstance(label, set | frozenset):
        label = sorted(label, key=str)
    return _Several(label) if isinstance(label, list | np.ndarray) else label


def _names(entry: Any) -> list[str]:
    several = entry if isinstance(entry, _Several) else [entry]
    names = (str(label) for label in several if pd.isna(label) is not True)
    return list(dict.fromkeys(names)) or ["(no label)"]


@dataclass(frozen=True)
class Contents:
    """Tables with the columns row, x, y, weight, C and gift: what it gives the cell."""

    inside: pd.DataFrame  # in the order of the rows
    nearby: pd.DataFrame  # the largest gift first


def contents(shown: Result, cell: tuple[int, int]) -> Contents:
    """Find the points of a cell (u, v), and those that give it most of the rest."""
    grid, blur = shown.plan.layout.grid, shown.plan.blur
    work = partial(_gifts, grid, blur.widths(grid), blur.rho, cell)
    parts = fold(shown.points.points, work, operator.add)
    total = sum(part[1] for part in parts)
    rows = np.hstack([np.empty((7, 0)), *(part[0] for part in parts)])
    table = pd.DataFrame(
        rows.T, columns=["row", "x", "y", "weight", "C", "gift", "own"]
    )
    table = table.astype({"row": np.intp})
    inside = table[table["own"] == 1]
    nearby = table[table["own"] == 0].sort_values(
        "gift", ascending=False, kind="stable"
    )
    before = inside["gift"].sum() + nearby["gift"].cumsum() - nearby["gift"]
    return Contents(inside, nearby[before < _MOST * total][:_NEARBY])


def _gifts(
    grid: HexGrid, sigma: Array, rho: float, cell: tuple[int, int], points: Points
) -> list[tuple[Array, float]]:
    centre = to_scaled(grid, *np.array(cell))
    periods = periods_of(grid, period_ends(points.axes))
    sides, found = (grid.size_x, grid.size_y), []
    for whole in points.blocks(rows=True):
        block = Block(whole)
        for i, (name, axis) in enumerate(zip("xy", points.axes, strict=True)):
            gap = block[name] - centre[i]
            if axis.period:
                length = axis.period[1] - axis.period[0]
                gap -= length * np.rint(gap / length)
            block[f"gap {name}"] = gap
            radius = (
                KERNEL_RADIUS * sigma[i] * block.get(SIGMAS[i], 1) + 1.01 * sides[i]
            )
            near = np.flatnonzero(np.abs(gap) <= radius)
            block = Block((key, column[near]) for key, column in block.items())
        x, y = block["x"], block["y"]
        u, v = periods.fold(*locate(grid, x, y))
        own = (u == cell[0]) & (v == cell[1])
        # A Gaussian as wide as the blur and the hexagon together will do to rank by.
        sx, sy = (sigma[i] * block.get(SIGMAS[i], 1) for i in (0, 1))
        xx, yy = sx**2 + 5 / 24 * sides[0] ** 2, sy**2 + 5 / 24 * sides[1] ** 2
        xy, a, b = block.get("rho", rho) * sx * sy, block["gap x"], block["gap y"]
        det = xx * yy - xy**2
        gift = np.exp(-(yy * a**2 - 2 * xy * a * b + xx * b**2) / (2 * det)) / np.sqrt(
            det
        )
        weight = block.get("weights", np.ones(len(x)))
        gift *= np.abs(weight) * (own | sigma.any())
        keep = own.copy()
        keep[np.argsort(-gift * ~own)[:_NEARBY]] = True
        C = block.get("C", np.full(len(x), np.nan))
        rows = np.array([block["row"], x, y, weight, C, gift, own])
        found.append((rows[:, keep & (own | (gift > 0))], float(gift.sum())))
    return found


def by_label(points: pd.DataFrame, labels: Array) -> pd.DataFrame:
    """Merge some of `Contents` into a row for each label, with its mean of C."""
    table = with_names(points, labels)
    table["C"] *= table["weight"]
    merged = _summed(table, "name")
    return merged.assign(C=merged["C"] / merged["weight"])


def entries(shown: Result, window: Window, labels: Array) -> pd.DataFrame:
    """What each cell holds, the heaviest first: a row for each label in it.

    The columns are cell (its position in an array on the window), name, weight, and C
    (the weighted mean, or NaN).
    """
    codes, distinct = pd.factorize(hashable(labels), use_na_sentinel=False)
    work = partial(_entries_of_blocks, shown.plan.layout.grid, window, codes)
    empty = pd.DataFrame(columns=["cell", "row", "weight", "C"], dtype=float)
    table = pd.concat(fold(shown.points.points, work, operator.add) or [empty])
    table = _summed(with_names(table, np.asarray(distinct)), "cell", "name")
    table["C"] /= table["weight"]
    return table.sort_values(["cell", "weight"], ascending=[True, False], kind="stable")


def _entries_of_blocks(
    grid: HexGrid, window: Window, codes: Array, points: Points
) -> list[pd.DataFrame]:
    parts = []
    for block in points.blocks(rows=True):
        with np.errstate(all="ignore"):  # far outliers overflow, and match no cell
            u, v = locate(grid, block["x"], block["y"])
            cell = (u - window.u0) * window.shape[1] + v - window.v0
        weight = block.get("weights", np.ones(len(u)))
        table = {"cell": cell, "row": codes[block["row"]], "weight": weight}
        table["C"] = weight * block.get("C", np.nan)
        parts.append(_summed(pd.DataFrame(table)[window.holds(u, v)], "cell", "row"))
    return parts


def _summed(table: pd.DataFrame, *keys: str) -> pd.DataFrame:
    groups = table.groupby(list(keys), sort=False, as_index=False)
    amounts = [name for name in ("weight", "gift", "C") if name in table]
    return groups[amounts].sum(min_count=1)
