"""``.hex.plot(auto=True)``: what `hexbin` would choose, from an array alone."""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.typing import ColorType

from .._arrays import drawn_means, lone_point
from .._artists.colors import Colors, Painted
from .._choosing.cells_to_show import NEAR, among_neighbours, painted, supported
from .._choosing.color_scale import choose_color_scale
from .._common import Array, divide
from .._input.columns import Measures, period_ends
from .._input.request import SIGMAS
from .._lattice.bounds import shares
from .._lattice.cells import Cells
from .._lattice.periods import periods_of
from .._plan import Blur, Support


def values_to_paint(array: xr.DataArray, cells: Cells, axes: Measures) -> Array:
    """The (layer, u, v) values, with NaN where `hexbin` would leave a blank."""
    masks = [_mask(array, layer, axes) for layer in _layers(array, cells)]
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
        colors.set_scale(choose_color_scale(layers, sigma, may_end_early=True))
    body = drawn_means.range_without_specks(array)
    panels = [
        Painted(layer, own.ravel(), layer.nearby.ravel(), body)
        for layer, own in zip(layers, values, strict=True)
    ]
    colors.fit(colors.colorizer.norm, panels, sigma)


def _layers(array: xr.DataArray, cells: Cells) -> list[Cells]:
    """Split the layers, with points nearby that count as they did in `hexbin`."""
    nearby, attrs = np.nan_to_num(cells.nearby), array.attrs
    if "lone_point" in attrs and not lone_point.is_proportional(cells, attrs):
        # Arrays that were joined or added keep the record of one of them.
        nearby = np.abs(cells.mass) / np.min(attrs["lone_point"])
    nearby = nearby / attrs.get("usual_point", 1)
    if cells.bounds is not None:
        whole = divide(nearby, shares(cells.grid, cells.window, cells.bounds))
        nearby = np.nan_to_num(whole)
    return list(map(replace(cells, nearby=nearby).layer, range(len(nearby))))


def _mask(array: xr.DataArray, layer: Cells, axes: Measures) -> Array:
    """The (u, v) cells of one layer that stand on enough points."""
    is_blurred = any(array.attrs.get(name) for name in SIGMAS)
    if not is_blurred:  # there are no dots to show the points of a blank cell
        return np.asarray(layer.mass[0] != 0)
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
