"""Dots for lone points, and a note of those outside the view."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation, Transform

from .._common import Array
from .._counting.outliers import Outliers
from .._lattice.grid import from_scaled, to_data
from .mesh import Mesh


class Note(Text):
    """Counts the points that the cells leave out, less those that are shown as dots."""

    def __init__(self, to_display: Transform) -> None:
        self._to_display = to_display
        super().__init__(parse_math=False, in_layout=False, zorder=5)
        self.count(np.empty((0, 2)), 0, 0)

    def count(self, far: Array, outside: int, total: int) -> None:
        """Take the points outside the cells, and the places of those that are kept."""
        self._far, self._total, self._said = far, total, -1
        self._say(outside)

    def draw(self, renderer: RendererBase) -> None:
        """Other artists, shared axes or a zoom may have widened the view since."""
        if self.axes and len(self._far):
            with np.errstate(all="ignore"):
                visible = self.axes.patch.contains_points(
                    self._to_display.transform(self._far), 0
                )
            self._say(int((~visible).sum()))
        super().draw(renderer)

    def _say(self, outside: int) -> None:
        if outside != self._said:
            self._said = outside
            self.set_text(f"{outside:,} of {self._total:,} outside" if outside else "")


class OutlierMarks:
    """The two artists, which follow the cells."""

    def __init__(self, cells: PolyCollection, transform: Transform) -> None:
        top = cells.cmap(1.0)
        # Groups with fading maps lie over each other, so each keeps its colour.
        color = top[:3] if cells.cmap(0.0)[3] < 0.5 else mpl.rcParams["text.color"]
        self.dots = Line2D(
            [], [], linestyle="none", marker="o", markersize=1.8, markeredgewidth=0
        )
        self.dots.set(
            color=color, alpha=0.75, zorder=cells.get_zorder(), in_layout=False
        )
        self.dots.set(rasterized=cells.get_rasterized(), visible=cells.get_visible())
        self.dots.set_transform(transform)
        self.note = Note(transform)
        self.note.set(
            color=color, alpha=0.8, fontsize="x-small", visible=cells.get_visible()
        )

    def show(self, outliers: Outliers, mesh: Mesh, total: int) -> None:
        """Take the outliers of some cells."""
        lone, far = (
            np.transpose(to_data(mesh.lattice, *from_scaled(mesh.cells.grid, *rows.T)))
            for rows in (outliers.lone, outliers.far)
        )
        self.dots.set_data(*np.vstack([lone, far]).T)
        self.note.count(far, outliers.outside, total)

    def add(self, ax: Axes, mesh: Mesh) -> None:
        """Join the axes, with the note in the emptiest corner or under earlier ones."""
        earlier = [
            text for text in ax.texts if isinstance(text, Note) and text.get_text()
        ]
        if earlier:
            right, top = earlier[0].get_position()
        else:
            centres = np.transpose(to_data(mesh.lattice, mesh.u, mesh.v))
            places = np.vstack([centres, self.dots.get_xydata()])
            ax.get_xlim()  # which settles the view
            with np.errstate(all="ignore"):
                places = (
                    self.dots.get_transform() + ax.transAxes.inverted()
                ).transform(places)
            corners = np.array([(1, 1), (0, 1), (1, 0), (0, 0)])
            covered = (np.abs(places[:, None] - corners) < (0.35, 0.07)).all(axis=2)
            right, top = corners[covered.sum(axis=0).argmin()].tolist()
        inset = 4 * (1 - 2 * right), (4 + 9 * len(earlier)) * (1 - 2 * top)
        shift = ScaledTranslation(
            inset[0] / 72, inset[1] / 72, ax.figure.dpi_scale_trans
        )
        self.note.set(position=(right, top), transform=ax.transAxes + shift)
        self.note.set(ha="right" if right else "left", va="top" if top else "bottom")
        if ax.axison and ax.get_frame_on():  # so that no dot lies in the words
            paper = {"facecolor": ax.get_facecolor(), "alpha": 0.7, "linewidth": 0}
            self.note.set_bbox(paper | {"pad": 1})
        ax.add_artist(self.dots)
        ax.add_artist(self.note).set_clip_on(False)
