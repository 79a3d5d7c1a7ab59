"""Show what could be chance: pale and outlined hexagons, and their key."""

import functools
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D

from .._axes.text import plain
from .._cells.collection import HexCells
from .._common import Array
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import to_data
from .._marks.room import text_boxes
from .design import is_beyond_chance
from .difference import Difference

# Where it could be chance, a colour keeps this much of its strength. It also keeps away
# from the darkest ends of the map, which would pale to grey.
_STRENGTH, _REACH = 0.45, 0.7
OUTLINE = 0.7  # points
_EXAMPLE = 0.8  # the place on the colour map of the key's hexagons
_STRIPS = 128  # of the pale half of the colorbar


def paler(cmap: Colormap, places: Any) -> Array:
    """The red, green and blue of places on a diverging map that could be chance."""
    nearer = 0.5 + _REACH * (np.clip(np.ma.filled(places, 0.5), 0, 1) - 0.5)
    return np.asarray(1 - _STRENGTH * (1 - np.asarray(cmap(nearer))[..., :3]))


class Key:
    """A legend above the frame, which rises over any title or letter that is there."""

    def __init__(self, ax: Axes, cmap: Colormap, found: Difference) -> None:
        self._lowest = 1.1 if ax.name == "polar" else 1.0  # over the angles
        self._height = self._lowest  # as a share of the axes
        entries = _entries(ax, cmap, found)
        self._legend = ax.legend(
            entries.values(),
            map(plain, entries),
            loc="lower center",
            bbox_to_anchor=(0.5, self._height),
            ncols=2,
            fontsize="small",
            frameon=False,
            borderaxespad=0.1,
            borderpad=0.1,
            handlelength=1.2,
            handletextpad=0.3,
            labelspacing=0.3,
            columnspacing=0.8,
        )

    def update(self, cmap: Colormap) -> None:
        """Take the colours of the cells, and a place that suits the Axes' texts."""
        outlined, pale, *_ = cast(list[Line2D], self._legend.legend_handles)
        outlined.set_markerfacecolor(cmap(_EXAMPLE))
        pale.set_markerfacecolor(tuple(paler(cmap, _EXAMPLE)))
        self._lift()

    def _lift(self) -> None:
        """Place it for the texts that the Axes now has, unless it has been moved."""
        legend, ax = self._legend, self._legend.axes
        if not (isinstance(ax, Axes) and ax.get_legend() is legend):
            return
        anchor = ax.transAxes.inverted().transform(legend.get_bbox_to_anchor().min)
        if not np.allclose(anchor, (0.5, self._height)):
            return
        self._move_to(self._lowest)
        for box in sorted(text_boxes(ax, None), key=lambda box: box.y1):
            if box.overlaps(legend.get_window_extent()):
                self._move_to((box.y1 + 1 - ax.bbox.y0) / ax.bbox.height)

    def _move_to(self, height: float) -> None:
        if height != self._height:
            self._height = height
            self._legend.set_bbox_to_anchor((0.5, height))


def _entries(ax: Axes, cmap: Colormap, found: Difference) -> dict[str, Line2D]:
    """The words of the key with their symbols, column by column."""

    def hexagon(face: Any, edge: str = "none") -> Line2D:
        size = 0.9 * float(mpl.rcParams["font.size"])
        return Line2D(
            [], [], marker="h", ms=size, ls="", mfc=face, mec=edge, mew=OUTLINE
        )

    entries = {
        f"p ≤ {1 - found.confidence:.3g}": hexagon(cmap(_EXAMPLE), "black"),
        "could be chance": hexagon(tuple(paler(cmap, _EXAMPLE))),
        "too few points": hexagon(ax.get_facecolor()),
    }
    if found.estimate.count():
        entries[f"map: p = {found.p_value:.3g}"] = hexagon("none")
    return entries


class PaleHalf(PolyCollection):
    """The half of a colorbar that is the scale of the cells that could be chance."""

    def __init__(self, bar: Colorbar) -> None:
        # Each strip reaches under the later ones, which leaves no seams.
        starts = np.arange(_STRIPS) / _STRIPS
        strips = [[(0, low), (0.5, low), (0.5, 1), (0, 1)] for low in starts]
        super().__init__(strips, linewidths=0, transform=bar.ax.transAxes, zorder=1.5)
        self._bar = bar
        bar.ax.add_collection(self, autolim=False)

    def draw(self, renderer: RendererBase) -> None:
        """Draw in the colours that the bar now has."""
        middles = (np.arange(_STRIPS) + 0.5) / _STRIPS
        self.set_facecolor(paler(self._bar.cmap, middles).tolist())
        super().draw(renderer)


class TestedCells(HexCells):
    """Hexagons that are paler where they could be chance."""

    is_marked = np.zeros(0, bool)

    key: Key | None = None

    def get_facecolor(self) -> Any:
        """Give the colours, of which those that could be chance are pale."""
        faces, values = np.array(super().get_facecolor()), self.get_array()
        if values is not None and len(faces) == len(values) == len(self.is_marked):
            places = self.norm(values[~self.is_marked])
            faces[~self.is_marked, :3] = paler(self.get_cmap(), places)
        return faces

    def get_in_layout(self) -> bool:
        """Place the key before a layout engine makes room for it."""
        if self.key:
            self.key.update(self.get_cmap())
        return super().get_in_layout()

    @functools.wraps(HexCells.draw)
    def draw(self, renderer: RendererBase) -> None:
        if self.key:
            self.key.update(self.get_cmap())
        super().draw(renderer)

    def mark(self, p_values: Cells, confidence: float) -> LineCollection:
        """Keep the colours that are beyond chance, and give the outline round them."""
        mesh, is_beyond = self._mesh, is_beyond_chance(p_values.values[0], confidence)

        def is_marked(places: Array) -> Array:
            return p_values.window.read(is_beyond, *mesh.periods.fold(*places.T), False)

        self.is_marked = is_marked(np.column_stack([mesh.u, mesh.v]))
        index, window = mesh.unrolled()
        centres = np.argwhere(index >= 0) + window.ends[:, 0]
        centres, sides = centres[is_marked(centres)], []
        corners = doubled.CORNERS[mesh.lattice.orientation]
        for n, step in enumerate(doubled.neighbours(mesh.lattice.orientation)):
            side = corners[[n, (n + 1) % 6]]
            sides.append(centres[~is_marked(centres + step), None] + side)
        ends = np.concatenate(sides)
        if mesh.limits is not None:
            ends = ends.clip(*mesh.limits)
        lines: Any = np.stack(to_data(mesh.lattice, ends[..., 0], ends[..., 1]), -1)
        return LineCollection(
            lines,
            colors="black",
            linewidths=OUTLINE,
            capstyle="round",
            transform=self.get_transform(),
            zorder=self.get_zorder(),
        )
