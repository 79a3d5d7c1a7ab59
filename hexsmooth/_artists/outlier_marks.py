"""Dots for lone points, and a note of those outside the view."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.transforms import Bbox

from .._cells.mesh import Mesh
from .._common import Array
from .._counting.outliers import Outliers
from .._lattice.grid import from_scaled, to_data
from .dots import Dots
from .note import Note

_ABOVE = 0.1  # in z-order, so that no later group's cells cover the note


class OutlierMarks:
    """The two artists, which follow the cells."""

    def __init__(
        self, cells: PolyCollection, *, of_means: bool, view_is_chosen: bool
    ) -> None:
        self._cells = cells
        self.note = Note(cells, view_is_chosen=view_is_chosen)
        self.dots = Dots(cells, hollow=of_means)

    def show(self, outliers: Outliers, dots: Array, mesh: Mesh) -> None:
        """Give the dots their places, and the note the points to count."""

        def on_axes(rows: Array) -> Array:
            u, v = from_scaled(mesh.cells.grid, rows[:, 0], rows[:, 1])
            return np.transpose(to_data(mesh.lattice, u, v))

        self.dots.set_data(*on_axes(dots).T)
        corners = on_axes(Bbox(outliers.view).corners())
        self.note.count(outliers, on_axes(outliers.far), corners)

    def add(self, ax: Axes) -> None:
        """Add the dots and the note to an Axes."""
        self.note.put_in_corner(ax)
        if ax.axison and ax.get_frame_on():  # so that no dot lies in the words
            self.note.set_bbox({"alpha": 0.7, "linewidth": 0, "pad": 1})
        ax.add_artist(self.dots)
        ax.add_artist(self.note).set_clip_on(False)
        self.dots.follow_colors()
        self.note.follow_colors()
        self.follow_zorder()
        self.follow_clipping()

    def follow_zorder(self) -> None:
        """Give the dots and the note the z-order of the cells."""
        self.dots.set_zorder(self._cells.get_zorder())
        self.note.set_zorder(self._cells.get_zorder() + _ABOVE)

    def follow_clipping(self) -> None:
        """Clip both as the cells are, except the note to the Axes' own frame."""
        cells, path = self._cells, self._cells.get_clip_path()
        for mark in (self.dots, self.note):
            mark.set_clip_path(path)
            mark.set_clip_box(cells.get_clip_box())
        self.dots.set_clip_on(cells.get_clip_on())
        if isinstance(ax := cells.axes, Axes):
            box = cells.get_clip_box() or ax.bbox
            is_the_frame = path is None and np.allclose(box.extents, ax.bbox.extents)
            is_cut = ax.name == "rectilinear" and not is_the_frame
            self.note.set_clip_on(cells.get_clip_on() and is_cut)

    def draw_animated(self, renderer: RendererBase) -> None:
        """Draw the dots and the note when an animation blits only the cells."""
        for mark in (self.dots, self.note):
            if mark.axes and not Artist.get_animated(mark):
                mark.draw(renderer)
