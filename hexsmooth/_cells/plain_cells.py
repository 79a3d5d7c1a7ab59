"""Paint plain cells ourselves: as pixels where we can, and otherwise as tiles."""

import functools
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform

from .._common import Array
from .._lattice import doubled
from .._lattice.boxes import in_box
from .._lattice.window import Window
from . import pixels, tiling
from .mesh import Mesh

_WORTH = 200  # cells that one shape must stand for
# Honoured, or without effect on cells that have no outline, or checked by the artist.
_KNOWN = """
aa alpha animated antialiased antialiaseds array capstyle clim clip_box clip_on
clip_path cmap color dashes ec edgecolor edgecolors facecolor facecolors fc figure gid
hatch_linewidth hatchcolor in_layout joinstyle label linestyle linestyles linewidth
linewidths ls lw mouseover norm offset_transform offsets paths picker pickradius
rasterized sizes transOffset transform verts verts_and_codes visible zorder
"""
_SETTERS = {f"set_{name}" for name in _KNOWN.split()}


def paint(
    renderer: RendererBase,
    gc: GraphicsContextBase,
    mesh: Mesh,
    place: Affine2D,
    faces: Array,
) -> None:
    """Paint cells that ``place`` takes from (u, v) to the display, without a turn."""
    index, window = mesh.unrolled()
    orientation = mesh.lattice.orientation
    pitch = np.abs(np.diag(place.get_matrix())[:2])
    box = Bbox(np.sort(place.transform(window.grow(1, 1).ends.T), axis=0))
    for limit in (gc.get_clip_rectangle(), _canvas(renderer)):
        if (both := box if limit is None else Bbox.intersection(box, limit)) is None:
            return
        box = both
    least = pixels.SMALLEST * np.array(
        [0.5, 1] if orientation == "pointy" else [1, 0.5]
    )
    if (
        _canvas(renderer) is not None
        and gc.get_antialiased()
        and (pitch >= least).all()
    ):
        _as_pixels(renderer, gc, index, window, orientation, place, faces, box)
        return

    i, j = np.nonzero(index >= 0)  # in order of u, then of v
    u, v, colors = i + window.u0, j + window.v0, faces[index[i, j]]
    centres = place.transform(np.column_stack([u, v]))
    (x, y), near = centres.T, box.padded(pitch.max())
    visible = (colors[:, 3] > 0) & in_box(x, y, near.get_points())
    if len(u) == window.mask.sum() and (colors[:, 3] == 1).all():
        inner = window.grow(-1, -1).holds(u, v) & visible
        visible &= ~_backdrop(renderer, gc, window, place, box, colors, inner)
    if visible.any():
        hexagon = doubled.CORNERS[orientation] * np.diag(place.get_matrix())[:2]
        flaps = tiling.flaps_of(u[visible], v[visible], colors[visible], orientation)
        tiling.paint(renderer, gc, hexagon, centres[visible], colors[visible], flaps)


def _canvas(renderer: RendererBase) -> Bbox | None:
    """The pixels of a renderer that has any."""
    if not hasattr(renderer, "buffer_rgba"):
        return None
    height, width = np.asarray(renderer.buffer_rgba()).shape[:2]
    return Bbox([[0, 0], [width, height]])


def _as_pixels(
    renderer: RendererBase,
    gc: GraphicsContextBase,
    index: Array,
    window: Window,
    orientation: str,
    place: Affine2D,
    faces: Array,
    box: Bbox,
) -> None:
    low, high = np.floor(box.min), np.ceil(box.max) + 2  # never under two pixels
    matrix = place.get_matrix()
    u, v = (
        (np.arange(low[n], high[n]) + 0.5 - matrix[n, 2]) / matrix[n, n]
        - window.ends[n, 0]
        for n in (0, 1)
    )
    parity = window.u0 + window.v0
    if orientation == "pointy":
        image = pixels.image(index, faces, u, v, parity)
    else:
        image = pixels.image(index.T, faces, v, u, parity).swapaxes(0, 1).copy()
    renderer.draw_image(gc, low[0], low[1], image)


def _backdrop(
    renderer: RendererBase,
    gc: GraphicsContextBase,
    window: Window,
    place: Affine2D,
    box: Bbox,
    colors: Array,
    inner: Array,
) -> Array:
    """Paint one rectangle for the inner cells of the commonest colour; say which."""
    codes = np.rint(colors[:, :3] * 255) @ [65_536, 256, 1]
    kinds, counts = np.unique(codes[inner], return_counts=True)
    if counts.max(initial=0) < _WORTH:
        return np.zeros(len(codes), bool)
    same: Array = inner & (codes == kinds[counts.argmax()])
    # From centre to centre, so that its rim lies under the outermost cells.
    corners = place.transform(window.ends.T).clip(*box.padded(9).get_points())
    gc.set_linewidth(0)
    shape = Path(corners[[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]], [0, 1]], closed=True)
    renderer.draw_path(gc, shape, IdentityTransform(), tuple(colors[same][0]))
    return same


def is_plain(cells: PolyCollection) -> bool:
    """Any other property, also one that matplotlib adds later, must be as new."""
    edges = np.asarray(cells.get_edgecolor(), float).reshape(-1, 4)
    width = np.max(cells.get_linewidth(), initial=0)
    # An outline in a cell's own colour is there to close seams, unless it is widened.
    for_seams = has_own_edges(cells) and width <= mpl.rcParams["patch.linewidth"]
    if edges[:, 3].any() and width and not for_seams:
        return False
    if (
        len(set(np.ravel(cells.get_antialiased()))) > 1
        or cells.get_path_effects()
        or cells.get_sketch_params()
    ):
        return False
    for setter in dir(PolyCollection):
        if setter.startswith("set_") and setter not in _SETTERS:
            getter = getattr(PolyCollection, f"g{setter[1:]}", None)
            if getter is None or repr(getter(cells)) != _as_new(getter):
                return False
    return True


@functools.cache
def _as_new(getter: Callable[[PolyCollection], object]) -> str:
    return repr(getter(PolyCollection([])))


def has_own_edges(cells: PolyCollection) -> bool:
    """Say whether each cell's edge has the colour of its face, and no dashes."""
    styles: Any = cells.get_linestyle()
    solid = all(style[1] is None for style in styles)
    return solid and np.array_equal(cells.get_edgecolor(), cells.get_facecolor())
