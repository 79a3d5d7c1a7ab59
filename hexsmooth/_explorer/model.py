"""What an explorer can switch between: weightings, data sets and gridsizes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._blur.methods import KERNELS
from .._choosing.layout import place
from .._common import Array, pair
from .._counting.chunks import fold
from .._counting.count import count
from .._counting.tally import Tally
from .._input.call import COLUMNS, Call
from .._input.columns import Measure, is_lazy, read_column, unwrap
from .._input.dask_frames import is_dask_series, load_series
from .._input.groups import factorize
from .._input.keywords import Arguments
from .._input.options import SIGMAS, Statistic
from .._input.points import Points, flatten
from .._input.tables import line_up, look_up
from .._lattice.grid import steps
from .._pipeline import Result, run

OWN = ("by", "labels", "highlight")  # the arguments that only an explorer takes
COLORMAPS = ("viridis", "magma", "cividis", "Blues", "Greys")
_PER_DAY = {"days": 1, "hours": 24, "minutes": 1440, "seconds": 86_400}


def width_unit(axis: Measure, width: float) -> tuple[str, int]:
    """The unit in which to write a sigma, and how many of it make one of ours."""
    if axis.kind == "date":
        unit = next((name for name, n in _PER_DAY.items() if width * n >= 1), "seconds")
        return unit, _PER_DAY[unit]
    return "decades" if axis.scale == "log" else str(axis.units or ""), 1


def first_view(given: Arguments) -> tuple[Arguments, Arguments]:
    """Give an explorer's arguments ready for use, and those of its first picture."""
    if isinstance(given["weights"], Mapping) and not given["weights"]:
        raise ValueError(
            "weights={} has no weighting; name at least one, or leave it out"
        )
    given = _loaded(given)
    first = {name: value for name, value in given.items() if name not in OWN}
    if isinstance(given["weights"], Mapping):
        first["weights"] = next(iter(given["weights"].values()))
    return given, first


def _loaded(given: Arguments) -> Arguments:
    """Load the columns of a dask DataFrame, whose rows have no lasting numbers."""
    several = given["weights"] if isinstance(given["weights"], Mapping) else {}
    columns = {
        k: look_up(k, given[k], given.get("data"))
        for k in (*COLUMNS, *OWN)
        if k in given
    }
    for n, value in enumerate(several.values()):
        columns[f"weights {n}"] = look_up("weights", value, given.get("data"))
    if not any(map(is_dask_series, columns.values())):
        return given
    columns = load_series(columns)
    if several:
        columns["weights"] = {
            k: columns.pop(f"weights {n}") for n, k in enumerate(several)
        }
    return {**given, **columns}


class Model:
    """The choices, and the result for those that are made."""

    def __init__(self, first: Result, given: Arguments) -> None:
        self._first = self._whole = first
        self._kept: dict[tuple[int, int], Result] = {}
        self.weighting = self.dataset = 0
        self.weightings: dict[str, Points] = {}
        self.datasets: Array = np.empty(0)
        self.labels: Array | None = None
        self.highlight: Array | None = None
        call, points = first.call, first.call.points

        def column(name: str, value: Any) -> Any:
            beside = {"x": call.columns["x"], "y": call.columns["y"]}
            return line_up(beside | {name: look_up(name, value, call.data)})[name]

        if isinstance(given["weights"], Mapping):
            for name, value in given["weights"].items():
                if value is not None:
                    value = read_column("weights", column("weights", value))[0]
                self.weightings[str(name)] = points.with_columns(weights=value)
        if given["by"] is not None:
            groups = factorize(column("by", given["by"]))
            self.datasets = groups.labels
            self._codes = flatten("by", groups.codes, points.shape)
        if given["labels"] is not None:
            labels = unwrap(column("labels", given["labels"]))[0]
            if np.ma.is_masked(labels):
                labels = labels.tolist()  # None where masked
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
        grid, core = first.layout.grid, first.layout.core
        self.shared = np.array([name not in points.columns for name in SIGMAS])
        self.start = first.blur.widths(grid)
        self.widest = np.maximum(
            np.multiply(core.shape, steps(grid)) / 8, 2 * self.start
        )

    def set_gridsize(self, across: int) -> None:
        """Lay a new lattice over the same range."""
        call, size = self._first.call, self._first.call.lattice.gridsize
        wanted: int | tuple[int, int] = across
        if isinstance(size, tuple):
            wanted = across, max(round(across * size[1] / size[0]), 1)
        if wanted != self._whole.call.lattice.gridsize:
            lattice = replace(call.lattice, gridsize=wanted)
            call = replace(call, lattice=lattice, blur=self._first.blur)
            if "gridsize" in call.labels.attrs:  # where auto=True records its choice
                chosen = call.labels.with_attrs({"gridsize": np.ravel(wanted).tolist()})
                call = replace(call, labels=chosen)
            self._whole = run(replace(call, rules=(None, None)), self._first)
            self._kept.clear()

    def view(self, widths: Array) -> Result:
        """The chosen view, with sigmas in data units."""
        key, whole = (self.weighting, self.dataset), self._whole
        if key not in self._kept:
            call = self._chosen()
            if whole.blur.method in KERNELS:
                # Counted for the widest blur, so no slider goes back to the points.
                self._kept[key] = run(self._with(call, self.widest), whole)
            elif call.points is whole.call.points:
                self._kept[key] = replace(whole, call=call)
            else:
                self._kept[key] = run(self._with(call, widths), whole)
        kept = self._kept[key]
        if (call := self._with(kept.call, widths)).blur.sigma != kept.blur.sigma:
            self._kept[key] = run(call, kept)
        return self._kept[key]

    def recipe(self, shown: Result) -> tuple[int | tuple[int, int] | None, bool]:
        """A gridsize that gives this lattice, and whether that takes all rows."""
        call, core = self._whole.call, self._whole.layout.core
        if call.lattice.grid:
            return None, False
        sharp = replace(call.blur, sigma=(0, 0))
        counts = call.lattice.gridsize, pair(n // 2 for n in core.shape)
        for source, blur in ((shown, shown.blur), (self._whole, sharp)):
            for gridsize in counts:
                lattice = replace(call.lattice, gridsize=gridsize, aspect=None)
                asked = replace(call, lattice=lattice, blur=blur, rules=(None, None))
                if place(asked, source.survey.summary).grid == shown.layout.grid:
                    return gridsize, blur is sharp
        return None, False

    def title(self, shown: Result) -> str:
        """Say how many points are shown."""
        size = shown.survey.summary.size
        return f"{size:,} point{'s' * (size != 1)}"

    def highlighted(self, shown: Result) -> tuple[Array, Array]:
        """The cells (u, v) that hold a highlighted point."""
        grid, window = shown.layout.grid, shown.layout.core
        points = shown.survey.points.where(self.highlight)
        tally = fold(points, partial(count, grid, window, Statistic()), Tally.merge)
        i, j = np.nonzero(tally.sums["reach"][0])
        return i + window.u0, j + window.v0

    def _chosen(self) -> Call:
        call, grid = self._whole.call, self._whole.layout.grid
        if self.weighting or len(self.datasets):
            points = [*self.weightings.values(), call.points][self.weighting]
            if len(self.datasets):
                points = points.where(self._codes == self.dataset)
            call = replace(
                call, points=points, lattice=replace(call.lattice, grid=grid)
            )
        if self.weightings and call.statistic == Statistic():
            name = list(self.weightings)[self.weighting]
            call = replace(call, labels=call.labels.with_attrs({"long_name": name}))
        return call

    def _with(self, call: Call, widths: Array) -> Call:
        blur, grid = self._whole.blur, self._whole.layout.grid
        sigma = np.where(self.shared, widths / blur.unit(grid), blur.sigma)
        blur = replace(blur, sigma=pair(sigma.tolist()), chosen=(False, False))
        return replace(call, blur=blur, rules=(None, None))
