"""``.hex.plot(auto=True)``: what `hexbin` would choose, from an array alone."""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.typing import ColorType

from .._arrays import drawn_means, history, lone_point
from .._choosing.cells_to_show import (
    NEAR,
    NEIGHBOURS,
    among_neighbours,
    painted,
    supported,
)
from .._choosing.color_scale import choose_color_scale, has_a_pile
from .._colors.colors import Colors, Painted
from .._common import Array, divide
from .._input.columns import Measures, period_ends
from .._input.request import SIGMAS
from .._lattice.bounds import shares
from .._lattice.cells import Cells
from .._lattice.periods import periods_of
from .._plan import Blur, Support

_BLANK = 0.02  # of a layer's total, if the number of its points is not known
_FAR_ABOVE = 1e9  # times the rim, so that a quotient of two tails cannot overflow


def values_to_paint(array: xr.DataArray, cells: Cells, axes: Measures) -> Array:
    """The (layer, u, v) values, with NaN where `hexbin` would leave a blank."""
    layers = _layers(array, cells)
    is_blurred = any(array.attrs.get(name) for name in SIGMAS)
    are_totals_as_made = (history.is_proportional(a, array.attrs) for a in layers)
    if is_blurred and cells.weight is None and not any(are_totals_as_made):
        # After arithmetic, a small value need not mean that few points are near.
        return cells.shown()
    if not is_blurred:  # and no dots could show the points of a blank cell
        return np.where(cells.mass != 0, cells.shown(), np.nan)
    masks = [_mask(array, layer, axes) for layer in layers]
    return np.where(masks, cells.shown(), np.nan)


def fit_colors(
    colors: Colors,
    array: xr.DataArray,
    cells: Cells,
    values: Array,
    background: ColorType,
) -> None:
    """Choose one colour scale for the painted (layer, u, v) values."""
    layers, sigma = _layers(array, cells), _blur_of(array).widths(cells.grid)
    if cells.weight is None:
        colors.choose_for_totals(background)
    if colors.chooses_saturation:
        recorded = array.attrs.get("pile")

        def is_a_pile() -> bool:
            return has_a_pile(layers) if recorded is None else bool(recorded)

        colors.set_scale(
            choose_color_scale(layers, sigma, may_end_early=True, is_a_pile=is_a_pile)
        )
    body = drawn_means.range_without_specks(array)
    panels = [
        Painted(layer, own.ravel(), layer.nearby.ravel(), body)
        for layer, own in zip(layers, values, strict=True)
    ]
    colors.fit(colors.colorizer.norm, panels, sigma)


def _layers(array: xr.DataArray, cells: Cells) -> list[Cells]:
    """Split the layers, with points nearby that count as they did in `hexbin`."""
    cells = replace(
        cells, values=np.where(np.isinf(cells.values), np.nan, cells.values)
    )
    layers = map(cells.layer, range(len(cells.values)))
    return [replace(each, nearby=_points_nearby(each, array.attrs)) for each in layers]


def _points_nearby(layer: Cells, attrs: lone_point.Attrs) -> Array:
    nearby = np.nan_to_num(layer.nearby, posinf=0) / attrs.get("usual_point", 1)
    if layer.weight is None and not history.is_proportional(layer, attrs):
        # Joined arrays keep the record of the first, which says nothing of the others.
        size = np.abs(layer.mass)
        if not size.any():
            return size
        rim = np.quantile(
            size, _BLANK, weights=size / size.max(), method="inverted_cdf"
        )
        return np.asarray(np.minimum(size, _FAR_ABOVE * rim) / rim * NEIGHBOURS)
    if layer.bounds is not None:
        nearby = divide(nearby, shares(layer.grid, layer.window, layer.bounds))
    return np.asarray(np.nan_to_num(nearby))


def _mask(array: xr.DataArray, layer: Cells, axes: Measures) -> Array:
    """The (u, v) cells of one layer that stand on enough points."""
    if (recorded := drawn_means.painted_cells(array, layer)) is not None:
        return recorded
    if (support := _support_of(array)) is None:
        return painted(layer)
    if layer.weight is not None:
        return supported(layer, np.full(layer.window.shape, NEAR), support)
    periods = periods_of(layer.grid, period_ends(axes))
    is_near = among_neighbours(layer, _blur_of(array), periods, support)
    return np.asarray(painted(layer) | (is_near & (layer.nearby[0] >= support.needed)))


def _support_of(array: xr.DataArray) -> Support | None:
    if np.shape(record := array.attrs.get("support", ())) != (4,):
        return None
    near_x, near_y, rho, needed = map(float, record)
    return Support((near_x, near_y), rho, needed)


def _blur_of(array: xr.DataArray) -> Blur:
    """The recorded Gaussian, with 0 for whatever each point had for itself."""
    recorded = (array.attrs.get(name, 0) for name in (*SIGMAS, "rho"))
    x, y, rho = (0.0 if isinstance(each, str) else float(each) for each in recorded)
    return Blur((x, y), rho, "center")
