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
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.text import Text
from matplotlib.tri import Triangulation
from numpy.typing import ArrayLike

from .._arrays.means import check_drawable
from .._arrays.regions import read_mass, shares_above
from .._axes.current import axes_or_current
from .._axes.measuring import paper_of
from .._axes.projection import cell_transform
from .._axes.units import lattice_on, prepare
from .._axes.view import look_at
from .._common import Array
from .._input.arguments import is_unset, value_of
from .._input.columns import as_floats, period_ends, read_column
from .._lattice import doubled
from .._lattice.grid import to_data
from .._lattice.periods import periods_of
from .._lattice.window import Window
from .plot import one_layer

_THIN, _RIM = 0.7, 0.6  # points: the width of a line, and of the rim on each side
_RIM_ALPHA = 0.8


def contour(
    array: xr.DataArray,
    ax: Axes | None,
    mass: ArrayLike,
    levels: ArrayLike | None,
    **kwargs: Any,
) -> ContourSet:
    """Draw lines at ``levels``, or else round shares, which are then their levels."""
    cells, labels = one_layer(array)
    lines: Array | int
    if levels is None:
        heights, lines = shares_above(cells), read_mass(value_of(mass))
    elif is_unset(mass):
        check_drawable(array)
        heights, lines = cells.shown()[0], _read_levels(levels)
    else:
        raise ValueError(f"mass={mass!r} cannot be used with levels; give only one")
    periods = periods_of(cells.grid, period_ends(labels.axes))
    heights, window = periods.unroll(heights, cells.window, np.nan)
    real = np.isfinite(heights) & window.mask
    triangles = _triangles(window, real, cells.grid.orientation)
    if not len(triangles):
        raise ValueError("contours need three neighbouring cells; blur first")
    is_unstyled = (
        levels is None and not {"cmap", "colors", "path_effects"} & kwargs.keys()
    )
    if is_unstyled:
        kwargs.setdefault("linewidths", mpl.rcParams["contour.linewidth"] or _THIN)
    if "cmap" not in kwargs:
        kwargs.setdefault("colors", [mpl.rcParams["text.color"]])
    # A rehearsal, since matplotlib finds a bad keyword only after it has drawn.
    rehearsed = {name: value for name, value in kwargs.items() if name != "transform"}
    Figure().subplots().tricontour(
        [0, 1, 0], [0, 0, 1], [0, 1, 1], levels=lines, **rehearsed
    )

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
    drawn = ax.tricontour(mesh, heights[real], levels=lines, **kwargs)
    if is_projected and kwargs["transform"] is not ax.transData:
        # matplotlib has taken the projected places for data values.
        drawn.sticky_edges.x[:] = drawn.sticky_edges.y[:] = []
        ax.dataLim.set_points(before)
        ax.autoscale_view()
        if not np.isfinite(before).all():
            limits = np.array(to_data(lattice, *window.ends))
            look_at(ax, drawn, limits, lattice, snug=True, projected=True)
    if is_unstyled:
        drawn.set_path_effects([_Rim(ax)])
    if levels is None:  # a ContourSet has no default format that could be set
        drawn.clabel = partial(_label_shares, drawn, ax)  # type: ignore[method-assign]
    return drawn


class _Rim(AbstractPathEffect):
    """A rim in the colour of the background, which shows a line over dark cells."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax

    def draw_path(self, renderer: Any, gc: Any, *path: Any) -> None:
        """Draw the rim, as faint as the line now is, and then the line."""
        rim = renderer.new_gc()
        rim.copy_properties(gc)
        rim.set_linewidth(gc.get_linewidth() and gc.get_linewidth() + 2 * _RIM)
        rim.set_foreground(paper_of(self._ax))
        rim.set_alpha(_RIM_ALPHA * gc.get_rgb()[3])
        renderer.draw_path(rim, *path)
        rim.restore()
        renderer.draw_path(gc, *path)


def _label_shares(lines: ContourSet, ax: Axes, *args: Any, **kwargs: Any) -> list[Text]:
    """``clabel``, with percentages unless another format is given."""
    if kwargs.get("fmt") is None:
        sign = r"\%" if mpl.rcParams["text.usetex"] else "%"
        kwargs["fmt"] = {share: f"{100 * share:g}{sign}" for share in lines.levels}
    texts = ContourSet.clabel(lines, *args, **kwargs)
    if lines.get_path_effects():
        for text in texts:
            alpha = _RIM_ALPHA * to_rgba(text.get_color(), text.get_alpha())[3]
            width = 2 * (_THIN + _RIM)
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
