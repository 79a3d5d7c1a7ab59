"""Draw groups over each other, as seaborn's grids ask with ``hue``."""

import colorsys
import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.typing import ColorType

from .._artists import colormaps
from .._artists.blurred_collection import BlurredHexbin
from .._artists.following import Follower
from .._artists.panels import share_grid, with_shared_grid
from .._artists.style import StyleArguments, read_style
from .._axes.reading import read_on_axes
from .._axes.units import plain
from .._common import warn
from .._input.arguments import Arguments
from .._input.call import Call
from .._input.columns import is_lazy
from .._input.tables import look_up, name_of
from .._input.types import Values
from .._pipeline import lay_out, run

Palette: TypeAlias = str | Sequence[ColorType] | Mapping[Any, ColorType]
_MOST = 20  # groups


def draw_hues(
    ax: Axes,
    arguments: Arguments,
    style: StyleArguments,
    hue: Values,
    order: Sequence[Hashable] | None,
    palette: Palette | None,
) -> list[BlurredHexbin]:
    """Draw each group with a blur of its own, on the lattice of all together."""
    column = look_up("hue", hue, arguments.data)
    transform = style.properties.get("transform")
    call = read_on_axes(ax, replace(arguments, by=column), transform, by_name="hue")
    found = pd.Index(next(iter(call.labels.coords.values())).values).tolist()
    names = list(_usual_order(column, found) if order is None else order)
    if len(names) > _MOST:
        raise ValueError(
            f"hue has {len(names):,} labels, and over {_MOST} cannot be told apart; "
            "for a number, pass it as C"
        )
    styles = {
        name: read_style(_style_of_group(style, name, color), call.auto)
        for name, color in zip(names, _colors(names, palette), strict=True)
        if name in found
    }
    shared = _on_one_lattice(with_shared_grid(ax, call))
    results = []
    for name in styles:
        members = shared.points.where(call.points.columns["by"] == found.index(name))
        results.append(run(replace(shared, points=members)))
    drawn = [
        BlurredHexbin(ax, result, own)
        for result, own in zip(results, styles.values(), strict=True)
    ]
    if drawn:
        share_grid(ax, drawn[0])
        ax.legend(title=plain(name_of("hue", column, hue)) or None)
    for cells in drawn if style.follow_view else ():
        Follower(cells, given_extent=not call.unset.extent)
    return drawn


def _on_one_lattice(call: Call) -> Call:
    """The call without its groups, on the view and the lattice of all its points."""
    points = replace(call.points, layers=1)
    whole, layout = lay_out(replace(call, points=points))
    return replace(
        call,
        points=points.with_columns(by=None),
        lattice=replace(whole.lattice, grid=layout.grid),
        labels=replace(whole.labels, sizes={}, coords={}),
        unset=replace(call.unset, extent=False),
    )


def _style_of_group(
    style: StyleArguments, name: Hashable, color: ColorType
) -> StyleArguments:
    properties = {**style.properties, "label": plain(name)}
    return replace(style, cmap=colormaps.fading(color), properties=properties)


def _usual_order(column: Any, found: list[Any]) -> list[Any]:
    """As in seaborn: categories in order, numbers sorted, the rest as they come."""
    if isinstance(getattr(column, "dtype", None), pd.CategoricalDtype) and not is_lazy(
        column
    ):
        return list(column.dtype.categories)
    if is_lazy(column) or pd.api.types.is_numeric_dtype(pd.Index(found)):
        return found
    return [name for name in pd.Index(np.ravel(column)).unique() if name in found]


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
    qualitative = cmap.N <= _MOST
    return list(
        cmap(np.arange(size) if qualitative else np.linspace(0, 1, size + 2)[1:-1])
    )
