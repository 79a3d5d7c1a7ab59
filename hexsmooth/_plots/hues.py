"""Draw groups over each other, as seaborn's grids ask with ``hue``."""

import colorsys
import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.typing import ColorType

from .._artists import colormaps
from .._artists.blurred_collection import BlurredHexbin, add_results
from .._artists.group_list import GroupList
from .._artists.style import StyleArguments, read_style
from .._axes.units import plain
from .._choosing.make_plan import lay_out
from .._common import warn
from .._counting.survey import make_survey
from .._input.arguments import Arguments, Values
from .._input.groups import MOST_GROUPS
from .._pipeline import run
from .earlier_panels import share_lattice, with_shared_lattice
from .groups import read_groups

Palette: TypeAlias = str | Sequence[ColorType] | Mapping[Any, ColorType]
_Z_STEP = 1e-3  # so small that all groups keep their place among other artists
_Z_NEAR = 0.1  # under the groups, where earlier artists make way and keep their order


def draw_hues(
    ax: Axes,
    arguments: Arguments,
    style: StyleArguments,
    hue: Values,
    order: Sequence[Hashable] | None,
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
    styles = {
        name: read_style(_style_of_group(style, name, color), request.auto)
        for name, color in zip(names, _colors(names, palette), strict=True)
        if name in call.found
    }
    together = replace(call.whole, points=replace(call.whole.points, layers=1))
    layout = lay_out(
        request, with_shared_lattice(ax, request, frame, together), together
    )
    frame = replace(frame, grid=layout.grid, extent=layout.extent)
    results = [
        run(
            call.request_of(name),
            frame,
            make_survey(call.points_of(name), layout.extent),
        )
        for name in styles
    ]
    if not results:
        return GroupList()
    earlier = [artist for artist in ax.get_children() if artist is not ax.patch]
    drawn = add_results([ax] * len(results), results, list(styles.values()))
    share_lattice(ax, results[0], next(iter(styles.values())))
    ax.legend(title=plain(call.title) or None)
    _narrowest_on_top(drawn, earlier)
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
    style: StyleArguments, name: Hashable, color: ColorType
) -> StyleArguments:
    properties = {**style.properties, "label": plain(name)}
    return replace(style, cmap=colormaps.fading(color), properties=properties)


def _colors(names: list[Any], palette: Palette | None) -> list[ColorType]:
    if isinstance(palette, Mapping):
        if missing := [name for name in names if name not in palette]:
            raise ValueError(f"palette has no colour for {missing[0]!r}; add one")
        return [palette[name] for name in names]
    if palette is None:
        palette = _default_palette(len(names))
    elif isinstance(palette, str):
        palette = _named_palette(palette, len(names))
    colors = [palette[n % len(palette)] for n in range(len(names))]
    if (distinct := len(set(map(to_rgba, colors)))) < len(names):
        warn(
            f"palette has {distinct} colours for {len(names)} labels of hue; give more"
        )
    return colors


def _default_palette(size: int) -> Sequence[ColorType]:
    """The style's colours; beyond their number, a circle of hues, as in seaborn."""
    if size <= len(mpl.rcParams["axes.prop_cycle"].by_key().get("color", ())):
        return [f"C{n}" for n in range(size)]
    if "seaborn" in sys.modules:  # so that its marginals match
        return _named_palette("husl", size)
    # Neighbours on the circle differ in lightness too.
    return [
        colorsys.hls_to_rgb(n / size, (0.55, 0.33)[n % 2], 0.75) for n in range(size)
    ]


def _named_palette(name: str, size: int) -> Sequence[ColorType]:
    if seaborn := sys.modules.get("seaborn"):
        return list(seaborn.color_palette(name, size))
    cmap = mpl.colormaps.get_cmap(name)
    qualitative = cmap.N <= MOST_GROUPS
    return list(
        cmap(np.arange(size) if qualitative else np.linspace(0, 1, size + 2)[1:-1])
    )
