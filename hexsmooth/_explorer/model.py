"""What an explorer can switch between: weightings, data sets and gridsizes."""

from collections.abc import Collection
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
from .._input.call import Call
from .._input.columns import Measure, is_lazy, read_column, unwrap
from .._input.groups import factorize
from .._input.options import SIGMAS, Statistic
from .._input.points import Points, flatten
from .._input.tables import line_up, look_up
from .._input.types import Values
from .._lattice.grid import steps
from .._pipeline import Result, run
from .arguments import ExplorerArguments

COLORMAPS = ("viridis", "magma", "cividis", "Blues", "Greys")
_PER_DAY = {"days": 1, "hours": 24, "minutes": 1440, "seconds": 86_400}


def width_unit(axis: Measure, width: float) -> tuple[str, int]:
    """The unit in which to write a sigma, and how many of it make one of ours."""
    if axis.kind == "date":
        unit = next((name for name, n in _PER_DAY.items() if width * n >= 1), "seconds")
        return unit, _PER_DAY[unit]
    return "decades" if axis.scale == "log" else str(axis.units or ""), 1


class Model:
    """The choices, and the result for those that are made."""

    def __init__(self, first: Result, given: ExplorerArguments) -> None:
        self._kept: dict[tuple[int, int], Result] = {}
        self.weighting = self.dataset = 0
        call, points = first.call, first.call.points
        self.weightings = {
            str(name): _with_weights(call, weights)
            for name, weights in given.weightings.items()
        }
        self.datasets: Array = np.empty(0)
        if given.by is not None:
            groups = factorize(_lined_up(call, "by", given.by))
            self.datasets = groups.labels
            self._codes = flatten("by", groups.codes, points.shape)
        self.labels = None if given.labels is None else _read_labels(call, given.labels)
        self.highlight = None
        if given.highlight is not None:
            self.highlight = _read_highlight(call, given.highlight)

        self.shared = np.array([name not in points.columns for name in SIGMAS])
        self.start_from(first)

    def start_from(self, first: Result) -> None:
        """Take a result of all data sets as the one that the sliders start at."""
        self.first = self._whole = first
        self._kept.clear()
        # Sliders run to an eighth of the data's width, or to twice their start.
        grid, core = first.layout.grid, first.layout.core
        self.start = first.blur.widths(grid)
        self.widest = np.maximum(
            np.multiply(core.shape, steps(grid)) / 8, 2 * self.start
        )

    def as_given(self, widths: Array, moved: Collection[str]) -> Result:
        """The result of all data sets, as if the moved sliders had been given."""
        whole, unset = self._whole, self._whole.call.unset
        kept = np.array([name in moved for name in SIGMAS])
        sigma = np.where(
            kept, widths / whole.blur.unit(whole.layout.grid), whole.blur.sigma
        )
        unset = replace(
            unset,
            sigma=pair((unset.sigma & ~kept).tolist()),
            gridsize=unset.gridsize and "gridsize" not in moved,
        )
        both = zip(kept, self.first.call.rules, strict=True)
        rules = pair(None if given else rule for given, rule in both)
        call = replace(whole.call, unset=unset, rules=rules)
        return replace(
            whole, call=call, blur=replace(whole.blur, sigma=pair(sigma.tolist()))
        )

    def set_gridsize(self, across: int) -> None:
        """Lay a new lattice over the same range."""
        call, size = self.first.call, self.first.call.lattice.gridsize
        wanted: int | tuple[int, int] = across
        if isinstance(size, tuple):
            wanted = across, max(round(across * size[1] / size[0]), 1)
        if wanted != self._whole.call.lattice.gridsize:
            lattice = replace(call.lattice, gridsize=wanted)
            call = replace(call, lattice=lattice, blur=self.first.blur)
            if "gridsize" in call.labels.attrs:  # where auto=True records its choice
                chosen = call.labels.with_attrs({"gridsize": np.ravel(wanted).tolist()})
                call = replace(call, labels=chosen)
            self._whole = run(replace(call, rules=(None, None)), self.first)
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
        chosen = blur.chosen if np.array_equal(widths, self.start) else (False, False)
        blur = replace(blur, sigma=pair(sigma.tolist()), chosen=chosen)
        return replace(call, blur=blur, rules=(None, None))


def _lined_up(call: Call, name: str, value: Values) -> Any:
    """Find a further column, with its rows in the order of the points."""
    beside = {"x": call.columns["x"], "y": call.columns["y"]}
    return line_up(beside | {name: look_up(name, value, call.data)})[name]


def _with_weights(call: Call, weights: Values | None) -> Points:
    if weights is None:
        return call.points.with_columns(weights=None)
    column, _ = read_column("weights", _lined_up(call, "weights", weights))
    return call.points.with_columns(weights=column)


def _read_labels(call: Call, given: Values) -> Array:
    labels = unwrap(_lined_up(call, "labels", given))[0]
    if np.ma.is_masked(labels):
        labels = labels.tolist()  # None where masked
    if not (is_lazy(labels) or isinstance(labels, np.ndarray)):
        labels = np.asarray(labels, object)
    flat: Array = flatten("labels", labels, call.points.shape)
    return flat


def _read_highlight(call: Call, given: Values) -> Array:
    mask, _ = read_column("highlight", _lined_up(call, "highlight", given))
    mask = flatten("highlight", mask, call.points.shape)
    if (wrong := (mask != 0) & (mask != 1) & (mask == mask)).any():
        raise ValueError(
            f"highlight holds {np.asarray(mask[wrong])[0]:g}; give True or False for "
            "each point"
        )
    chosen: Array = mask == 1
    return chosen
