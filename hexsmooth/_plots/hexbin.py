"""`hexbin`: the call with the shape of ``plt.hexbin``."""

from __future__ import annotations  # so that help() shows short type names

from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any, Unpack, overload

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Colormap, Normalize
from matplotlib.typing import ColorType

from .._artists.blurred_collection import BlurredHexbin
from .._artists.groups import GroupList
from .._artists.style import MinCount, StyleArguments
from .._axes.current import axes_or_current
from .._colors import colormaps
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
    showing_choices,
    value_of,
)
from .._input.mistakes import refusing_a_table_first
from .._lattice.grid import HexGrid
from .blurred_hexbin import draw
from .hues import draw_hues
from .keywords import CollectionKeywords, HexbinKeywords, Multiple
from .majority import draw_majority
from .palettes import Palette
from .panels import Panels, draw_panels


# This one spells the keywords out, since jedi does not expand Unpack.
@overload
def hexbin(
    x: Values,
    y: Values,
    C: Values | None = ...,
    *,
    ax: Axes | None = ...,
    by: None = ...,
    hue: None = ...,
    color: ColorType | None = ...,
    hue_order: Collection[Hashable] | None = ...,
    palette: Palette | None = ...,
    multiple: Multiple = ...,
    sigma_x: Sigma = ...,
    sigma_y: Sigma = ...,
    method: Method | None = ...,
    adaptive: bool = ...,
    bw_adjust: float = ...,
    sigma_units: SigmaUnits = ...,
    rho: Values = ...,
    bounds: Limits | str | None = ...,
    wrap: Limits | None = ...,
    gridsize: GridSize = ...,
    extent: Extent | None = ...,
    xscale: Scale | None = ...,
    yscale: Scale | None = ...,
    orientation: Orientation | None = ...,
    grid: HexGrid | None = ...,
    regular: bool = ...,
    projected: bool = ...,
    weights: Values | None = ...,
    density: bool = ...,
    reduce_C_function: Reducer = ...,
    mincnt: MinCount | None = ...,
    marginals: bool = ...,
    follow_view: bool = ...,
    showfliers: bool = ...,
    bins: Bins | None = ...,
    saturation: float = ...,
    cmap: str | Colormap | None = ...,
    norm: str | Normalize | None = ...,
    vmin: float | None = ...,
    vmax: float | None = ...,
    center: float | None = ...,
    colorizer: Colorizer | None = ...,
    data: Table | None = ...,
    auto: bool = ...,
    **kwargs: Unpack[CollectionKeywords],
) -> BlurredHexbin: ...


@overload
def hexbin(
    x: Values,
    y: Values,
    C: Values | None = ...,
    *,
    ax: Axes | None = ...,
    by: None = ...,
    hue: Values,
    **kwargs: Unpack[HexbinKeywords],
) -> GroupList: ...


@overload
def hexbin(
    x: Values,
    y: Values,
    C: Values | None = ...,
    *,
    ax: Axes | Panels | None = ...,
    by: Values,
    hue: None = ...,
    **kwargs: Unpack[HexbinKeywords],
) -> GroupList: ...


@showing_choices
@refusing_a_table_first
def hexbin(
    x: Values,
    y: Values,
    C: Values | None = None,
    *,
    ax: Axes | Panels | None = None,
    by: Values | None = None,
    color: ColorType | None = None,
    hue: Values | None = None,
    hue_order: Collection[Hashable] | None = None,
    palette: Palette | None = None,
    multiple: Multiple = "layer",
    sigma_x: Sigma = default("scott"),
    sigma_y: Sigma = default("scott"),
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
    auto: bool = True,
    **kwargs: Any,
) -> BlurredHexbin | GroupList:
    """Draw a blurred hexagonal histogram, choosing whatever is left out.

    The blur, the view, the hexagons and the colours are chosen from the data, unless
    you give them. A value that you give is always used, so ``gridsize=100`` and
    ``extent=None`` are not the same as leaving those out.

    Parameters
    ----------
    x, y : array_like or str
        The points: numbers, dates or quantities, or the names of columns of `data`.
    C : array_like or str, optional
        A value for each point, whose local mean is shown instead of counts.
    ax : matplotlib.axes.Axes, default pyplot's current one
        Where to draw. With `by`, an array of them, or by default a new figure.
    data : mapping, optional
        A table in which to look up arguments that are given as names.
    weights : float, array_like or str, optional
        How much each point counts.
    density : bool
        Divide by the total weight and the area of a cell.
    reduce_C_function : callable
        What to show of `C`, such as ``np.mean``, ``np.median`` or ``np.sum``.
    by : array_like or str, optional
        A label for each point. Each group is drawn in a panel of its own, and all
        share one view, lattice, blur and colour scale. If the groups differ much in
        size, ``density=True`` compares their shapes.
    color : color, optional
        Draw in this colour, fading out, so that groups can lie over each other.
        It is ignored if `cmap` is given.
    hue : array_like or str, optional
        A label for each point. Each group is drawn in a colour of its own, and all
        share one view and one lattice.
    hue_order : sequence, optional
        The labels of `hue` or `by` to draw, in this order.
    palette : str, sequence or dict, optional
        The colours of the groups: a list, a dict by label, or the name of a colour map.
        By default they are the style's, or a circle of hues if those are too few. If
        seaborn has been imported, it supplies that circle and any named palette, so
        that its own plots match; give a list for colours that never depend on that.
    multiple : {"layer", "majority"}
        How to show the groups of `hue`: as translucent layers, or each hexagon in the
        colour of the class with the largest blurred count, paler as its share falls.
        With "majority", ``density=True`` first makes all classes equally large.
    sigma_x, sigma_y : float, timedelta, quantity or array_like, default chosen
        The standard deviation of the blur in the units of that axis, or in decades on
        a log axis: one for all points, or one for each. 0 gives no blur. "scott" and
        "cv" name Scott's rule and cross-validation.
    bw_adjust : float
        A factor on the sigmas that are chosen, as in seaborn: above 1 is smoother, and
        below 1 sharper. A sigma that you give stays as it is.
    adaptive : bool
        Estimate the density with a blur that is narrow at peaks and wide in the tails.
        It is for counts and sums, and cannot be used with a sigma, `rho` or
        `method`.
    rho : float or array_like, default chosen
        The correlation that tilts the blur. If you give a sigma, it is 0 by default.
    method : {"subcell", "exact", "center", "average"}, default chosen
        "exact" integrates each point's Gaussian over each hexagon, and "subcell" comes
        within 1% of that far more quickly. "center" and "average" first count the
        points in hexagons, and then blur the counts.
    sigma_units : {"data", "sides"}
        Whether the sigmas are in axis units or in hexagon sides.
    bounds : ((xmin, xmax), (ymin, ymax)), default chosen
        Physical limits, at which the blur reflects; any may be None. By default they
        lie where the points stop abruptly, and ``bounds=None`` looks for none.
    wrap : ((xmin, xmax), (ymin, ymax)), optional
        The ends of one period, or None, for each axis. The blur goes round.
    gridsize : int or (int, int), default chosen
        The number of hexagons across, or across and up.
    extent : (xmin, xmax, ymin, ymax), default chosen
        The part of the plane to show; in powers of 10 on a log axis. By default,
        scattered outliers are left out and counted. None shows all the points, and an
        end that is None is chosen.
    xscale, yscale : {"linear", "log"}, default that of `ax`
        The scale on which to bin.
    orientation : {"pointy", "flat"}, default "pointy"
        Whether a corner or a side of each hexagon is at the top.
    grid : HexGrid, optional
        The lattice to use, such as ``other.blurred.hex.grid``.
    regular : bool, default chosen
        By default the hexagons are nearly regular. True fixes the aspect of the axes
        to make them exactly so, and False takes the rows that ``plt.hexbin`` would.
    projected : bool, default chosen
        Bin where the axes show the points, as on asinh axes or a map of the sky.
    mincnt : float or sequence, default chosen
        Hide cells with fewer points nearby. A point counts as 1 at a cell's centre, and
        as less further off, following the Gaussian. By default, cells with very few
        are left blank, and their points are drawn as dots. None colours all cells.
        The ``blurred.attrs["support"]`` of an earlier picture, if it has one, leaves
        cells blank by that picture's rule, even where the sigmas are given.
    marginals : bool
        Draw the marginal distributions along the axes.
    follow_view : bool
        Bin again for the view after a zoom, a pan, a resize or new limits. What was
        left out is chosen afresh, and what was given stays.
    showfliers : bool
        If False, draw neither the dots for lone points nor the note that counts the
        points outside the view. The caption still mentions both.
    cmap : str or Colormap, default chosen
        By default, totals run from pale yellow to blue, and to red below 0.
    norm, vmin, vmax, colorizer
        The scale of the colours and its limits, as elsewhere in matplotlib.
    center : float, optional
        The value from which the colours diverge, such as 0 for changes. The limits lie
        equally far on both sides, unless both are given. A white background is made
        grey, so that a place without data does not look like this value.
    saturation : float, default chosen
        Colours follow ``value ** (1 / saturation)``, so that above 1, faint cells get
        deeper colours. The values stay as they are.
    bins : "log", int or sequence, optional
        Log colours, or a number of colour steps, or their lower ends. For the number
        of hexagons, give `gridsize`.
    auto : bool
        If False, nothing is chosen, and the defaults are those of `blurred_hexbin`.
    **kwargs
        Properties of a `~matplotlib.collections.PolyCollection`, such as ``alpha``.

    Returns
    -------
    BlurredHexbin
        The cells; with `hue` or `by`, a list of the cells of each group. Both have a
        ``caption()``, which says what was done.

    See Also
    --------
    blurred_hexbin : The same with fixed defaults, which can match ``Axes.hexbin``.
    compare : Test where two groups differ.
    bin_points : The numbers without a picture.

    Notes
    -----
    The manual has more under :ref:`guide:A first picture`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> cells = hs.hexbin([1.2, 2.5, 3.1, 2.2], [180, 250, 310, 190], sigma_x=0.5)
    >>> cells.blurred.attrs["sigma_x"], cells.blurred.attrs["method"]
    (0.5, 'subcell')
    """
    given = locals()
    arguments = filled_by_name(Arguments, given, by=None)
    style = filled_by_name(StyleArguments, given, properties=kwargs)
    if hue is not None and by is not None:
        raise ValueError(
            "hue cannot be used with by; call hexbin with hue on each panel"
        )
    if multiple not in ("layer", "majority"):
        raise ValueError(
            f"multiple={multiple!r} is unknown; give 'layer' or 'majority'"
        )
    if hue is None and multiple == "majority":
        raise ValueError("multiple='majority' needs the class of each point; give hue")
    if hue is not None and center is not None:
        raise ValueError("center cannot be used with hue, whose colours do not diverge")
    if hue is not None and multiple == "majority":
        return draw_majority(ax, arguments, style, hue, hue_order, palette)
    if hue is not None:
        return draw_hues(axes_or_current(ax), arguments, style, hue, hue_order, palette)
    if color is not None and value_of(cmap) is None and colorizer is None:
        style = replace(style, cmap=colormaps.fading(color))
    if by is not None:
        return draw_panels(ax, arguments, style, by, hue_order)
    return draw(axes_or_current(ax), arguments, style)
