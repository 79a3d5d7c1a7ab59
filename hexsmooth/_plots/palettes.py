"""The colours of the groups of ``hue``."""

import colorsys
import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.typing import ColorType

from .._common import warn
from .._input.groups import MOST_GROUPS

Palette: TypeAlias = str | Sequence[ColorType] | Mapping[Any, ColorType]


def colors_of(names: list[Any], palette: Palette | None) -> list[ColorType]:
    """Give each label a colour."""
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
    """The style's colours, or else a circle of hues: seaborn's if it is imported."""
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
