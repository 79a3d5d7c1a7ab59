"""The marks of outliers: dots for lone points, and a note of those out of view."""

import copy
import math
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import same_color, to_rgba
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform, ScaledTranslation

from .._axes.measuring import paper_of
from .._axes.text import plain
from .._cells.mesh import Mesh
from .._cells.postscript import is_saved_as_postscript
from .._colors.colormaps import OneColor
from .._common import Array, Pair
from .._counting.outliers import Outliers
from .._lattice.grid import from_scaled, to_data
from . import room

_RGB = tuple[float, float, float]
_CONTRAST = 0.35  # in lightness, that the style's text must have against the axes
# Diameters in points: in a large panel, and the least that still prints.
_FILLED, _HOLLOW = (1.8, 0.5), (2.8, 1.2)
_LARGE_PANEL = 250  # points: the side of a panel in a figure of the default size
_MOST_INK = 0.02  # of the panel, beyond which dots outweigh the cells
_RING = 0.15  # of its diameter: the width of an open circle's line
_ABOVE = 0.1  # in z-order, so that no later group's cells cover the note
_PIXEL = 1.5  # by which the view may miss the cells' box, through rounding
_CORNERS = (1, 1), (0, 1), (1, 0), (0, 0)  # of the axes, the best first
_MOST_LINES = 3  # in a block of notes; more groups than that are counted together
_SMALLEST = 5.0  # points: the smallest type that journals accept
# In font sizes: from the frame to a note within it and above it, and from line to line.
_INSET, _GAP, _LINE = 0.5, 0.15, 1.3


class Mark:
    """A mixin for an artist that is hidden and animated with some cells."""

    cells: PolyCollection
    ink: _RGB | None = None  # the colour that we last gave it

    def get_visible(self: Any) -> bool:
        return Artist.get_visible(self) and bool(self.cells.get_visible())

    def get_animated(self: Any) -> bool:
        return Artist.get_animated(self) or bool(self.cells.get_animated())

    def follow_colors(self: Any) -> None:
        """Take a colour that shows, unless the user has set another."""
        ours = self.ink is None or same_color(self.get_color(), self.ink)
        if ours and self.ink != (ink := _ink(self.cells)):
            self.ink = ink
            self.set_color(ink)


def _ink(cells: PolyCollection) -> _RGB:
    """The colour of dots and note: a group's own, or else one that shows as text."""
    if isinstance(cells.cmap, OneColor) or cells.cmap(0.0)[3] < 0.5:  # as of a group
        return cells.cmap(1.0)[:3]
    text = to_rgba(mpl.rcParams["text.color"])[:3]
    if not isinstance(cells.axes, Axes):
        return text
    lightness = np.mean(paper_of(cells.axes))
    if abs(np.mean(text) - lightness) >= _CONTRAST:
        return text
    return (1, 1, 1) if lightness < 0.5 else (0, 0, 0)


class Dots(Mark, Line2D):
    """The points that lie in no painted cell. They shrink with their panel."""

    def __init__(self, cells: PolyCollection, *, hollow: bool) -> None:
        self.cells = cells
        self._largest, self._smallest = _HOLLOW if hollow else _FILLED
        super().__init__([], [], linestyle="none", marker="o", markersize=self._largest)
        self.set(markeredgewidth=0, alpha=0.75, in_layout=False)
        if hollow:  # among means, a filled dot would read as a value
            self.set(markerfacecolor="none", markeredgewidth=_RING * self._largest)
            self.set(alpha=0.4)
        self.set(transform=cells.get_transform(), rasterized=cells.get_rasterized())
        self._size_is_given = False

    def set_markersize(self, sz: float) -> None:
        """Set the diameter in points, which then stays whatever the panel's size."""
        super().set_markersize(sz)
        self._size_is_given = True

    def draw(self, renderer: RendererBase) -> None:
        """Draw in a colour and a size that suit the axes as they now are."""
        self.follow_colors()
        if isinstance(self.axes, Axes) and not self._size_is_given:
            old, new = self.get_markersize(), self._size_for(self.axes)
            super().set_markersize(new)
            if self.get_markeredgewidth() == _RING * old:
                self.set_markeredgewidth(_RING * new)
        super().draw(renderer)

    def in_pixels(self) -> Array:
        """The display points of the dots."""
        with np.errstate(all="ignore"):
            return self.get_transform().transform(np.asarray(self.get_xydata()))

    def _size_for(self, ax: Axes) -> float:
        """The diameter that suits the panel, and the number of dots that it shows."""
        pixels_per_point = ax.figure.dpi / 72
        area = abs(ax.bbox.width * ax.bbox.height) / pixels_per_point**2
        # More slowly than the panel, or they would vanish in a small one.
        size = self._largest * math.sqrt(min(math.sqrt(area) / _LARGE_PANEL, 1))
        size = max(size, self._smallest)
        if count := self._count_apart(ax, size * pixels_per_point):
            size = min(size, math.sqrt(_MOST_INK * area / count / (math.pi / 4)))
        return round(max(size, self._smallest), 1)

    def _count_apart(self, ax: Axes, diameter: float) -> int:
        """Count the dots in view, taking those that lie on each other as one."""
        places = self.in_pixels()
        in_view = ((places >= ax.bbox.min) & (places <= ax.bbox.max)).all(axis=1)
        # Half a diameter, since dots come apart as they shrink.
        x, y = np.round(places[in_view] / (diameter / 2)).T
        return len(np.unique(x + 1j * y))


class OutlierMarks:
    """The two artists, which follow the cells."""

    def __init__(
        self, cells: PolyCollection, *, of_means: bool, view_is_chosen: bool
    ) -> None:
        self._cells = cells
        self.note = Note(cells, view_is_chosen=view_is_chosen)
        self.dots = Dots(cells, hollow=of_means)

    def show(self, outliers: Outliers, dots: Array, mesh: Mesh) -> None:
        """Give the dots their places, and the note the points to count."""

        def on_axes(rows: Array) -> Array:
            u, v = from_scaled(mesh.cells.grid, rows[:, 0], rows[:, 1])
            return np.transpose(to_data(mesh.lattice, u, v))

        self.dots.set_data(*on_axes(dots).T)
        corners = on_axes(Bbox(outliers.view).corners())
        self.note.count(outliers, on_axes(outliers.far), corners)

    def add(self, ax: Axes) -> None:
        """Add the dots and the note to an Axes."""
        self.note.put_in_corner(ax)
        if ax.axison and ax.get_frame_on():  # so that no dot lies in the words
            self.note.set_bbox({"alpha": 0.7, "linewidth": 0, "pad": 1})
        ax.add_artist(self.dots)
        ax.add_artist(self.note).set_clip_on(False)
        self.dots.follow_colors()
        self.note.follow_colors()
        self.follow_zorder()
        self.follow_clipping()

    def follow_zorder(self) -> None:
        """Give the dots and the note the z-order of the cells."""
        self.dots.set_zorder(self._cells.get_zorder())
        self.note.set_zorder(self._cells.get_zorder() + _ABOVE)

    def follow_clipping(self) -> None:
        """Clip both as the cells are, except the note to the Axes' own frame."""
        cells, path = self._cells, self._cells.get_clip_path()
        for mark in (self.dots, self.note):
            mark.set_clip_path(path)
            mark.set_clip_box(cells.get_clip_box())
        self.dots.set_clip_on(cells.get_clip_on())
        if isinstance(ax := cells.axes, Axes):
            box = cells.get_clip_box() or ax.bbox
            is_the_frame = path is None and np.allclose(box.extents, ax.bbox.extents)
            is_cut = ax.name == "rectilinear" and not is_the_frame
            self.note.set_clip_on(cells.get_clip_on() and is_cut)

    def draw_animated(self, renderer: RendererBase) -> None:
        """Draw the dots and the note when an animation blits only the cells."""
        for mark in (self.dots, self.note):
            if mark.axes and not Artist.get_animated(mark):
                mark.draw(renderer)


@dataclass(frozen=True)
class _Wording:
    """What a note says where there is room, and what it says where there is little."""

    full: str = ""
    short: str = ""
    count: int = 0


class Note(Mark, Text):
    """Counts the points outside the view, for as long as that can be known.

    Its text is always the full wording. What is drawn is a copy, which is shortened
    and moved until it covers nothing. If the user edits a note, it is drawn as it is.
    """

    def __init__(self, cells: PolyCollection, *, view_is_chosen: bool) -> None:
        self.cells, self._view_is_chosen = cells, view_is_chosen
        super().__init__(alpha=0.8, size="x-small")
        self.set_parse_math(plain("%") != "%")  # only where our own words need it
        self.set_fontsize(max(float(self.get_fontsize()), _SMALLEST))
        self._wording = _Wording()

    def count(self, outliers: Outliers, far: Array, corners: Array) -> None:
        """Take the outliers, and the far ones and the box in the cells' coordinates."""
        self._outliers, self._far, self._corners = outliers, far, corners
        self._wording = self._word(outliers.outside, outliers.outside_weight, "outside")
        self.set_text(self._wording.full)

    def put_in_corner(self, ax: Axes) -> None:
        """Anchor it at the upper right, from where it moves if it would cover data."""
        inward = -_INSET * float(self.get_fontsize()) / 72
        shift = ScaledTranslation(inward, inward, ax.figure.dpi_scale_trans)
        self.set(position=(1, 1), transform=ax.transAxes + shift, ha="right", va="top")
        self._first_place = self._place()

    def draw(self, renderer: RendererBase) -> None:
        """Draw where there is room, in a colour that suits the axes as they now are."""
        if not (isinstance(self.axes, Axes) and self.get_visible()):
            return
        self.follow_colors()
        if paper := self.get_bbox_patch():
            background = self.axes.get_facecolor()
            paper.set(facecolor=background, fill=bool(to_rgba(background)[3]))
        shown = self._as_drawn(renderer)
        if shown and not _is_cut_off(shown, renderer):
            Text.draw(shown, renderer)
        self.stale = False

    def get_window_extent(
        self, renderer: RendererBase | None = None, dpi: float | None = None
    ) -> Bbox:
        """Give the box of the words as they are drawn."""
        ax = self.axes
        if renderer is None and isinstance(ax, Axes) and is_saved_as_postscript(ax):
            # To make one, matplotlib would start the file anew, and leave it blank.
            renderer = RendererAgg(1, 1, ax.figure.dpi)
        return Text.get_window_extent(self._as_drawn(renderer) or self, renderer, dpi)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox | None:
        """Ask a layout engine for room only when the note is above the frame."""
        shown = self._as_drawn(renderer) if self._view_is_chosen else None
        if shown is None or shown is self or self.axes is None:
            return None
        box = Text.get_window_extent(shown, renderer)
        return box if box.y1 > self.axes.bbox.y1 else None

    def _place(self) -> tuple[Any, ...]:
        alignment = self.get_horizontalalignment(), self.get_verticalalignment()
        return self.get_position(), self.get_transform(), alignment, self.get_rotation()

    def _is_automatic(self) -> bool:
        """Say whether the words and the place are still those that were chosen."""
        has_own_words = self.get_text() == self._wording.full
        return has_own_words and self._place() == self._first_place

    def _as_drawn(self, renderer: RendererBase | None) -> Text | None:
        """The text to draw, or None if there is nothing to say or no room to say it."""
        ax = self.axes
        if not isinstance(ax, Axes):
            return None
        notes = [text for text in ax.texts if isinstance(text, Note)]
        for note in notes:
            note._recount(ax)  # noqa: SLF001
        if not self._is_automatic():
            return self
        # The notes of all groups make one block, with a line for each.
        block = [n for n in notes if n.get_text() and n.get_visible()]
        block = list(filter(Note._is_automatic, block))
        if self not in block:
            return None
        if len(block) <= _MOST_LINES:
            return _lay_out(ax, block, renderer).get(self)
        if self is not block[0]:
            return None
        return _lay_out(ax, [summed := self._summed(block)], renderer).get(summed)

    def _summed(self, block: list["Note"]) -> "Note":
        """A copy that counts the points of all the groups in one line."""
        summed, count = copy.copy(self), sum(n._wording.count for n in block)  # noqa: SLF001
        summed._wording = _Wording(words := f"{count:,} outside", words)  # noqa: SLF001
        summed.set_text(words)
        summed.set_color(mpl.rcParams["text.color"])
        return summed

    def _recount(self, ax: Axes) -> None:
        """Other artists, shared axes or a zoom may have changed the view since."""
        if self._wording != (wording := self._wording_for(ax)):
            self._wording = wording
            self.set_text(wording.full)

    def _wording_for(self, ax: Axes) -> _Wording:
        outliers, to_display = self._outliers, self.cells.get_transform().transform
        with np.errstate(all="ignore"):
            corners, far = to_display(self._corners), to_display(self._far)
        frame = ax.bbox.padded(_PIXEL)
        if ((corners < frame.min) | (corners > frame.max)).any():
            return _Wording()  # cells are out of view, and their points were not kept
        if len(far) < outliers.outside:  # too many to keep, and so none is a dot
            filled = Bbox([corners.min(axis=0), corners.max(axis=0)]).padded(_PIXEL)
            same_view = filled.contains(*ax.bbox.min) and filled.contains(*ax.bbox.max)
            where = "outside" if same_view else "not shown"
            return self._word(outliers.outside, outliers.outside_weight, where)
        hidden = ~ax.patch.contains_points(far, 0) if len(far) else np.zeros(0, bool)
        return self._word(int(hidden.sum()), outliers.far[hidden, 2].sum(), "outside")

    def _word(self, count: int, weight: float, where: str) -> _Wording:
        if not count:
            return _Wording()
        full = f"{count:,} of {self._outliers.size:,} {where}"
        total = self._outliers.weight
        if total is None:
            return _Wording(full, f"{count:,} {where}", count)
        share = f"{weight / total:.1%}" if weight >= total / 1000 else "under 0.1%"
        short = f"{share} of weight {where}"
        return _Wording(plain(f"{full} ({share} of the weight)"), plain(short), count)

    def _copies(self) -> tuple[Text, Text]:
        """Copies with the full wording and the short one, to be placed in pixels."""
        full, short = copy.copy(self), copy.copy(self)
        short.set_text(self._wording.short)
        for each in (full, short):
            each.set_transform(IdentityTransform())
            each.set_verticalalignment("center")
        return full, short


def _lay_out(
    ax: Axes, block: list[Note], renderer: RendererBase | None
) -> dict[Note, Text]:
    """Give each note a copy to draw: in a corner, else above the frame, else none."""
    first = block[0]
    font = max(float(note.get_fontsize()) for note in block) * ax.figure.dpi / 72
    height = font * (1 + _LINE * (len(block) - 1))
    wordings = list(zip(*map(Note._copies, block), strict=True))  # noqa: SLF001

    def size_of(lines: tuple[Text, ...]) -> Pair:
        widths = (Text.get_window_extent(line, renderer).width for line in lines)
        return max(widths), height

    def set_in(box: Bbox, lines: tuple[Text, ...], right: bool) -> dict[Note, Text]:
        for row, line in enumerate(lines):
            middle = box.y1 - font * (0.5 + _LINE * row)
            line.set_position((box.x1 if right else box.x0, middle))
            line.set_horizontalalignment("right" if right else "left")
        return dict(zip(block, lines, strict=True))

    dots = [line.in_pixels() for line in ax.lines if isinstance(line, Dots)]
    for lines in wordings:
        size = size_of(lines)
        boxes = [room.box_in_corner(ax, each, size, _INSET * font) for each in _CORNERS]
        clutter = room.clutter_in(ax, boxes, dots, renderer)
        if np.isfinite(clutter[best := int(np.argmin(clutter))]):
            return set_in(boxes[best], lines, right=bool(_CORNERS[best][0]))
    # Whoever sets the limits has planned the figure, and knows that it is cropped.
    if first._view_is_chosen and ax.get_autoscale_on():  # noqa: SLF001
        for lines in wordings:
            box = room.box_above(ax, size_of(lines), _GAP * font)
            if room.is_free_above(ax, box, renderer):
                return set_in(box, lines, right=True)
    return {}


def _is_cut_off(text: Text, renderer: RendererBase) -> bool:
    """Say whether the figure's edge or a clip path, which Agg ignores, would cut it."""
    box, figure = Text.get_window_extent(text, renderer), text.get_figure(root=True)
    if figure and box.y0 < figure.bbox.y1 + _PIXEL < box.y1:
        return True
    clip: Any = text.get_clip_path() if text.get_clip_on() else None
    anchor = text.get_transform().transform(text.get_position())
    return bool(clip and not clip.get_fully_transformed_path().contains_point(anchor))
