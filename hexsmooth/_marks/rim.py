"""A pale rim for lines and labels that lie over the cells."""

from typing import Any

from matplotlib.axes import Axes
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
        rim = renderer.new_gc()
        rim.copy_properties(gc)
        rim.set_linewidth(gc.get_linewidth() and gc.get_linewidth() + 2 * RIM_WIDTH)
        rim.set_foreground(paper_of(self._ax))
        rim.set_alpha(RIM_ALPHA * gc.get_rgb()[3])
        renderer.draw_path(rim, *path)
        rim.restore()
        renderer.draw_path(gc, *path)
