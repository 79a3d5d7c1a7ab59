"""The points of one call, served in clean, cache-sized blocks."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._common import Array, CannotBin, Pair
from .._lattice.boxes import in_box
from .._lattice.grid import scaled
from .._progress import progress
from .columns import Measures, as_floats, is_lazy, wrapped
from .groups import Groups
from .request import SIGMAS

BLOCK = 48_000  # rows: enough to hide Python's overhead, few enough for the cache


class Block(dict[str, Array]):
    """Some rows, as float64 columns."""

    @functools.cached_property
    def ends(self) -> dict[str, Pair]:
        """The least and the most of each column, which also reveal any NaN or inf."""
        return {name: (column.min(), column.max()) for name, column in self.items()}

    def within(self, box: Array) -> "Block":
        """Keep the rows whose x and y lie in a box."""
        rows = np.flatnonzero(in_box(self["x"], self["y"], box))
        return Block((name, column.take(rows)) for name, column in self.items())

    def without_missing(self) -> "Block":
        """Drop the rows that have NaN or inf in any column."""
        gaps = [k for k, ends in self.ends.items() if not all(map(math.isfinite, ends))]
        if not gaps:
            return self
        keep = np.logical_and.reduce([np.isfinite(self[name]) for name in gaps])
        return Block((name, column[keep]) for name, column in self.items())


@dataclass(frozen=True)
class Points:
    """Flat columns of one length: x, y, and any of C, weights, by, sigmas and rho.

    The columns are the caller's own arrays where possible, and are only read.
    """

    columns: Mapping[str, Array]
    axes: Measures
    shape: tuple[int, ...]  # of x, before it was flattened
    layers: int = 1  # the number of groups that the "by" column counts through
    groups: int = 1  # the same, also where they are chosen for as one layer
    rows: Array | None = None  # the only ones to read, of columns in memory
    start: int = 0  # the position of the first row, in a chunk of a dask array
    complete: bool = False  # a promise that no value is missing or invalid
    inside: bool = False  # a promise that all lie in the window they are counted on
    near: Array | None = None  # a scaled box, outside which points are left out
    watched: bool = True  # whether a slow pass shows a progress bar
    project: Callable[[Array, Array], Array] | None = None  # to rows (x, y)
    strata: Array | None = None  # edges in C, which split each layer into several

    @property
    def lazy(self) -> bool:
        """Whether any column is a dask array."""
        return any(map(is_lazy, self.columns.values()))

    @property
    def size(self) -> int:
        """The number of rows in memory, with those that have a missing value."""
        return len(self.columns["x"] if self.rows is None else self.rows)

    def with_columns(self, **columns: Any) -> "Points":
        """Add or replace columns; None removes one."""
        merged = dict(self.columns)
        for name, column in columns.items():
            merged.pop(name, None)
            if column is not None and name == "weights" and not column.ndim:
                merged[name] = _repeated(float(as_floats(column)), merged["x"])
            elif column is not None:
                merged[name] = flatten(name, column, self.shape)
        return replace(self, columns=merged)

    def in_groups(self, groups: Groups, name: str) -> "Points":
        """Give each group a layer; an error calls their argument ``name``."""
        columns = {**self.columns, "by": flatten(name, groups.codes, self.shape)}
        count = max(len(groups.labels), 1)
        return replace(self, columns=columns, layers=count, groups=count)

    def where(self, keep: Any) -> "Points":
        """Keep some rows; in dask arrays, by a column that is missing in the others."""
        keep = np.ma.filled(keep, False) if np.ma.isMaskedArray(keep) else keep
        if not (self.lazy or is_lazy(keep)):
            rows = (
                np.flatnonzero(keep)
                if self.rows is None
                else self.rows[keep[self.rows]]
            )
            return replace(self, rows=rows)
        marks = np.where(keep, np.float32(0), np.float32("nan"))
        marks = marks + self.columns.get("keep", np.float32(0))
        return replace(self, columns={**self.columns, "keep": marks})

    def blocks(self, *, rows: bool = False, size: int = BLOCK) -> Iterator[Block]:
        """Yield float64 blocks of the complete rows, with x and y scaled."""
        total, size = self.size, min(size, BLOCK)
        with progress(total * self.watched) as advance:
            for start in range(0, total, size):
                if len((block := self._block(start, start + size, rows))["x"]):
                    yield block
                advance(size)

    def _block(self, start: int, stop: int, rows: bool) -> Block:
        part = slice(start, stop) if self.rows is None else self.rows[start:stop]
        block = Block((k, as_floats(c[part])) for k, c in self.columns.items())
        if self.project:
            with np.errstate(all="ignore"):  # what does not project is dropped
                block["x"], block["y"] = self.project(block["x"], block["y"]).T.copy()
        if rows:
            own = np.arange(len(block["x"])) + start if self.rows is None else part
            block["row"] = np.asarray(own) + self.start
        if not self.complete:
            block = block.without_missing()
            if len(block["x"]):
                self._check(block)
        for name, axis in zip("xy", self.axes, strict=True):
            if axis.scale == "log":
                block = Block(block | {name: scaled(block[name], "log")})
            elif axis.period:
                block = Block(block | {name: wrapped(block[name], axis)})
        block = block if self.near is None else block.within(self.near)
        return block if self.strata is None else self._in_strata(block, self.strata)

    def _in_strata(self, block: Block, edges: Array) -> Block:
        """Put each row in the layer of its stratum, and measure C from its edge."""
        stratum = edges[1:-1].searchsorted(block["C"], "right")
        layer = stratum * (self.layers // (len(edges) - 1)) + block.get("by", 0.0)
        return Block(block | {"by": layer, "C": block["C"] - edges[stratum]})

    def _check(self, block: Block) -> None:
        for name, axis in zip("xy", self.axes, strict=True):
            if axis.scale == "log" and (least := block.ends[name][0]) <= 0:
                raise CannotBin(
                    f"{name} holds {least:g}, which a log axis cannot show; leave out "
                    f"values ≤ 0 or use {name}scale='linear'"
                )
        for name in ("sigma_x", "sigma_y"):
            if name in block and (least := block.ends[name][0]) < 0:
                raise CannotBin(f"{name} holds {least:g}; a sigma must be 0 or more")
        if "rho" in block and (most := max(block.ends["rho"], key=abs)) ** 2 >= 1:
            raise CannotBin(f"rho holds {most:g}; it must be above -1 and below 1")


def flatten(name: str, column: Any, shape: tuple[int, ...], like: str = "x") -> Any:
    """Flatten a column that must have the shape of another."""
    own, wanted = ([n for n in s if n != 1] for s in (column.shape, shape))
    unknown = np.isnan([*own, *wanted]).any()  # dask; checked in each chunk instead
    if own != wanted and name in SIGMAS and own == [2]:
        raise ValueError(
            f"{name} has shape {column.shape} but {like} has shape {shape}; give one "
            "width as sigma_x and the other as sigma_y, or one for each point"
        )
    if own != wanted and not unknown:
        raise ValueError(
            f"{name} has shape {column.shape} but {like} has shape {shape}; give "
            "them equal lengths"
        )
    if is_lazy(column) and max(column.numblocks[1:], default=1) > 1:
        # Whole rows in each chunk, or flattening would make the chunks larger.
        by_rows = {0: "auto", **dict.fromkeys(range(1, column.ndim), -1)}
        size = math.prod(column.chunksize) * column.dtype.itemsize
        column = column.rechunk(by_rows, block_size_limit=size)
    return column if column.ndim == 1 else column.reshape(-1)


def _repeated(weight: float, like: Array) -> Array:
    """One weight for all, in a form that takes no memory."""
    if not math.isfinite(weight):
        raise ValueError(f"weights={weight} would drop every point; give a finite one")
    if is_lazy(like):  # whose size may be unknown
        return np.full_like(like, weight, dtype=float)
    return np.broadcast_to(weight, like.shape)
