"""`explore_bokeh`: an explorer that runs in the browser alone."""

from __future__ import annotations  # so that help() shows short type names

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, to_hex

from .._artists.picture import Picture
from .._artists.style import Style, read_style
from .._cells.mesh import make_mesh
from .._choosing.color_scale import top_below_a_pile
from .._choosing.frame import Frame
from .._choosing.gridsize import rescaled
from .._colors.colormaps import NO_DATA, Density
from .._common import check_number, warn
from .._counting.survey import Survey
from .._explorer.arguments import ExplorerArguments, Weightings, gather, in_memory
from .._explorer.model import COLORMAPS
from .._input.arguments import (
    Extent,
    GridSize,
    Limits,
    Scale,
    Sigma,
    Table,
    Values,
    changed_from_default,
    default,
    showing_choices,
)
from .._input.columns import Measure
from .._input.mistakes import refusing_a_table_first
from .._input.read_call import AxesUnits, read_request
from .._input.request import SIGMAS, Request, Statistic
from .._input.units import width_unit
from .._lattice.grid import scaled
from .._pipeline import Result, first_pass, run
from .._showing.painted import paint_mask
from .._showing.specks import joint_range, range_without_specks
from . import glyphs, page_data, page_parts
from .clock import Clock, clock_of
from .page_data import Views, texts_of_views
from .page_parts import Size

_POINTS_PER_PIXEL = 0.75
_MOST_BYTES = 2.8e6  # of data, which with Bokeh itself makes a page of under 5 MB
_COARSEST = 64  # hexagons across, however large the page then is
_ROUNDING = 1e-6  # of a colour scale
# What a page follows. It has no projection, so ``projected`` leaves it as it is.
_ALLOWED = frozenset(
    """x y C weights data reduce_C_function density sigma_x sigma_y sigma_units rho
    bw_adjust method bounds gridsize extent xscale yscale orientation grid regular
    projected auto mincnt cmap vmin vmax center saturation""".split()  # noqa: SIM905
)
_SCRIPTS = (
    "access",
    "blur",
    "subcell",
    "paint",
    "colors",
    "clock",
    "describe",
    "caption",
    "page",
)


@showing_choices
@refusing_a_table_first
def explore_bokeh(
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
    title: str | None = None,
    width: int | None = None,
    height: int | None = None,
    auto: bool = True,
    **kwargs: Any,
) -> Any:
    """Make a page with sliders for the blur, which needs no server and no Python.

    It opens on the picture that `hexbin` gives. The browser blurs binned counts, so the
    page grows with the cells and not with the points.

    Parameters
    ----------
    x, y, sigma_x, sigma_y, data, C
        The points, where the sliders start, a table, and a value for each point.
    weights, by, labels, highlight
        As in `explore`. Hovering over a cell names its first three labels, and a click
        lists them with their weights.
    gridsize, extent, bounds, xscale, yscale, cmap, auto
        As in `blurred_hexbin`.
    title : str, optional
        A heading over the plot.
    width, height : int, optional
        The size of the page in pixels. By default it fills the window.
    **kwargs
        Further keywords of `blurred_hexbin`. Those that a page cannot follow are
        refused.

    Returns
    -------
    bokeh.models.Row
        A layout for ``bokeh.plotting.show`` and ``save``.

    See Also
    --------
    explore : A matplotlib figure with sliders, which keeps the points.

    Notes
    -----
    The manual has more under :ref:`explorer:A page to share`.
    """
    given = gather(locals())
    models, _ = glyphs.import_bokeh("explore_bokeh")
    style = read_style(given.style, auto)
    size = Size(_pixels("width", width), _pixels("height", height))
    given = in_memory(given)
    result, views, note = _within_its_size(run(*_read(given, size)), given, style)
    style.colors.choose([result], "white")
    return _make_page(models, result, views, given, style, (title, note), size)


def _pixels(name: str, value: int | None) -> int | None:
    return None if value is None else round(check_number(name, value))


def _read(given: ExplorerArguments, size: Size) -> tuple[Request, Frame, Survey]:
    """Read the arguments, and refuse those that the page cannot follow."""
    width, height = Frame().size
    if pixels := size.frame():
        width, height = (_POINTS_PER_PIXEL * length for length in pixels)
    request, points = read_request(given.arguments, AxesUnits())
    statistic = request.statistic
    for name in _beyond_a_page(given, statistic, points.columns):
        raise ValueError(
            f"{name} cannot be used on a page, which blurs binned counts on a plain "
            "colour scale; leave it out, or use explore"
        )
    if statistic.needs_whole_cells:  # for which a page has only the centre kernel
        blur = replace(request.blur, method=request.blur.method or "center")
        statistic = replace(statistic, only_cells=True)
        request = replace(request, blur=blur, statistic=statistic)
    survey = first_pass(request, points)
    return request, Frame((width, height), shape=height / width), survey


def _beyond_a_page(
    given: ExplorerArguments, statistic: Statistic, columns: Collection[str]
) -> list[str]:
    """Name all that was asked for, and that a page is not known to follow."""
    asked = changed_from_default(given.arguments) | changed_from_default(given.style)
    names = [
        *asked.pop("properties"),
        *(name for name in asked if name not in _ALLOWED),
    ]
    if given.arguments.method not in (None, "center", "subcell"):
        names.append("method")
    names += [f"{name} for each point" for name in (*SIGMAS, "rho") if name in columns]
    if statistic.kind == "spread":
        names.append(f"reduce_C_function={statistic.verb}")
    return names


def _within_its_size(
    first: Result, given: ExplorerArguments, style: Style
) -> tuple[Result, Views, str]:
    """Take coarser hexagons, with a note, if ours would make the page too large."""
    request, wanted = first.request, np.ravel(first.plan.layout.gridsize)[0]
    ours = request.auto and not (request.lattice.gridsize or request.lattice.grid)
    across = wanted
    while True:
        views = Views.of(first, given, style)
        if not ours or across <= _COARSEST:
            break
        share = _MOST_BYTES / max(page_data.bytes_in(views.data), 1)
        if share >= 1:
            break
        across = max(int(0.9 * across * share**0.5), _COARSEST)
        gridsize = rescaled(first.plan.layout.gridsize, across)
        lattice = replace(request.lattice, gridsize=gridsize)
        first = run(replace(request, lattice=lattice), first.frame, first.points)
    if across == wanted:
        return first, views, ""
    note = f"To stay small, this page has {across} hexagons across, and not {wanted}."
    warn(f"{note} Give gridsize={wanted} for all the detail.")
    return first, views, note


def _make_page(
    models: Any,
    first: Result,
    views: Views,
    given: ExplorerArguments,
    style: Style,
    words: tuple[str | None, str],
    size: Size,
) -> Any:
    cells, labels = first.blurred, first.request.labels
    model, extent, (title, note) = views.model, first.plan.layout.extent, words
    mesh = make_mesh(cells.grid, cells, labels.axes, cells.values[0], cells.nearby[0])
    limits = Picture(first, mesh, None).limits
    ranges = limits * glyphs.units_of(labels)[:, None]
    figure = page_parts.make_plot(models, labels, ranges)
    if style.colors.center is not None:
        figure.background_fill_color = to_hex(NO_DATA)
    clocks = list(map(clock_of, labels.axes, ranges))
    glyphs.show_clocks(figure, labels, clocks)
    count = page_parts.add_titles(models, figure, title)
    first_cmap = style.colors.colorizer.cmap
    cmaps = [first_cmap, *(mpl.colormaps[n] for n in COLORMAPS if n != first_cmap.name)]
    controls = page_parts.make_controls(
        models,
        model,
        first,
        style.colors.saturation,
        views.datasets,
        [cmap.name for cmap in cmaps],
    )
    page = page_parts.arrange(
        models, figure, [*controls.values()], first.plan.blur.rho, note, size
    )

    box = np.transpose(
        [scaled(ends, a.scale) for ends, a in zip(limits, labels.axes, strict=True)]
    )
    if extent is not None and first.request.auto:
        box = extent  # without the rounding of the way there and back
    arguments = {
        "lattice": page_data.lattice_data(first, cells.window, mesh.limits),
        "views": [
            data | {"ends": _ends_of_colors(result, style)}
            for data, (_, result) in zip(views.data, views.results, strict=True)
        ],
        "texts": [
            {key: models.PlainText(text) for key, text in texts.items()}  # never TeX
            for texts in texts_of_views(first, views, given, box)
        ],
        "datasets": max(len(model.datasets), 1),
        "axes": list(
            map(_axis, "xy", labels.axes, model.slider_ends(first.frame)[1], clocks)
        ),
        "palettes": [_palette(cmap) for cmap in cmaps],
        "below": _palette(Density(zero=1))[::-1]
        if isinstance(first_cmap, Density)
        else None,
        "signed": style.colors.from_zero,
        "limits": style.colors.given_limits,
        "center": style.colors.center,
        "rules": page_data.paint_rules() if style.auto_mincnt else None,
        "mincnt": style.mincnt,
        "controls": controls,
        "sources": page_parts.add_glyphs(models, figure, mesh, labels),
        "bar": figure.select_one(models.ColorBar),
        "hover": figure.select_one(models.HoverTool),
        "plot": figure,
        "heading": None if title is None else str(title),
        "title": count,
        "listing": page.select_one({"name": "listing"}),
        "caption": page.select_one({"name": "caption"}),
        "about": page.select_one({"name": "about"}),
        "averaged": first.request.statistic.needs_whole_cells,
        "ranges": [figure.x_range, figure.y_range],
        "home": [[each.start, each.end] for each in (figure.x_range, figure.y_range)],
    }
    _connect(
        models.CustomJS(
            args=arguments,
            code=glyphs.script(*(f"{name}.js" for name in _SCRIPTS)),
            module=True,
        ),
        figure,
        controls,
    )
    return page


def _axis(
    letter: str, axis: Measure, widest_sigma: float, clock: Clock | None
) -> dict[str, Any]:
    """How to write a place on an axis, and a sigma in the unit of its slider."""
    unit, factor = width_unit(axis, float(widest_sigma))
    return {
        "name": axis.label or letter,
        "plainName": axis.name or letter,
        "unit": unit,
        "factor": factor,
        "log": axis.scale == "log",
        "date": axis.kind == "date",
        "clock": clock,
    }


def _ends_of_colors(result: Result, style: Style) -> list[float | None]:
    """Where the colours of a view stop short of its values, for a pile or specks."""
    if style.colors.ends_below_a_pile:
        return [None, _top(result)]
    if not style.colors.may_leave_out_specks or result.blurred.weight is None:
        return [None, None]
    values = page_data.painted_values(result, style)
    body = joint_range([(values, range_without_specks(result, values))])
    if body is None:
        return [None, None]
    # An end that cuts off nothing goes on following the sliders.
    low, high = body
    slack = _ROUNDING * (high - low)
    return [
        low if np.nanmin(values) < low - slack else None,
        high if np.nanmax(values) > high + slack else None,
    ]


def _top(result: Result) -> float | None:
    """Where the colours of a view end, below its pile."""
    cells = result.blurred
    shown = cells.levels[0][paint_mask(result)]
    sigma = result.plan.blur.widths(cells.grid)
    return top_below_a_pile([cells], shown, sigma) if len(shown) else None


def _palette(cmap: Colormap) -> list[int]:
    colors = cmap(np.linspace(0, 1, 256), bytes=True)
    return list(colors.view(">u4").ravel().tolist())


def _connect(script: Any, figure: Any, controls: dict[str, Any]) -> None:
    for name, control in controls.items():
        control.js_on_change("active" if name == "highlight" else "value", script)
    figure.js_on_change("inner_width", script)  # which happens once it is on the page
    figure.js_on_event("tap", script)
    for limits in (figure.x_range, figure.y_range):
        for end in ("start", "end"):
            limits.js_on_change(end, script)
