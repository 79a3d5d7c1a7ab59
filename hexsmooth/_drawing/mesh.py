"""The hexagons that an artist shows, and where they lie on the screen."""

from dataclasses import dataclass

import numpy as np
from matplotlib.transforms import Bbox, Transform

from .._common import Array
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import (
    HexGrid,
    find,
    from_scaled,
    steps,
    to_data,
    to_scaled,
    unscaled,
)


@dataclass(frozen=True)
class Mesh:
    """The shown cells of one layer, in the order of ``Axes.hexbin``."""

    lattice: HexGrid  # in the units of the axes
    cells: Cells
    u: Array
    v: Array
    values: Array
    reach: Array
    faint: float  # cells with fewer points in reach stay unpainted
    index: Array  # on the window: each cell's position in these arrays, or -1

    @property
    def offsets(self) -> Array:
        """The centres, scaled."""
        return np.column_stack(to_scaled(self.lattice, self.u, self.v))

    @property
    def hexagon(self) -> Array:
        """The corners of a cell about 0, or about 1 on a log axis."""
        dx, dy = (doubled.CORNERS[self.lattice.orientation] * steps(self.lattice)).T
        return np.column_stack(
            [unscaled(dx, self.lattice.xscale), unscaled(dy, self.lattice.yscale)]
        )

    def index_of(self, u: Array, v: Array) -> Array:
        """The positions of cells, or -1."""
        return self.cells.window.read(self.index, u, v, -1)

    def cells_at(
        self, transform: Transform, pixels: Array
    ) -> tuple[Array, Array, Array]:
        """The cells (u, v) at display points, and where there is one."""
        with np.errstate(all="ignore"):
            return find(self.lattice, *transform.inverted().transform(pixels).T)

    def to_display(self, transform: Transform, u: Array, v: Array) -> Array:
        """Turn doubled coordinates into display points."""
        points = np.stack(to_data(self.lattice, u, v), axis=-1)
        return transform.transform(points.reshape(-1, 2)).reshape(points.shape)

    def outlines(self, transform: Transform, u: Array, v: Array) -> Array:
        """The corners of cells as display points."""
        du, dv = doubled.CORNERS[self.lattice.orientation].T
        return self.to_display(transform, u[:, None] + du, v[:, None] + dv)

    def clip(self, transform: Transform, box: Bbox | None) -> Bbox | None:
        """Cut a display box to the bounds."""
        grid, bounds = self.cells.grid, self.cells.bounds
        if bounds is None or not transform.is_separable:
            return None if box is None else box.frozen()
        rim = self.cells.window.grow(2, 2).ends
        u, v = np.clip(from_scaled(grid, *bounds.T), rim[:, :1], rim[:, 1:])
        inside = Bbox(np.sort(self.to_display(transform, u, v), axis=0))
        both = inside if box is None else Bbox.intersection(box, inside)
        return Bbox([[0, 0], [0, 0]]) if both is None else both


def make_mesh(
    lattice: HexGrid, cells: Cells, values: Array, reach: Array, faint: float = 0
) -> Mesh:
    """Take the (u, v) values that are not NaN."""
    window = cells.window
    u, v = window.cells()
    i, j = u - window.u0, v - window.v0
    shown = np.isfinite(values[i, j])
    i, j = i[shown], j[shown]
    index = np.full(window.shape, -1, np.int32)
    index[i, j] = np.arange(len(i))
    return Mesh(
        lattice, cells, u[shown], v[shown], values[i, j], reach[i, j], faint, index
    )
