"""``.hex.plot``: draw a hex DataArray on one Axes, or as facets."""

import functools
import itertools
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from .._arrays import drawn_means
from .._arrays.from_xarray import read_labels, to_cells
from .._arrays.lookup import read_area
from .._arrays.means import check_drawable
from .._artists.style import read_properties
from .._axes.current import axes_or_current
from .._axes.equal_aspect import allow_equal_aspect
from .._axes.projection import cell_transform
from .._axes.text import plain
from .._axes.units import lattice_on
from .._cells.collection import (
    HexCells,
    Properties,
    add_cells,
    check_alpha,
    show_mesh,
)
from .._cells.ground import set_center_apart
from .._cells.mesh import Mesh, make_mesh, view_of
from .._cells.sized import SizedCells, key_values
from .._colors.colormaps import DIVERGING
from .._colors.colors import KEYWORDS, ColorArguments, Colors
from .._common import Array, range_of
from .._input.groups import write_label
from .._input.labels import Labels
from .._input.request import SIGMAS
from .._lattice.cells import Cells
from .._lattice.doubled import from_axial
from .._lattice.grid import from_scaled, to_data
from .._lattice.window import Window
from . import auto_plot, facets


class TitledCells(HexCells):
    """Cells whose title goes with them, and gives way to any that the user sets."""

    _title = ""  # as it was set; empty if the Axes had a title of the user's

    def put_title(self, title: str) -> None:
        """Title the Axes, in place of the title of an earlier ratio."""
        ax = cast(Axes, self.axes)
        for earlier in ax.collections:
            if isinstance(earlier, TitledCells):
                earlier._take_title_off()  # noqa: SLF001
        has_another = ax.get_title() or ax.get_title("left") or ax.get_title("right")
        if title and not has_another:
            facets.set_title(ax, {"": title})
            self._title = plain(title)

    @functools.wraps(HexCells.draw)
    def draw(self, renderer: RendererBase) -> None:
        ax = cast(Axes, self.axes)
        if ax.get_title("left") or ax.get_title("right"):
            self._take_title_off()
        super().draw(renderer)

    def remove(self) -> None:
        """Remove the cells from their axes, with their title."""
        self._take_title_off()
        super().remove()

    def _take_title_off(self) -> None:
        if isinstance(self.axes, Axes) and self._title == self.axes.get_title():
            self.axes.title.set_text("")
        self._title = ""


class _SizedLayer(TitledCells, SizedCells):
    """Cells of several sizes, which may be those of a ratio."""


def one_layer(array: xr.DataArray) -> tuple[Cells, Labels]:
    """Read an array that has no dim to choose from but q and r."""
    cells, labels = to_cells(array)
    if len(cells.values) != 1:
        dim = next(dim for dim, n in labels.sizes.items() if n != 1)
        raise ValueError(
            f"this DataArray has a further dim, {dim!r}; select one layer, reduce over "
            f"it, or draw facets with .hex.plot(col={dim!r})"
        )
    return cells, labels


@dataclass(frozen=True)
class Look:
    """The keywords about how an array is drawn."""

    keywords: Properties  # of the colours and of the collection
    regular: bool = False
    auto: bool = False
    area: str | xr.DataArray | None = None


def plot(
    array: xr.DataArray,
    ax: Axes | None,
    col: Hashable,
    row: Hashable,
    layout: facets.Arrangement,
    look: Look,
) -> HexCells | Figure:
    """Draw one layer, or facets; the accessor documents the arguments."""
    check_drawable(array)
    if layout.col_wrap and (col is None or row is not None):
        raise ValueError(
            "col_wrap wraps the facets of col; give col, and leave row out"
        )
    if col is None and row is None and layout.figsize is None:
        return _titled_layer(array, ax, look)
    if col is None and row is None:
        raise ValueError("figsize is for facets; give col or row, or else an ax")
    if ax is not None:
        raise ValueError("ax cannot be used with col or row; facets make a figure")
    return _facets(array, col, row, layout, look)


def _titled_layer(array: xr.DataArray, ax: Axes | None, look: Look) -> HexCells:
    """Draw one layer; a ratio's title shows which way round it was taken."""
    if not _is_ratio(array):
        return plot_layer(array, ax, look)
    title = one_layer(array)[1].title
    cells = cast(TitledCells, plot_layer(array, ax, look, TitledCells))
    cells.put_title(title if title.startswith("log₂ (") else "")
    return cells


def _is_ratio(array: xr.DataArray) -> bool:
    return array.name in ("log_ratio", "difference") and "center" in array.attrs


def _recorded_view(array: xr.DataArray, mesh: Mesh) -> Array:
    """The limits that the hexagons were made to suit, unless it has been cut since."""
    grid, q, r = mesh.cells.grid, array["q"].values, array["r"].values
    held = Window.around(*from_axial(np.reshape(q, (-1, 1)), r, grid.orientation))
    ends = np.array(from_scaled(grid, *np.reshape(array.attrs["extent"], (2, 2))))
    return np.array(to_data(mesh.lattice, *ends.T.clip(*held.grow(1, 1).ends.T).T))


def plot_layer(
    array: xr.DataArray, ax: Axes | None, look: Look, kind: type[HexCells] = HexCells
) -> HexCells:
    """Draw one layer."""
    layer = _read(array, *one_layer(array), look)
    return _draw([axes_or_current(ax)], layer, look, kind)[0]


def _facets(
    array: xr.DataArray,
    col: Hashable,
    row: Hashable,
    layout: facets.Arrangement,
    look: Look,
) -> Figure:
    """Draw a panel for each layer, with one colorbar."""
    array, _, labels = read_labels(array)
    dims = [dim for dim in (row, col) if dim is not None]
    for name, dim in (("col", col), ("row", row)):
        if dim is not None and (not labels.sizes.get(dim) or col == row):
            raise ValueError(
                f"{name}={dim!r} is no further dim with layers to draw; there are "
                f"{labels.sizes}, and col and row each take their own"
            )
    one_layer(array.isel(dict.fromkeys(dims, 0)))
    array = array.transpose(*dims, ...)
    cells, labels = to_cells(array)
    layers = _read(array, cells, labels, look)
    count = len(cells.values)
    columns = 1 if col is None else labels.sizes[col]
    if row is None:
        columns = min(layout.col_wrap or facets.columns_for(count), count)
    with facets.new_panels(count, columns, labels.title, layout.figsize) as panels:
        _draw(panels, layers, look)
        allow_equal_aspect(panels)
        coords = [array[dim].values for dim in dims]
        written = ([write_label(label, coord) for label in coord] for coord in coords)
        for ax, texts in zip(panels, itertools.product(*written), strict=True):
            facets.set_title(ax, dict(zip(dims, texts, strict=True)))
    return cast(Figure, panels[0].figure)


@dataclass(frozen=True)
class _Layers:
    """An array that has been read, with its checked keywords."""

    array: xr.DataArray
    cells: Cells
    labels: Labels
    values: Array  # (layer, u, v), with NaN where nothing is painted
    colors: Colors
    properties: Properties
    chooses_colors: bool
    areas: Array | None  # like the values


def _read(array: xr.DataArray, cells: Cells, labels: Labels, look: Look) -> _Layers:
    """Work out all that needs no Axes, so that a refusal leaves none behind."""
    values, span = cells.shown(), diverging_span(cells, labels)
    # A ratio has its own colours, and its own rule for blank cells.
    auto = look.auto and "center" not in labels.attrs
    if auto:
        values = auto_plot.values_to_paint(array, cells, labels.axes)
        span = None if cells.weight is None else _span_of_means(array, values)
    colors, properties = read_keywords(look.keywords, span, auto=auto)
    values = colors.discretize(values)
    areas = None if look.area is None else read_area(look.area, array, cells)
    if areas is not None:
        values = np.where(areas > 0, values, np.nan)
        if "edgecolor" not in properties:  # an outline would enlarge the small ones
            properties = {"linewidth": 0, **properties}
    return _Layers(array, cells, labels, values, colors, properties, auto, areas)


@dataclass(frozen=True)
class DivergingSpan:
    """The range of values whose colours are to diverge from 0."""

    low: float
    high: float
    is_a_ratio: bool = False  # whose two sides are alike by their nature


def diverging_span(cells: Cells, labels: Labels) -> DivergingSpan | None:
    """The range of a ratio, or of totals of both signs; None for any other array."""
    low, high = range_of(cells.levels)
    if "center" in labels.attrs:
        return DivergingSpan(low, high, is_a_ratio=True)
    return DivergingSpan(low, high) if cells.weight is None and low < 0 < high else None


def _span_of_means(array: xr.DataArray, values: Array) -> DivergingSpan | None:
    """The range of the painted means, if they have both signs."""
    low, high = drawn_means.range_without_specks(array) or range_of(values)
    return DivergingSpan(low, high) if low < 0 < high else None


def read_keywords(
    keywords: Properties, span: DivergingSpan | None, *, auto: bool = False
) -> tuple[Colors, Properties]:
    """Split keywords into colours, which diverge over any span, and properties."""
    given = {k: v for k, v in keywords.items() if k in KEYWORDS and v is not None}
    if span and not given.keys() - {"cmap", "vmin", "vmax"}:
        given = _diverging(span, given)
    properties = {k: v for k, v in keywords.items() if k not in KEYWORDS}
    return Colors(ColorArguments(**given), auto=auto), read_properties(properties)


def _diverging(span: DivergingSpan, given: dict[str, Any]) -> dict[str, Any]:
    """Add a map and equal limits; a lone limit is not mirrored if that hides values."""
    vmin, vmax, cmap = (
        given.get("vmin"),
        given.get("vmax"),
        given.get("cmap", DIVERGING),
    )
    if (vmin is None) == (vmax is None):
        reach = max(-span.low, span.high) or 1.0
        return {"cmap": cmap, "vmin": -reach, "vmax": reach} | given
    reach = -given["vmin"] if vmax is None else vmax
    if reach <= 0:  # only one side of 0 is wanted
        return given if "cmap" in given else given | {"center": 0.0}
    low = min(-reach, span.low) if vmin is None else vmin
    high = max(reach, span.high) if vmax is None else vmax
    if span.is_a_ratio or high == -low:
        return {"cmap": cmap, "vmin": -reach, "vmax": reach}
    return {"cmap": cmap, "norm": TwoSlopeNorm(0, low, high)}


def _draw(
    panels: list[Axes], layers: _Layers, look: Look, kind: type[HexCells] = HexCells
) -> list[HexCells]:
    array, cells, colors, drawn = layers.array, layers.cells, layers.colors, []
    axes, properties = layers.labels.axes, layers.properties
    if layers.chooses_colors:
        background = panels[0].get_facecolor()
        auto_plot.fit_colors(colors, array, cells, layers.values, background)
    else:
        colors.rescale(colors.colorizer.norm, layers.values, cells.nearby)
        colors.fit_cmap()
    if colors.center is not None:  # a partial, since a bound method is held only weakly
        colors.colorizer.norm.callbacks.connect("changed", partial(colors.fit_cmap))
    # A gridsize says that the hexagons were chosen for a view.
    has_a_view = {"extent", "gridsize"} <= array.attrs.keys()
    takes_its_view = has_a_view and (look.auto or _is_ratio(array))
    snug = takes_its_view or any(array.attrs.get(name) for name in SIGMAS)
    has_given_center = None not in (look.keywords.get("center"), colors.center)
    for n, ax in enumerate(panels):
        lattice = lattice_on(ax, cells.grid, axes)
        mesh = make_mesh(lattice, cells, axes, layers.values[n], cells.nearby[n])
        transform = cell_transform(
            ax, properties.get("transform"), axes, projected_here=False
        )
        if layers.areas is None:
            artist = kind(mesh, transform, colors.colorizer, properties)
        else:
            key = key_values(layers.areas[np.isfinite(layers.values)])
            own = cells.window.read(layers.areas[n], mesh.u, mesh.v)
            mesh = replace(mesh, areas=np.minimum(own / key[-1], 1))
            artist = _SizedLayer(mesh, transform, colors.colorizer, properties)
            artist.key_values = key
        check_alpha(artist, mesh)
        show_mesh(artist, mesh)
        limits = view_of(mesh, cells.window)
        if takes_its_view:
            limits = _recorded_view(array, mesh)
        add_cells(ax, artist, lattice, axes, limits, snug=snug, regular=look.regular)
        is_diverging = _is_ratio(array) or (look.auto and artist.cmap.name == DIVERGING)
        if is_diverging or has_given_center:
            set_center_apart(ax, artist, colors.center or 0)
        drawn.append(artist)
    return drawn
