"""Hexagons on a Bokeh figure, of which a page holds only the centres.

They are patches, since Bokeh's own hex tiles have no origin and no log axes.
"""

import re
from collections.abc import Sequence
from importlib import resources
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from .._common import Array
from .._input.labels import Labels
from .._input.units import SECONDS_PER_DAY
from .._lattice import doubled
from .._lattice.grid import HexGrid, steps, to_data
from .clock import Clock

_LABEL_GAP = 8  # pixels between tick labels, or else one is left out
_CORNERS = """
const corner = (centre, shift) => (log ? centre * 10 ** shift : centre + shift)
const cut = (place) => Math.min(Math.max(place, low), high)
return Array.from(xs, (centre) => shifts.map((shift) => cut(corner(centre, shift))))
"""
_PLAIN_NUMBER = """
const short = Number(tick.toPrecision(12))
const plain = short >= 1e-4 && short < 1e6
return plain ? `${short}` : short.toExponential().replace("+", "")
"""
# Bokeh's own ticker and formatter do the work, on times that are shifted to the clock.
_CLOCK_TICKS = """
const { start, end, range, cross_loc } = cb_data
const roundTimes = (low, high) => inner.get_ticks(low, high, range, cross_loc).major
return clockTicks(clock, Math.min(start, end), Math.max(start, end), roundTimes)
"""
_CLOCK_LABEL = "return inner.doFormat(onClock(clock, ticks, tick), {})[index]"
_WRAP_IN_CLOCK = """
if (axis.ticker.type == "DatetimeTicker") {
  ticker.args = { clock, inner: axis.ticker }
  axis.ticker = ticker
}
if (axis.formatter.type == "DatetimeTickFormatter") {
  formatter.args = { clock, inner: axis.formatter }
  axis.formatter = formatter
}
"""
_CLOCK_TIP = "return writeTime(clock, value, 19)"


def import_bokeh(function: str) -> tuple[Any, Any]:
    """Give Bokeh's models and plotting."""
    try:
        from bokeh import models, plotting  # an extra
    except ImportError as error:
        raise ImportError(f"{function} needs Bokeh; pip install bokeh") from error
    return models, plotting


def units_of(labels: Labels) -> Array:
    """What 1 of ours is on each of Bokeh's axes, which count dates in milliseconds."""
    return np.array(
        [1e3 * SECONDS_PER_DAY if a.kind == "date" else 1 for a in labels.axes]
    )


def to_bokeh(grid: HexGrid, labels: Labels, u: Array, v: Array) -> Array:
    """Turn doubled coordinates into Bokeh's x and y."""
    return np.asarray(np.array(to_data(grid, u, v)) * units_of(labels)[:, None])


def new_figure(labels: Labels, **options: Any) -> Any:
    """Make a figure whose axes suit the lattice."""
    kinds = {
        f"{name}_axis_type": "datetime" if axis.kind == "date" else axis.scale
        for name, axis in zip("xy", labels.axes, strict=True)
    }
    models, plotting = import_bokeh("")
    figure = plotting.figure(**kinds, **options)
    figure.grid.visible = False
    figure.xaxis.major_label_policy = models.NoOverlap(min_distance=_LABEL_GAP)
    for name, axis in zip("xy", labels.axes, strict=True):
        if axis.scale == "log":
            _label_log_axis(figure, name)
    return figure


def _label_log_axis(figure: Any, name: str) -> None:
    models, limits = import_bokeh("")[0], getattr(figure, f"{name}_range")
    axis, ticker = getattr(figure, f"{name}axis")[0], models.FixedTicker(ticks=[])
    axis.update(
        ticker=ticker, formatter=models.CustomJSTickFormatter(code=_PLAIN_NUMBER)
    )
    update = models.CustomJS(
        args={"range": limits, "ticker": ticker},
        code=script("log_ticks.js"),
        module=True,
    )
    figure.js_on_change("inner_width", update)  # which happens once it is on the page
    for end in ("start", "end"):
        limits.js_on_change(end, update)


def show_clocks(figure: Any, labels: Labels, clocks: Sequence[Clock | None]) -> None:
    """Have date axes go by the clocks of their zones, and name those."""
    models = import_bokeh("")[0]
    for name, axis, clock in zip("xy", labels.axes, clocks, strict=True):
        for guide in getattr(figure, f"{name}axis"):
            if not (
                clock and isinstance(guide.formatter, models.DatetimeTickFormatter)
            ):
                continue
            if any(clock["offsets"]):  # or else Bokeh's own models will do
                _wrap_when_shown(figure, guide, clock)
            if not guide.axis_label:
                label = f"{axis.label} ({clock['zone']})".strip()
                guide.axis_label = models.PlainText(label)


def _wrap_when_shown(figure: Any, guide: Any, clock: Clock) -> None:
    """Until then the axis keeps Bokeh's ticker and formatter, for the user to set."""
    models = import_bokeh("")[0]
    wrappers = {
        "ticker": models.CustomJSTicker(major_code=_with_clock(_CLOCK_TICKS)),
        "formatter": models.CustomJSTickFormatter(code=_with_clock(_CLOCK_LABEL)),
    }
    wrap = models.CustomJS(
        args={"axis": guide, "clock": clock, **wrappers}, code=_WRAP_IN_CLOCK
    )
    figure.js_on_change("inner_width", wrap)  # which happens once it is on the page


def _with_clock(code: str) -> str:
    """The body of a function, which unlike a module cannot export."""
    return re.sub(r"(?m)^export ", "", script("clock.js")) + code


def script(*names: str) -> str:
    """Join modules of JavaScript, since a page has no files to import from."""
    texts = (resources.files(__package__).joinpath(n).read_text("utf-8") for n in names)
    return re.sub(r"(?m)^import .*\n", "", "".join(texts))


def add_patches(
    figure: Any,
    source: Any,
    grid: HexGrid,
    labels: Labels,
    limits: Array | None,
    **style: Any,
) -> Any:
    """Draw a hexagon round each x and y of a source, cut to limits in (u, v)."""
    models, units = import_bokeh("")[0], units_of(labels)
    shifts = doubled.CORNERS[grid.orientation] * steps(grid) * units
    ends = (
        [[-1e308, 1e308]] * 2
        if limits is None
        else to_bokeh(grid, labels, *limits.T).tolist()
    )
    corners = []
    for n, (name, axis) in enumerate(zip("xy", labels.axes, strict=True)):
        given = {
            "shifts": shifts[:, n].tolist(),
            "log": axis.scale == "log",
            "low": ends[n][0],
            "high": ends[n][1],
        }
        corners.append(
            {
                "field": name,
                "transform": models.CustomJSTransform(args=given, v_func=_CORNERS),
            }
        )
        for guide in getattr(figure, f"{name}axis"):
            if axis.label and not guide.axis_label:  # a plain string could be TeX
                guide.axis_label = models.PlainText(axis.label)
    return figure.patches(*corners, source=source, **style)


def add_hover(
    figure: Any,
    renderers: list[Any],
    labels: Labels,
    clocks: Sequence[Clock | None],
    fields: Sequence[tuple[str, str]],
) -> None:
    """Show a cell's place, and further (name, field) pairs, under the mouse."""
    models, tips = import_bokeh("")[0], []
    formatters: dict[str, Any] = {"@value": "printf", "@raw": "printf"}
    for name, axis, clock in zip("xy", labels.axes, clocks, strict=True):
        dated, title = axis.kind == "date", axis.label or name
        tips.append((title, f"@{name}{{%F %T}}" if dated else f"@{name}{{%.6g}}"))
        formatters[f"@{name}"] = "datetime" if dated else "printf"
        if clock:
            formatters[f"@{name}"] = models.CustomJSHover(
                args={"clock": clock}, code=_with_clock(_CLOCK_TIP)
            )
    hover = models.HoverTool
    figure.add_tools(
        hover(renderers=renderers, tooltips=[*tips, *fields], formatters=formatters)
    )


def palette(colors: Array) -> list[str]:
    """Write RGBA colours as Bokeh takes them."""
    return [to_hex(color, keep_alpha=color[3] < 1) for color in colors]
