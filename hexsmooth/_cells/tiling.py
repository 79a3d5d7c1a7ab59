"""Paint hexagons edge to edge, without seams and without outlines.

Where two antialiased shapes meet, the background shows through. An outline hides
that, but enlarges whichever cell is drawn last. We lay the cells like roof tiles
instead: each has flaps that reach under those of its neighbours that come later,
and they cover the overlap with their true edges.
"""

from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from .._common import Array
from .._lattice import doubled
from .._lattice.window import Window

_OVERLAP = 2.0  # points
_HAIR = 0.4  # points, and at most a tenth of the way to the centre
_TINY = 1.2  # pixels from centre to edge, under which flaps hide too little
_MANY = 6_000  # cells, from which a PDF can afford every shape of tile


def paint(
    renderer: Any,
    gc: GraphicsContextBase,
    hexagon: Array,
    centres: Array,
    colors: Array,
    flaps: Array,
) -> None:
    """Paint a hexagon at display centres, which come in order of u, then of v."""
    raster = hasattr(renderer, "buffer_rgba")
    solid = (colors[:, 3] == 1).all()
    inradius = np.hypot(*(hexagon + np.roll(hexagon, -1, axis=0)).T).min() / 2
    point = renderer.points_to_pixels(1) / max(inradius, 1e-9)
    full = np.bitwise_or.reduce(flaps)
    if not raster and solid and len(flaps) < _MANY:  # one shape stands in for six
        flaps = np.where((flaps != 0) & (flaps != full), -1, flaps)
    kinds, kind = np.unique(flaps, return_inverse=True)
    tiles = [
        _tile(hexagon, full, min(_HAIR * point, 0.1))
        if bits < 0
        else _tile(hexagon, bits, min(_OVERLAP * point, 1))
        for bits in kinds
    ]
    if raster:
        tiles = [tiles[n] for n in kind]
    else:
        # A vector file defines each path once, and takes them in turn. Offsets of
        # NaN skip the turns that are not wanted.
        turn = np.cumsum(np.append(0, np.diff(kind) <= 0)) * len(tiles) + kind
        spaced = np.full((turn[-1] + 1, 6), np.nan)
        spaced[turn] = np.column_stack([centres, colors])
        spaced[np.isnan(spaced[:, 5]), 2:] = colors[0]
        centres, colors = spaced[:, :2], spaced[:, 2:]
    # Without antialiasing, a cell paints every pixel that it touches.
    smooth = gc.get_antialiased() and not (raster and inradius < _TINY and solid)
    no_edges = np.empty((0, 4)), [0], [(0, None)]
    places = tiles, np.empty((0, 3, 3)), centres, Affine2D()
    renderer.draw_path_collection(
        gc, Affine2D(), *places, colors, *no_edges, [smooth], [None], "screen"
    )


def flaps_of(u: Array, v: Array, colors: Array, orientation: str) -> Array:
    """Give each cell a bit for each edge that a later, solid cell lies across."""
    window = Window.around(u, v).grow(2, 2)
    i, j = u - window.u0, v - window.v0
    covers = np.zeros(window.shape, np.int8)
    covers[i, j] = colors[:, 3] == 1
    flaps = np.zeros(len(u), np.int8)
    for bit, (du, dv) in enumerate(doubled.neighbours(orientation).tolist()):
        if (du, dv) > (0, 0):
            flaps |= covers[i + du, j + dv] << bit
    return flaps


def _tile(hexagon: Array, flaps: int, depth: float) -> Path:
    """The hexagon, with some edges pushed towards their neighbours' centres."""
    points = []
    for k in range(6):
        start, end = hexagon[k], hexagon[(k + 1) % 6]
        flap, before = flaps >> k & 1, flaps >> (k - 1) % 6 & 1
        if not (flap and before):
            points.append(start)
        if flap:
            points += [start + depth * end, end + depth * start][: 1 + (depth < 1)]
    return Path([*points, points[0]], closed=True)
