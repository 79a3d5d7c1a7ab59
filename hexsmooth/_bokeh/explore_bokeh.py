"""`explore_bokeh`: an explorer that runs in the browser alone."""

from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap

from .._artists.mesh import Mesh, make_mesh, view_of
from .._artists.style import read_style
from .._explorer.arguments import ExplorerArguments, Weightings, gather, in_memory
from .._explorer.model import COLORMAPS, Model, width_unit
from .._input.arguments import Arguments
from .._input.call import AxesUnits, Call, read_call
from .._input.defaults import default
from .._input.labels import Labels
from .._input.options import SIGMAS, AxesInfo
from .._input.types import Extent, GridSize, Limits, Scale, Sigma, Table, Values
from .._pipeline import run
from . import glyphs
from .page_data import lattice_data, views_data

_SIZE, _FRAME = (700, 480), (545, 390)  # pixels: the figure at most, and its plot then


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
    auto: bool = True,
    **kwargs: Any,
) -> Any:
    """Make a page with sliders for the blur, which needs no server and no Python.

    The browser blurs the counts with the centre kernel, so the page grows with the
    cells and not with the points.

    Parameters
    ----------
    x, y, sigma_x, sigma_y, data, C
        The points, where the sliders start, a table, and a value for each point.
    weights, by, labels, highlight
        As in `explore`. Hovering over a cell names its three heaviest labels.
    gridsize, extent, bounds, xscale, yscale, cmap, auto
        As in `blurred_hexbin`.
    **kwargs
        Keywords of `blurred_hexbin`. Those that a page cannot follow are refused.

    Returns
    -------
    bokeh.models.Row
        A layout for ``bokeh.plotting.show`` and ``save``.
    """
    models, _ = glyphs.import_bokeh("explore_bokeh")
    arguments = Arguments(
        x=x,
        y=y,
        C=C,
        data=data,
        sigma_x=sigma_x,
        sigma_y=sigma_y,
        gridsize=gridsize,
        extent=extent,
        bounds=bounds,
        xscale=xscale,
        yscale=yscale,
        auto=auto,
    )
    given = gather(arguments, weights, by, labels, highlight, {"cmap": cmap, **kwargs})
    given = in_memory(given)
    call = _read(given)
    style = read_style(given.style, auto)
    result = run(call)
    model, cells, names = Model(result, given), result.blurred, result.call.labels

    mesh = make_mesh(cells.grid, cells, names.axes, cells.values[0], cells.reach[0])
    ends = view_of(mesh, cells.window) * glyphs.units_of(names)[:, None]
    figure = glyphs.new_figure(
        names,
        x_range=tuple(ends[0]),
        y_range=tuple(ends[1]),
        width=_SIZE[0],
        height=_SIZE[1],
        max_width=_SIZE[0],
        aspect_ratio=_SIZE[0] / _SIZE[1],
        sizing_mode="scale_width",
        tools="pan,wheel_zoom,box_zoom,reset,save",
        toolbar_location="right",
        title=model.title(result),
    )
    figure.axis.minor_tick_line_color = None
    sources, picker = _add_glyphs(models, figure, mesh, names, model.labels is not None)
    mapper = models.LinearColorMapper(palette=["white"], low=0, high=1)
    bar = models.ColorBar(
        color_mapper=mapper, width=14, major_label_text_font_size="12px"
    )
    figure.add_layout(bar, "right")

    style.colors.choose(cells, "white")
    saturation, cmap = style.colors.saturation, style.colors.colorizer.cmap
    cmaps = [cmap, *(mpl.colormaps[name] for name in COLORMAPS if name != cmap.name)]
    controls = _controls(models, model, call, saturation, [each.name for each in cmaps])
    views = views_data(model, cells.window)
    page = {
        "lattice": lattice_data(result, cells.window, mesh.limits),
        "views": views,
        "quantities": [models.PlainText(view.pop("quantity")) for view in views],
        "datasets": max(len(model.datasets), 1),
        "palettes": [
            each(np.linspace(0, 1, 256), bytes=True).view(">u4").ravel().tolist()
            for each in cmaps
        ],
        "limits": [given.style.vmin, given.style.vmax],
        "auto": style.auto_mincnt,
        "mincnt": style.mincnt,
        "controls": controls,
        "sources": sources,
        "mapper": mapper,
        "bar": bar,
        "title": figure.title,
        "picker": picker,
    }
    update = models.CustomJS(
        args=page, code=glyphs.script("blur.js", "page.js"), module=True
    )
    for control in controls.values():
        control.js_on_change(
            "active" if control.name == "highlight" else "value", update
        )
    figure.js_on_change("inner_width", update)  # which happens once it is on the page
    return models.Row(
        figure,
        models.Column(*controls.values(), margin=(20, 5, 5, 10)),
        sizing_mode="stretch_width",
    )


def _read(given: ExplorerArguments) -> Call:
    """Read the arguments, and refuse those that the page cannot follow."""
    call = read_call(given.arguments, AxesUnits(aspect=_FRAME[1] / _FRAME[0]))
    style, per_point = given.style, call.points.columns
    beyond_a_page = {
        "wrap": given.arguments.wrap is not None,
        "marginals": style.marginals,
        "follow_view": style.follow_view,
        "norm": style.norm is not None,
        "colorizer": style.colorizer is not None,
        "bins": style.bins is not None,
        **dict.fromkeys(style.properties, True),
        "method": given.arguments.method not in (None, "center"),
        **{f"{name} for each point": name in per_point for name in (*SIGMAS, "rho")},
        f"reduce_C_function={call.statistic.verb}": call.statistic.kind == "spread",
    }
    for name in filter(beyond_a_page.get, beyond_a_page):
        raise ValueError(
            f"{name} cannot be used on a page, which blurs counts with the centre "
            "kernel on a plain colour scale; leave it out, or use explore"
        )
    axes_info = AxesInfo((0.75 * _FRAME[0], 0.75 * _FRAME[1]), most=42)
    return replace(call, unset=replace(call.unset, method=False), axes_info=axes_info)


def _add_glyphs(
    models: Any, figure: Any, mesh: Mesh, names: Labels, labelled: bool
) -> tuple[dict[str, Any], Any]:
    """Add what the script fills in; give its sources, and what answers the mouse."""
    window, shape = mesh.cells.window, (mesh.lattice, names, mesh.limits)
    i, j = np.nonzero(window.mask)  # in the order of eachCell
    x, y = glyphs.to_bokeh(mesh.lattice, names, i + window.u0, j + window.v0)
    texts = {name: [""] * len(x) for name in ("first", "second", "third")}
    tables = {
        "cells": {
            "x": x,
            "y": y,
            "raw": np.zeros(len(x)),
            "value": np.zeros(len(x)),
            **texts,
        },
        "patches": {"xs": [], "ys": [], "color": []},
        "dots": {"x": [], "y": []},
        "outlines": {"x": [], "y": []},
    }
    sources = {k: models.ColumnDataSource(v, name=k) for k, v in tables.items()}
    figure.patches(
        "xs", "ys", source=sources["patches"], fill_color="color", line_color=None
    )
    figure.scatter(
        "x", "y", source=sources["dots"], size=3.5, color="#444444", line_color=None
    )
    outline: dict[str, Any] = {
        "fill_color": None,
        "line_color": "#ff4f8b",
        "line_width": 1.5,
    }
    glyphs.add_patches(figure, sources["outlines"], *shape, **outline)
    picker = glyphs.add_patches(figure, sources["cells"], *shape, color=None)
    wake = models.CustomJS(args={"picker": picker}, code="picker.visible = true")
    figure.js_on_event("mouseenter", wake)
    figure.js_on_event("mousemove", wake)
    tips = [("raw", "@raw{%.6g}"), ("blurred", "@value{%.6g}")]
    tips += [
        ("heaviest", "@first"),
        ("second", "@second"),
        ("third", "@third"),
    ] * labelled
    glyphs.add_hover(figure, [picker], names, tips)
    return sources, picker


def _controls(
    models: Any, model: Model, call: Call, saturation: float, cmaps: list[str]
) -> dict[str, Any]:
    controls = {}
    for name, axis, start, top in zip(
        SIGMAS,
        call.points.axes,
        model.start.tolist(),
        model.widest.tolist(),
        strict=True,
    ):
        unit, factor = width_unit(axis, top)
        code = "return `${Number((tick * factor).toPrecision(3))} ${unit}`"
        written = models.CustomJSTickFormatter(
            args={"unit": unit, "factor": factor}, code=code
        )
        controls[name] = models.Slider(
            title=f"σ {name[-1]}",
            start=0,
            end=top,
            value=start,
            step=top / 1000,
            format=written,
        )
    ends = {"start": min(saturation, 1), "end": max(saturation, 5)}
    controls["saturation"] = models.Slider(
        title="saturation", value=saturation, step=0.01, **ends
    )
    for name, title, choices in (
        ("weighting", "Weighting", model.weightings),
        ("dataset", "Data set", model.datasets),
        ("cmap", "Colour map", cmaps),
    ):
        if len(choices) > 1:
            options = [(str(n), str(choice)) for n, choice in enumerate(choices)]
            controls[name] = models.Select(title=title, value="0", options=options)
    if model.highlight is not None:
        controls["highlight"] = models.Checkbox(label="Highlight", active=True)
    for name, control in controls.items():
        control.update(name=name, width=150)
    return controls
