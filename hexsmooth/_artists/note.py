"""The note that counts the points outside the view."""

import copy
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform, ScaledTranslation

from .._common import Array, Pair
from .._counting.outliers import Outliers
from . import room
from .mark import Mark

_PIXEL = 1.5  # by which the view may miss the cells' box, through rounding
_CORNERS = (1, 1), (0, 1), (1, 0), (0, 0)  # of the axes, the best first
_MOST_LINES = 3  # in a block of notes; more groups than that are counted together
_SMALLEST = 5.0  # points: the smallest type that journals accept
# In font sizes: from the frame to a note within it and above it, and from line to line.
_INSET, _GAP, _LINE = 0.5, 0.15, 1.3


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
        super().__init__(parse_math=False, alpha=0.8, size="x-small")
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
            paper.set_facecolor(self.axes.get_facecolor())
        shown = self._as_drawn(renderer)
        if shown and not _is_cut_off(shown, renderer):
            Text.draw(shown, renderer)
        self.stale = False

    def get_window_extent(
        self, renderer: RendererBase | None = None, dpi: float | None = None
    ) -> Bbox:
        """Give the box of the words as they are drawn."""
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
        return _Wording(f"{full} ({share} of the weight)", short, count)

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

    for lines in wordings:
        size = size_of(lines)
        boxes = [room.box_in_corner(ax, each, size, _INSET * font) for each in _CORNERS]
        clutter = room.clutter_in(ax, boxes, renderer)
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
