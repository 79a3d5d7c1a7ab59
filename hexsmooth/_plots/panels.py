"""``by``: draw each group in a panel of its own, by one plan for them all."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from .._artists.blurred_collection import add_results
from .._artists.groups import GroupList
from .._artists.shared_lattice import share_lattice, with_shared_lattice
from .._artists.style import Style, StyleArguments, read_style
from .._axes.current import check_axes
from .._axes.measuring import with_limits_of_panels
from .._axes.units import outer_labels_only
from .._captions.picture import meaning_of_colors
from .._choosing.frame import Frame
from .._common import Array
from .._input.arguments import Arguments, Values
from .._pipeline import Result, run
from . import facets
from .groups import GroupedCall, read_groups

Panels: TypeAlias = Sequence[Axes] | Array


def draw_panels(
    ax: Any,
    arguments: Arguments,
    style_arguments: StyleArguments,
    by: Values,
    order: Collection[Hashable] | None,
) -> GroupList:
    """Draw on some Axes, or else in a new figure."""
    style = read_panel_style(style_arguments, arguments.auto)
    given = None if ax is None else read_axes(ax)
    first = facets.stand_in_panel() if given is None else given[0]
    call = read_groups(first, arguments, style.transform, "by", by, order)
    _check_count(len(call.labels), len(given) if given else None)
    used = (given or [])[: len(call.labels)]
    check_alike(used)

    frame = with_limits_of_panels(call.frame, used, call.request.axes)
    results = run_groups(
        call, with_shared_lattice(first, call.request, frame, call.whole)
    )
    if not results:
        return GroupList()
    if given is not None:
        with outer_labels_only(used):
            return add_panels(used, call, results, style)
    columns, label = facets.columns_for(len(results)), meaning_of_colors(results[0])
    with facets.new_panels(len(results), columns, label) as axes:
        return add_panels(axes, call, results, style)


def run_groups(call: GroupedCall, frame: Frame) -> list[Result]:
    """Work out each group, by the plan for them all."""
    return [
        run(call.request_of(label), frame, call.whole.of_other(call.points_of(label)))
        for label in call.labels
    ]


def add_panels(
    axes: list[Axes], call: GroupedCall, results: list[Result], style: Style
) -> GroupList:
    """Draw each group's result under its title."""
    drawn = add_results(axes, results, [style] * len(axes))
    share_lattice(axes[0], results[0], style)
    for ax, label in zip(axes, call.labels, strict=True):
        facets.set_title(ax, {call.title: call.written(label)})
    return GroupList(drawn, call.whole, in_panels=True)


def read_panel_style(arguments: StyleArguments, auto: bool) -> Style:
    """Check the keywords of a style that several panels are to share."""
    style = read_style(arguments, auto)
    if style.colors.steps is not None and not style.colors.steps.ndim:
        raise ValueError(
            f"bins={arguments.bins!r} would give each panel of by steps of its own; "
            "give the edges of the steps"
        )
    return style


def read_axes(given: Any) -> list[Axes]:
    """Give one Axes, or an array of them, as a list."""
    axes = list(np.ravel(np.array(given, object))) or [given]
    for ax in axes:
        check_axes(ax, "as ax")
    return axes


def check_alike(axes: list[Axes]) -> None:
    """Refuse Axes that could not show one lattice."""
    kinds = {(ax.name, ax.get_xscale(), ax.get_yscale()) for ax in axes}
    if len(kinds) > 1 or len(set(axes)) < len(axes):
        raise ValueError(
            f"ax holds the same Axes twice, or Axes of different kinds, "
            f"{sorted(kinds)}; give each panel its own, all with the same scales"
        )


def _check_count(groups: int, axes: int | None) -> None:
    if groups > facets.MOST_PANELS:
        raise ValueError(
            f"by has {groups:,} labels, and over {facets.MOST_PANELS} panels cannot "
            "be read; merge some, as pd.cut does for numbers"
        )
    if axes is not None and axes < groups:
        raise ValueError(
            f"by has {groups} labels, but ax holds {axes} Axes; give {groups} or more, "
            "or leave ax out"
        )
