"""The note that counts the points outside the view."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._common import Array
from .._counting.outliers import Outliers
from .mark import Mark

_PIXEL = 1.5  # by which the view may miss the cells' box, through rounding


class Note(Mark, Text):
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
