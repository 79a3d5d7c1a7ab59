"""Kernels as hex DataArrays, and their check against cubature."""

from __future__ import annotations  # so that help() shows short type names

from dataclasses import replace

import numpy as np
import xarray as xr

from .._blur.cubature import integrate_cells
from .._blur.kernel import kernel_window
from .._blur.methods import KERNELS, make_kernel
from .._common import Array, check_option, pair
from .._input.arguments import BlurArguments, KernelMethod, SigmaUnits, with_defaults
from .._input.checks import read_blur
from .._input.columns import Measure
from .._input.labels import Labels
from .._input.request import SIGMAS
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid, check_grid, steps
from .._lattice.window import Window
from .._plan import Blur
from .to_xarray import blur_attrs, to_array


def gaussian_kernel(
    grid: HexGrid,
    sigma_x: float,
    sigma_y: float,
    *,
    method: KernelMethod = "center",
    sigma_units: SigmaUnits = "data",
    rho: float = 0.0,
) -> xr.DataArray:
    """Give the share of cell (0, 0) that a blur sends to each cell.

    Parameters
    ----------
    grid : HexGrid
        The lattice.
    sigma_x, sigma_y : float
        The Gaussian's standard deviations. Either may be 0.
    method : {"center", "average"}
        Take the Gaussian at each cell's centre, or integrate it over the cell.
    sigma_units : {"data", "sides"}
        Whether the sigmas are in axis units or in hexagon sides.
    rho : float
        The correlation of the x and y errors.

    Returns
    -------
    xarray.DataArray
        A hex array that reaches at least 4σ and adds up to 1.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> kernel = hs.gaussian_kernel(hs.HexGrid(1, 1, "flat"), 2, 1)
    >>> round(float(100 * kernel.sel(q=1, r=0) / kernel.max()), 1)
    51.9
    """
    check_option("method", method, KERNELS)
    blur = replace(_read(grid, sigma_x, sigma_y, sigma_units, rho), method=method)
    kernel = make_kernel(grid, blur)
    return _label(kernel.shares, grid, kernel.window).assign_attrs(
        blur_attrs(blur, grid)
    )


def check_kernel(
    grid: HexGrid,
    sigma_x: float,
    sigma_y: float,
    *,
    sigma_units: SigmaUnits = "data",
    rho: float = 0.0,
) -> xr.Dataset:
    """Compare the centre-point kernel with the Gaussian integrated over each cell.

    The integrals come from `scipy.integrate.cubature`, and share no formula with
    ``method="average"``.

    Parameters
    ----------
    grid, sigma_x, sigma_y, sigma_units, rho
        As in `gaussian_kernel`.

    Returns
    -------
    xarray.Dataset
        The hex arrays ``center`` and ``average``, which each add up to 1, and
        ``error``, cubature's estimate of its own error in ``average``. The scalar
        ``peak_error`` is the centre peak over the average peak, less 1, and
        ``misplaced`` is half the summed absolute difference.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> result = hs.check_kernel(hs.HexGrid(1, 1, "flat"), 2, 1)
    >>> f"{result.peak_error:.1%}, {result.misplaced:.1%}"
    '13.4%, 5.0%'
    """
    blur = _read(grid, sigma_x, sigma_y, sigma_units, rho)
    sigma = blur.widths(grid)
    window, kernel = kernel_window(grid, sigma, "average"), make_kernel(grid, blur)
    center = kernel.window.move(kernel.shares, window)
    su, sv = np.divide(sigma, steps(grid))
    mass, error = integrate_cells(
        window, su, sv, blur.rho if all(sigma) else 0, grid.orientation
    )
    average, error = mass / mass.sum(), error / mass.sum()
    tables = {"center": center, "average": average, "error": error}
    attrs = blur_attrs(blur, grid)
    del attrs["method"]
    result = xr.Dataset(
        {k: _label(v, grid, window) for k, v in tables.items()}, attrs=attrs
    )
    return result.assign(
        peak_error=center.max() / average.max() - 1,
        misplaced=np.abs(center - average).sum() / 2,
    )


def _read(
    grid: HexGrid, sigma_x: float, sigma_y: float, sigma_units: SigmaUnits, rho: float
) -> Blur:
    check_grid(grid)
    arguments = BlurArguments(
        sigma_x=sigma_x, sigma_y=sigma_y, sigma_units=sigma_units, rho=rho
    )
    axes = Measure(scale=grid.xscale), Measure(scale=grid.yscale)
    asked, own = read_blur(with_defaults(arguments), axes)
    for name, width in zip((*SIGMAS, "rho"), (*asked.sigma, None), strict=True):
        if name in own or isinstance(width, str):
            what = "per point" if name in own else width
            raise ValueError(f"{name} is {what!r}, and needs points; give one number")
    sigma = pair(float(width or 0) for width in asked.sigma)
    return Blur(sigma, asked.rho or 0.0, "center", asked.in_sides)


def _label(table: Array, grid: HexGrid, window: Window) -> xr.DataArray:
    return to_array(
        Cells(grid, window, table[None], np.ceil(table[None])), Labels(name="share")
    )
