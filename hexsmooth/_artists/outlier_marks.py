"""Dots for lone points, and a note of those outside the view."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import same_color, to_rgba
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, ScaledTranslation

from .._axes.measuring import paper_of
from .._common import Array
from .._counting.outliers import Outliers
from .._lattice.grid import from_scaled, to_data
from .mesh import Mesh

_RGB = tuple[float, float, float]
_CONTRAST = 0.35  # in lightness, that the style's text must have against the axes
_CORNERS = np.array([(1, 1), (0, 1), (1, 0), (0, 0)])  # for the note, the best first
_NOTE_SIZE = 0.35, 0.07  # about, as shares of the axes
_INSET, _LINE = 4, 9  # points: from the frame to a note, and from note to note
_ABOVE = 0.1  # in z-order, so that no later group's cells cover the note
_PIXEL = 1.5  # by which the view may miss the cells' box, through rounding


class _Follower:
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


class Dots(_Follower, Line2D):
    """The points that lie in no painted cell."""

    def __init__(self, cells: PolyCollection, *, hollow: bool) -> None:
        self.cells = cells
        super().__init__([], [], linestyle="none", marker="o", markersize=1.8)
        self.set(markeredgewidth=0, alpha=0.75, in_layout=False)
        if hollow:  # among means, a filled dot would read as a value
            self.set(markerfacecolor="none", markeredgewidth=0.5, markersize=2.8)
            self.set(alpha=0.5)
        self.set(transform=cells.get_transform(), rasterized=cells.get_rasterized())

    def draw(self, renderer: RendererBase) -> None:
        """Draw in a colour that suits the axes as they now are."""
        self.follow_colors()
        super().draw(renderer)


class Note(_Follower, Text):
    """Counts the points outside the view, for as long as that can be known."""

    def __init__(self, cells: PolyCollection) -> None:
        self.cells = cells
        super().__init__(parse_math=False, in_layout=False, alpha=0.8, size="x-small")
        self._said = ""

    def count(self, outliers: Outliers, far: Array, corners: Array) -> None:
        """Take the outliers, and the far ones and the box in the cells' coordinates."""
        self._outliers, self._far, self._corners = outliers, far, corners
        self._said = self._words(outliers.outside, outliers.outside_weight, "outside")
        self.set_text(self._said)

    def draw(self, renderer: RendererBase) -> None:
        """Other artists, shared axes or a zoom may have changed the view since."""
        if isinstance(self.axes, Axes):
            self.follow_colors()
            if paper := self.get_bbox_patch():
                paper.set_facecolor(self.axes.get_facecolor())
            if self._said != (words := self._words_for(self.axes)):
                self._said = words
                self.set_text(words)
        if not self._is_cut_off():
            super().draw(renderer)

    def _is_cut_off(self) -> bool:
        """Agg does not cut text to a path, so a note outside one is left out whole."""
        clip: Any = self.get_clip_path() if self.get_clip_on() else None
        anchor = self.get_transform().transform(self.get_position())
        return bool(
            clip and not clip.get_fully_transformed_path().contains_point(anchor)
        )

    def _words_for(self, ax: Axes) -> str:
        outliers, to_display = self._outliers, self.cells.get_transform().transform
        with np.errstate(all="ignore"):
            corners, far = to_display(self._corners), to_display(self._far)
        frame = ax.bbox.padded(_PIXEL)
        if ((corners < frame.min) | (corners > frame.max)).any():
            return ""  # cells are out of view, and their points were not kept
        if len(far) < outliers.outside:  # too many to keep, and so none is a dot
            filled = Bbox([corners.min(axis=0), corners.max(axis=0)]).padded(_PIXEL)
            same_view = filled.contains(*ax.bbox.min) and filled.contains(*ax.bbox.max)
            where = "outside" if same_view else "not shown"
            return self._words(outliers.outside, outliers.outside_weight, where)
        hidden = ~ax.patch.contains_points(far, 0) if len(far) else np.zeros(0, bool)
        return self._words(int(hidden.sum()), outliers.far[hidden, 2].sum(), "outside")

    def _words(self, count: int, weight: float, where: str) -> str:
        if not count:
            return ""
        words = f"{count:,} of {self._outliers.size:,} {where}"
        total = self._outliers.weight
        if total is None:
            return words
        share = f"{weight / total:.1%}" if weight >= total / 1000 else "under 0.1%"
        return f"{words} ({share} of the weight)"


class OutlierMarks:
    """The two artists, which follow the cells."""

    def __init__(self, cells: PolyCollection, *, of_means: bool) -> None:
        self._cells, self.note = cells, Note(cells)
        self.dots = Dots(cells, hollow=of_means)

    def show(self, outliers: Outliers, dots: Array, mesh: Mesh) -> None:
        """Take the outliers of some cells, and those of them that are dots."""

        def on_axes(rows: Array) -> Array:
            u, v = from_scaled(mesh.cells.grid, rows[:, 0], rows[:, 1])
            return np.transpose(to_data(mesh.lattice, u, v))

        self.dots.set_data(*on_axes(dots).T)
        corners = on_axes(Bbox(outliers.view).corners())
        self.note.count(outliers, on_axes(outliers.far), corners)

    def add(self, ax: Axes, mesh: Mesh) -> None:
        """Join the axes, with the note in the emptiest corner or under earlier ones."""
        earlier = [
            text for text in ax.texts if isinstance(text, Note) and text.get_text()
        ]
        right, top = earlier[0].get_position() if earlier else self._emptiest(ax, mesh)
        inward = (
            _INSET * (1 - 2 * right),
            (_INSET + _LINE * len(earlier)) * (1 - 2 * top),
        )
        shift = ScaledTranslation(
            inward[0] / 72, inward[1] / 72, ax.figure.dpi_scale_trans
        )
        self.note.set(position=(right, top), transform=ax.transAxes + shift)
        self.note.set(ha="right" if right else "left", va="top" if top else "bottom")
        if ax.axison and ax.get_frame_on():  # so that no dot lies in the words
            self.note.set_bbox({"alpha": 0.7, "linewidth": 0, "pad": 1})
        ax.add_artist(self.dots)
        ax.add_artist(self.note).set_clip_on(False)
        self.dots.follow_colors()
        self.note.follow_colors()
        self.follow_zorder()
        self.follow_clipping()

    def follow_zorder(self) -> None:
        """Lie where the cells do among the other artists."""
        self.dots.set_zorder(self._cells.get_zorder())
        self.note.set_zorder(self._cells.get_zorder() + _ABOVE)

    def follow_clipping(self) -> None:
        """Be cut as the cells are; the note is not cut by the axes' own outline."""
        cells, path = self._cells, self._cells.get_clip_path()
        for mark in (self.dots, self.note):
            mark.set_clip_path(path)
            mark.set_clip_box(cells.get_clip_box())
        self.dots.set_clip_on(cells.get_clip_on())
        if isinstance(cells.axes, Axes):
            on_a_rectangle = cells.axes.name == "rectilinear"
            self.note.set_clip_on(cells.get_clip_on() and on_a_rectangle)

    def draw_animated(self, renderer: RendererBase) -> None:
        """Draw the marks that an animation leaves out, knowing only the cells."""
        for mark in (self.dots, self.note):
            if mark.axes and not Artist.get_animated(mark):
                mark.draw(renderer)

    def _emptiest(self, ax: Axes, mesh: Mesh) -> list[float]:
        centres = np.transpose(to_data(mesh.lattice, mesh.u, mesh.v))
        places = np.vstack([centres, self.dots.get_xydata()])
        ax.get_xlim()  # which settles the view
        with np.errstate(all="ignore"):
            places = ax.transAxes.inverted().transform(
                self.dots.get_transform().transform(places)
            )
        covered = (np.abs(places[:, None] - _CORNERS) < _NOTE_SIZE).all(axis=2)
        return list(_CORNERS[covered.sum(axis=0).argmin()].tolist())


def _ink(cells: PolyCollection) -> _RGB:
    """A group's own colour; else that of text, or black or white if that is lost."""
    if cells.cmap(0.0)[3] < 0.5:  # fading maps lie over each other
        return cells.cmap(1.0)[:3]
    text = to_rgba(mpl.rcParams["text.color"])[:3]
    if not isinstance(cells.axes, Axes):
        return text
    lightness = np.mean(paper_of(cells.axes))
    if abs(np.mean(text) - lightness) >= _CONTRAST:
        return text
    return (1, 1, 1) if lightness < 0.5 else (0, 0, 0)
