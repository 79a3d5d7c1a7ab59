"""The matplotlib artist: a PolyCollection that knows its lattice."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.colorizer import Colorizer
from matplotlib.colors import LogNorm
from matplotlib.legend import Legend
from matplotlib.transforms import (
    AffineDeltaTransform,
    Bbox,
    IdentityTransform,
    Transform,
)

from .._common import Array
from .._lattice import doubled
from .._lattice.grid import (
    HexGrid,
    find,
    from_scaled,
    steps,
    to_data,
    to_scaled,
    unscaled,
)
from .._lattice.window import Window
from .._numerics.bins import TAIL, Bins
from .._numerics.columns import Measure
from .._numerics.settings import SIGMAS
from . import axes, tiling
from .legend import LegendKey
from .preview import Preview


def read_properties(given: dict[str, Any]) -> dict[str, Any]:
    """Check that keywords are properties of a collection, and spell them one way."""
    properties = normalize_kwargs(given, PolyCollection)
    for name in properties:
        if not hasattr(PolyCollection, f"set_{name}"):
            raise TypeError(
                f"{name}= is unknown: neither an option nor a property of a "
                "PolyCollection; check its spelling"
            )
    return properties


class HexCells(PolyCollection):
    """Hexagons with the offsets and path that ``Axes.hexbin`` gives its own.

    They are drawn and picked through the lattice, which may be a converted one:
    ``lattice`` is in the units of the axes.
    """

    def __init__(
        self,
        ax: Axes,
        lattice: HexGrid,
        colorizer: Colorizer,
        properties: dict[str, Any],
    ) -> None:
        shift = AffineDeltaTransform(ax.transData)  # type: ignore[arg-type]
        super().__init__([], offset_transform=shift, colorizer=colorizer)
        self.set(**{"edgecolor": "face", "mouseover": True} | properties)
        self._set_lattice(lattice)
        self._preview: Preview | None = None  # set while a slider is dragged

    def _set_lattice(self, lattice: HexGrid) -> None:
        self._lattice = lattice
        dx, dy = (doubled.CORNERS[lattice.orientation] * steps(lattice)).T
        dx, dy = unscaled(dx, lattice.xscale), unscaled(dy, lattice.yscale)
        self.set_verts([np.column_stack([dx, dy])])
        self._hexagon = self.get_paths()

    def _show(self, bins: Bins, values: Array, faded: Array | None = None) -> None:
        """Show the (u, v) values that are not NaN; ``faded`` ones stay unpainted."""
        window = bins.window
        u, v = window.cells()
        i, j = u - window.u0, v - window.v0
        shown = np.isfinite(values[i, j])
        i, j = i[shown], j[shown]
        self._bins, self._cells = bins, (u[shown], v[shown])
        self._index = np.full(window.shape, -1, np.int32)
        self._index[i, j] = np.arange(len(i))
        self._tail = bins.count[0, i, j] < TAIL
        self._faded = np.zeros(len(i), bool) if faded is None else faded[i, j]
        self._centres = np.column_stack(to_scaled(self._lattice, *self._cells))
        self.set_offsets(self._centres.copy())
        self.set_array(values[i, j])

    def _check_alpha(self, values: Array) -> None:
        alpha: Any = self.get_alpha()
        if np.ndim(alpha) and np.size(alpha) != (count := np.isfinite(values).sum()):
            raise ValueError(
                f"alpha has {np.size(alpha)} values for {count} cells; give one "
                "number, and call set_alpha once the cells are known"
            )

    def _add_to(
        self, ax: Axes, measures: tuple[Measure, Measure], view: Window, regular: bool
    ) -> None:
        """Join the axes. This comes last, when nothing can fail any more."""
        axes.prepare(ax, self._lattice, measures)
        ax.add_collection(self, autolim=False)
        # A blur ends in empty cells, which are margin enough.
        snug = any(self._bins.blur.get(name) for name in SIGMAS)
        axes.look_at(ax, self, axes.view_of(self._bins, view, self._lattice), snug=snug)
        if regular:
            axes.make_regular(ax, self._lattice)
        axes.make_current(ax, self)

    @property
    def _values(self) -> Array:
        return np.asarray(self.get_array(), float)

    def _index_of(self, u: Array, v: Array) -> Array:
        """The positions of cells in the collection, or -1."""
        return self._bins.window.read(self._index, u, v, -1)

    def _cells_at(self, pixels: Array) -> tuple[Array, Array, Array]:
        """The cells (u, v) at display points, and where one can be seen."""
        with np.errstate(all="ignore"):
            x, y = self.get_transform().inverted().transform(pixels).T
        u, v, found = find(self._lattice, x, y)
        if (box := self._clip()) is not None:
            found &= ((pixels >= box.min) & (pixels <= box.max)).all(axis=1)
        return u, v, found

    def _faces(self) -> Array:
        """The colour that each cell is painted."""
        self.update_scalarmappable()
        faces = np.asarray(self.get_facecolor(), float).reshape(-1, 4)
        faces = np.resize(faces, (len(self._tail), 4))
        faces[self._faded] = 0
        if isinstance(self.norm, LogNorm) and self.norm.vmin:
            # Tails below the scale count as empty, or each would end in a rectangle.
            faces[self._tail & (self._values < self.norm.vmin)] = self.cmap.get_bad()
        return faces

    def _clip(self) -> Bbox | None:
        """The display box that cells are cut to: the axes, and any bounds."""
        box = self.get_clip_box() if self.get_clip_on() else None
        bins = self._bins
        if bins.bounds is None or not self.get_transform().is_separable:
            return None if box is None else box.frozen()
        rim = bins.window.grow(2, 2).ends
        u, v = np.clip(from_scaled(bins.grid, *bins.bounds.T), rim[:, :1], rim[:, 1:])
        x, y = self._to_display(u, v).T
        inside = Bbox([[x.min(), y.min()], [x.max(), y.max()]])
        both = inside if box is None else Bbox.intersection(box, inside)
        return Bbox([[0, 0], [0, 0]]) if both is None else both

    def _to_display(self, u: Array, v: Array) -> Array:
        points = np.stack(to_data(self._lattice, u, v), axis=-1)
        transform: Transform = self.get_transform()
        return transform.transform(points.reshape(-1, 2)).reshape(points.shape)

    def _outlines(self, u: Array, v: Array) -> Array:
        du, dv = doubled.CORNERS[self._lattice.orientation].T
        return self._to_display(u[:, None] + du, v[:, None] + dv)

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the cells that are in view."""
        if self._edited():
            super().draw(renderer)
            return
        if not (self.get_visible() and len(self._tail)):
            return
        gc = renderer.new_gc()
        if (box := self._clip()) is not None:
            gc.set_clip_rectangle(box)
        if self.get_clip_on():
            gc.set_clip_path(self.get_clip_path())  # type: ignore[arg-type]
        gc.set_snap(False)
        gc.set_antialiased(bool(np.any(self.get_antialiased())))
        renderer.open_group("PolyCollection", self.get_gid())
        if self._preview and not self.figure.canvas.is_saving():
            view = self._lattice, self.get_transform().get_matrix().tobytes()
            self._preview.draw(
                renderer, gc, self._cells_at, self._index_of, self._faces(), view
            )
        else:
            self._draw_polygons(renderer, gc, box)
        renderer.close_group("PolyCollection")
        gc.restore()
        self.stale = False

    def _draw_polygons(self, renderer: RendererBase, gc: Any, box: Bbox | None) -> None:
        (u, v), faces = self._cells, self._faces()
        centres = self._to_display(u, v)
        probes = [u.argmin(), u.argmax(), v.argmin(), v.argmax(), len(u) // 2]
        hexagon, *others = self._outlines(u[probes], v[probes]) - centres[probes, None]
        alike = np.abs(np.array(others) - hexagon).max() < 0.05  # not on another scale
        styled = self.get_hatch() or self.get_path_effects() or self.get_sketch_params()
        if not alike or styled or any(self.get_urls()) or self._outlined():
            shapes = [hexagon] if alike and len(u) > 1 else list(self._outlines(u, v))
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
            flaps = tiling.flaps_of(renderer, u, v, faces, self._lattice.orientation)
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
        same = np.array_equal(self.get_offsets(), self._centres)
        return (
            not (same and self.get_paths() is self._hexagon)
            or len(self.get_sizes()) > 0
        )

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[str, Any]]:
        """Find the cell under the mouse by arithmetic; ``ind`` holds its position."""
        if self._edited():
            return super().contains(mouseevent)
        canvas = getattr(self.get_figure(root=True), "canvas", None)
        if not self.get_visible() or mouseevent.canvas is not canvas:
            return False, {}
        u, v, found = self._cells_at(np.array([[mouseevent.x, mouseevent.y]], float))
        index = self._index_of(u, v)
        index = index[found & (index >= 0)]
        return len(index) > 0, {"ind": index}

    def get_cursor_data(self, event: MouseEvent) -> Any:
        """Give the value of the cell under the mouse, for the toolbar."""
        inside, details = self.contains(event)
        values = self.get_array()
        return values[details["ind"][0]] if inside and values is not None else None

    def format_cursor_data(self, data: Any) -> str:
        """Write a value for the toolbar."""
        return f"[{data:.6g}]"


Legend.update_default_handler_map({HexCells: LegendKey()})
