"""`Drawing`: one picture on its Axes, from the call until its cells are removed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._blur.methods import ON_POINTS
from .._cells.collection import HexCells, add_cells, show_mesh
from .._choosing.frame import Frame, Mode
from .._common import Array, fingerprint
from .._counting.survey import Survey
from .._input.request import Changes, Request
from .._marks.curves import DrawnCurve
from .._marks.marginals import Marginal
from .._marks.outliers import OutlierMarks
from .._pipeline import Result, run
from .picture import Picture, make_picture
from .style import Style


@dataclass(frozen=True)
class Initial:
    """The state for the initial view, which the toolbar's Home restores."""

    frame: Frame  # of the call
    points: Survey  # of the call
    picture: Picture  # the last one for that view, so that Home needs no binning


class Drawing:
    """Holds a collection's `Picture`, computes others, and updates its artists."""

    def __init__(
        self, ax: Axes, cells: HexCells, picture: Picture, style: Style
    ) -> None:
        self.ax, self.cells, self.style, self.picture = ax, cells, style, picture
        self.initial = Initial(self.result.frame, self.points, picture)
        self.after_following: Callable[[], None] | None = None
        self.bars: list[Marginal] = []
        if style.marginals:
            density = self.request.statistic.density
            projected = bool(self.points.points.project)
            options = cells, density, projected, style.colors.center
            self.bars = [Marginal(ax, axis, *options) for axis in (0, 1)]
        self.marks: OutlierMarks | None = None
        if self.request.auto and style.showfliers:
            self.marks = OutlierMarks(
                cells,
                of_means=self.request.statistic.kind != "total",
                view_is_chosen=self.request.lattice.extent is None,
            )
        self.curves: list[DrawnCurve] = []
        self.is_a_copy = False

    @property
    def result(self) -> Result:
        """The result of the pipeline that is now drawn."""
        return self.picture.result

    @property
    def request(self) -> Request:
        """The arguments of the call, with any later sigmas."""
        return self.result.request

    @property
    def points(self) -> Survey:
        """The points, marked to be checked since the caller may have changed them."""
        return self.result.points.later()

    @property
    def limits(self) -> Array:
        """The x and y limits that show all of its artists."""
        picture = self.picture
        return picture.limits_with_bars(self.ax) if self.bars else picture.limits

    @property
    def is_in_its_axes(self) -> bool:
        """Whether the cells are still in their axes, and those in their figure."""
        return self.cells.axes is self.ax and self.ax.figure is not None

    def as_called(self, picture: Picture) -> Result:
        """The result for a picture's view with the call's own sigmas and points."""
        request, points = replace(self.request, changes=Changes()), self.initial.points
        frame = picture.result.frame
        if frame.mode is Mode.GROWN:
            frame = self.initial.frame
        kept = _find((picture, self.initial.picture), request, frame, points)
        return kept.result if kept else run(request, frame, points)

    def picture_of(self, request: Request, frame: Frame, points: Survey) -> Picture:
        """Compute a picture, or reuse the present or the initial one if it matches."""
        if kept := _find((self.picture, self.initial.picture), request, frame, points):
            result = replace(kept.result, request=request, frame=frame)
            return replace(kept, result=result)
        return make_picture(self.ax, run(request, frame, points), self.style)

    def set_picture(self, picture: Picture) -> None:
        """Store a picture as the present one; `update_artists` then draws it."""
        self.picture = picture
        if picture.result.frame.mode is Mode.INITIAL:
            self.initial = replace(self.initial, picture=picture)

    def update_artists(self) -> None:
        """Give the artists the present picture."""
        picture, mesh = self.picture, self.picture.mesh
        show_mesh(self.cells, mesh)
        for bar in self.bars:
            bar.show(mesh.cells, mesh.lattice, self.cells)
        if self.marks and picture.outliers:
            self.marks.show(picture.outliers, picture.dots, mesh)

    def add_artists(self, limits: Array) -> None:
        """Add the artists to the Axes, and autoscale it to some x and y limits."""
        picture, request = self.picture, self.request
        # A blur ends in empty cells, which are margin enough.
        our_view = request.auto and request.lattice.extent is None
        add_cells(
            self.ax,
            self.cells,
            picture.mesh.lattice,
            request.axes,
            limits,
            snug=any(picture.result.plan.blur.sigma) or our_view,
            regular=bool(request.lattice.regular),
        )
        for bar in self.bars:
            self.ax.add_collection(bar, autolim=False)
        if self.marks:
            self.marks.add(self.ax)

    def add_curves(self, curves: list[DrawnCurve]) -> list[Line2D]:
        """Add some curves to the Axes, and leave its view alone."""
        self.curves += curves
        for curve in curves:
            self.ax.add_artist(curve.line)
        return [curve.line for curve in curves]

    def reconnect(self) -> None:
        """After a pickle or a deep copy, connect the norm to the colorbar again."""
        if not self.is_a_copy:
            return
        self.is_a_copy, cells = False, self.cells
        cells.norm.callbacks.connect("changed", cells.colorizer.changed)
        cells.colorizer.callbacks.connect("changed", cells.changed)
        if bar := cells.colorbar:
            cells.callbacks.connect("changed", bar.update_normal)
            if bar.solids:  # in a deep copy, matplotlib would remove the original's
                bar.solids.set_visible(False)
                bar.solids = None
            bar.update_normal(cells)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the caller's tables, and the points unless a blur needs them."""
        request, plan = self.request, self.result.plan
        needed = plan.blur.method in ON_POINTS or plan.layout.extent is not None
        needed = needed or request.auto or self.style.follow_view
        if request.statistic.name == "other":
            needed = plan.statistic.quantile is not None

        def to_keep(points: Survey) -> Survey:
            return points.later() if needed else points.later().without_points()

        def light(picture: Picture) -> Picture:
            result = picture.result
            bare = replace(result.request, columns={}, data=None)
            result = replace(result, request=bare, points=to_keep(result.points))
            return replace(picture, result=result)

        initial = self.initial
        return vars(self) | {
            "picture": light(self.picture),
            "initial": Initial(
                initial.frame, to_keep(initial.points), light(initial.picture)
            ),
            "after_following": None,
            "is_a_copy": True,
        }


def _find(
    pictures: Iterable[Picture], request: Request, frame: Frame, points: Survey
) -> Picture | None:
    """The picture that was made from this request, frame and points, or None."""
    wanted = fingerprint((request.changes, frame))
    for picture in pictures:
        result = picture.result
        made_from = fingerprint((result.request.changes, result.frame))
        if result.points.points is points.points and made_from == wanted:
            return picture
    return None
