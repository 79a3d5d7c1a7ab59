"""`HexCells`: a PolyCollection that is painted and picked through its lattice."""

import contextlib
import functools
from collections.abc import Iterator, Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colorizer import Colorizer
from matplotlib.colors import LogNorm, to_rgba
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerPatch
from matplotlib.patches import Patch, RegularPolygon
from matplotlib.projections.geo import GeoAxes
from matplotlib.transforms import Affine2D, AffineDeltaTransform, Bbox, Transform

from .._axes.current import make_current
from .._axes.measuring import paper_of
from .._axes.units import prepare
from .._axes.view import look_at, make_regular
from .._colors.colormaps import USUAL_KEY
from .._common import Array, CannotBin, warn
from .._input.columns import Measures
from .._lattice.cells import TAIL
from .._lattice.grid import HexGrid
from .mesh import Mesh
from .plain_cells import has_own_edges, is_plain, paint
from .postscript import is_saved_as_postscript

Properties = Mapping[str, Any]  # of a PolyCollection
_HAIRLINE = 0.3  # points: enough to close the seams between opaque polygons


class LegendKey(HandlerPatch):
    """A hexagon in a colour from the upper part of the colour map."""

    def create_artists(self, legend: Legend, cells: Any, *box: Any) -> list[Patch]:
        x, y, width, height, _, transform = box
        centre = width / 2 - x, height / 2 - y
        (x0, _), (x1, _) = cells.get_paths()[0].vertices[:2]
        turn = 0 if x0 == x1 else np.pi / 6  # only a pointy hexagon has upright edges
        alpha = cells.get_alpha() if np.ndim(cells.get_alpha()) == 0 else None
        key = RegularPolygon(centre, 6, radius=0.75 * height, orientation=turn)
        key.set(
            facecolor=cells.cmap(getattr(cells.cmap, "key_place", USUAL_KEY)),
            linewidth=0,
            alpha=alpha,
            transform=transform,
        )
        return [key]


class HexCells(PolyCollection):
    """Hexagons on a lattice, painted and picked by arithmetic unless restyled."""

    def __init__(
        self,
        mesh: Mesh,
        transform: Transform,
        colorizer: Colorizer,
        properties: Properties,
    ) -> None:
        """Start empty; `show_mesh` adds the cells once the colour limits are set."""
        self._mesh = mesh
        self._scales: list[str] = []  # of the axes, when the cells joined them
        self._shift = AffineDeltaTransform(transform)  # type: ignore[arg-type]
        super().__init__([], offset_transform=self._shift, colorizer=colorizer)
        defaults = {"edgecolor": "face", "mouseover": True}
        self.set(**{**defaults, **properties, "transform": transform})

    # In place of matplotlib's decorator, which would apply an agg filter once more.
    @functools.wraps(PolyCollection.draw)
    def draw(self, renderer: RendererBase) -> None:
        self._check_scales()
        if self._edited() or not (self.get_visible() and len(self._mesh.u)):
            super().draw(renderer)
            return
        self.update_scalarmappable()
        place, plain = self._mesh.placement(self.get_transform()), is_plain(self)
        if self._mesh.areas is not None:  # no two need be alike, and none has a seam
            place, plain = None, False
        if plain and place is not None:
            self._paint(renderer)
        else:
            with self._as_polygons(place, hairline=plain):
                super().draw(renderer)
        self.stale = False

    @allow_rasterization  # type: ignore[untyped-decorator]
    def _paint(self, renderer: RendererBase) -> None:
        mesh, faces = self._to_paint()
        place = mesh.placement(self.get_transform())
        assert place is not None
        if isinstance(self.axes, Axes) and is_saved_as_postscript(self.axes):
            centres = place.transform(np.column_stack([mesh.u, mesh.v]))
            faces = _made_opaque(self.axes, faces, centres)
        gc = renderer.new_gc()
        if (box := self._clip()) is not None:
            gc.set_clip_rectangle(box)
        if self.get_clip_on():
            gc.set_clip_path(self.get_clip_path())  # type: ignore[arg-type]
        gc.set_snap(False)
        gc.set_antialiased(bool(np.any(self.get_antialiased())))
        renderer.open_group("PolyCollection", self.get_gid())
        paint(renderer, gc, mesh, place, faces)
        renderer.close_group("PolyCollection")
        gc.restore()

    def _to_paint(self) -> tuple[Mesh, Array]:
        """The cells for our own renderer, and the colour of each."""
        return self._mesh, self._faces()

    @contextlib.contextmanager
    def _as_polygons(self, place: Affine2D | None, *, hairline: bool) -> Iterator[None]:
        """Set, for one drawing, the paths and clip that ``PolyCollection`` needs."""
        mesh, changes = self._mesh, dict[str, Any]()
        if mesh.limits is not None and self.get_transform().is_separable:
            changes |= {"clip_box": self._clip(), "clip_on": True}
            changes |= {} if self.get_clip_on() else {"clip_path": None}
        usual = np.array_equal(self.get_linewidth(), [mpl.rcParams["patch.linewidth"]])
        if hairline and usual and has_own_edges(self):
            changes["linewidth"] = _HAIRLINE * (self._faces()[:, 3] == 1)
        # One hexagon and its offsets serve only where all cells look alike. Those of
        # one colour would become markers, which are dropped or moved to whole pixels.
        each = (
            place is None
            or bool(mesh.periods)
            or len(self.get_facecolor()) <= 1
            or not mesh.follows(self.get_transform(), self._shift)
        )
        if each:
            changes["offsets"] = np.zeros((1, 2))
            shapes: Any = mesh.polygons(cut=self.get_transform().is_separable)
            self.set_verts_and_codes(*shapes)
        else:  # a hexagon round 0 may lie further from the page than a file can hold
            middle = len(mesh.u) // 2
            changes["offsets"] = mesh.offsets - mesh.offsets[middle]
            self.set_verts([mesh.corners(middle)])
        before = {name: getattr(self, f"get_{name}")() for name in changes}
        try:
            for name, value in changes.items():
                getattr(self, f"set_{name}")(value)
            yield
        finally:
            for name, value in before.items():
                getattr(self, f"set_{name}")(value)
            self.set_verts([mesh.hexagon])

    def get_facecolor(self) -> Any:
        """Give the colours of the cells, which are clear at the rim of a kernel."""
        faces: Any = super().get_facecolor()
        values, mesh = self.get_array(), self._mesh
        if values is None or not len(values) == len(faces) == len(mesh.u):
            return faces
        faces = np.where((mesh.nearby < mesh.faint)[:, None], 0, faces)
        if isinstance(self.norm, LogNorm) and self.norm.vmin:
            # Tails below the scale count as empty, or each would end in a rectangle.
            tail = (np.asarray(values, float) < self.norm.vmin) & (mesh.nearby < TAIL)
            faces[tail] = self.cmap(np.full(len(faces), np.nan), self.get_alpha())[tail]
        return faces

    def get_edgecolor(self) -> Any:
        """Give the colours of the edges, which by default are those of the faces."""
        edges = super().get_edgecolor()
        are_as_faces = np.array_equal(edges, super().get_facecolor())
        return self.get_facecolor() if are_as_faces else edges

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[str, Any]]:
        """Find the cell under the mouse by arithmetic; ``ind`` holds its position."""
        if self._edited():
            return super().contains(mouseevent)
        canvas = getattr(self.get_figure(root=True), "canvas", None)
        if not self.get_visible() or getattr(mouseevent, "canvas", None) not in (
            None,
            canvas,
        ):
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

    def _check_scales(self) -> None:
        if not (self._scales and isinstance(self.axes, Axes)):
            return
        before, self._scales = self._scales, _scales_of(self.axes)
        for name, old, new in zip("xy", before, self._scales, strict=True):
            if old != new:
                warn(
                    f"the scale of the {name} axis was changed after the points were "
                    "binned, so the cells no longer suit it; set the scale first"
                )

    def _edited(self) -> bool:
        """Whether the user has moved or reshaped the polygons, off the lattice."""
        mesh, paths = self._mesh, self.get_paths()
        return not (
            len(paths) == 1
            and np.array_equal(np.asarray(paths[0].vertices)[:-1], mesh.hexagon)
            and np.array_equal(np.ma.filled(self.get_offsets(), np.nan), mesh.offsets)
            and self.get_offset_transform() is self._shift
            and not len(self.get_sizes())
        )

    def _index_at(self, pixels: Array) -> Array:
        """The positions of the cells that can be visible at display points, or -1."""
        polar = (
            getattr(self.axes, "name", None) == "polar"
            and not self.get_transform().is_affine
        )
        index = self._mesh.index_at(self.get_transform(), pixels, polar=polar)
        if (box := self._clip()) is not None:
            index[~((pixels >= box.min) & (pixels <= box.max)).all(axis=1)] = -1
        return index

    def _faces(self) -> Array:
        """The colour of each cell; too few repeat, as they do in matplotlib."""
        return np.resize(
            np.asarray(self.get_facecolor(), float), (len(self._mesh.u), 4)
        )

    def _clip(self) -> Bbox | None:
        """The display box that cells are cut to: the axes, any bounds, any period."""
        box = self.get_clip_box() if self.get_clip_on() else None
        return self._mesh.clip(self.get_transform(), box)


def show_mesh(artist: HexCells, mesh: Mesh) -> None:
    """Give an artist the offsets, path and values that ``Axes.hexbin`` would have."""
    artist._mesh = mesh  # noqa: SLF001
    artist.set_verts([mesh.hexagon])
    artist.set_offsets(mesh.offsets.copy())
    artist.set_array(mesh.values)


def mesh_of(artist: HexCells) -> Mesh:
    """The cells that an artist was last given."""
    return artist._mesh  # noqa: SLF001


def check_alpha(artist: HexCells, mesh: Mesh) -> None:
    """Refuse cells that are not as many as the artist's values of alpha."""
    alpha = np.asarray(artist.get_alpha())
    if alpha.ndim and alpha.size != len(mesh.values):
        raise CannotBin(
            f"alpha has {alpha.size} values for {len(mesh.values)} cells; give one "
            "number, and call set_alpha once the cells are known"
        )


def has_per_cell_property(artist: HexCells) -> bool:
    """Say whether the user has set a per-cell property, which new cells would lose."""
    values, edges = artist.get_array(), artist.get_edgecolor()
    mesh, is_moved = artist._mesh, artist._edited()  # noqa: SLF001
    has_own_values = values is None or not np.array_equal(
        np.ma.filled(values, np.nan), mesh.values
    )
    has_own_outlines = np.size(artist.get_linewidth()) > 1 or (
        len(edges) > 1 and not np.array_equal(edges, artist.get_facecolor())
    )
    return (
        is_moved
        or has_own_values
        or has_own_outlines
        or np.iterable(artist.get_alpha())
    )


def color_beneath(ax: Axes, points: Array) -> Array:
    """The colour at display points: the backgrounds, then any cells on top."""
    layers = [np.array([to_rgba(ax.figure.get_facecolor())])]
    if ax.axison and ax.get_frame_on():
        layers.append(np.array([to_rgba(ax.get_facecolor())]))
    for artist in sorted(ax.collections, key=lambda artist: artist.get_zorder()):
        if not (isinstance(artist, HexCells) and artist.get_visible()):
            continue
        if ((index := artist._index_at(points)) >= 0).any():  # noqa: SLF001
            artist.update_scalarmappable()
            layers.append(np.vstack([artist._faces(), np.zeros(4)])[index])  # noqa: SLF001
    color = np.tile(paper_of(ax), (len(points), 1))
    for layer in layers:
        color += layer[:, 3:] * (layer[:, :3] - color)
    return color


def _made_opaque(ax: Axes, faces: Array, centres: Array) -> Array:
    """Give translucent cells the colour of all that is painted at their centres."""
    is_translucent, faces = (faces[:, 3] > 0) & (faces[:, 3] < 1), faces.copy()
    if is_translucent.any():
        faces[is_translucent, :3] = color_beneath(ax, centres[is_translucent])
        faces[is_translucent, 3] = 1
    return faces


def _scales_of(ax: Axes) -> list[str]:
    """Describe the scales so that a change of their parameters shows too."""
    probes = np.array([0.01, 0.4, 30.0, 1e4])
    with np.errstate(all="ignore"):
        return [
            str(axis.get_transform().transform(probes)) for axis in (ax.xaxis, ax.yaxis)
        ]


def add_cells(
    ax: Axes,
    cells: HexCells,
    lattice: HexGrid,
    measures: Measures,
    limits: Array,
    *,
    snug: bool,
    regular: bool,
) -> None:
    """Add a collection to an Axes and autoscale; ``snug`` leaves no margin."""
    prepare(ax, measures)
    ax.add_collection(cells, autolim=False)
    projected = any(measure.projection for measure in measures)
    look_at(ax, cells, limits, lattice, snug=snug, projected=projected)
    if regular and not isinstance(ax, GeoAxes):
        make_regular(ax, lattice, cells.get_transform(), projected)
    cells._scales = _scales_of(ax)  # noqa: SLF001
    make_current(ax, cells)


Legend.update_default_handler_map({HexCells: LegendKey()})
