"""The parts of a page: its plot, its controls, and their places at any width."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._cells.mesh import Mesh
from .._common import Array
from .._explorer.model import Model
from .._input.labels import Labels
from .._input.request import SIGMAS
from .._input.units import width_unit
from .._pipeline import Result
from . import glyphs

# Pixels, like all lengths here.
_NARROW = 700  # the width of a page, under which the controls go below the plot
_SIDE, _CONTROL = 290, 170  # the widths of their column, and of one below the plot
_SLIM_SIDE = 205  # the column on a phone that is held sideways
_AROUND_FRAME = 170, 110  # for the axes, the title, the colour bar and the tools
_LEAST_HEIGHT, _NARROW_HEIGHT = 480, 380

# The rules for each part of a narrow page.
_STACKED = {"flex-direction": "column", "height": "auto"}
_PLOT_ON_TOP = {"flex": "none", "width": "100%", "height": f"{_NARROW_HEIGHT}px"}
_IN_ROWS = {"flex": "none", "flex-flow": "row wrap", "width": "auto", "height": "auto"}
_WHOLE_ROW = {"width": "calc(100% - 10px)", "flex": "none"}
# A list that is no taller than its column can be brought into view whole.
_SCROLLING = {"max-height": "100%", "overflow-y": "auto"}
# Next to the plot, or what a tap lists would be off the screen.
_FIRST = {"order": "-1", "max-height": "45vh"}
# A window too low to stack the parts in keeps them side by side, if they fit at all.
_IS_LOW = f"(max-height: {_LEAST_HEIGHT}px)"
_IS_NARROW = (
    f"(max-width: {_NARROW}px) and (min-height: {_LEAST_HEIGHT + 1}px), "
    f"(max-width: {_LEAST_HEIGHT}px)"
)
_DOTS = {"size": 3.5, "color": "#444444", "line_color": None}
_DOTS_AMONG_MEANS = {"size": 4, "color": "#888888", "fill_color": None}
_LIST = """pre {
    font: 12px/1.4 sans-serif; white-space: pre-wrap; overflow-wrap: anywhere;
    margin: 6px 0;
}"""


@dataclass(frozen=True)
class Size:
    """The width and the height that were given for the whole page."""

    width: int | None
    height: int | None

    @property
    def is_narrow(self) -> bool:
        """Whether the controls go below the plot in any window."""
        return self.width is not None and self.width < _NARROW

    def frame(self) -> tuple[float, float] | None:
        """The size of the area within the axes, if that can be known."""
        if self.width is None or self.height is None:
            return None
        width = self.width if self.is_narrow else self.width - _SIDE
        height = _NARROW_HEIGHT if self.is_narrow else self.height
        return max(width - _AROUND_FRAME[0], 50), max(height - _AROUND_FRAME[1], 50)


def make_plot(models: Any, labels: Labels, limits: Array) -> Any:
    """Make the empty plot, with limits in Bokeh's units."""
    figure = glyphs.new_figure(
        labels,
        x_range=tuple(limits[0]),
        y_range=tuple(limits[1]),
        sizing_mode="stretch_both",
        tools="pan,wheel_zoom,box_zoom,reset,save",
        active_scroll="wheel_zoom",
        toolbar_location="below",
    )
    figure.axis.minor_tick_line_color = None
    mapper = models.LinearColorMapper(palette=["white"], low=0, high=1)
    ticker = models.FixedTicker(ticks=[])  # whose tags are the labels
    formatter = models.CustomJSTickFormatter(
        args={"ticker": ticker}, code="return ticker.tags[ticker.ticks.indexOf(tick)]"
    )
    bar = models.ColorBar(
        color_mapper=mapper,
        ticker=ticker,
        formatter=formatter,
        width=14,
        padding=4,
        major_label_text_font_size="12px",
    )
    figure.add_layout(bar, "right")
    return figure


def add_titles(models: Any, figure: Any, heading: str | None) -> Any:
    """Add any heading, and give the line under it, which counts the points."""
    count = models.Title(
        text=models.PlainText(""), text_font_style="normal", name="count"
    )
    figure.add_layout(count, "above")
    if heading is not None:
        figure.title = models.Title(
            text=models.PlainText(str(heading)), text_font_size="16px"
        )
    return count


def add_glyphs(models: Any, figure: Any, mesh: Mesh, labels: Labels) -> dict[str, Any]:
    """Add what the script fills in, and give its sources by name."""
    window, shape = mesh.cells.window, (mesh.lattice, labels, mesh.limits)
    i, j = np.nonzero(window.mask)  # in the order of eachCell
    x, y = glyphs.to_bokeh(mesh.lattice, labels, i + window.u0, j + window.v0)
    tables = {
        "cells": {"x": x, "y": y, "raw": np.zeros(len(x)), "value": np.zeros(len(x))},
        "patches": {"xs": [], "ys": [], "color": []},
        "hover": {"x": [], "y": [], "tip": []},
        **{name: {"x": [], "y": []} for name in ("dots", "outlines", "selected")},
    }
    sources = {k: models.ColumnDataSource(v, name=k) for k, v in tables.items()}
    figure.patches(
        "xs", "ys", source=sources["patches"], fill_color="color", line_color=None
    )
    dots = _DOTS if mesh.cells.weight is None else _DOTS_AMONG_MEANS
    figure.scatter("x", "y", source=sources["dots"], **dots)
    for name, color, width in (
        ("outlines", "#ff4f8b", 1.5),
        ("selected", "black", 4),
        ("selected", "white", 2),
    ):
        style: dict[str, Any] = {
            "fill_color": None,
            "line_color": color,
            "line_width": width,
        }
        glyphs.add_patches(figure, sources[name], *shape, **style)
    # Whole hexagons, as for a click: moving corners onto an edge bends their borders.
    clear = glyphs.add_patches(
        figure, sources["hover"], mesh.lattice, labels, None, color=None
    )
    # The script escapes the text, since some versions of Bokeh run markup in it.
    wrapped = (
        "white-space: pre-line; overflow-wrap: anywhere; "
        "width: max-content; max-width: min(22em, 36vw)"
    )
    tip = f'<div style="{wrapped}">@tip{{safe}}</div>'
    # Bokeh hides a tip at a centre that is out of view, as that of a cut cell may be.
    figure.add_tools(
        models.HoverTool(
            renderers=[clear], tooltips=tip, visible=False, point_policy="follow_mouse"
        )
    )
    return sources


def make_controls(
    models: Any,
    model: Model,
    first: Result,
    saturation: float,
    datasets: list[str],
    cmaps: list[str],
) -> dict[str, Any]:
    """Make the sliders and switches that have a job, by name."""
    controls, axes = {}, first.request.axes
    starts, tops = model.slider_ends(first.frame)
    each = zip(SIGMAS, axes, starts.tolist(), tops.tolist(), strict=True)
    for name, axis, start, top in each:
        unit, factor = width_unit(axis, top)
        written = models.CustomJSTickFormatter(
            args={"unit": unit, "factor": factor},
            code="return `${Number((tick * factor).toPrecision(3))} ${unit}`",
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
        ("dataset", "Data set", datasets),
        ("cmap", "Colour map", cmaps),
    ):
        if len(choices) > 1:
            options = [(str(n), str(choice)) for n, choice in enumerate(choices)]
            controls[name] = models.Select(title=title, value="0", options=options)
    if model.highlight is not None:
        controls["highlight"] = models.Checkbox(label="Highlight", active=True)
    for name, control in controls.items():
        control.update(name=name, width=_CONTROL)
    return controls


def _css(rules: dict[str, str], media: str) -> str:
    """Rules that override Bokeh's own, in the windows that a media query selects."""
    listed = "; ".join(f"{name}: {value} !important" for name, value in rules.items())
    return f"@media {media} {{ :host {{ {listed} }} }}"


def arrange(
    models: Any, figure: Any, controls: list[Any], rho: float, note: str, size: Size
) -> Any:
    """Put the controls and the texts beside the plot, or below it."""

    def if_narrow(rules: dict[str, str]) -> list[str]:
        return [_css(rules, "all" if size.is_narrow else _IS_NARROW)]

    def if_low(rules: dict[str, str]) -> list[str]:
        return [] if size.height else [_css(rules, _IS_LOW)]

    listing = models.PreText(
        text="Click a cell to list what is in it.",
        name="listing",
        stylesheets=[
            _LIST,
            _css(_WHOLE_ROW | _SCROLLING, "all"),
            *if_low(_FIRST),
            *if_narrow(_FIRST),
        ],
        disable_math=True,
    )
    caption, about = (
        models.Paragraph(
            name=name, stylesheets=[_css(_WHOLE_ROW, "all")], disable_math=True
        )
        for name in ("caption", "about")
    )
    tilt = models.Div(
        text=f"ρ (correlation of the blur): <strong>{rho:g}</strong>", name="rho"
    )
    side = models.Column(
        *controls[:2],
        tilt,
        *controls[2:],
        *[models.Div(text=note, name="note")] * bool(note),
        caption,
        about,
        listing,
        width=_SIDE,
        sizing_mode="stretch_height",
        styles={"overflow-y": "auto", "padding": "10px"},
        stylesheets=if_low({"flex": "none", "width": f"{_SLIM_SIDE}px"})
        + if_narrow(_IN_ROWS),
    )
    figure.stylesheets = if_narrow(_PLOT_ON_TOP)
    modes = {
        (False, False): "stretch_both",
        (True, False): "stretch_height",
        (False, True): "stretch_width",
        (True, True): "fixed",
    }
    return models.Row(
        figure,
        side,
        width=size.width,
        height=size.height,
        min_height=None if size.height else _LEAST_HEIGHT,
        sizing_mode=modes[size.width is not None, size.height is not None],
        stylesheets=if_low({"min-height": "100dvh"}) + if_narrow(_STACKED),
    )
