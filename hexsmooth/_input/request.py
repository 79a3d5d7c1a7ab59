"""The request: what a caller said, checked and in the lattice's units.

None stands for what is left to be chosen.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from .._common import Array, CannotBin, pair
from .._lattice.grid import HexGrid
from .arguments import Table
from .columns import Measures
from .labels import Labels

RULES = ("scott", "cv")
METHODS = ("center", "average", "exact", "subcell")
SIGMAS = ("sigma_x", "sigma_y")
Widths = tuple[float | str | None, float | str | None]  # each a number or a rule

# Reducers that can be built up block by block, and so chunk by chunk.
REDUCERS = {
    "mean": (np.mean, np.nanmean, np.average),
    "sum": (np.sum, np.nansum, sum, math.fsum),
    "max": (np.max, np.amax, np.nanmax, max),
    "min": (np.min, np.amin, np.nanmin, min),
    "len": (len, np.size),
    "std": (np.std, np.nanstd),
    "var": (np.var, np.nanvar),
}


def overridden(old: Widths, new: Widths) -> Widths:
    """Take each new sigma, and the old one where there is none."""
    return pair(a if b is None else b for a, b in zip(old, new, strict=True))


@dataclass(frozen=True)
class Projection:
    """The way from the caller's x and y to the plane in which they are binned."""

    forward: Callable[[Array, Array], Array]  # gives rows (x, y)
    names: tuple[str, str]  # for each axis; empty where it stays as it is
    # For limits in data units; None if each projected coordinate depends on both.
    of_box: Callable[[Array], Array] | None = None


@dataclass(frozen=True)
class LatticeRequest:
    """What was said about the lattice."""

    gridsize: int | tuple[int, int] | None
    extent: Array | None  # [[xmin, ymin], [xmax, ymax]], scaled; infinite where open
    orientation: str
    grid: HexGrid | None
    regular: bool | None


@dataclass(frozen=True)
class BlurRequest:
    """What was said about the blur. Points with sigmas of their own have 1 here."""

    sigma: Widths
    rho: float | None
    method: str | None
    in_sides: bool
    bounds: Array | None  # like an extent
    adjust: float = 1.0  # the factor on the sigmas that are chosen


@dataclass(frozen=True)
class Statistic:
    """What the cells are to hold."""

    name: str = "count"  # or one of REDUCERS, or "other"
    reducer: Callable[[list[float]], float] | None = field(default=None, compare=False)
    density: bool = False
    not_averaged: str = ""  # in a plan: what the results do that an average would spoil
    quantile: float | None = None  # in a plan with a blur: the share, if it gives one
    fewest: int = 0  # likewise: the values that it needs for that, if it needs several
    only_cells: bool = False  # whether a blur is to get no points, as on a page

    @property
    def kind(self) -> str:
        """How it is blurred: as a "total", a "mean" or a "spread"."""
        averaged = "spread" if self.name in ("std", "var") else "mean"
        return "total" if self.name in ("count", "sum", "len") else averaged

    @property
    def is_central(self) -> bool:
        """Whether it estimates a mean or a quantile of C at each place."""
        is_median = self.verb in ("median", "nanmedian")
        return self.name == "mean" or is_median or self.quantile is not None

    @property
    def needs_whole_cells(self) -> bool:
        """Whether a point cannot be shared among cells, as for a maximum."""
        return self.name in ("max", "min", "other")

    @property
    def stays_whole(self) -> bool:
        """Whether a blur would spoil it, as it turns a maximum into a mean."""
        return self.name in ("max", "min") or bool(self.not_averaged)

    @property
    def needs_full_cells(self) -> bool:
        """Whether it depends on how many values a cell holds, as far as we know."""
        return self.needs_whole_cells and not self.is_central

    @property
    def verb(self) -> str:
        """The reducer's name, for a message or a label."""
        return getattr(self.reducer, "__name__", repr(self.reducer))

    def reduce(self, values: list[float]) -> float:
        """Run the user's function; after a pickle, only a quantile is still known."""
        if self.reducer:
            return self.reducer(values)
        assert self.quantile
        return float(np.quantile(values, self.quantile))

    def refuse_chunks(self, lazy: bool) -> None:
        """Refuse to run a function of the user's on the cells of lazy points."""
        if self.name == "other" and lazy:
            raise CannotBin(
                f"reduce_C_function={self.verb} cannot be combined across dask chunks; "
                "use np.mean, np.sum, np.std, np.var, np.min, np.max or len, or the "
                "blurred cells of a quantile"
            )

    def __getstate__(self) -> dict[str, object]:
        """Leave out a reducer of the user's own: a lambda would not pickle."""
        return vars(self) | ({"reducer": None} if self.name == "other" else {})


@dataclass(frozen=True)
class Changes:
    """What `set_sigma` or a slider has asked for. The rest of the plan stays."""

    sigma: Widths = (None, None)
    method: str | None = None  # "exact", which a sigma for each point asks for
    gridsize: int | None = None
    keeps_support: bool = False  # as a slider does, whose steps are to be small changes


@dataclass(frozen=True)
class Request:
    """What the caller said, checked. No stage changes it."""

    lattice: LatticeRequest
    blur: BlurRequest
    statistic: Statistic
    labels: Labels = field(compare=False)
    auto: bool
    # As given, for lining up a later column with them.
    columns: Mapping[str, object] = field(compare=False)
    data: Table | None = field(compare=False)
    changes: Changes = Changes()

    @property
    def axes(self) -> Measures:
        """What x and y stand for."""
        return self.labels.axes

    @property
    def chooses(self) -> bool:
        """Whether anything is left to be chosen from a sample."""
        return self.auto or self.blur.method == "adaptive"

    @property
    def widths(self) -> Widths:
        """The last that was said of each sigma."""
        return overridden(self.blur.sigma, self.changes.sigma)
