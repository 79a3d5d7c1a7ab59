"""The hexagons that an artist shows, and where they lie on the screen."""

import functools
from dataclasses import dataclass

import numpy as np
from matplotlib.transforms import Affine2D, Bbox, BboxBase, Transform

from .._common import Array
from .._input.columns import Measures, period_ends, with_periods
from .._lattice import doubled
from .._lattice.boxes import EVERYWHERE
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
from .._lattice.periods import Periods, periods_of
from .._lattice.window import Window

# Shares of the window, at which any bend or turn of a transform would show.
_PROBES = np.array([[0, 0], [1, 1], [1, 0], [0.5, 0.5], [0.13, 0.71], [0.83, 0.29]])


@dataclass(frozen=True)
class Mesh:
    """The shown cells of one layer, in the order of ``Axes.hexbin``."""

    lattice: HexGrid  # in the units of the axes
    cells: Cells
    u: Array
    v: Array
    values: Array
    nearby: Array
    faint: float  # cells with fewer points nearby stay unpainted
    index: Array  # on the window: each cell's position in these arrays, or -1
    periods: Periods
    limits: Array | None  # [[u, v], [u, v]] of the bounds and the periods
    areas: Array | None = None  # as shares of a whole cell, if some are drawn smaller

    @functools.cached_property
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

    def corners(self, position: int) -> Array:
        """The corners of one cell, as rows (x, y)."""
        du, dv = doubled.CORNERS[self.lattice.orientation].T
        u, v = self.u[position] + du, self.v[position] + dv
        return np.column_stack(to_data(self.lattice, u, v))

    def unrolled(self) -> tuple[Array, Window]:
        """The index and its window, with cells on a periodic seam on both sides."""
        return self.periods.unroll(self.index, self.cells.window, -1)

    def index_at(self, transform: Transform, pixels: Array, *, polar: bool) -> Array:
        """The positions of the cells at display points, or -1."""
        with np.errstate(all="ignore"):
            x, y = transform.inverted().transform(pixels).T
        index = np.full(len(x), -1)
        for turn in (-2 * np.pi, 2 * np.pi, 0) if polar else (0,):
            u, v, found = find(self.lattice, x + turn, y)
            own = self.cells.window.read(self.index, *self.periods.fold(u, v), -1)
            index = np.where(found & (own >= 0), own, index)
        return index

    def to_display(self, transform: Transform, places: Array) -> Array:
        """Turn rows (u, v) into display points."""
        return transform.transform(np.transpose(to_data(self.lattice, *places.T)))

    def placement(self, transform: Transform) -> Affine2D | None:
        """The affine map from (u, v) to pixels, or None if the axes bend or turn."""
        ends = self.cells.window.grow(1, 1).ends
        probes = ends[:, 0] + _PROBES * (ends[:, 1] - ends[:, 0])
        with np.errstate(all="ignore"):
            shown = self.to_display(transform, probes)
            scale = (shown[1] - shown[0]) / (probes[1] - probes[0])
            shift = shown[0] - scale * probes[0]
            exact = np.abs(probes * scale + shift - shown).max() < 0.05 and scale.all()
        return Affine2D().scale(*scale).translate(*shift) if exact else None

    def follows(self, transform: Transform, shift: Transform) -> bool:
        """Whether one path and its offsets give the cells their true places."""
        some = [0, -1]
        wanted = self.to_display(
            transform, np.column_stack([self.u[some], self.v[some]])
        )
        with np.errstate(all="ignore"):
            centre = transform.transform(self.hexagon).mean(axis=0)
        return np.allclose(
            centre + shift.transform(self.offsets[some]), wanted, 0, 0.05
        )

    def polygons(self, *, cut: bool) -> tuple[list[Array], list[Array]]:
        """The vertices and codes of each cell; ``cut`` says that a clip box follows."""
        index, window = self.unrolled() if cut else (self.index, self.cells.window)
        i, j = np.nonzero(index >= 0)
        order = np.argsort(index[i, j], kind="stable")
        centres = np.column_stack([i + window.u0, j + window.v0])[order]
        outline = doubled.CORNERS[self.lattice.orientation][[*range(6), 0]]
        if self.areas is not None:
            outline = outline * np.sqrt(self.areas[index[i, j][order], None, None])
        corners = centres[:, None] + outline
        if self.limits is not None and not cut:
            wraps = np.array([bool(period) for period in self.periods.lines])
            corners = np.where(wraps, corners, corners.clip(*self.limits))
        vertices = np.stack(to_data(self.lattice, *corners.reshape(-1, 2).T), axis=-1)
        codes = np.tile(np.array([1, 2, 2, 2, 2, 2, 79], np.uint8), len(centres))
        stops = 7 * np.cumsum(np.bincount(index[i, j]))[:-1]
        return np.split(vertices, stops), np.split(codes, stops)

    def clip(self, transform: Transform, box: BboxBase | None) -> Bbox | None:
        """Cut a display box to the bounds and the periods."""
        box = None if box is None else Bbox(box.get_points().copy())
        if self.limits is None or not transform.is_separable:
            return box
        inside = Bbox(np.sort(self.to_display(transform, self.limits), axis=0))
        both = inside if box is None else Bbox.intersection(box, inside)
        return Bbox([[0, 0], [0, 0]]) if both is None else both


def make_mesh(
    lattice: HexGrid,
    cells: Cells,
    axes: Measures,
    values: Array,
    nearby: Array,
    faint: float = 0,
) -> Mesh:
    """Make the mesh of the cells whose ``values`` on the window are not NaN."""
    window, periods = cells.window, periods_of(cells.grid, period_ends(axes))
    u, v = window.cells()
    i, j = u - window.u0, v - window.v0
    shown = np.isfinite(values[i, j])
    i, j = i[shown], j[shown]
    index = np.full(window.shape, -1, np.int32)
    index[i, j] = np.arange(len(i))
    limits = None
    if periods or cells.bounds is not None:
        box = EVERYWHERE if cells.bounds is None else cells.bounds
        ends = from_scaled(cells.grid, *with_periods(box, axes).T)
        limits = np.transpose(ends).clip(*periods.window(window).grow(3, 3).ends.T)
    return Mesh(
        lattice,
        cells,
        u[shown],
        v[shown],
        values[i, j],
        nearby[i, j],
        faint,
        index,
        periods,
        limits,
    )


def view_of(mesh: Mesh, view: Window) -> Array:
    """The x and y limits of a window, centre to centre and within any bounds."""
    return np.array(to_data(mesh.lattice, *view_in_steps(mesh, view)))


def view_in_steps(mesh: Mesh, view: Window) -> Array:
    """The same limits as [[u, u], [v, v]]."""
    ends = view.ends.astype(float)
    ends += (ends[:, :1] == ends[:, 1:]) * np.array([-1, 1])
    if mesh.limits is not None:
        wraps = np.array([[bool(period)] for period in mesh.periods.lines])
        ends = np.where(
            (np.abs(ends - mesh.limits.T) <= 1.01) | wraps, mesh.limits.T, ends
        )
    return ends
