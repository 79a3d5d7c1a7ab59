"""PostScript has no transparency, so translucent colours are mixed beforehand."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.patheffects import AbstractPathEffect
from matplotlib.transforms import IdentityTransform, TransformedPath

from .._axes.measuring import paper_of

_THIN = 0.7  # points: the width of the outline of a covered region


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


class RegionOnPaper(MixedWithPaper):
    """In PostScript, also outlines the earlier regions that a fill would hide."""

    def __init__(self, ax: Axes, regions: ContourSet) -> None:
        super().__init__(ax)
        self._regions = regions

    def draw_path(
        self, renderer: Any, gc: Any, tpath: Any, affine: Any, rgbFace: Any = None
    ) -> None:
        """Draw one band, and within it the outlines."""
        super().draw_path(renderer, gc, tpath, affine, rgbFace)
        if not (is_saved_as_postscript(self._ax) and len(tpath.vertices)):
            return
        pen = renderer.new_gc()
        pen.set_linewidth(_THIN)
        pen.set_clip_rectangle(self._ax.bbox)
        pen.set_clip_path(TransformedPath(tpath, affine))
        for below in self._regions_below():
            faces = np.asarray(below.get_facecolor())
            darkest = faces[np.argmin(faces[:, :3].sum(axis=1)), :3]
            pen.set_foreground(tuple(darkest))
            for band in below.get_paths():
                outline = below.get_transform().transform_path(band)
                renderer.draw_path(pen, outline, IdentityTransform())
        pen.restore()

    def _regions_below(self) -> list[ContourSet]:
        """The filled contours that are drawn before these."""
        stack = sorted(self._ax.collections, key=lambda each: each.get_zorder())
        below = itertools.takewhile(lambda each: each is not self._regions, stack)
        contours = [each for each in below if isinstance(each, ContourSet)]
        return [each for each in contours if each.filled and each.get_visible()]
