"""Blur hex DataArrays."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from .._common import Array
from .._lattice import doubled
from .._lattice.grid import steps, to_data
from .._numerics import kernels
from .._numerics.bins import Bins
from .._numerics.blurring import blur_bins, make_kernel
from .._numerics.crossval import variances
from .._numerics.reflect import shares
from .._numerics.settings import read_blur
from .._numerics.summary import scott
from .convert import Frame, to_array
from .parse import to_bins


def blur(array: xr.DataArray, extend: bool, **settings: Any) -> xr.DataArray:
    """Blur with a Gaussian; the accessor documents the settings."""
    bins, frame = _read(array)
    grid = bins.grid
    asked, _ = read_blur(frame.axes, (grid.xscale, grid.yscale), **settings)
    if asked.method == "exact":
        raise ValueError(
            "method='exact', and a sigma or rho for each point, need the points; pass "
            "them to bin_points or blurred_hexbin"
        )
    if asked.bounds is not None:
        _check_inside(bins, asked.bounds)
    settled = asked.settle(grid, lambda: _scott(bins, frame), lambda: _pooled(bins))
    blurred = bins
    if not settled.idle:
        blurred = blur_bins(bins, make_kernel(grid, settled), settled.bounds)
    return _result(
        array, bins, replace(blurred, blur=settled.record(grid)), frame, extend
    )


def blur_rings(array: xr.DataArray, weights: Any, extend: bool) -> xr.DataArray:
    """Blur by hex distance."""
    bins, frame = _read(array)
    blurred = blur_bins(bins, kernels.rings(bins.grid, weights))
    return _result(
        array, bins, replace(blurred, blur={"method": "rings"}), frame, extend
    )


def _read(array: xr.DataArray) -> tuple[Bins, Frame]:
    bins, frame = to_bins(array, to_blur=True)
    if np.isinf(bins.values).any():
        raise ValueError(
            "this DataArray holds inf, which cannot be blurred; mask it with "
            "array.where(np.isfinite(array))"
        )
    return bins, frame


def _result(
    array: xr.DataArray, bins: Bins, blurred: Bins, frame: Frame, extend: bool
) -> xr.DataArray:
    dims = [dim for dim in array.dims if dim in (*frame.sizes, "q", "r")]
    if extend:
        return to_array(blurred, frame).transpose(*dims, ...)
    blurred = blurred.on(bins.window)
    holes = np.isnan(bins.values if bins.weight is None else bins.weight)
    values = np.where(holes, np.nan, blurred.values)
    weight = None if blurred.weight is None else np.where(holes, np.nan, blurred.weight)
    lines = tuple(np.atleast_1d(array[name]).astype(np.int64) for name in "qr")
    kept = replace(blurred, values=values, weight=weight)
    return to_array(kept, frame, lines).transpose(*dims, ...)


def _pooled(bins: Bins) -> Array:
    """All layers together, so that they get one sigma and stay comparable."""
    mass = bins.mass
    if (mass < 0).any():
        raise ValueError(
            f"these cells go down to {mass.min():g}, and 'scott' and 'cv' need counts; "
            "give sigma_x and sigma_y"
        )
    return mass.sum(axis=0)


def _scott(bins: Bins, frame: Frame) -> Array:
    mass = _pooled(bins)
    if not mass.any():
        return np.zeros(2)
    # Whole numbers count themselves, which stays true of a slice of them.
    counted = np.inf if (mass % 1).any() else mass.sum()
    size = min(counted, frame.attrs.get("effective_size", np.inf))
    if size == np.inf:
        raise ValueError(
            "these cells do not say how many points they hold, which 'scott' needs; "
            "give sigma_x and sigma_y, or 'cv'"
        )
    return scott(variances(mass), size) * steps(bins.grid)


def _check_inside(bins: Bins, bounds: Array) -> None:
    grid, window = bins.grid, bins.window
    # A little wider, since a cell that the bounds only graze may hold a point.
    slack = (
        np.outer([-1, 1], steps(grid))
        * doubled.CORNERS[grid.orientation].max(axis=0)
        / 4
    )
    outside = np.argwhere(
        (shares(grid, window, bounds + slack) == 0) & bins.mass.any(axis=0)
    )
    if len(outside):
        x, y = to_data(grid, *(outside[0] + (window.u0, window.v0)))
        raise ValueError(
            f"the cell at x={x:g}, y={y:g} holds data but lies outside bounds; mask "
            "such cells, or widen bounds"
        )
