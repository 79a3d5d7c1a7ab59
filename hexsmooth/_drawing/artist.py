"""The matplotlib artist: a PolyCollection that knows its lattice."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import GraphicsContextBase, MouseEvent, RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colorizer import Colorizer
from matplotlib.colors import LogNorm
from matplotlib.legend import Legend
from matplotlib.transforms import AffineDeltaTransform, Bbox, IdentityTransform

from .._common import Array
from .._input.keywords import Arguments
from .._lattice.cells import TAIL
from . import tiling
from .legend import LegendKey
from .scene import Scene


class HexCells(PolyCollection):
    """Hexagons that are drawn and picked through their lattice."""

    def __init__(
        self, scene: Scene, colorizer: Colorizer, properties: Arguments
    ) -> None:
        self._scene = scene
        shift = AffineDeltaTransform(scene.ax.transData)  # type: ignore[arg-type]
        super().__init__([], offset_transform=shift, colorizer=colorizer)
        self.set(**{"edgecolor": "face", "mouseover": True, **properties})

    def _index_at(self, pixels: Array) -> Array:
        """The positions of the cells that can be seen at display points, or -1."""
        u, v, found = self._scene.mesh.cells_at(self.get_transform(), pixels)
        if (box := self._clip()) is not None:
            found &= ((pixels >= box.min) & (pixels <= box.max)).all(axis=1)
        return np.where(found, self._scene.mesh.index_of(u, v), -1)

    def _faces(self) -> Array:
        """The colour that each cell is painted."""
        self.update_scalarmappable()
        mesh = self._scene.mesh
        faces = np.resize(np.asarray(self.get_facecolor(), float), (len(mesh.u), 4))
        faces[mesh.reach < mesh.faint] = 0
        if isinstance(self.norm, LogNorm) and self.norm.vmin:
            # Tails below the scale count as empty, or each would end in a rectangle.
            below = np.asarray(self.get_array(), float) < self.norm.vmin
            faces[below & (mesh.reach < TAIL)] = self.cmap.get_bad()
        return faces

    def _clip(self) -> Bbox | None:
        """The display box that cells are cut to: the axes, and any bounds."""
        box = self.get_clip_box() if self.get_clip_on() else None
        return self._scene.mesh.clip(self.get_transform(), box)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        """Draw the cells that are in view."""
        if self._edited():
            super().draw(renderer)
            return
        if not (self.get_visible() and len(self._scene.mesh.u)):
            return
        gc = renderer.new_gc()
        if (box := self._clip()) is not None:
            gc.set_clip_rectangle(box)
        if self.get_clip_on():
            gc.set_clip_path(self.get_clip_path())  # type: ignore[arg-type]
        gc.set_snap(False)
        gc.set_antialiased(bool(np.any(self.get_antialiased())))
        renderer.open_group("PolyCollection", self.get_gid())
        if (preview := self._scene.preview) and not self.figure.canvas.is_saving():
            preview.draw(
                renderer, gc, self._scene.mesh, self.get_transform(), self._faces()
            )
        else:
            self._draw_polygons(renderer, gc, box)
        renderer.close_group("PolyCollection")
        gc.restore()
        self.stale = False

    def _draw_polygons(
        self, renderer: RendererBase, gc: GraphicsContextBase, box: Bbox | None
    ) -> None:
        mesh, transform, faces = self._scene.mesh, self.get_transform(), self._faces()
        u, v = mesh.u, mesh.v
        centres = mesh.to_display(transform, u, v)
        probes = np.array([u.argmin(), u.argmax(), v.argmin(), v.argmax(), len(u) // 2])
        hexagon, *others = (
            mesh.outlines(transform, u[probes], v[probes]) - centres[probes, None]
        )
        alike = np.abs(np.array(others) - hexagon).max() < 0.05  # not on another scale
        styled = self.get_hatch() or self.get_path_effects() or self.get_sketch_params()
        if not alike or styled or any(self.get_urls()) or self._outlined():
            shapes = (
                [hexagon]
                if alike and len(u) > 1
                else list(mesh.outlines(transform, u, v))
            )
            offsets = centres if len(shapes) < len(u) else None
            self._dress(PolyCollection(shapes, offsets=offsets), faces, box).draw(
                renderer
            )
            return
        seen = faces[:, 3] > 0
        if box is not None:
            near = box.padded(np.abs(hexagon).max())
            seen &= ((centres >= near.min) & (centres <= near.max)).all(axis=1)
        if seen.any():
            flaps = tiling.flaps_of(renderer, u, v, faces, mesh.lattice.orientation)
            n = np.flatnonzero(seen)[np.lexsort((v[seen], u[seen]))]
            tiling.paint(renderer, gc, hexagon, centres[n], faces[n], flaps[n])

    def _outlined(self) -> bool:
        """Whether the cells have edges in a colour other than their own."""
        edges = np.asarray(self.get_edgecolor(), float).reshape(-1, 4)
        visible = bool(edges[:, 3].any() and np.any(self.get_linewidth()))
        return visible and not np.array_equal(edges, self.get_facecolor())

    def _dress(
        self, plain: PolyCollection, faces: Array, box: Bbox | None
    ) -> PolyCollection:
        """Give our looks to polygons in display coordinates, for matplotlib to draw."""
        plain.update_from(self)
        plain.set(array=None, alpha=None, transform=IdentityTransform(), snap=False)
        plain.set(facecolor=faces, edgecolor=self.get_edgecolor(), urls=self.get_urls())
        plain.set_joinstyle(self.get_joinstyle() or "round")
        plain.set(
            figure=self.get_figure(root=True), clip_on=box is not None, clip_box=box
        )
        if not self._outlined():  # a hairline against seams, where it leaves no mesh
            plain.set(edgecolor=faces * (faces[:, 3:] == 1), linewidth=0.3)
        return plain

    def _edited(self) -> bool:
        """Whether the user has moved or reshaped the polygons, off the lattice."""
        mesh, paths = self._scene.mesh, self.get_paths()
        return not (
            len(paths) == 1
            and np.array_equal(np.asarray(paths[0].vertices)[:-1], mesh.hexagon)
            and np.array_equal(self.get_offsets(), mesh.offsets)
            and not len(self.get_sizes())
        )

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[str, Any]]:
        """Find the cell under the mouse by arithmetic; ``ind`` holds its position."""
        if self._edited():
            return super().contains(mouseevent)
        canvas = getattr(self.get_figure(root=True), "canvas", None)
        if not self.get_visible() or mouseevent.canvas is not canvas:
            return False, {}
        index = self._index_at(np.array([[mouseevent.x, mouseevent.y]], float))
        return bool(index[0] >= 0), {"ind": index[index >= 0]}

    def get_cursor_data(self, event: MouseEvent) -> Any:
        """Give the value of the cell under the mouse, for the toolbar."""
        inside, details = self.contains(event)
        values = self.get_array()
        return values[details["ind"][0]] if inside and values is not None else None

    def format_cursor_data(self, data: Any) -> str:
        """Write a value for the toolbar."""
        return f"[{data:.6g}]"


def colors_at(artist: HexCells, pixels: Array) -> Array:
    """The colour that an artist paints at display points."""
    # ruff takes this for another module's object.
    faces, index = artist._faces(), artist._index_at(pixels)  # noqa: SLF001
    return np.vstack([faces, np.zeros(4)])[index]


Legend.update_default_handler_map({HexCells: LegendKey()})
