"""Draw cells as pixels, for when a slider moves faster than polygons can be drawn."""

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.transforms import Transform

from .._common import Array
from .mesh import Mesh


class Preview:
    """A map from pixels to cells, made once and kept while the view stays the same."""

    def __init__(self) -> None:
        self._key: object = None

    def draw(
        self,
        renderer: RendererBase,
        gc: GraphicsContextBase,
        mesh: Mesh,
        transform: Transform,
        faces: Array,
    ) -> None:
        """Paint each pixel of the clip box with its cell's colour."""
        box = gc.get_clip_rectangle()
        if box is None or not (box.width and box.height):
            return
        x0, y0, x1, y1 = np.rint(box.extents).astype(int)
        key = mesh.lattice, transform.get_matrix().tobytes(), x0, y0, x1, y1
        if key != self._key:
            x, y = np.meshgrid(np.arange(x0, x1) + 0.5, np.arange(y0, y1) + 0.5)
            u, v, _ = mesh.cells_at(transform, np.column_stack([x.ravel(), y.ravel()]))
            # One entry for each run of pixels in a cell keeps the look-ups few.
            starts = np.append(True, (np.diff(u) != 0) | (np.diff(v) != 0))
            self._runs = (np.cumsum(starts) - 1).reshape(x.shape)
            self._cells, self._key = (u[starts], v[starts]), key
        palette = np.zeros((len(faces) + 1, 4), np.uint8)  # index -1 is clear
        palette[:-1] = faces * 255 + 0.5
        colors = palette.view(np.uint32).ravel()[mesh.index_of(*self._cells)]
        image = colors.take(self._runs).view(np.uint8).reshape(*self._runs.shape, 4)
        renderer.draw_image(gc, x0, y0, image)
