"""Lay out the panels of a pair plot, so that no text prints over another.

A layout engine would take seconds, and would part the rows to make room for titles
that lie in empty places.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure, SubFigure
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxTransformTo

from .._common import Array
from .._plots.fitting import SMALLEST_TYPE
from .ticks import SpacedTicks, use_short_ticks

_GAP = 0.07  # of a panel, between it and the next
_RIM = 0.03  # inches, round all that is drawn
_FIRST_GUESS = Bbox([[0.13, 0.13], [0.98, 0.97]])  # of the figure, for the panels
_LINES = 3  # into which a name may be broken
_BREAKS = re.compile(r"(?<=[ _.-])(?=[A-Za-z(\[])")
_APART = 1.3  # heights of the type, from one tick label to the next that is parallel
_TICKS = 2.5  # labels that must fit side by side, or else they are turned
_LINES_OF_TICKS = 4.5  # that must fit along a panel, or else their type shrinks
_KEY = Bbox([[0.57, 0.87], [0.96, 0.895]])  # of the panels' box, below any suptitle


@dataclass(frozen=True)
class Triangle:
    """The Axes of a lower triangle, of which those in a column share x."""

    figure: Figure | SubFigure
    axes: Array  # square, with None above the diagonal

    @classmethod
    def on(cls, figure: Figure | SubFigure, size: int) -> "Triangle":
        """Add the Axes, at about their final places."""
        axes = np.full((size, size), None)
        for row, column in np.transpose(np.tril_indices(size)).tolist():
            is_pair = column < row
            axes[row, column] = ax = figure.add_axes(
                _place(_FIRST_GUESS, size, row, column).bounds,
                sharex=axes[column, column],
                sharey=axes[row, 0] if is_pair else None,
            )
            ax.tick_params(which="both", labelbottom=row == size - 1)
            ax.tick_params(which="both", labelleft=is_pair and column == 0)
        return cls(figure, axes)

    def add_key(self) -> Axes:
        """Add Axes for a colorbar in the empty corner."""
        return self.figure.add_axes(_KEY.transformed(BboxTransformTo(self.box)).bounds)

    @property
    def box(self) -> Bbox:
        """The box of all the panels, in the figure's coordinates."""
        return Bbox.union([self.axes[n, n].get_position() for n in (0, -1)])

    def fit(self) -> None:
        """Fit the ticks and the names to the panels, and the panels to the figure."""
        if isinstance(self.figure, Figure):  # whose engine would find nothing to move
            self.figure.set_layout_engine("none")
        bottom = [ax.xaxis for ax in self.axes[-1]]
        left = [ax.yaxis for ax in self.axes[1:, 0]]
        titles = [ax.title for ax in self.axes.diagonal()]
        for (row, column), ax in np.ndenumerate(self.axes):
            if ax and row < len(self.axes) - 1:
                ax.set_xlabel("")
            if ax and (column or not row):
                ax.set_ylabel("")
        for axis in bottom + left:
            use_short_ticks(axis)
        names = {axis: axis.get_label_text() for axis in bottom + left}
        for _ in range(2):  # since texts and panels each depend on the other
            width, height = self.axes[0, 0].bbox.size
            for axes, length in ((bottom, width), (left, height)):
                _fit_ticks(axes, length)
                _fit_names(axes, names, length)
                _align_names(axes)
            _fit_titles(titles, width)
            self._make_room(bottom + left, titles)

    def _make_room(self, outer: list[Axis], titles: list[Text]) -> None:
        """Move the panels, so that what sticks out of them just fills the figure."""
        to_pixels = self.figure.transSubfigure
        panels = self.box.transformed(to_pixels)
        boxes = [axis.get_tightbbox() for axis in outer]
        boxes += [title.get_window_extent() for title in titles if title.get_text()]
        whole = Bbox.union([panels, *filter(None, boxes)])
        room = self.figure.bbox.padded(-_RIM * self.figure.dpi)
        margins = panels.get_points() - whole.get_points()
        most = np.array(room.size) / 3  # so that the panels are left something
        box = Bbox(room.get_points() + margins.clip(-most, most))
        box = box.transformed(to_pixels.inverted())
        for (row, column), ax in np.ndenumerate(self.axes):
            if ax:
                ax.set_position(_place(box, len(self.axes), row, column))
                ax.set_in_layout(True)  # or bbox_inches="tight" would leave it out


def _place(box: Bbox, size: int, row: int, column: int) -> Bbox:
    side = 1 / (size + (size - 1) * _GAP)
    left, bottom = np.array([column, size - 1 - row]) * side * (1 + _GAP)
    return Bbox.from_bounds(left, bottom, side, side).transformed(BboxTransformTo(box))


def _fit_ticks(axes: Sequence[Axis], length: float) -> None:
    """Shrink or turn the labels if few would fit, and keep the ticks as far apart."""
    is_x, per_point = isinstance(axes[0], XAxis), axes[0].figure.dpi / 72
    usual = float(axes[0].majorTicks[0].label1.get_fontsize())
    size = _shrunk(usual, length / (_LINES_OF_TICKS * usual * per_point))
    for axis in axes:
        axis.set_tick_params(labelsize=size)
    needed = np.full(len(axes), _APART * size * per_point)
    if is_x:
        longest = np.array([_length(axis.get_ticklabels()) for axis in axes])
        widths = longest + size * per_point / 2
        is_turned = _TICKS * widths.max() > length
        needed = needed if is_turned else widths
        for axis in axes:
            axis.set_tick_params(labelrotation=90 * is_turned)
    free = np.inf  # beyond the end of an axis, before the next one's first label
    rooms = list(zip(axes, needed / length, strict=True))
    for axis, room in rooms[::-1] if is_x else rooms:
        locator = cast(SpacedTicks, axis.get_major_locator())
        locator.room, locator.last = room, min(1 + free - room / 2, 1)
        free = _GAP + locator.places_of(locator()).min(initial=1) - room / 2


def _align_names(axes: Sequence[Axis]) -> None:
    """Put all the names as far out as the one beyond the longest tick labels."""
    across = int(isinstance(axes[0], XAxis))
    depths = np.array(
        [
            max((t.get_window_extent().size[across] for t in labels), default=0)
            for labels in map(Axis.get_ticklabels, axes)
        ]
    )
    for axis, short in zip(axes, depths.max() - depths, strict=True):
        axis.labelpad = mpl.rcParams["axes.labelpad"] + short * 72 / axis.figure.dpi


def _shrunk(size: float, factor: float) -> float:
    return min(max(size * factor, SMALLEST_TYPE), size)


def _fit_names(axes: Sequence[Axis], names: dict[Axis, str], length: float) -> None:
    """Break the names into lines, or shrink them, or else turn them across."""
    labels, along = [axis.label for axis in axes], isinstance(axes[0], XAxis)
    usual = float(labels[0].get_fontsize())
    for size in np.unique(np.linspace(min(SMALLEST_TYPE, usual), usual, 4))[::-1]:
        for axis, label in zip(axes, labels, strict=True):
            label.set_fontsize(size)
            _wrap(label, names[axis], length)
        lines = max(label.get_text().count("\n") + 1 for label in labels)
        if lines <= _LINES and _length(labels) <= (1 + _GAP / 2) * length:
            return
    for axis, label in zip(axes, labels, strict=True):
        label.set_text(names[axis])
        _wrap(label, names[axis], _length([label]) * 0.7)
        label.set(rotation=90 * along, rotation_mode="anchor", ha="right", va="center")


def _wrap(label: Text, name: str, length: float) -> None:
    lines = [""]
    has_markup = "\\" in name or "$" in name  # which a break could part
    for word in [name] if has_markup else _BREAKS.split(name):
        label.set_text((lines[-1] + word).strip())
        if lines[-1] and _length([label]) > length:
            lines.append("")
        lines[-1] += word
    label.set_text("\n".join(map(str.strip, lines)))


def _fit_titles(titles: list[Text], length: float) -> None:
    """Let long titles shrink, and then run on into the empty place to their right."""
    if (longest := _length(titles)) > length:
        size = _shrunk(float(titles[0].get_fontsize()), length / longest)
        for title in titles:
            title.set_fontsize(size)
            if _length([title]) > length:
                title.set(x=0, ha="left")


def _length(texts: Sequence[Text]) -> float:
    """The longest of some texts along its own direction, in pixels."""
    sizes = (
        text.get_window_extent().size[int(text.get_rotation() == 90)]
        for text in texts
        if text.get_text()
    )
    return float(max(sizes, default=0))
