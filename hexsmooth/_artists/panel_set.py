"""`PanelSet`: the pictures of one call, which change all together or not at all."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

from .._axes.measuring import ViewState, frame_for, view_box, view_state
from .._axes.sharing import share_view
from .._cells.collection import HexCells, check_alpha, has_per_cell_property, mesh_of
from .._choosing.frame import Frame
from .._choosing.make_plan import lattice_to_share
from .._colors.colors import Painted
from .._colors.shares import ShareNorm
from .._common import Array, CannotBin, fingerprint, warn
from .._lattice.boxes import enclosing
from .._lattice.grid import HexGrid
from .drawing import Drawing
from .growing import box_to_cover, grown_frames, has_automatic_view, values_to_scale_by
from .picture import Picture
from .shared_lattice import sets_like
from .watcher import ViewWatcher


class PanelSet:
    """Pictures on one lattice. A lone picture is a set of one.

    The panels of ``by`` share their blur and their colours too. The groups of ``hue``
    lie on one Axes, and each has its own.
    """

    def __init__(self, drawings: list[Drawing]) -> None:
        self._drawings = drawings
        self.is_busy = False  # being changed or drawn, when no getter may bin again

    def add_to_axes(self) -> None:
        """Put the artists on their Axes, in one view, and begin to watch that view."""
        drawings = self._drawings
        _show({drawing: drawing.picture for drawing in drawings}, _by_colors(drawings))
        pictures = [drawing.picture for drawing in drawings]
        limits = enclosing(*(drawing.limits.T for drawing in drawings)).T
        for drawing in drawings:
            drawing.add_artists(limits)
        share_view(self._axes())
        self._note_initial_view()
        is_cropped = any(
            has_automatic_view(p) and p.outliers and p.outliers.outside
            for p in pictures
        )
        if self.follows_view or is_cropped or len(self._axes()) > 1:
            for ax in self._axes():
                ViewWatcher.watch(ax, self)

    @property
    def members(self) -> list[Drawing]:
        """The drawings whose cells have not been removed."""
        return [drawing for drawing in self._drawings if drawing.is_in_its_axes]

    @property
    def is_in_its_axes(self) -> bool:
        """Whether any of its cells are still in their Axes."""
        return bool(self.members)

    @property
    def follows_view(self) -> bool:
        """Whether the call had ``follow_view=True``."""
        return self._drawings[0].style.follow_view

    def sharing_with(self, drawing: Drawing) -> list[Drawing]:
        """A drawing, and the other members that share its blur and colour limits."""
        style = drawing.style
        same = (each for each in self._drawings if style.classes or each.style is style)
        return [other for other in same if other is drawing or other.is_in_its_axes]

    def show(self, pictures: dict[Drawing, Picture]) -> None:
        """Show other pictures for some members; if that fails, the old ones stay."""
        _show(pictures, [self.sharing_with(group[0]) for group in _by_colors(pictures)])

    def take_lattice(self, grid: HexGrid) -> None:
        """Bin again on the lattice that a later call chose for shared Axes."""
        first = self.members[0]
        if self.follows_view and first.result.frame is not first.initial.frame:
            return
        if first.result.plan.layout.grid != grid:
            frame = replace(first.initial.frame, grid=grid)
            _show_frames(dict.fromkeys(self.members, frame))
            for drawing in self.members:
                drawing.initial = replace(drawing.initial, frame=frame)
        if first.ax.get_autoscale_on():
            self._note_initial_view()

    def bin_again(self) -> None:
        """Bin the points again if the limits have changed, in linked sets too."""
        for drawing in self._drawings:
            drawing.reconnect()
        if not self._watchers():
            return
        linked = self._linked()
        count = sum(len(each.members) for each in linked)
        if self._seen == (self._state(), count):
            return
        for each in linked:
            each._seen = each._state(), count  # noqa: SLF001
        try:
            _follow(_followed(linked) if self.follows_view else _grown(linked))
        except CannotBin as error:
            if self.follows_view:  # a widened view is only a convenience
                warn(
                    "the cells could not follow the view, and stay as they were: "
                    f"{error}"
                )

    def before_drawing(self) -> None:
        """Call `bin_again`, unless the view is being dragged or the set is busy."""
        if self.is_busy:
            return
        is_dragged = any(watcher.is_dragging for watcher in self._watchers())
        # Home must work even if the release of the button never arrived.
        if not is_dragged or self._state().limits == self._initial_view.limits:
            self.bin_again()

    def restore_initial_cells(self, drawing: Drawing, count: int) -> None:
        """Restore the initial cells, if a per-cell property has their ``count``."""
        sizes = (
            len(drawing.initial.picture.mesh.values),
            len(drawing.picture.mesh.values),
        )
        if self.follows_view or not sizes[0] == count != sizes[1]:
            return
        drawings = [member for each in self._linked() for member in each.members]
        if not any(has_per_cell_property(member.cells) for member in drawings):
            _show_frames({member: member.initial.frame for member in drawings})

    def present_frame(self, *, alone: bool) -> Frame:
        """The frame for the present limits and size of the Axes."""
        first, initial = self.members[0], self._initial_view if alone else None
        axes, view = self._axes(), self._view()
        return frame_for(axes, view, first.request, first.initial.frame, initial)

    def box_to_cover(self, drawing: Drawing) -> Array | None:
        """The box for a member to bin if cropped points are in view, or None."""
        view = self._view()
        boxes = (
            box_to_cover(o.initial.picture, view) for o in self.sharing_with(drawing)
        )
        return next((box for box in boxes if box is not None), None)

    def _axes(self) -> list[Axes]:
        return list(dict.fromkeys(drawing.ax for drawing in self.members))

    def _view(self) -> Array:
        """The box of all that the panels show."""
        views = (
            view_box(o.ax, o.cells.get_transform(), o.request.axes)
            for o in self.members
        )
        return enclosing(*views)

    def _watchers(self) -> list[ViewWatcher]:
        return list(filter(None, map(ViewWatcher.of, self._axes())))

    def _state(self) -> ViewState:
        return view_state(self._axes())

    def _note_initial_view(self) -> None:
        self._initial_view = self._state()
        # A view may be wider than the first picture from the start.
        self._seen: tuple[ViewState, int] | None = None

    def _linked(self) -> list["PanelSet"]:
        """This set, and the others on shared Axes that must keep one lattice."""
        first = self.members[0]
        alike = sets_like(first.request, first.initial.frame, self._axes())
        same_mode = [each for each in alike if each.follows_view == self.follows_view]
        return list(dict.fromkeys([*same_mode, self]))


def panel_set_of(artist: object) -> PanelSet | None:
    """The `PanelSet` of a `BlurredHexbin`, or None for any other artist."""
    panels = getattr(artist, "_panels", None)
    return panels if isinstance(panels, PanelSet) else None


@contextlib.contextmanager
def busy(artists: Iterable[object]) -> Iterator[None]:
    """Within a ``with`` block, stop the getters of some artists from binning."""
    idle = {each for each in map(panel_set_of, artists) if each and not each.is_busy}
    for each in idle:
        each.is_busy = True
    try:
        yield
    finally:
        for each in idle:
            each.is_busy = False


def _by_colors(drawings: Iterable[Drawing]) -> list[list[Drawing]]:
    groups = dict[int, list[Drawing]]()
    for drawing in drawings:
        groups.setdefault(id(drawing.style.colors), []).append(drawing)
    return list(groups.values())


def _show(pictures: dict[Drawing, Picture], groups: list[list[Drawing]]) -> None:
    """Draw new pictures, and fit one colour scale to each group of drawings."""
    for drawing, picture in pictures.items():
        check_alpha(drawing.cells, picture.mesh)
    for drawing, picture in pictures.items():
        drawing.set_picture(picture)
    with busy(drawing.cells for drawing in pictures):
        for group in groups:
            fit_colors(group)
        for drawing in pictures:  # last, or matplotlib would scale the colours to them
            drawing.update_artists()


def fit_colors(group: list[Drawing]) -> None:
    """Fit the one colour scale of some panels to them all."""
    first, panels = group[0], []
    for drawing in group:
        mesh, body = drawing.picture.mesh, drawing.picture.without_specks
        panels.append(
            Painted(mesh.cells, values_to_scale_by(drawing), mesh.nearby, body)
        )
    if isinstance(first.cells.norm, ShareNorm):
        first.cells.norm.fit(panels[0].cells, first.points.summary.weight)
    sigma = first.result.plan.blur.widths(panels[0].cells.grid)
    first.style.colors.fit(first.cells.norm, panels, sigma)


def _show_frames(frames: dict[Drawing, Frame]) -> list[Drawing]:
    """Bin and draw each drawing for its frame; return the drawings that changed."""
    pictures = {}
    for drawing, frame in frames.items():
        drawing.reconnect()
        if fingerprint(frame) != fingerprint(drawing.result.frame):
            pictures[drawing] = drawing.picture_of(
                drawing.request, frame, drawing.points
            )
    groups = [group for group in _by_colors(frames) if pictures.keys() & group]
    # All that needs the points comes first, since they may be gone.
    scales = {
        colors: colors.scale_for(
            [each.as_called(pictures.get(each, each.picture)) for each in group]
        )
        for group in groups
        if (colors := group[0].style.colors).chooses_saturation
    }
    for drawing, picture in pictures.items():
        check_alpha(drawing.cells, picture.mesh)
    with busy(drawing.cells for drawing in frames):
        for colors, scale in scales.items():
            colors.set_scale(scale)
    _show(pictures, groups)
    return list(pictures)


def _follow(frames: dict[Drawing, Frame]) -> None:
    for drawing in _show_frames(frames):
        if drawing.after_following:
            drawing.after_following()


def _followed(linked: list[PanelSet]) -> dict[Drawing, Frame]:
    """Each drawing's frame for the present view, with ``follow_view=True``."""
    frames = dict[Drawing, Frame]()
    for each in linked:
        frame = each.present_frame(alone=len(linked) == 1)
        frames |= dict.fromkeys(each.members, frame)
    first = next(iter(frames))
    has_one_plan = len(_by_colors(frames)) == 1
    if has_one_plan or frames[first] is first.initial.frame:
        return frames
    grid = None
    for drawing, frame in frames.items():
        grid = lattice_to_share(grid, drawing.request, frame, drawing.points)
    return {drawing: replace(frame, grid=grid) for drawing, frame in frames.items()}


def _grown(linked: list[PanelSet]) -> dict[Drawing, Frame]:
    """Each drawing's frame for a widened view; empty if nothing may change."""
    boxes = {o: each.box_to_cover(o) for each in linked for o in each.members}
    if any(has_per_cell_property(drawing.cells) for drawing in boxes):
        return {}
    frames = grown_frames(boxes, keep_lattice=False)
    if all(_keeps_lattice(drawing, frame) for drawing, frame in frames.items()):
        return frames
    if not any(_is_relied_on(drawing, linked) for drawing in boxes):
        return frames
    frames = grown_frames(boxes, keep_lattice=True)
    return frames if all(map(_keeps_lattice, frames, frames.values())) else {}


def _keeps_lattice(drawing: Drawing, frame: Frame) -> bool:
    grid = frame.grid or drawing.initial.picture.result.plan.layout.grid
    return grid == drawing.result.plan.layout.grid


def _is_relied_on(drawing: Drawing, linked: list[PanelSet]) -> bool:
    """Say whether other cells in its figure share a picture's norm or its grid."""
    figure: Any = drawing.ax.get_figure(root=True)
    for cells in figure.findobj(HexCells):
        if (panels := panel_set_of(cells)) in linked:
            continue
        was_given = not panels or any(o.request.lattice.grid for o in panels.members)
        has_same_lattice = mesh_of(cells).lattice == drawing.picture.mesh.lattice
        if (was_given and has_same_lattice) or cells.norm is drawing.cells.norm:
            return True
    return False
