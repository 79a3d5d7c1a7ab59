"""`explore`: open a figure with sliders for the blur."""

from __future__ import annotations  # so that help() shows short type names

import contextlib
from typing import Any

from matplotlib.backend_bases import FigureManagerBase
from matplotlib.colors import Colormap

from .._common import warn
from .._input.arguments import (
    Extent,
    GridSize,
    Limits,
    Scale,
    Sigma,
    Table,
    Values,
    default,
    showing_keywords_of,
)
from .._input.mistakes import refusing_a_table_first
from .._plots.blurred_hexbin import blurred_hexbin
from .arguments import Weightings, gather
from .explorer import Explorer
from .panel import SIZE

_IPYMPL = ("widget", "ipympl", "module://ipympl.backend_nbagg")
# The keywords of `blurred_hexbin` that arrive in ``kwargs``.
_PASSED_ON = frozenset(
    """method bw_adjust sigma_units rho wrap orientation grid regular projected density
    reduce_C_function mincnt marginals showfliers bins saturation norm vmin vmax center
    colorizer""".split()  # noqa: SIM905
)


@showing_keywords_of(blurred_hexbin, _PASSED_ON)
@refusing_a_table_first
def explore(
    x: Values,
    y: Values,
    sigma_x: Sigma = default("scott"),
    sigma_y: Sigma = default("scott"),
    *,
    data: Table | None = None,
    C: Values | None = None,
    weights: Values | Weightings | None = None,
    by: Values | None = None,
    labels: Values | None = None,
    highlight: Values | None = None,
    gridsize: GridSize = default(100),
    extent: Extent | None = default(None),
    bounds: Limits | str | None = default(None),
    xscale: Scale | None = None,
    yscale: Scale | None = None,
    cmap: str | Colormap | None = default(None),
    follow_view: bool = False,
    auto: bool = False,
    **kwargs: Any,
) -> Explorer:
    """Open a figure with sliders for the blur, in which cells can be inspected.

    Call it as ``hs.explore(x, y, auto=True)`` to start from the picture that `hexbin`
    gives. Without `auto`, it starts from the fixed defaults of `blurred_hexbin`, and
    its button "Choose for me" gives that picture.

    It needs an interactive backend: ``%matplotlib widget`` in a notebook, or
    ``plt.show()`` after this call in a script.

    Parameters
    ----------
    x, y, sigma_x, sigma_y
        As in `blurred_hexbin`. The sigmas are where the sliders start.
    data : mapping, optional
        A table in which to look up arguments that are given as names.
    C : array_like, optional
        A value for each point, whose local mean is shown instead of counts.
    weights : array_like, or dict of str to array_like, optional
        How much each point counts. A dict gives a switch between weightings, in
        which None means plain counts.
    by : array_like, optional
        A label for each point, which gives a switch between data sets.
    labels : array_like, optional
        A name for each point, or a list of names under each of which it counts once.
        A clicked cell lists the labels of its points, and then those of the points in
        other hexagons that the blur brings into it.
    highlight : array_like of bool, optional
        Points whose cells are outlined.
    gridsize, extent, bounds, xscale, yscale, cmap
        The hexagons, the view, physical limits, the scales and the first colour map,
        as in `blurred_hexbin`.
    follow_view : bool
        Bin again after a zoom or a pan. Sliders that you have not moved follow too.
    auto : bool
        Choose whatever is left out, as in `blurred_hexbin`.
    method, bw_adjust, sigma_units, rho, wrap, orientation, grid, regular, projected
        The blur and the lattice, as in `blurred_hexbin`.
    density, reduce_C_function, mincnt, marginals, showfliers
        What is shown, as in `blurred_hexbin`.
    bins, saturation, norm, vmin, vmax, center, colorizer
        The scale of the colours, as in `blurred_hexbin`.
    **kwargs
        Any other keyword of `blurred_hexbin`, except ``adaptive``.

    Returns
    -------
    Explorer
        It lives as long as its figure, whether or not you keep it.

    See Also
    --------
    explore_bokeh : A web page with sliders, which needs no Python behind it.

    Notes
    -----
    The manual has more under :ref:`explorer:In matplotlib`.
    """
    given = gather(locals())

    import matplotlib.pyplot as plt  # only for those who use it

    # ipympl keeps a figure current for good, so the next cell would plot onto ours.
    # One that it shows while pyplot is not interactive is let go.
    let_go = plt.isinteractive() and plt.get_backend() in _IPYMPL
    with plt.ioff() if let_go else contextlib.nullcontext():
        figure = plt.figure(figsize=SIZE, layout="none")
        try:
            explorer = Explorer(figure, given)
        except BaseException:
            plt.close(figure)
            raise
        if let_go:
            plt.show()  # only now, since a notebook saves the image that it first gets
    explorer._call_box.make_room()  # noqa: SLF001
    if type(figure.canvas.manager) is FigureManagerBase:
        warn(
            f"the {plt.get_backend()} backend cannot interact, so the sliders will not "
            "move; in a notebook install ipympl and run %matplotlib widget, and in a "
            "script use a window backend, such as MPLBACKEND=TkAgg or QtAgg"
        )
    return explorer
