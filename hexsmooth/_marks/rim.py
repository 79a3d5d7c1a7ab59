"""A pale rim for lines and labels that lie over the cells."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.patheffects import AbstractPathEffect

from .._axes.measuring import paper_of

RIM_WIDTH = 0.6  # points, on each side
RIM_ALPHA = 0.8


class Rim(AbstractPathEffect):
    """A rim in the colour of the background, which shows a line over dark cells."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax

    def draw_path(self, renderer: Any, gc: Any, *path: Any) -> None:
        """Draw the rim, as faint as the line now is, and then the line."""
        line = GraphicsContextBase()  # a copy, since cairo has one context for all
        line.copy_properties(gc)
        rim = renderer.new_gc()
        rim.copy_properties(line)
        rim.set_linewidth(line.get_linewidth() and line.get_linewidth() + 2 * RIM_WIDTH)
        rim.set_foreground(paper_of(self._ax))
        rim.set_alpha(RIM_ALPHA * line.get_rgb()[3])
        renderer.draw_path(rim, *path)
        rim.restore()
        gc.copy_properties(line)
        renderer.draw_path(gc, *path)
