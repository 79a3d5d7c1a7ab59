"""The hexagons of a difference, which are paler where they could be chance."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from .._artists.collection import HexCells
from .._common import Array
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import to_data
from .design import is_beyond_chance

_STRENGTH = 0.4  # that a colour keeps where it could be chance
OUTLINE = 0.7  # points


class TestedCells(HexCells):
    """Hexagons that are paler where they could be chance."""

    is_marked = np.zeros(0, bool)

    def update_scalarmappable(self) -> None:
        super().update_scalarmappable()
        faces = np.asarray(self.get_facecolor())
        if len(faces) == len(self.is_marked):
            faces[~self.is_marked, :3] = paler(faces[~self.is_marked, :3])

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


def paler(colors: Array) -> Array:
    return np.asarray(1 - _STRENGTH * (1 - colors))
