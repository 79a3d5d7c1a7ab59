"""PostScript has no transparency, so translucent colours are mixed beforehand."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import AbstractPathEffect

from .._axes.measuring import paper_of


def is_saved_as_postscript(ax: Axes) -> bool:
    """Say whether the figure is now being written as PS or EPS."""
    return ax.figure.canvas.get_default_filetype() == "ps"


class MixedWithPaper(AbstractPathEffect):
    """In PostScript, fills with the colour that a fill would have on the background."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax

    def draw_path(
        self, renderer: Any, gc: Any, tpath: Any, affine: Any, rgbFace: Any = None
    ) -> None:
        """Draw one path."""
        if rgbFace is not None and is_saved_as_postscript(self._ax):
            *color, opacity = rgbFace
            paper = np.array(paper_of(self._ax))
            rgbFace = (*(paper + opacity * (color - paper)), 1)
        renderer.draw_path(gc, tpath, affine, rgbFace)
