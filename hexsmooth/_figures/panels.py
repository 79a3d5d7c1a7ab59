"""Draw what lies in the panels of a pair plot, and its key."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from .._artists.blurred_collection import BlurredHexbin, drawing_of
from .._artists.groups import GroupList
from .._axes.text import plain
from .._axes.units import to_axis
from .._colors.shares import ShareNorm
from .._common import Array
from .._input.groups import write_label
from .._plots.hexbin import hexbin
from .marginal import color_of
from .triangle import Triangle
from .variables import Shared, Variable

_FAINT = 0.3  # the opacity of dots
_LINE = 0.5  # points: the width of contours
_TRUTH: dict[str, Any] = {"color": "crimson", "linewidth": 0.7, "zorder": 3}
_TICK_ROOM = 15  # percentage points between the ticks of the colorbar


def draw_pair(
    ax: Axes, x: Variable, y: Variable, mass: Array, shared: Shared
) -> BlurredHexbin | GroupList:
    """Draw one pair's cells and contours; for groups, filled regions instead."""
    keywords: dict[str, Any] = {
        "extent": (*x.extent, *y.extent),
        "bounds": (x.bounds, y.bounds),
        "xscale": x.measure.scale,
        "yscale": y.measure.scale,
        **vars(shared),
    }
    if shared.hue is None:
        keywords["norm"] = ShareNorm()
    drawn: BlurredHexbin | GroupList = hexbin(x.values, y.values, ax=ax, **keywords)
    for cells in drawn if isinstance(drawn, GroupList) else [drawn]:
        assert cells.note
        cells.note.set_visible(False)
        _add_regions(ax, cells, mass, of_a_group=isinstance(drawn, GroupList))
    if legend := ax.get_legend():
        legend.remove()
    return drawn


def _add_regions(
    ax: Axes, cells: BlurredHexbin, mass: Array, *, of_a_group: bool
) -> None:
    drawing = drawing_of(cells)
    if not len(drawing.picture.mesh.values):  # whose points are all dots
        return
    assert cells.dots
    cells.dots.set_alpha(_FAINT)
    counts = cells.blurred
    # A contour takes shares of what is in view, and ours are of all the points.
    in_view = float(counts.sum()) / drawing.points.summary.weight
    if not len(shares := mass[mass < in_view] / in_view):
        return
    color = color_of(cells) if of_a_group else mpl.rcParams["text.color"]
    if of_a_group:
        cells.set_visible(False)
        counts.hex.contour(ax, shares, fill=True, colors=[color])
    counts.hex.contour(ax, shares, colors=[color], linewidths=_LINE)


def has_dots(drawn: BlurredHexbin | GroupList) -> bool:
    """Say whether a panel shows any points as dots."""
    each = drawn if isinstance(drawn, GroupList) else [drawn]
    return any(c.get_visible() and len(drawing_of(c).picture.dots) for c in each)


def mark_truths(ax: Axes, x: Variable, y: Variable | None) -> None:
    """Draw a line at the true value of each column, and a square where they cross."""
    places = []
    for axis, variable, add in ((ax.xaxis, x, ax.axvline), (ax.yaxis, y, ax.axhline)):
        if variable and variable.truth is not None:
            places.append(to_axis(axis, variable.measure, np.array([variable.truth])))
            add(places[-1][0], **_TRUTH)
    if len(places) == 2:
        ax.add_artist(Line2D(*places, marker="s", markersize=2.5, **_TRUTH))


def add_share_bar(triangle: Triangle, cells: BlurredHexbin, mass: Array) -> None:
    """Add the one colorbar, with a line at each contour."""
    shares = ScalarMappable(Normalize(0, 100), cells.get_cmap().reversed())
    bar = triangle.figure.colorbar(shares, triangle.add_key(), orientation="horizontal")
    bar.set_label("per cent of the points\nin denser hexagons")
    ticks = list[float]()
    for tick in (*100 * mass[::-1], 0, 100, 50, 25, 75):
        if all(abs(tick - other) >= _TICK_ROOM for other in ticks):
            ticks.append(tick)
    bar.set_ticks(ticks, labels=[f"{tick:.3g}" for tick in ticks])
    bar.ax.minorticks_off()
    for share in mass:
        bar.ax.axvline(100 * share, color=mpl.rcParams["text.color"], linewidth=_LINE)


def add_legend(triangle: Triangle, colors: dict[Any, ColorType], title: str) -> None:
    """Add the one legend of the groups, in the empty corner."""
    keys = [
        Patch(facecolor=to_rgba(color, 0.6), edgecolor=color, linewidth=_LINE)
        for color in colors.values()
    ]
    triangle.figure.legend(
        keys,
        [plain(write_label(label, colors)) for label in colors],
        title=plain(title) or None,
        loc="upper right",
        bbox_to_anchor=triangle.box.bounds,
        borderaxespad=0,
        frameon=False,
    )
