"""``.hex.blur`` and ``.hex.blur_rings``: blur hex DataArrays."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._blur.convolve import spread
from .._blur.edges import confine
from .._blur.kernel import ring_kernel
from .._blur.methods import KERNELS, blur_cells, warn_if_ignored
from .._choosing.sigma_rules import from_cells
from .._common import Array, check_switch
from .._input.arguments import BlurArguments, with_defaults
from .._input.checks import read_blur, read_rings, read_wrap
from .._input.columns import period_ends
from .._input.labels import Labels
from .._lattice import doubled
from .._lattice.bounds import shares
from .._lattice.boxes import if_limited, padded
from .._lattice.cells import Cells
from .._lattice.grid import steps, to_data
from .._lattice.periods import periods_of
from .._plan import Blur
from . import history, lone_point
from .from_xarray import to_cells
from .significance import why_not_testable
from .to_xarray import blur_attrs, to_array


def blur(array: xr.DataArray, arguments: BlurArguments, extend: bool) -> xr.DataArray:
    """Blur with a Gaussian; the accessor documents the arguments."""
    cells, labels = _read(array)
    labels = replace(labels, axes=read_wrap(arguments.wrap, labels.axes))
    periods = periods_of(cells.grid, period_ends(labels.axes))
    if periods:  # cells that were binned without wrap may lie beyond the seam
        gaps = periods.gather(np.isfinite(cells.values) * 1.0, cells.window) == 0
        folded = confine(cells, None, periods)
        cells = replace(
            folded, values=np.where(gaps, np.nan, folded.values), bounds=cells.bounds
        )
    asked, _ = read_blur(with_defaults(arguments), labels.axes)
    method, bounds = asked.method or "center", if_limited(asked.bounds)
    if method not in KERNELS:
        raise ValueError(
            f"method={method!r}, and a sigma or rho for each point, need the "
            "points; pass them to bin_points or blurred_hexbin"
        )
    if bounds is not None:
        _check_inside(cells, bounds)
    size = float(str(labels.attrs.get("effective_size", "inf")))
    settled = Blur((0, 0), asked.rho or 0.0, method, asked.in_sides, bounds)
    settled = from_cells(settled, asked.sigma, cells.grid, periods, cells.mass, size)
    blurred = blur_cells(cells, settled, periods) if any(settled.sigma) else cells
    warn_if_ignored(cells.grid, settled, asked.sigma)
    labels = labels.with_attrs(blur_attrs(settled, cells.grid))
    return _result(array, cells, blurred, labels, extend)


def blur_rings(array: xr.DataArray, weights: ArrayLike, extend: bool) -> xr.DataArray:
    """Blur by hex distance."""
    cells, labels = _read(array)
    blurred = spread(cells, ring_kernel(cells.grid, read_rings(weights)))
    blurred = confine(blurred, None, periods_of(cells.grid, period_ends(labels.axes)))
    blurred = replace(blurred, point_value=None)  # no attribute describes this kernel
    labels = labels.with_attrs({"method": "rings"})
    return _result(array, cells, blurred, labels, extend)


def _read(array: xr.DataArray) -> tuple[Cells, Labels]:
    cells, labels = to_cells(array, to_blur=True)
    if np.isinf(cells.values).any():
        raise ValueError(
            "this DataArray holds inf, which cannot be blurred; mask it with "
            "array.where(np.isfinite(array))"
        )
    return cells, labels


def _result(
    array: xr.DataArray, cells: Cells, blurred: Cells, labels: Labels, extend: bool
) -> xr.DataArray:
    dims = [dim for dim in array.dims if dim in (*labels.sizes, "q", "r")]
    if blurred.weight is None and blurred.point_value is None:
        cause = "another blur" if "method" in array.attrs else why_not_testable(array)
        is_rings = labels.attrs["method"] == "rings"
        labels = labels.with_attrs({"not_testable": "rings" if is_rings else cause})
    if check_switch("extend", extend):
        result = to_array(blurred, labels)
    else:
        result = _on_same_cells(array, cells, blurred, labels)
    # A fresh record would vouch for the one group that a pool is still labelled with.
    is_labelled = any(not coord.ndim for coord in labels.coords.values())
    if is_labelled and history.is_a_changed_layer(cells, array.attrs):
        result.attrs["layer_sum"] = lone_point.NO_SUM
    return result.transpose(*dims, ...)


def _on_same_cells(
    array: xr.DataArray, cells: Cells, blurred: Cells, labels: Labels
) -> xr.DataArray:
    blurred = blurred.on(cells.window)
    holes = np.isnan(cells.values if cells.weight is None else cells.weight)
    values = np.where(holes, np.nan, blurred.values)
    weight = None if blurred.weight is None else np.where(holes, np.nan, blurred.weight)
    lines = tuple(np.atleast_1d(array[name]).astype(np.int64) for name in "qr")
    kept = replace(blurred, values=values, weight=weight)
    return to_array(kept, labels, lines)


def _check_inside(cells: Cells, bounds: Array) -> None:
    grid, window = cells.grid, cells.window
    # A little wider, since a cell that the bounds only graze may hold a point.
    wider = padded(bounds, steps(grid) * doubled.CORNERS[grid.orientation].max(0) / 4)
    outside = np.argwhere((shares(grid, window, wider) == 0) & cells.mass.any(axis=0))
    if len(outside):
        x, y = to_data(grid, *(outside[0] + (window.u0, window.v0)))
        raise ValueError(
            f"the cell at x={x:g}, y={y:g} holds data but lies outside bounds; mask "
            "such cells, or widen bounds"
        )
