"""Paint hexagons edge to edge, without seams and without outlines.

Where two antialiased shapes meet, the background shows through. An outline hides
that, but enlarges whichever cell is drawn last. We lay the cells like roof tiles
instead, in three rounds of cells that do not touch: each reaches under those of its
neighbours that come later, and they cover the overlap with their true edges.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from .._common import Array
from .._lattice import doubled
from .._lattice.window import Window

_OVERLAP = 2.0  # points
_TINY = 0.5  # pixels from centre to edge, under which an overlap hides too little


def paint(
    renderer: RendererBase,
    gc: GraphicsContextBase,
    hexagon: Array,
    centres: Array,
    colors: Array,
    cells: tuple[Array, Array],
    orientation: str,
) -> None:
    """Paint copies of a hexagon at the centres, in display coordinates."""
    alpha = colors[0, 3]
    uniform = bool((colors[:, 3] == alpha).all())
    raster = hasattr(renderer, "buffer_rgba")
    if raster and uniform and alpha < 1:
        # Paint solid on a sheet of its own, and fade the sheet.
        renderer.start_filter()
        paint(
            renderer,
            gc,
            hexagon,
            centres,
            colors / [1, 1, 1, alpha],
            cells,
            orientation,
        )
        renderer.stop_filter(lambda sheet, dpi: (sheet * [1, 1, 1, alpha], 0, 0))
        return
    inradius = np.hypot(*(hexagon + np.roll(hexagon, -1, axis=0)).T).min() / 2
    depth = min(1.0, float(renderer.points_to_pixels(_OVERLAP)) / max(inradius, 1e-9))
    solid = colors[:, 3] == 1
    tiny = inradius < _TINY and solid.all()
    for flaps, members in _rounds(*cells, solid, orientation):
        faces = colors[members]
        shape: Any = renderer  # the stubs of draw_path_collection are too strict
        shape.draw_path_collection(
            gc,
            IdentityTransform(),
            [_tile(hexagon, flaps, depth)],
            np.empty((0, 3, 3)),
            centres[members],
            IdentityTransform(),
            faces,
            faces if tiny and not raster else np.empty((0, 4)),
            [inradius if tiny and not raster else 0],
            [(0, None)],
            [gc.get_antialiased() and not (tiny and raster)],
            [None],
            "screen",
        )


def _rounds(
    u: Array, v: Array, solid: Array, orientation: str
) -> Iterator[tuple[int, Array]]:
    """Yield groups of cells in painting order, with a bit for each edge's flap."""
    q, r = doubled.to_axial(u, v, orientation)
    turn = (q - r) % 3
    window = Window.around(u, v).grow(2, 2)
    i, j = u - window.u0, v - window.v0
    covers = np.full(window.shape, -1, np.int8)
    covers[i, j] = np.where(solid, turn, -1)
    corners = doubled.CORNERS[orientation]
    key = turn * 64
    for bit, (du, dv) in enumerate(np.rint(corners + np.roll(corners, -1, axis=0))):
        key += (covers[i + int(du), j + int(dv)] > turn) << bit
    for value in np.flatnonzero(np.bincount(key)):
        yield int(value % 64), np.flatnonzero(key == value)


def _tile(hexagon: Array, flaps: int, depth: float) -> Path:
    """The hexagon, with some edges pushed towards their neighbours' centres."""
    points = []
    for k, (start, end) in enumerate(
        zip(hexagon, np.roll(hexagon, -1, axis=0), strict=True)
    ):
        flap, before = flaps >> k & 1, flaps >> (k - 1) % 6 & 1
        if not (flap and before):
            points.append(start)
        if flap:
            points += [start + depth * end, end + depth * start][: 1 + (depth < 1)]
    return Path([*points, points[0]], closed=True)
