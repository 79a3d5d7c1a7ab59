"""What an explorer can switch between: weightings, data sets and gridsizes."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._choosing.frame import Frame
from .._choosing.layout import LatticeSpec, place
from .._choosing.make_plan import choose
from .._common import Array, pair
from .._counting.chunks import fold
from .._counting.survey import Survey
from .._counting.tally import Tally, count
from .._input.arguments import Values
from .._input.columns import read_column
from .._input.groups import factorize
from .._input.points import Points, flatten
from .._input.request import SIGMAS, Changes, Request, Statistic
from .._input.tables import line_up, look_up
from .._lattice.grid import steps
from .._pipeline import Result
from .._pipeline import count as count_for
from .._plan import Plan
from .arguments import ExplorerArguments
from .contents import read_labels

COLORMAPS = ("viridis", "magma", "cividis", "Blues", "Greys")


class Model:
    """Turns the state of the controls into a request and its points."""

    def __init__(self, first: Result, given: ExplorerArguments) -> None:
        self._request, self._whole = first.request, first.points.later()
        self._parts: dict[tuple[int, int], Survey] = {}
        self.weighting = self.dataset = 0
        request, points = first.request, first.points.points
        self.weightings = {
            str(name): _with_weights(request, points, weights)
            for name, weights in given.weightings.items()
        }
        self.datasets: Array = np.empty(0)
        self.has_unlabelled_rows = False
        if given.by is not None:
            groups = factorize(_lined_up(request, "by", given.by))
            self.datasets = groups.labels
            self.has_unlabelled_rows = bool(np.ma.is_masked(groups.codes))
            self._codes = flatten("by", groups.codes, points.shape)
        self.labels = self.highlight = None
        if given.labels is not None:
            self.labels = read_labels(
                _lined_up(request, "labels", given.labels), points.shape
            )
        if given.highlight is not None:
            self.highlight = _read_highlight(request, points, given.highlight)
        self.shared = np.array([name not in points.columns for name in SIGMAS])

    def plan(self, frame: Frame, gridsize: int | None = None) -> Plan:
        """The plan of the call, for all data sets together."""
        return choose(
            replace(self._request, changes=Changes(gridsize=gridsize)),
            frame,
            self._whole,
        )

    def slider_ends(self, frame: Frame) -> tuple[Array, Array]:
        """Where the sigmas start; and an eighth of the data's width, or twice that."""
        plan = self.plan(frame)
        grid, start = plan.layout.grid, plan.blur.widths(plan.layout.grid)
        eighth = np.multiply(plan.layout.core.shape, steps(grid)) / 8
        return start, np.maximum(eighth, 2 * start)

    def request(self, frame: Frame, widths: Array, gridsize: int | None) -> Request:
        """The request for sigmas in data units; those of the call stay unasked."""
        request, plan = self._request, self.plan(frame, gridsize)
        sigma = widths / plan.blur.unit(plan.layout.grid)
        new = self.shared & ~np.isclose(sigma, plan.blur.sigma, 1e-12, 0)
        new_sigma = pair(
            float(s) if n else None for s, n in zip(sigma, new, strict=True)
        )
        labels = request.labels
        if self.weightings and request.statistic == Statistic():
            labels = labels.with_attrs(
                {"long_name": [*self.weightings][self.weighting]}
            )
        changes = Changes(new_sigma, gridsize=gridsize, keeps_support=bool(new.any()))
        return replace(request, labels=labels, changes=changes)

    def points(self) -> Survey:
        """The chosen data set, with the chosen weights."""
        key = self.weighting, self.dataset
        if key not in self._parts:
            points = self._whole.points
            if self.weighting:
                points = [*self.weightings.values()][self.weighting]
            if len(self.datasets):
                points = points.where(self._codes == self.dataset)
            self._parts[key] = self._whole.of_other(points).later()
        return self._parts[key]

    def count_ahead(self, plan: Plan, frame: Frame) -> Tally:
        """Count for the widest kernel, so that no slider goes back to the points."""
        widest = pair(self.slider_ends(frame)[1].tolist())
        method = "average" if plan.blur.method == "average" else "center"
        blur = replace(plan.blur, sigma=widest, in_sides=False, method=method)
        return count_for(replace(plan, blur=blur), self.points())

    def recipe(self, shown: Result) -> tuple[int | tuple[int, int] | None, bool]:
        """A gridsize that gives this lattice, and whether that takes all rows."""
        request, blur = shown.request, shown.plan.blur
        if request.lattice.grid:
            return None, False
        layout = self.plan(shown.frame, request.changes.gridsize).layout
        sigma = shown.points.summary.typical_sigma * blur.sigma * (not blur.in_sides)
        for points, room in ((shown.points, sigma), (self._whole, np.zeros(2))):
            for gridsize in (layout.gridsize, pair(n // 2 for n in layout.core.shape)):
                lattice = LatticeSpec(gridsize, layout.extent, layout.grid.orientation)
                if (
                    place(lattice, request.axes, points.summary, room).grid
                    == layout.grid
                ):
                    return gridsize, room is not sigma
        return None, False

    def title(self, shown: Result) -> str:
        """Say how many points are shown."""
        size = shown.points.summary.size
        return f"{size:,} point{'s' * (size != 1)}"

    def highlighted(self, shown: Result) -> tuple[Array, Array]:
        """The cells (u, v) that hold a highlighted point."""
        grid, window = shown.plan.layout.grid, shown.plan.layout.core
        points = shown.points.points.where(self.highlight)
        tally = fold(points, partial(count, grid, window, Statistic()), Tally.merge)
        i, j = np.nonzero(tally.sums["nearby"][0])
        return i + window.u0, j + window.v0


def _lined_up(request: Request, name: str, value: Values) -> Any:
    """Find a further column, with its rows in the order of the points."""
    beside = {"x": request.columns["x"], "y": request.columns["y"]}
    return line_up(beside | {name: look_up(name, value, request.data)})[name]


def _with_weights(request: Request, points: Points, weights: Values | None) -> Points:
    if weights is None:
        return points.with_columns(weights=None)
    column, _ = read_column("weights", _lined_up(request, "weights", weights))
    return points.with_columns(weights=column)


def _read_highlight(request: Request, points: Points, given: Values) -> Array:
    mask, _ = read_column("highlight", _lined_up(request, "highlight", given))
    mask = flatten("highlight", mask, points.shape)
    if (wrong := (mask != 0) & (mask != 1) & (mask == mask)).any():
        raise ValueError(
            f"highlight holds {np.asarray(mask[wrong])[0]:g}; give True or False for "
            "each point"
        )
    chosen: Array = mask == 1
    return chosen
