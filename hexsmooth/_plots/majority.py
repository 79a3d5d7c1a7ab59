"""``multiple="majority"``: colour each hexagon by its commonest class."""

import math
import sys
from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch

from .._artists.blurred_collection import add_results
from .._artists.groups import ClassCells, GroupList
from .._artists.shared_lattice import share_lattice, with_shared_lattice
from .._artists.style import StyleArguments, read_style
from .._axes.current import axes_or_current
from .._axes.measuring import box_size, paper_of
from .._axes.text import plain
from .._choosing.make_plan import lay_out
from .._colors import colormaps
from .._colors.colors import KEYWORDS
from .._common import Array
from .._counting.survey import make_survey
from .._input.arguments import Arguments, Values, given, value_of
from .._input.tables import look_up
from .._showing.classes import Classes
from .groups import TOO_FINE, GroupedCall, categories_of, read_groups
from .legend_room import at_full_width, make_room
from .palettes import Palette, colors_of

_MOST_CLASSES = 60
_REFUSED = {
    "C": "the colour shows a class, and cannot show a value too",
    "adaptive": "all classes must have one blur",
    "marginals": "they would be those of one class",
    **dict.fromkeys(KEYWORDS, "the colours are those of the classes; give a palette"),
}
_ROW = 1.3  # font sizes from line to line of the legend
_AS_A_COLORBAR, _WIDEST = 0.25, 0.6  # of the axes: usual for a key, and the most


def draw_majority(
    given_ax: object,
    arguments: Arguments,
    style: StyleArguments,
    hue: Values,
    order: Collection[Hashable] | None,
    palette: Palette | None,
) -> GroupList:
    """Blur all classes by the plan of their points together, and draw the winners."""
    ax = axes_or_current(given_ax)
    _refuse_what_has_no_meaning(arguments, style)
    transform = style.properties.get("transform")
    with at_full_width(ax):
        call = read_groups(ax, arguments, transform, "hue", hue, order)
        size = box_size(ax)
    has_an_order = order is not None or categories_of(
        look_up("hue", hue, arguments.data)
    )
    if not (has_an_order or _has_marginals(ax)):
        call = replace(call, order=call.found)  # whatever the order of the rows
    if len(call.labels) > _MOST_CLASSES:
        raise ValueError(
            f"hue has {len(call.labels):,} labels, and over {_MOST_CLASSES} cannot be "
            "told apart; merge the rarer ones"
        )
    if not call.labels:
        return GroupList()
    in_sorted_order = [label for label in call.found if label in call.labels]
    classes = _classes(call, in_sorted_order)
    colors = dict(zip(call.order, colors_of(call.order, palette), strict=True))
    least_share = 1 / max(len(call.labels), 2)
    styles = []
    for label in call.labels:
        cmap = colormaps.paling(colors[label], paper_of(ax))
        properties = {**style.properties, "label": plain(label)}
        own = replace(style, cmap=cmap, vmin=least_share, vmax=1, properties=properties)
        styles.append(replace(read_style(own, call.request.auto), classes=classes))

    key, taken = _plan_legend(size, call)
    # seaborn's grids call us on the current Axes, and then remove its legend.
    if given_ax is None and "seaborn" in sys.modules and _is_one_of_a_grid(ax):
        taken = 0
    frame = call.frame
    if taken > _AS_A_COLORBAR:
        frame = replace(frame, size=((1 - taken) * size[0], frame.size[1]))
    frame = with_shared_lattice(ax, call.request, frame, classes.whole)
    lay_out(call.request, frame, classes.whole).core.check_size(TOO_FINE, len(styles))
    vote = classes.vote(call.request, frame)
    each = dict(zip(in_sorted_order, vote.results, strict=True))
    results = [replace(each[a], request=call.request_of(a)) for a in call.labels]
    drawn = add_results([ax] * len(results), results, styles, ClassCells)
    share_lattice(ax, results[0], styles[0])
    _add_legend(ax, key | {"handles": drawn, "labels": call.legend_texts}, taken)
    return GroupList(drawn, call.whole)


def _refuse_what_has_no_meaning(arguments: Arguments, style: StyleArguments) -> None:
    for name, value in (given(arguments) | given(style)).items():
        if name in _REFUSED and value_of(value) is not None and value is not False:
            raise ValueError(
                f'{name} cannot be used with multiple="majority": {_REFUSED[name]}'
            )


def _has_marginals(ax: Axes) -> bool:
    """Say whether it is as in seaborn's JointGrid, which takes labels as they come."""
    above, beside = (
        set(shared.get_siblings(ax)) - {ax}
        for shared in (ax.get_shared_x_axes(), ax.get_shared_y_axes())
    )
    return len(above) == len(beside) == 1 and above != beside


def _is_one_of_a_grid(ax: Axes) -> bool:
    """Say whether it shares x or y with a panel of its own size, other than a twin."""
    shared = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    return any(
        np.allclose(box_size(other), box_size(ax))
        and other.get_subplotspec() != ax.get_subplotspec()
        for group in shared
        for other in group.get_siblings(ax)
    )


def _classes(call: GroupedCall, labels: list[Any]) -> Classes:
    points, numbers = call.whole.points, list(map(call.found.index, labels))
    if len(labels) < len(call.found):
        points = points.where(sum(points.columns["by"] == n for n in numbers) > 0)
    # The labels stay as a column of no meaning, so that rows without one are dropped.
    columns = {"label" if k == "by" else k: v for k, v in points.columns.items()}
    points = replace(points, columns=columns, layers=1, groups=1)
    whole = make_survey(points, call.whole.extent)
    return Classes(whole, [whole.of_other(call.points_of(label)) for label in labels])


def _plan_legend(size: Array, call: GroupedCall) -> tuple[dict[str, Any], float]:
    """The keywords of a legend as high as the axes, and its share of their width."""
    width, height = size
    title = f"commonest {call.title or 'class'};\npaler where others\nare present too"
    small = FontProperties(size="small").get_size_in_points()
    rows = max(int(height / (_ROW * small)) - title.count("\n") - 2, 1)
    key: dict[str, Any] = {
        "title": plain(title),
        "ncols": math.ceil(len(call.labels) / rows),
        "fontsize": small,
        "title_fontsize": small,
        "alignment": "left",
        "labelspacing": _ROW - 1,
        "handlelength": 1.2,
        "handletextpad": 0.4,
        "columnspacing": 0.8,
        "frameon": False,
    }
    labels = call.legend_texts
    rehearsal = Figure(dpi=72).legend([Patch()] * len(labels), labels, **key)
    return key, min((rehearsal.get_window_extent().width + small) / width, _WIDEST)


def _add_legend(ax: Axes, key: dict[str, Any], taken: float) -> None:
    """Put it beside the axes, which make room as they would for a colorbar."""
    figure: Any = ax.get_figure(root=True)
    is_laid_out = figure.get_constrained_layout() or figure.get_tight_layout()
    if taken and not is_laid_out:
        above = ax.get_shared_x_axes().get_siblings(ax) if _has_marginals(ax) else [ax]
        for each in above:
            make_room(each, taken)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), borderaxespad=0.3, **key)
