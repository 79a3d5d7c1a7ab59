"""A legend has no symbol for a ContourSet, so an empty artist stands for it."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.lines import Line2D


class _StandIn:
    """A mixin for an artist that leaves legends when its contours are removed."""

    contours: ContourSet

    def get_label(self: Any) -> Any:
        return Artist.get_label(self) if self.contours.axes else "_nolegend_"


class _Regions(_StandIn, PolyCollection):
    pass


class _Lines(_StandIn, Line2D):
    pass


def add_legend_entry(ax: Axes, contours: ContourSet, label: str) -> None:
    """Let later legends list contours, by their deepest fill or their first line."""
    key: _Regions | _Lines
    if contours.filled:
        faces = np.asarray(contours.get_facecolor())
        deepest = tuple(faces[np.argmax(faces[:, 3] * (1 - faces[:, :3].mean(axis=1)))])
        key = _Regions([], facecolor=deepest, label=label)
    else:
        widths = np.ravel(contours.get_linewidth())
        style: dict[str, Any] = {
            "color": contours.get_edgecolor()[0],
            "linewidth": widths.max(),
            "linestyle": _unscaled(contours.get_linestyle()[0], widths[0]),
        }
        key = _Lines([], [], label=label, **style)
    key.contours = contours
    ax.add_artist(key)


def _unscaled(dashes: Any, width: float) -> Any:
    """A collection gives its dashes times its width, by which a line multiplies."""
    offset, lengths = dashes
    if not lengths:
        return "-"
    factor = (width or 1) if mpl.rcParams["lines.scale_dashes"] else 1
    return offset / factor, tuple(length / factor for length in lengths)
