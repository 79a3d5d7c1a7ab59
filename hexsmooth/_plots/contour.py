"""``.hex.contour``: lines round the densest regions, or at given values."""

from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation
from numpy.typing import ArrayLike

from .._arrays.means import check_drawable
from .._arrays.regions import read_mass, shares_above
from .._axes.current import axes_or_current
from .._axes.measuring import paper_of
from .._axes.projection import cell_transform
from .._axes.text import plain
from .._axes.units import lattice_on, prepare
from .._axes.view import look_at
from .._cells.mesh import make_mesh, view_in_steps
from .._cells.postscript import RegionOnPaper
from .._common import Array, range_of, warn
from .._input.arguments import is_unset, value_of
from .._input.columns import as_floats, read_column
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import to_data
from .._lattice.window import Window
from .._marks.contour_key import add_legend_entry
from .._marks.rim import RIM_ALPHA, RIM_WIDTH, Rim
from . import filling
from .plot import one_layer

_THIN = 0.7  # points: the width of a line
_EMPTY = 0.01  # of the peak, below which a cell of totals is as good as empty
_GROUND = 0.1  # of the cells; fewer empty ones are a dip, as in a free energy
_STYLES = {"cmap", "colors", "path_effects"}


def contour(
    array: xr.DataArray,
    ax: Axes | None,
    mass: ArrayLike,
    levels: ArrayLike | None,
    fill: bool,
    **kwargs: Any,
) -> ContourSet:
    """Draw at ``levels``, or else round shares, which are then the levels."""
    cells, labels = one_layer(array)
    heights, lines = _heights_and_levels(array, cells, mass, levels)
    if kwargs.pop("filled", False):
        warn("filled=True is ignored; give fill=True")
    layer = make_mesh(cells.grid, cells, labels.axes, heights, cells.nearby[0])
    heights, window = layer.periods.unroll(heights, cells.window, np.nan)
    box = view_in_steps(layer, cells.window)
    label, is_unstyled = kwargs.pop("label", None), False
    if fill:
        if levels is not None:
            kwargs = filling.centred(kwargs, lines, range_of(heights)[0])
        lines = np.append(0, lines) if levels is None else _bands(cells, lines)
        heights, window = filling.extended(
            heights, window, box.T, cells.grid.orientation
        )
        kwargs = filling.with_colors(kwargs, len(lines) - 1, rising=levels is not None)
    else:
        is_unstyled = levels is None and not _STYLES & kwargs.keys()
        if is_unstyled:
            kwargs.setdefault("linewidths", mpl.rcParams["contour.linewidth"] or _THIN)
        if "cmap" not in kwargs:
            kwargs.setdefault("colors", [mpl.rcParams["text.color"]])
    real = np.isfinite(heights) & window.mask
    triangles = _triangles(window, real, cells.grid.orientation)
    if not len(triangles):
        raise ValueError("contours need three neighbouring cells; blur first")
    # A rehearsal, since matplotlib finds a bad keyword only after it has drawn.
    method = "tricontourf" if fill else "tricontour"
    rehearsed = {name: value for name, value in kwargs.items() if name != "transform"}
    draw = getattr(Figure().subplots(), method)
    draw([0, 1, 0], [0, 0, 1], [0, 1, 1], levels=lines, **rehearsed)

    ax = axes_or_current(ax)
    lattice = lattice_on(ax, cells.grid, labels.axes)
    i, j = np.nonzero(real)
    mesh = Triangulation(*to_data(lattice, i + window.u0, j + window.v0), triangles)
    prepare(ax, labels.axes)
    is_projected = any(axis.projection for axis in labels.axes)
    if is_projected:
        kwargs["transform"] = cell_transform(
            ax, kwargs.get("transform"), labels.axes, projected_here=False
        )
    before = ax.dataLim.get_points().copy()
    drawn: ContourSet = getattr(ax, method)(mesh, heights[real], levels=lines, **kwargs)
    limits = np.array(to_data(lattice, *(box if fill else window.ends)))
    if fill:
        filling.cut_to(drawn, limits)
    is_elsewhere = is_projected and kwargs["transform"] is not ax.transData
    if fill or is_elsewhere or _goes_onto_a_map(ax, drawn):
        # matplotlib has taken projected places, or those that were cut off, as data.
        drawn.sticky_edges.x[:] = drawn.sticky_edges.y[:] = []
        ax.dataLim.set_points(before)
        ax.autoscale_view()
        if not (is_elsewhere and np.isfinite(before).all()):
            look_at(ax, drawn, limits, lattice, snug=True, projected=is_projected)
    if is_unstyled:
        drawn.set_path_effects([Rim(ax)])
    if fill and not drawn.get_path_effects():
        drawn.set_path_effects([RegionOnPaper(ax, drawn)])
    if levels is None:  # a ContourSet has no default format that could be set
        drawn.clabel = partial(_label_shares, drawn, ax)  # type: ignore[method-assign]
    if label is not None:
        add_legend_entry(ax, drawn, plain(label))
    return drawn


def _goes_onto_a_map(ax: Axes, drawn: ContourSet) -> bool:
    is_a_map = hasattr(ax, "projection")  # Cartopy's
    return is_a_map and drawn.get_transform() is not ax.transData


def _heights_and_levels(
    array: xr.DataArray, cells: Cells, mass: ArrayLike, levels: ArrayLike | None
) -> tuple[Array, Any]:
    """The (u, v) values to trace, and the levels or their number."""
    if levels is None:
        return shares_above(cells), read_mass(value_of(mass))
    if not is_unset(mass):
        raise ValueError(f"mass={mass!r} cannot be used with levels; give only one")
    check_drawable(array)
    return cells.shown()[0], _read_levels(levels)


def _bands(cells: Cells, levels: Array | int) -> Array:
    """The ends of the bands to fill, of which one reaches the peak."""
    low, high = range_of(cells.shown()[:, cells.window.mask])
    if isinstance(levels, int):
        round_numbers = np.array(MaxNLocator(levels + 1).tick_values(low, high))
        levels = round_numbers[(round_numbers > low) & (round_numbers < high)]
        if low < high and not _has_empty_ground(cells):
            levels = np.append(round_numbers[round_numbers <= low][-1:], levels)
    if not (len(levels) and levels[0] < high):
        raise ValueError(f"levels leave nothing to fill; give one below {high:g}")
    return levels if levels[-1] >= high else np.append(levels, high)


def _has_empty_ground(cells: Cells) -> bool:
    """Say whether totals fade to nothing, so that their lowest band is background."""
    values = cells.levels[np.isfinite(cells.levels) & cells.window.mask]
    if cells.weight is not None or values.min() < 0:
        return False
    return bool(np.mean(values < _EMPTY * values.max()) > _GROUND)


def _label_shares(lines: ContourSet, ax: Axes, *args: Any, **kwargs: Any) -> list[Text]:
    """``clabel``, with percentages unless another format is given."""
    if kwargs.get("fmt") is None:
        kwargs["fmt"] = {share: plain(f"{100 * share:g}%") for share in lines.levels}
    texts = ContourSet.clabel(lines, *args, **kwargs)
    if lines.get_path_effects() and not lines.filled:
        for text in texts:
            alpha = RIM_ALPHA * to_rgba(text.get_color(), text.get_alpha())[3]
            width = 2 * (_THIN + RIM_WIDTH)
            rim = withStroke(linewidth=width, foreground=paper_of(ax), alpha=alpha)
            text.set_path_effects([rim])
    return texts


def _read_levels(levels: ArrayLike) -> Array | int:
    if isinstance(levels, int | np.integer) and levels > 0:
        return int(levels)  # a number of lines, as in matplotlib
    values = np.unique(as_floats(read_column("levels", levels)[0]))
    if not (len(values) and np.isfinite(values).all()):
        raise ValueError(f"levels={levels!r} must be finite values, such as [1, 2, 3]")
    return values


def _triangles(window: Window, real: Array, orientation: str) -> Array:
    """Join the centres of the three cells that meet at each corner."""
    number = np.where(real, np.cumsum(real).reshape(real.shape) - 1, -1)
    i, j = np.nonzero(real)
    a, b, c = (
        window.read(number, i + window.u0 + du, j + window.v0 + dv, -1)
        for du, dv in doubled.neighbours(orientation)[:3]
    )
    own = number[i, j]
    triangles = np.concatenate([np.stack([own, a, b], 1), np.stack([own, b, c], 1)])
    return triangles[(triangles >= 0).all(axis=1)]
