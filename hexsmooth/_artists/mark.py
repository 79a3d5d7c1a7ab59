"""What the dots and the note share: they show and hide with their cells."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import same_color, to_rgba

from .._axes.measuring import paper_of
from .._colors.colormaps import OneColor

_RGB = tuple[float, float, float]
_CONTRAST = 0.35  # in lightness, that the style's text must have against the axes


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
