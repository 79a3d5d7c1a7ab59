"""The marginal distributions, as bars along the bottom and the left."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, LogNorm, Normalize, PowerNorm
from matplotlib.transforms import blended_transform_factory

from .._colors.colormaps import Density, place_of_zero
from .._colors.colors import fit_limits, values_to_span
from .._common import Array, divide
from .._lattice.bounds import shares
from .._lattice.cells import TAIL, Cells
from .._lattice.grid import HexGrid, steps, to_data

_THICKNESS = 0.05  # of the axes
_ROOM = 0.06  # likewise, with a gap that sets the bars off from the cells


def with_room_for_bars(ax: Axes, view: Array, points: Array) -> Array:
    """Widen the box of a view until the bars lie beside the box of its points."""
    if ax.name == "polar":  # whose angle and radius have no room before their start
        return view
    low, high = view
    first, last = points.clip(low, high)
    below = np.fmin(low, high - (high - first) / (1 - _ROOM))
    above = np.fmax(high, low + (last - low) / (1 - _ROOM))
    is_inverted = [ax.xaxis_inverted(), ax.yaxis_inverted()]
    return np.where(is_inverted, [low, above], [below, high])


class Marginal(PolyCollection):
    """One bar for each line of cell centres, on colour limits of its own."""

    def __init__(
        self,
        ax: Axes,
        axis: int,
        cells: PolyCollection,
        density: bool,
        projected: bool,
        center: float | None,
    ) -> None:
        transform = (
            ax.get_yaxis_transform("grid") if axis else ax.get_xaxis_transform("grid")
        )
        if projected:
            pair = cells.get_transform(), ax.transAxes
            transform = blended_transform_factory(*(pair[::-1] if axis else pair))
        super().__init__([], transform=transform, edgecolors="face", linewidths=0.3)
        self.set(alpha=None if np.iterable(cells.get_alpha()) else cells.get_alpha())
        self.set(zorder=cells.get_zorder(), rasterized=cells.get_rasterized())
        if self.get_alpha() not in (None, 1):  # outlines would overlap and show
            self.set_linewidth(0)
        self._axis, self._density, self._center = axis, density, center

    def show(self, cells: Cells, lattice: HexGrid, like: PolyCollection) -> None:
        """Show the marginal of some cells, with the same kind of norm as the cells."""
        other = 1 - self._axis
        values, count = cells.mass[0].sum(axis=other), cells.nearby[0].max(axis=other)
        if cells.weight is not None:
            values = divide(
                np.nansum((cells.values * cells.weight)[0], axis=other), values
            )
            values[count < TAIL] = np.nan  # as for the cells
        elif cells.bounds is not None:
            values = divide(
                values, shares(cells.grid, cells.window, cells.bounds).max(axis=other)
            )
        if self._density:
            values = values * cells.grid.cell_area / steps(cells.grid)[self._axis]
        known = np.isfinite(values)
        ends = cells.window.lines[self._axis][known, None] + np.array(
            [-0.5, -0.5, 0.5, 0.5]
        )
        along = to_data(lattice, ends, ends)[self._axis]
        across = np.broadcast_to([0, _THICKNESS, _THICKNESS, 0], along.shape)
        corners = [across, along] if self._axis else [along, across]
        self.set_verts(list(np.stack(corners, axis=-1)))
        norm = LogNorm() if isinstance(like.norm, LogNorm) else Normalize()
        if isinstance(like.norm, PowerNorm):
            norm = PowerNorm(like.norm.gamma)
        signed = isinstance(like.cmap, Density) and bool((values < 0).any())
        span = values_to_span(norm, values, count, from_zero=signed)
        if self._center is not None and cells.weight is not None:
            span = np.append(span, 2 * self._center - span)
        fit_limits(norm, span, [None, None], [True, True])
        self.set(norm=norm, array=values[known])
        self.take_cmap(like.get_cmap())

    def take_cmap(self, cmap: Colormap) -> None:
        """Take the cells' colour map, with the place of 0 that the bars need."""
        norm: Any = self.norm
        zero = place_of_zero(norm) if (norm.vmin or 0) < 0 else 0
        has_moved = isinstance(cmap, Density) and cmap.zero != zero
        self.set_cmap(Density(zero) if has_moved else cmap)
