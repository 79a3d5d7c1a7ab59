"""The explorer's data: a histogram for each weighting, data set and gridsize."""

import functools
import operator
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays.frames import is_dask_series, load_series
from .._arrays.groups import factorize
from .._arrays.inputs import gather, look_up
from .._common import Array
from .._lattice.grid import HexGrid, locate, steps
from .._numerics import counting
from .._numerics.columns import is_lazy, read_column, unwrap
from .._numerics.histogram import Histogram
from .._numerics.points import Points, flatten
from .._numerics.settings import PER_POINT, SIGMAS, Blur


def loaded(given: dict[str, Any]) -> dict[str, Any]:
    """Load the columns of a dask DataFrame, whose rows have no lasting numbers."""
    several = given["weights"] if isinstance(given["weights"], Mapping) else {}
    names = ("x", "y", "C", "weights", "by", "labels", "highlight", "rho", *SIGMAS)
    columns = {k: look_up(k, given[k], given.get("data")) for k in names if k in given}
    for n, value in enumerate(several.values()):
        columns[f"weights {n}"] = look_up("weights", value, given.get("data"))
    if not any(map(is_dask_series, columns.values())):
        return given
    columns = load_series(columns)
    if several:
        columns["weights"] = {
            k: columns.pop(f"weights {n}") for n, k in enumerate(several)
        }
    return given | columns


class Views:
    """Everything that the controls choose between, binned once and kept."""

    def __init__(self, first: Histogram, given: dict[str, Any]) -> None:
        self._first = self._all = first
        points = first.points
        self.weighting = self.dataset = 0
        self.weightings: dict[str, Any] = {}
        self.datasets: Array = np.empty(0)

        def column(name: str, value: Any) -> Any:
            beside = {"x": given["x"], "y": given["y"], name: value}
            return gather(beside, given.get("data"))[0][name]

        if isinstance(given["weights"], Mapping):
            for name, value in given["weights"].items():
                if value is not None:
                    value = read_column("weights", column("weights", value))[0]
                    value = (
                        value if value.ndim else np.broadcast_to(value, points.shape)
                    )
                self.weightings[str(name)] = points.with_columns(weights=value)
        if given["by"] is not None:
            groups = factorize(column("by", given["by"]))
            self.datasets = groups.labels
            self._codes = flatten("by", groups.codes, points.shape)
        self.labels = self.highlight = None
        if given["labels"] is not None:
            labels = unwrap(column("labels", given["labels"]))[0]
            if np.ma.is_masked(labels):
                labels = np.array(labels.tolist(), object)  # None where masked
            if not (is_lazy(labels) or isinstance(labels, np.ndarray)):
                labels = np.asarray(labels, object)
            self.labels = flatten("labels", labels, points.shape)
        if given["highlight"] is not None:
            mask = read_column("highlight", column("highlight", given["highlight"]))[0]
            mask = flatten("highlight", mask, points.shape)
            if (wrong := (mask != 0) & (mask != 1) & (mask == mask)).any():
                raise ValueError(
                    f"highlight holds {np.asarray(mask[wrong])[0]:g}; give True or "
                    "False for each point"
                )
            self.highlight = mask == 1

        # Sliders run to an eighth of the data's width, or to twice their start.
        start = first.blur.widths(first.grid)
        width = np.multiply(first.core.shape, steps(first.grid))
        self.widest = np.maximum(width / 8, np.multiply(start, 2))
        self._kept: dict[tuple[int, int], Histogram] = {}

    def set_gridsize(self, count: int) -> None:
        """Lay a new lattice over the same range."""
        first, size = self._first, self._first.layout.gridsize
        wanted = (
            count
            if isinstance(size, int)
            else (count, max(round(count * size[1] / size[0]), 1))
        )
        if wanted != self._all.layout.gridsize:
            layout = replace(first.layout, gridsize=wanted)
            self._all = Histogram(
                first.points, layout, first.blur, first.reducer, first.density
            )
            self._kept.clear()

    def histogram(self, widths: list[float]) -> Histogram:
        """The chosen view, with sigmas in data units."""
        key, whole = (self.weighting, self.dataset), self._all
        if key not in self._kept:
            chosen = whole
            if self.weighting or len(self.datasets):
                points = [*self.weightings.values(), whole.points][self.weighting]
                if len(self.datasets):
                    points = points.where(self._codes == self.dataset)
                chosen = whole.with_points(points, whole.blur)
            if (
                whole.blur.method != "exact"
            ):  # so that no slider goes back to the points
                chosen.sources(self._blur(list(self.widest)))
            self._kept[key] = chosen
        return self._kept[key].with_blur(self._blur(widths))

    def gridsize_for(self, shown: Histogram) -> Any:
        """The gridsize that would give a new call the same lattice, if one would."""
        layout = self._all.layout
        if (
            layout.grid
            or layout.aspect
            or shown.place(layout, shown.blur)[0] != shown.grid
        ):
            return None
        return layout.gridsize

    def highlighted(self, shown: Histogram) -> tuple[Array, Array]:
        """The cells (u, v) that hold a highlighted point."""
        points = shown.points.where(self.highlight).with_columns(C=None)
        window = shown.core
        work = functools.partial(
            counting.count, grid=shown.grid, window=window, statistic="count"
        )
        i, j = np.nonzero(points.fold(work, counting.merge)["count"][0])
        return i + window.u0, j + window.v0

    def _blur(self, widths: list[float]) -> Blur:
        blur, unit = self._all.blur, self._all.blur.unit(self._all.grid)
        x, y = (
            PER_POINT if sigma == PER_POINT else float(width / one)
            for sigma, width, one in zip(blur.sigma, widths, unit, strict=True)
        )
        return replace(blur, sigma=(x, y), chosen=(False, False))


def members(shown: Histogram, cell: tuple[int, int]) -> tuple[Array, Array]:
    """The row positions and the weights of the points in a cell (u, v)."""
    work = functools.partial(_members, grid=shown.grid, cell=cell)
    found = np.concatenate(
        [np.empty((2, 0)), *shown.points.fold(work, operator.add)], axis=1
    )
    return found[0].astype(np.intp), found[1]


def _members(points: Points, grid: HexGrid, cell: tuple[int, int]) -> list[Array]:
    found = []
    for block in points.blocks(rows=True):
        with np.errstate(all="ignore"):  # far outliers overflow, and match no cell
            u, v = locate(grid, block["x"], block["y"])
        inside = (u == cell[0]) & (v == cell[1])
        weights = (
            block["weights"][inside] if "weights" in block else np.ones(inside.sum())
        )
        found.append(np.array([block["row"][inside], weights]))
    return found
