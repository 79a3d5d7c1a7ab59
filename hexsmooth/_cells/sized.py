"""Hexagons whose area shows a second value, and their key."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.lines import Line2D

from .._common import Array
from .collection import HexCells

_WHOLE = 0.9  # the quantile of the areas that fills a cell, so that no peak rules
_KEYS = 0.1, 0.4  # about these parts of a whole cell are in the key too


def key_values(areas: Array) -> list[float]:
    """Some round values for a key, from the last of which a hexagon fills its cell."""
    if not len(areas):
        return [1.0]
    whole = float(f"{np.quantile(areas, _WHOLE, method='nearest'):.2g}")
    values = np.array([*(float(f"{part * whole:.1g}") for part in _KEYS), whole])
    are_counts = not (areas % 1).any()
    return list(map(float, np.unique(np.ceil(values) if are_counts else values)))


class SizedCells(HexCells):
    """Cells that are drawn smaller where a second value is less."""

    key_values: list[float]  # from the last of which a hexagon fills its cell

    def legend_elements(self) -> tuple[list[Line2D], list[str]]:
        """Give a key to the areas, for ``plt.legend(*cells.legend_elements())``.

        Returns
        -------
        handles : list of matplotlib.lines.Line2D
            Hexagons that are as large as those in the picture.
        labels : list of str
            Their values. The last one fills a cell, as all larger values do.
        """
        values = self.key_values
        handles = [_SizeKey(self, value / values[-1]) for value in values]
        *labels, last = (f"{value:,.15g}" for value in values)
        return [*handles], [*labels, f"{last} or more"]

    def diameter(self) -> float:
        """That of a regular hexagon with the area of a whole cell, in points."""
        mesh = self._mesh
        if not (len(mesh.u) and self.figure):
            return 0.0
        x, y = self.get_transform().transform(mesh.corners(len(mesh.u) // 2)).T
        area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
        return 2 * math.sqrt(area / (1.5 * math.sqrt(3))) * 72 / self.figure.dpi


class _SizeKey(Line2D):
    """A hexagon that is sized when it is drawn, since a layout may resize the cells."""

    def __init__(self, cells: SizedCells, share: float) -> None:
        marker = "h" if cells._mesh.lattice.orientation == "pointy" else "H"  # noqa: SLF001
        super().__init__([], [], ls="", marker=marker, markeredgewidth=0)
        self.set(color=mpl.rcParams["text.color"], alpha=0.6, snap=False)
        self.cells, self.share = cells, share
        self._fit()

    def _fit(self) -> None:
        self.set_markersize(self.cells.diameter() * math.sqrt(self.share))

    def draw(self, renderer: RendererBase) -> None:
        self._fit()
        super().draw(renderer)


class _SizeHandler(HandlerBase):
    def legend_artist(self, legend: Legend, key: Any, size: float, box: Any) -> Line2D:
        """Give each hexagon a row that is high enough for it."""
        box.width = max(box.width, key.cells.diameter())
        box.height = max(box.height, key.get_markersize())
        drawn = _SizeKey(key.cells, key.share)
        drawn.update_from(key)
        drawn.set_data([box.width / 2], [box.height / 2 - box.ydescent])
        drawn.set_transform(box.get_transform())
        box.add_artist(drawn)
        return drawn


Legend.update_default_handler_map({_SizeKey: _SizeHandler()})
