"""``.hex.contour``: lines round the densest regions of a hex DataArray."""

from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from .._axes.current import axes_or_current
from .._axes.projection import cell_transform
from .._axes.units import lattice_on, prepare
from .._common import Array
from .._input.columns import as_floats, period_ends, read_column
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import to_data
from .._lattice.periods import periods_of
from .._lattice.window import Window
from .plot import one_layer


def contour(
    array: xr.DataArray, ax: Axes | None, mass: Any, **kwargs: Any
) -> ContourSet:
    """Draw the lines; their levels are the shares themselves, for ``clabel``."""
    cells, labels = one_layer(array)
    levels = np.unique(as_floats(read_column("mass", mass)[0]))
    if not (len(levels) and ((levels > 0) & (levels < 1)).all()):
        raise ValueError(f"mass={mass!r} must be shares between 0 and 1, such as 0.9")
    values = cells.mass
    if (
        cells.weight is not None
        or values.min() < 0
        or not 0 < np.nansum(cells.values) < np.inf
    ):
        raise ValueError(
            "contours of mass need counts or densities with a positive total; this "
            "DataArray holds means, negative values or nothing"
        )
    if "levels" in kwargs:
        raise TypeError("levels= is not an option; give shares of the total as mass=")
    share = np.full(cells.window.shape, np.nan)
    real = np.isfinite(cells.levels[0])
    share[real] = _share_above(cells, real)
    share, window = periods_of(cells.grid, period_ends(labels.axes)).unroll(
        share, cells.window, np.nan
    )
    triangles = _triangles(window, real := np.isfinite(share), cells.grid.orientation)
    if not len(triangles):
        raise ValueError("contours need three neighbouring cells; blur first")
    if "cmap" not in kwargs:
        kwargs.setdefault("colors", [mpl.rcParams["text.color"]])
    # A rehearsal, since matplotlib finds a bad keyword only after it has drawn.
    Figure().subplots().tricontour(
        [0, 1, 0], [0, 0, 1], [0, 1, 1], levels=levels, **kwargs
    )

    ax = axes_or_current(ax)
    lattice = lattice_on(ax, cells.grid, labels.axes)
    i, j = np.nonzero(real)
    mesh = Triangulation(*to_data(lattice, i + window.u0, j + window.v0), triangles)
    prepare(ax, labels.axes)
    if any(axis.projection for axis in labels.axes):
        transform = kwargs.get("transform")
        kwargs["transform"] = cell_transform(
            ax, transform, labels.axes, projected_here=False
        )
    return ax.tricontour(mesh, share[real], levels=levels, **kwargs)


def _share_above(cells: Cells, real: Array) -> Array:
    """For each cell, the share of the total in denser cells, with half its equals."""
    _, rank = np.unique(-cells.levels[0][real], return_inverse=True)
    each = np.bincount(rank, cells.values[0][real])
    return np.asarray(((np.cumsum(each) - each / 2) / each.sum())[rank])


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
