"""`blurred_hexbin`: points to a picture in one call."""

from __future__ import annotations  # so that help() shows short type names

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Colormap, Normalize

from .._artists.blurred_collection import BlurredHexbin, add_results
from .._artists.shared_lattice import share_lattice, with_shared_lattice
from .._artists.style import MinCount, StyleArguments, read_style
from .._axes.reading import read_on_axes
from .._colors.colors import Bins
from .._common import filled_by_name
from .._input.arguments import (
    Arguments,
    Extent,
    GridSize,
    Limits,
    Method,
    Orientation,
    Reducer,
    Scale,
    Sigma,
    SigmaUnits,
    Table,
    Values,
    default,
)
from .._lattice.grid import HexGrid
from .._pipeline import run


def blurred_hexbin(
    ax: Axes,
    x: Values,
    y: Values,
    sigma_x: Sigma = default("scott"),
    sigma_y: Sigma = default("scott"),
    *,
    method: Method | None = None,
    adaptive: bool = False,
    bw_adjust: float = default(1.0),
    sigma_units: SigmaUnits = "data",
    rho: Values = default(0.0),
    bounds: Limits | str | None = default(None),
    wrap: Limits | None = None,
    gridsize: GridSize = default(100),
    extent: Extent | None = default(None),
    xscale: Scale | None = None,
    yscale: Scale | None = None,
    orientation: Orientation | None = None,
    grid: HexGrid | None = None,
    regular: bool = default(False),
    projected: bool = default(False),
    weights: Values | None = None,
    density: bool = False,
    C: Values | None = None,
    reduce_C_function: Reducer = np.mean,
    mincnt: MinCount | None = default(None),
    marginals: bool = False,
    follow_view: bool = False,
    showfliers: bool = True,
    bins: Bins | None = None,
    saturation: float = default(1.0),
    cmap: str | Colormap | None = default(None),
    norm: str | Normalize | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    center: float | None = None,
    colorizer: Colorizer | None = None,
    data: Table | None = None,
    auto: bool = False,
    **kwargs: Any,
) -> BlurredHexbin:
    """Draw a hexagonal histogram, blurred by a Gaussian with a width for each axis.

    With both sigmas 0 this gives the cells and values of ``Axes.hexbin``.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw. A call that fails leaves it as it was.
    x, y : array_like or str
        The points: numbers, dates or quantities, in lists, arrays, table columns or
        DataArrays. A row with a missing or infinite value in any argument is dropped.
    sigma_x, sigma_y : float, timedelta, quantity, array_like, "scott" or "cv"
        The standard deviation of the blur in the units of that axis, or in decades
        on a log axis. Either may be 0. "scott" is Scott's rule and "cv" is
        cross-validation. One value for each point selects ``method="exact"``.
    method : {"center", "average", "exact", "subcell"}, default "center"
        A cell receives the kernel at its centre, the kernel integrated over it, or
        each unbinned point's Gaussian integrated over it. "subcell" comes within 1%
        of "exact" far more quickly, for sigmas that all points share.
    adaptive, bw_adjust, sigma_units
        As in `hexbin`.
    rho : float or array_like
        The correlation of the x and y errors, for all points or for each.
    bounds : ((xmin, xmax), (ymin, ymax)), optional
        Physical limits, in data values, at which the blur reflects. Any may be None.
        A point outside them is an error. A result's ``attrs["bounds"]`` will do too.
    wrap : ((xmin, xmax), (ymin, ymax)), optional
        The ends of one period, or None, for each axis. Values are taken modulo the
        period, the cells tile it, and the blur goes round. On polar axes, a blur
        wraps the angle and stops at radius 0 unless `wrap` and `bounds` are given.
    gridsize : int or (int, int)
        The number of hexagons across the data, as in ``Axes.hexbin``.
    extent : (xmin, xmax, ymin, ymax), optional
        A window onto the result; points outside still blur into it. On a log axis
        its ends are powers of 10, as in ``Axes.hexbin``. Without it, cells are added
        around the data so that the total is kept. An end that is None lies beyond all
        the points.
    xscale, yscale : {"linear", "log"}, default that of `ax`
        The scale on which to bin.
    orientation : {"pointy", "flat"}, default "pointy"
        Whether a corner or a side is at the top. "flat" swaps the roles of x and y
        in `gridsize`.
    grid : HexGrid, optional
        The lattice to use, in place of the one that `gridsize` would give.
    regular : bool
        Choose the number of rows to suit the shape of `ax`, and fix its aspect, so
        that the hexagons look regular.
    projected : bool
        Bin the points where the axes show them, on any scale, projection or
        ``transform``. The sigmas, `extent`, `grid` and the arrays are then in projected
        units. With `auto`, this is chosen on axes that are not linear, log or polar,
        unless a sigma, `extent` or `grid` is given.
    C, weights, density, data
        As in `hexbin`.
    reduce_C_function : callable
        ``np.mean``, ``np.std``, ``np.var`` and any median or percentile are those of
        all points, weighted by the kernel; ``np.sum`` and ``len`` are totals. Any other
        runs on each cell's list of values, and its results are averaged with the
        counts as weights.
    mincnt : float, optional
        Hide cells with fewer points nearby. A point counts as 1 at a cell's centre, and
        as less further off, following the Gaussian. By default, a mean is shown up to
        2σ from the nearest point. As in `hexbin`, it can also be a recorded rule.
    marginals, follow_view, showfliers
        As in `hexbin`.
    saturation, cmap, norm, vmin, vmax, center, colorizer
        As in `hexbin`.
    bins : "log", int or sequence, optional
        Log colours, which start at the value that one point gives at a distance of
        2σ; or a number of colour steps; or their lower ends.
    auto : bool
        Choose whatever is left out, in place of the defaults above: the blur, a view
        of the body of the data, regular hexagons and the colours. Empty space stays
        blank, isolated points become dots, and a note counts those outside the view.
    **kwargs
        Properties of a `~matplotlib.collections.PolyCollection`, such as ``alpha``,
        ``edgecolors``, ``linewidths``, ``label``, ``picker`` and ``rasterized``.
        With a Cartopy ``transform``, the points are always projected.

    Returns
    -------
    BlurredHexbin
        The cells: a ``PolyCollection`` with ``raw``, ``blurred`` and ``set_sigma``.

    See Also
    --------
    hexbin : The same with the blur, the view and the colours chosen for you.

    Notes
    -----
    The manual has more under :ref:`guide:Blur by a known error`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> cells = hs.blurred_hexbin(ax, [1.2, 2.5, 3.1], [180, 250, 310], 0.5, 15)
    >>> round(float(cells.blurred.sum()), 9)
    3.0
    """
    given = locals()
    style = filled_by_name(StyleArguments, given, properties=kwargs)
    return draw(ax, filled_by_name(Arguments, given), style)


def draw(
    ax: Axes, arguments: Arguments, style_arguments: StyleArguments
) -> BlurredHexbin:
    """Read a call, run the stages, and only then touch the axes."""
    style = read_style(style_arguments, arguments.auto)
    request, frame, points = read_on_axes(ax, arguments, style.transform)
    frame = with_shared_lattice(ax, request, frame, points)
    result = run(request, frame, points)
    (cells,) = add_results([ax], [result], [style])
    share_lattice(ax, result, style)
    return cells
