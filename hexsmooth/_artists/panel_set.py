"""`PanelSet`: the pictures of one call, which change all together or not at all."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

from .._axes.measuring import ViewState, frame_for, view_box, view_state
from .._axes.sharing import share_view
from .._choosing.frame import Frame
from .._common import Array, fingerprint, warn
from .._input.request import Request
from .._lattice.boxes import enclosing
from .._lattice.grid import HexGrid
from .choose_colors import scale_for
from .collection import HexCells, check_alpha, is_set_by_cell, mesh_of
from .colors import Painted
from .growing import box_to_cover, grown_frames, has_our_view, values_to_scale_by
from .owner import Owner
from .picture import Picture
from .shared_lattice import are_alike, lattice_to_share, sharing_the_view
from .watcher import ViewWatcher


class PanelSet:
    """Pictures on one lattice. A lone picture is a set of one.

    The panels of ``by`` share their blur and their colours too. The groups of ``hue``
    lie on one Axes, and each has its own.
    """

    def __init__(self, owners: list[Owner]) -> None:
        self._owners = owners
        self.is_busy = False  # being changed or drawn, when no getter may bin again
        _show({owner: owner.picture for owner in owners}, _by_colors(owners))
        pictures = [owner.picture for owner in owners]
        limits = enclosing(*(picture.limits.T for picture in pictures)).T
        for owner in owners:
            owner.add_artists(limits)
        share_view(self._axes())
        self._set_home()
        is_cropped = any(
            has_our_view(p) and p.outliers and p.outliers.outside for p in pictures
        )
        if self.follows_view or is_cropped or len(self._axes()) > 1:
            for ax in self._axes():
                ViewWatcher.watch(ax, self)

    @property
    def members(self) -> list[Owner]:
        """The pictures that have not been removed."""
        return [owner for owner in self._owners if owner.is_on_show]

    @property
    def is_on_show(self) -> bool:
        """Whether any picture is left."""
        return bool(self.members)

    @property
    def follows_view(self) -> bool:
        """Whether the call had ``follow_view=True``."""
        return self._owners[0].style.follow_view

    def sharing_with(self, owner: Owner) -> list[Owner]:
        """A picture, and the others on show that have its blur and its limits."""
        style = owner.style
        same = (each for each in self._owners if style.classes or each.style is style)
        return [other for other in same if other is owner or other.is_on_show]

    def show(self, pictures: dict[Owner, Picture]) -> None:
        """Show other pictures for some members; if that fails, the old ones stay."""
        _show(pictures, [self.sharing_with(group[0]) for group in _by_colors(pictures)])

    def take_lattice(self, grid: HexGrid) -> None:
        """Go by the lattice of a later call, which may have widened the view too."""
        first = self.members[0]
        if self.follows_view and first.result.frame is not first.home.frame:
            return
        if first.result.plan.layout.grid != grid:
            frame = replace(first.home.frame, grid=grid)
            _show_frames(dict.fromkeys(self.members, frame))
            for owner in self.members:
                owner.home = replace(owner.home, frame=frame)
        if first.ax.get_autoscale_on():
            self._set_home()

    def catch_up(self) -> None:
        """Bin again, with any sets in the same view, if that view has changed."""
        for owner in self._owners:
            owner.reconnect()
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
        except Exception as error:  # lazy points may fail in any way
            if self.follows_view:  # nobody asked for a view to grow
                warn(
                    "the cells could not follow the view, and stay as they were: "
                    f"{error}"
                )

    def before_drawing(self) -> None:
        """Catch up, unless the view is still being dragged."""
        if self.is_busy:
            return
        is_dragged = any(watcher.is_dragging for watcher in self._watchers())
        # Home must work even if the release of the button never arrived.
        if not is_dragged or self._state().limits == self._home.limits:
            self.catch_up()

    def make_room_for(self, owner: Owner, count: int) -> None:
        """Go home if something is set for as many cells as there were before growth."""
        sizes = len(owner.home.picture.mesh.values), len(owner.picture.mesh.values)
        if self.follows_view or not sizes[0] == count != sizes[1]:
            return
        owners = [member for each in self._linked() for member in each.members]
        if not any(is_set_by_cell(member.cells) for member in owners):
            _show_frames({member: member.home.frame for member in owners})

    def present_frame(self, *, alone: bool) -> Frame:
        """The frame for the axes as they now are."""
        first, home = self.members[0], self._home if alone else None
        axes, view = self._axes(), self._view()
        return frame_for(axes, view, first.request, first.home.frame, home)

    def box_to_cover(self, owner: Owner) -> Array | None:
        """The box for a member to paint, if cropped points have come into view."""
        view = self._view()
        boxes = (box_to_cover(o.home.picture, view) for o in self.sharing_with(owner))
        return next((box for box in boxes if box is not None), None)

    def _axes(self) -> list[Axes]:
        return list(dict.fromkeys(owner.ax for owner in self.members))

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

    def _set_home(self) -> None:
        self._home = self._state()
        # A view may be wider than the first picture from the start.
        self._seen: tuple[ViewState, int] | None = None

    def _linked(self) -> list["PanelSet"]:
        """This set, and those that keep to one lattice with it."""
        first = self.members[0]
        alike = sets_like(first.request, first.home.frame, self._axes())
        same_mode = [each for each in alike if each.follows_view == self.follows_view]
        return list(dict.fromkeys([*same_mode, self]))


def sets_like(request: Request, frame: Frame, axes: list[Axes]) -> list[PanelSet]:
    """The sets in the same view whose lattice was left to us in the same way."""
    in_view = (other for ax in axes for other in sharing_the_view(ax, request))
    drawn = (set_of(artist) for ax in in_view for artist in ax.collections)
    return [
        each
        for each in dict.fromkeys(filter(None, drawn))
        for first in each.members[:1]
        if are_alike(first.request, first.home.frame, request, frame)
    ]


def set_of(artist: object) -> PanelSet | None:
    """The set of some cells; other artists have none."""
    panels = getattr(artist, "_panels", None)
    return panels if isinstance(panels, PanelSet) else None


@contextlib.contextmanager
def busy(artists: Iterable[object]) -> Iterator[None]:
    """Keep the getters of some cells from binning again, for the time of a block."""
    idle = {each for each in map(set_of, artists) if each and not each.is_busy}
    for each in idle:
        each.is_busy = True
    try:
        yield
    finally:
        for each in idle:
            each.is_busy = False


def _by_colors(owners: Iterable[Owner]) -> list[list[Owner]]:
    groups = dict[int, list[Owner]]()
    for owner in owners:
        groups.setdefault(id(owner.style.colors), []).append(owner)
    return list(groups.values())


def _show(pictures: dict[Owner, Picture], groups: list[list[Owner]]) -> None:
    """Show pictures, with a colour scale for each group."""
    for owner, picture in pictures.items():
        check_alpha(owner.cells, picture.mesh)
    for owner, picture in pictures.items():
        owner.set_picture(picture)
    with busy(owner.cells for owner in pictures):
        for group in groups:
            fit_colors(group)
        for owner in pictures:  # last, or matplotlib would scale the colours to them
            owner.update_artists()


def fit_colors(group: list[Owner]) -> None:
    """Fit the one colour scale of some panels to them all."""
    first, panels = group[0], []
    for owner in group:
        mesh, body = owner.picture.mesh, owner.picture.without_specks
        panels.append(Painted(mesh.cells, values_to_scale_by(owner), mesh.nearby, body))
    sigma = first.result.plan.blur.widths(panels[0].cells.grid)
    first.style.colors.fit(first.cells.norm, panels, sigma)


def _show_frames(frames: dict[Owner, Frame]) -> list[Owner]:
    """Show the results for some frames, and give the owners for which they are new."""
    pictures = {}
    for owner, frame in frames.items():
        owner.reconnect()
        if fingerprint(frame) != fingerprint(owner.result.frame):
            pictures[owner] = owner.picture_of(owner.request, frame, owner.points)
    groups = [group for group in _by_colors(frames) if pictures.keys() & group]
    # All that needs the points comes first, since they may be gone.
    scales = {
        colors: scale_for(
            colors, [each.as_called(pictures.get(each, each.picture)) for each in group]
        )
        for group in groups
        if (colors := group[0].style.colors).chooses_saturation
    }
    for owner, picture in pictures.items():
        check_alpha(owner.cells, picture.mesh)
    with busy(owner.cells for owner in frames):
        for colors, scale in scales.items():
            colors.set_scale(scale)
    _show(pictures, groups)
    return list(pictures)


def _follow(frames: dict[Owner, Frame]) -> None:
    for owner in _show_frames(frames):
        if owner.after_following:
            owner.after_following()


def _followed(linked: list[PanelSet]) -> dict[Owner, Frame]:
    """The present frames of sets that follow their view together, on one lattice."""
    frames = dict[Owner, Frame]()
    for each in linked:
        frame = each.present_frame(alone=len(linked) == 1)
        frames |= dict.fromkeys(each.members, frame)
    first = next(iter(frames))
    has_one_plan = len(_by_colors(frames)) == 1
    if has_one_plan or frames[first] is first.home.frame:
        return frames
    grid = None
    for owner, frame in frames.items():
        grid = lattice_to_share(grid, owner.request, frame, owner.points)
    return {owner: replace(frame, grid=grid) for owner, frame in frames.items()}


def _grown(linked: list[PanelSet]) -> dict[Owner, Frame]:
    """The frames of sets that keep their first picture, and paint round it."""
    boxes = {o: each.box_to_cover(o) for each in linked for o in each.members}
    if any(is_set_by_cell(owner.cells) for owner in boxes):
        return {}
    frames = grown_frames(boxes, keep_lattice=False)
    if all(_keeps_lattice(owner, frame) for owner, frame in frames.items()):
        return frames
    if not any(_is_relied_on(owner, linked) for owner in boxes):
        return frames
    frames = grown_frames(boxes, keep_lattice=True)
    return frames if all(map(_keeps_lattice, frames, frames.values())) else {}


def _keeps_lattice(owner: Owner, frame: Frame) -> bool:
    grid = frame.grid or owner.home.picture.result.plan.layout.grid
    return grid == owner.result.plan.layout.grid


def _is_relied_on(owner: Owner, linked: list[PanelSet]) -> bool:
    """Say whether other cells in its figure share a picture's norm or its grid."""
    figure: Any = owner.ax.get_figure(root=True)
    for cells in figure.findobj(HexCells):
        if (panels := set_of(cells)) in linked:
            continue
        was_given = not panels or any(o.request.lattice.grid for o in panels.members)
        has_same_lattice = mesh_of(cells).lattice == owner.picture.mesh.lattice
        if (was_given and has_same_lattice) or cells.norm is owner.cells.norm:
            return True
    return False
