"""Draw groups over each other, as seaborn's grids ask with ``hue``."""

from collections.abc import Collection, Hashable
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.typing import ColorType

from .._artists.blurred_collection import BlurredHexbin, add_results
from .._artists.groups import GroupList
from .._artists.shared_lattice import share_lattice, with_shared_lattice
from .._artists.style import Style, StyleArguments, read_style
from .._axes.text import plain
from .._choosing.make_plan import lay_out
from .._colors import colormaps
from .._counting.survey import make_survey
from .._input.arguments import Arguments, Values, is_unset
from .._input.groups import MOST_GROUPS
from .._input.request import Request
from .._pipeline import run
from .groups import TOO_FINE, read_groups
from .palettes import Palette, colors_of

_FEWEST = 10  # rows that give a density; a smaller group is drawn as dots
_BOLD = 3.5  # points across a dot that has to stand out among the other groups
_Z_STEP = 1e-3  # so small that all groups keep their place among other artists
_Z_NEAR = 0.1  # under the groups, where earlier artists make way and keep their order


def draw_hues(
    ax: Axes,
    arguments: Arguments,
    style: StyleArguments,
    hue: Values,
    order: Collection[Hashable] | None,
    palette: Palette | None,
) -> GroupList:
    """Draw each group with a blur of its own, on the lattice of all together."""
    transform = style.properties.get("transform")
    call = read_groups(ax, arguments, transform, "hue", hue, order)
    request, frame, names = call.request, call.frame, call.order
    if len(names) > MOST_GROUPS:
        raise ValueError(
            f"hue has {len(names):,} labels, and over {MOST_GROUPS} cannot be told "
            "apart; for a number, pass it as C"
        )
    colors = dict(zip(names, colors_of(names, palette), strict=True))
    together = replace(call.whole, points=replace(call.whole.points, layers=1))
    layout = lay_out(
        request, with_shared_lattice(ax, request, frame, together), together
    )
    layout.core.check_size(TOO_FINE, len(call.labels))
    frame = replace(frame, grid=layout.grid, extent=layout.extent)
    if request.auto and is_unset(style.mincnt):
        frame = replace(frame, least_points=_FEWEST)
    surveys = {
        name: make_survey(call.points_of(name), layout.extent) for name in call.labels
    }
    styles = [_style_of_group(style, request, name, colors[name]) for name in surveys]
    results = [run(call.request_of(name), frame, surveys[name]) for name in surveys]
    if not results:
        return GroupList()
    earlier = [artist for artist in ax.get_children() if artist is not ax.patch]
    drawn = add_results([ax] * len(results), results, styles)
    share_lattice(ax, results[0], styles[0])
    ax.legend(drawn, call.legend_texts, title=plain(call.title) or None)
    _narrowest_on_top(drawn, earlier)
    for cells, result in zip(drawn, results, strict=True):
        if result.plan.only_dots and cells.dots:
            cells.dots.set(markersize=_BOLD, alpha=1)
    return GroupList(drawn, call.whole)


def _narrowest_on_top(drawn: list[BlurredHexbin], earlier: list[Artist]) -> None:
    """Stack the groups by z-order, which leaves the order of any legend alone."""

    def breadth(cells: BlurredHexbin) -> float:
        opacity = np.asarray(cells.norm(np.asarray(cells.get_array())))
        return float(np.nansum(opacity.clip(0, 1)))

    # The stack grows downwards, so that what is drawn later lies over all of it.
    top = drawn[0].get_zorder()
    in_the_way = [each for each in earlier if top - _Z_NEAR < each.get_zorder() <= top]
    levels = {each: each.get_zorder() - len(drawn) * _Z_STEP for each in in_the_way}
    for depth, cells in enumerate(sorted(drawn, key=breadth, reverse=True)[::-1]):
        levels[cells] = top - depth * _Z_STEP
    for artist, level in levels.items():
        artist.set_zorder(level)


def _style_of_group(
    style: StyleArguments, request: Request, name: Hashable, color: ColorType
) -> Style:
    properties = {**style.properties, "label": plain(name)}
    style = replace(style, cmap=colormaps.fading(color), properties=properties)
    return read_style(style, request.auto)
