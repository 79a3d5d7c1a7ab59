"""The hexagons of a difference, which are paler where they could be chance."""

import functools
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection

from .._cells.collection import HexCells
from .._common import Array
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import to_data
from .design import is_beyond_chance
from .key import OUTLINE, Key, paler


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
