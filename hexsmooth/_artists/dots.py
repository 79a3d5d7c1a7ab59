"""Dots for the points that lie in no painted cell."""

from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from .mark import Mark


class Dots(Mark, Line2D):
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
