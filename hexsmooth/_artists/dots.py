"""Dots for the points that lie in no painted cell."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from .._common import Array
from .mark import Mark

# Diameters in points: in a large panel, and the least that still prints.
_FILLED, _HOLLOW = (1.8, 0.5), (2.8, 1.2)
_LARGE_PANEL = 250  # points: the side of a panel in a figure of the default size
_MOST_INK = 0.02  # of the panel, beyond which dots outweigh the cells
_RING = 0.15  # of its diameter: the width of an open circle's line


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
