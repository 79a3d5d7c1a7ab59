"""`Owner`: the life of one picture, from the call until its cells are removed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._axes.zoom import frame_for, outlook_of, view_box
from .._blur.methods import ON_POINTS
from .._choosing.color_scale import top_below_a_pile
from .._choosing.frame import Frame, Mode
from .._choosing.gridsize import still_suits
from .._common import Array, fingerprint, warn
from .._counting.survey import Survey
from .._input.request import Changes, Request
from .._lattice.grid import HexGrid
from .._pipeline import Result, run
from .collection import HexCells, add_cells, check_alpha, is_set_by_cell, show_mesh
from .growing import Crop, crop_of
from .marginals import Marginal
from .outlier_marks import OutlierMarks
from .panels import are_alike, lattice_to_share, sharing_the_view
from .picture import Picture, counting_weights, make_picture
from .style import Style
from .watcher import ViewWatcher


class Owner:
    """Holds a request and its points, and keeps the artists showing their result.

    Every change is `run` again with another request, frame or points. The panels of
    one call make up a ``group``, which changes together and has one colour scale.
    """

    def __init__(
        self, ax: Axes, cells: HexCells, picture: Picture, style: Style
    ) -> None:
        self.ax, self.cells, self.style, self.picture = ax, cells, style, picture
        result = picture.result
        self.request, self.points = result.request, result.points.later()
        self.first_frame, self._first_points = result.frame, self.points
        self.group = [self]
        self.after_following: Callable[[], None] | None = None
        self.bars: list[Marginal] = []
        if style.marginals:
            density = self.request.statistic.density
            projected = bool(self.points.points.project)
            self.bars = [Marginal(ax, n, cells, density, projected) for n in (0, 1)]
        of_means = self.request.statistic.kind != "total"
        self.marks = (
            OutlierMarks(cells, of_means=of_means) if self.request.auto else None
        )
        self._at_home: Picture | None = None  # so that Home needs no pass
        self._watcher: ViewWatcher | None = None
        self.crop: Crop | None = None
        self._is_a_copy = False
        show_pictures({self: picture})
        self._add_artists()
        self.set_home()
        if style.follow_view or (self.crop and self.crop.outliers.outside):
            self._watcher = ViewWatcher.watch(self)

    @property
    def result(self) -> Result:
        """What is shown."""
        return self.picture.result

    @property
    def is_on_show(self) -> bool:
        """Whether the cells are still in their axes, and those in their figure."""
        return self.cells.axes is self.ax and self.ax.figure is not None

    @property
    def group_on_show(self) -> list["Owner"]:
        """This picture, and the other panels of its call that have not been removed."""
        return [panel for panel in self.group if panel is self or panel.is_on_show]

    def join(self, group: list["Owner"]) -> None:
        """Become one of several panels, which see to each other's views."""
        self.group = group
        self._watcher = self._watcher or ViewWatcher.watch(self)
        self.set_home()

    def show(self, request: Request, points: Survey) -> None:
        """Show another request or other points; if that fails, the old one stays."""
        show_pictures({self: self.picture_of(request, self.result.frame, points)})

    def take_lattice(self, grid: HexGrid) -> None:
        """Go by the lattice of a later panel, which may have widened the view too."""
        at_home = self.result.frame is self.first_frame or not self.style.follow_view
        if at_home and self.result.plan.layout.grid != grid:
            frame = replace(self.first_frame, grid=grid)
            _show_frames({self: frame})
            self.first_frame = frame
        if at_home and self.ax.get_autoscale_on():
            self.set_home()

    def set_home(self) -> None:
        """Take the present view for the one that the first frame belongs to."""
        self._home = outlook_of(self.ax)
        # A view may be wider than the first picture from the start.
        self._seen = (self._home, 1) if self.style.follow_view else None

    def catch_up(self) -> None:
        """Bin all the panels again, if a view has changed that they follow or fill."""
        self.reconnect()
        if not (self._watcher and self.is_on_show):
            return
        follows = self.style.follow_view
        alike = panels_like(self.request, self.first_frame, self.ax)
        others = [panel for panel in alike if panel.style.follow_view == follows]
        panels = list(dict.fromkeys(others + self.group_on_show))
        if self._seen == (outlook_of(self.ax), len(panels)):
            return
        for panel in panels:  # first, since a callback may read the cells
            panel._seen = outlook_of(panel.ax), len(panels)  # noqa: SLF001
        try:
            frames = _frames_of(panels) if follows else _grown_frames(panels)
            _follow(dict(zip(panels, frames, strict=True)))
        except ValueError as error:  # an event loop would hide it
            warn(f"the cells could not follow the view, and stay as they were: {error}")

    def before_drawing(self) -> None:
        """Catch up, unless the view is still being dragged."""
        if self._watcher and not self._watcher.is_dragging:
            self.catch_up()

    def present_frame(self, *, alone: bool) -> Frame:
        """The frame for the axes as they now are."""
        home, to_display = self._home if alone else None, self.cells.get_transform()
        return frame_for(self.ax, to_display, self.request, self.first_frame, home)

    def box_to_cover(self) -> Array | None:
        """The box to paint, if points that were cropped have come into view."""
        view = view_box(self.ax, self.cells.get_transform(), self.request.axes)
        crops = (panel.crop for panel in self.group_on_show)
        boxes = (crop.box_to_cover(view) for crop in crops if crop)
        return next((box for box in boxes if box is not None), None)

    def reconnect(self) -> None:
        """Give a copy the callbacks from its norm to its colorbar again."""
        if not self._is_a_copy:
            return
        self._is_a_copy, cells = False, self.cells
        cells.norm.callbacks.connect("changed", cells.colorizer.changed)
        cells.colorizer.callbacks.connect("changed", cells.changed)
        if bar := cells.colorbar:
            cells.callbacks.connect("changed", bar.update_normal)
            if bar.solids:  # in a deep copy, matplotlib would remove the original's
                bar.solids.set_visible(False)
                bar.solids = None
            bar.update_normal(cells)

    def as_called(self) -> Result:
        """The result without later sigmas, points or cells, which leave the lift."""
        result, points = self.result, self._first_points
        request = replace(result.request, changes=Changes())
        frame = self.first_frame if result.frame.mode is Mode.GROWN else result.frame
        for kept in (result, self._at_home and self._at_home.result):
            if kept and _is_made_from(kept, request, frame, points):
                return kept
        return run(request, frame, points)

    def picture_of(self, request: Request, frame: Frame, points: Survey) -> Picture:
        """Work out a picture, unless it is the present one or the first."""
        for kept in (self.picture, self._at_home):
            if kept and _is_made_from(kept.result, request, frame, points):
                return replace(
                    kept, result=replace(kept.result, request=request, frame=frame)
                )
        return make_picture(self.ax, run(request, frame, points), self.style)

    def take(self, picture: Picture) -> None:
        """Make a picture the present one, which is yet to be drawn."""
        result, self.picture = picture.result, picture
        self.request, self.points = result.request, result.points.later()
        if result.frame.mode is Mode.HOME:
            self._at_home, self.crop = picture, crop_of(picture)

    def values_to_scale_by(self) -> Array:
        """The values that the colours are to span, with NaN for the others."""
        if self.crop and self.result.frame.mode is Mode.GROWN:
            return self.crop.values_to_scale_by(self.picture.mesh)
        return self.picture.mesh.values

    def draw(self) -> None:
        """Give the artists the present picture."""
        picture, mesh = self.picture, self.picture.mesh
        show_mesh(self.cells, mesh)
        for bar in self.bars:
            bar.show(mesh.cells, mesh.lattice, self.cells)
        if self.marks and picture.outliers:
            self.marks.show(picture.outliers, picture.dots, mesh)

    def _add_artists(self) -> None:
        picture, request = self.picture, self.request
        # A blur ends in empty cells, which are margin enough.
        our_view = request.auto and request.lattice.extent is None
        add_cells(
            self.ax,
            self.cells,
            picture.mesh.lattice,
            request.axes,
            picture.limits,
            snug=any(picture.result.plan.blur.sigma) or our_view,
            regular=bool(request.lattice.regular),
        )
        for bar in self.bars:
            self.ax.add_collection(bar, autolim=False)
        if self.marks:
            self.marks.add(self.ax, picture.mesh)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the caller's tables, and the points unless a blur needs them."""
        request, points, plan = self.request, self.points, self.result.plan
        first = self._first_points
        needed = plan.blur.method in ON_POINTS or plan.layout.extent is not None
        needed = needed or request.auto or self.style.follow_view
        if not needed or request.statistic.name == "other":
            points, first = points.without_points(), first.without_points()
        request = replace(request, columns={}, data=None)
        result = replace(self.result, request=request, points=points)
        return vars(self) | {
            "request": request,
            "points": points,
            "_first_points": first,
            "picture": replace(self.picture, result=result),
            "after_following": None,
            "_at_home": None,
            "_is_a_copy": True,
        }


def show_pictures(pictures: dict[Owner, Picture], *, lift: bool = False) -> None:
    """Show pictures in colours for their groups, chosen afresh with ``lift``."""
    for owner, picture in pictures.items():
        check_alpha(owner.cells, picture.mesh)
    for owner, picture in pictures.items():
        owner.take(picture)
    for owner in {owner.group[0]: owner for owner in pictures}.values():
        fit_colors(owner.group_on_show, lift=lift)
    for owner in pictures:  # last, or matplotlib would scale the colours to them
        owner.draw()


def fit_colors(group: list[Owner], *, lift: bool = False) -> None:
    """Fit the one colour scale of some panels to them all."""
    colors, meshes = group[0].style.colors, [panel.picture.mesh for panel in group]
    if lift and colors.lifts_itself:
        colors.choose_saturation([counting_weights(p.as_called()) for p in group])
    values = np.concatenate([panel.values_to_scale_by() for panel in group])
    if colors.ends_below_a_pile and len(values):
        cells = [mesh.cells for mesh in meshes]
        sigma = group[0].result.plan.blur.widths(cells[0].grid)
        top = top_below_a_pile(cells, values[np.isfinite(values)], sigma)
        values = values.clip(max=top)
    reach = np.concatenate([mesh.reach for mesh in meshes])
    colors.rescale(group[0].cells.norm, values, reach)
    colors.fit_cmap()


def _show_frames(frames: dict[Owner, Frame]) -> None:
    for owner in frames:
        owner.reconnect()
    pictures = {o: o.picture_of(o.request, f, o.points) for o, f in frames.items()}
    show_pictures(pictures, lift=True)


def _follow(frames: dict[Owner, Frame]) -> None:
    """Show the results for some frames, unless they are on show."""
    new = {
        owner: frame
        for owner, frame in frames.items()
        if fingerprint(frame) != fingerprint(owner.result.frame)
    }
    _show_frames(new)
    for owner in new:
        if owner.after_following:
            owner.after_following()


def owner_of(artist: object) -> Owner | None:
    """The owner of some cells; other artists have none."""
    owner = getattr(artist, "_owner", None)
    return owner if isinstance(owner, Owner) else None


def panels_like(request: Request, frame: Frame, ax: Axes) -> list[Owner]:
    """The pictures in the same view whose lattice was left to us in the same way."""
    return [
        owner
        for panel in sharing_the_view(ax, request)
        for owner in map(owner_of, panel.collections)
        if owner and are_alike(owner.request, owner.first_frame, request, frame)
    ]


def _frames_of(panels: list[Owner]) -> list[Frame]:
    """The present frames of panels that follow together, on one lattice."""
    # The groups of one call share the very same request for a lattice.
    alone = all(panel.request.lattice is panels[0].request.lattice for panel in panels)
    frames = [panel.group_on_show[0].present_frame(alone=alone) for panel in panels]
    if panels == panels[0].group_on_show or frames[0] is panels[0].first_frame:
        return frames
    grid = None
    for panel, frame in zip(panels, frames, strict=True):
        grid = lattice_to_share(grid, panel.request, frame, panel.points)
    return [replace(frame, grid=grid) for frame in frames]


def _grown_frames(panels: list[Owner]) -> list[Frame]:
    """The frames of panels that keep their first picture, and paint round it."""
    if any(is_set_by_cell(panel.cells) for panel in panels):
        return [panel.result.frame for panel in panels]
    boxes = [panel.box_to_cover() for panel in panels]
    frames, suit = [], True
    for panel, box in zip(panels, boxes, strict=True):
        frame = panel.first_frame
        if panel.crop and box is not None:
            suit &= still_suits(panel.crop.layout.grid, panel.request, frame, box)
            frame = replace(
                frame, grid=panel.crop.layout.grid, mode=Mode.GROWN, view=box
            )
        frames.append(frame)
    if suit:
        return frames
    grid = None
    for n, (panel, box) in enumerate(zip(panels, boxes, strict=True)):
        if box is not None:
            frames[n] = replace(
                panel.first_frame, mode=Mode.FOLLOWING, view=box, grid=None
            )
            grid = lattice_to_share(grid, panel.request, frames[n], panel.points)
    return [replace(frame, grid=grid) for frame in frames]


def _is_made_from(
    result: Result, request: Request, frame: Frame, points: Survey
) -> bool:
    """Say whether a result of the same call has these later values too."""
    then, now = (result.request.changes, result.frame), (request.changes, frame)
    return result.points.points is points.points and fingerprint(then) == fingerprint(
        now
    )
