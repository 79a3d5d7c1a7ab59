"""What ``.hex.contour(fill=True)`` needs beyond lines: closed rims, and colours."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import is_color_like, to_rgba
from matplotlib.contour import ContourSet
from matplotlib.path import Path

from .._common import Array, warn
from .._lattice import doubled
from .._lattice.window import Window

_DEEPEST, _PALEST = 0.6, 0.25  # the opacity of regions in one colour
_RINGS = 2  # of cells, which reach past any edge


def extended(
    heights: Array, window: Window, box: Array, orientation: str
) -> tuple[Array, Window]:
    """Continue (u, v) heights beyond a box of [[u, v], [u, v]], to be cut off there."""
    wide = window.grow(2 * _RINGS, 2 * _RINGS)
    heights = window.move(np.where(window.mask, heights, np.nan), wide, np.nan)
    u, v = np.meshgrid(*wide.lines, indexing="ij")
    is_beyond = (
        (u <= box[0, 0]) | (u >= box[1, 0]) | (v <= box[0, 1]) | (v >= box[1, 1])
    )
    for _ in range(_RINGS):
        steps = doubled.neighbours(orientation)
        around = np.array([wide.read(heights, u + du, v + dv) for du, dv in steps])
        means = np.ma.filled(np.ma.masked_invalid(around).mean(axis=0), np.nan)
        heights = np.where(is_beyond & np.isnan(heights), means, heights)
    return heights, wide


def cut_to(regions: ContourSet, limits: Array) -> None:
    """Close the paths along some x and y limits."""
    paths = regions.get_paths()
    regions.set_paths([Path(np.clip(p.vertices, *limits.T), p.codes) for p in paths])


def centred(
    keywords: dict[str, Any], levels: Array | int, least: float
) -> dict[str, Any]:
    """Keep 0 in the middle of a colour map, if the given levels are symmetric.

    The band that is added above them would otherwise stretch one half of the scale.
    """
    top = np.max(levels)
    is_symmetric = top > 0 and np.allclose(levels / top, -np.flip(levels) / top)
    if "cmap" not in keywords or not is_symmetric:
        return keywords
    if least < -top and "extend" not in keywords:
        warn(
            f"the values from {least:.3g} to {-top:.3g} lie below the levels and are "
            "left blank, which can pass for 0; give extend='min' to fill them"
        )
    if any(keywords.get(name) is not None for name in ("norm", "vmin", "vmax")):
        return keywords
    return keywords | {"vmin": -top, "vmax": top}


def with_colors(
    keywords: dict[str, Any], count: int, *, rising: bool
) -> dict[str, Any]:
    """Colour ``count`` bands, deepest last if they are ``rising``, and else first."""
    keywords = {"antialiased": True, **keywords}
    if "cmap" in keywords:
        cmap = mpl.colormaps.get_cmap(keywords["cmap"])
        return keywords | {"cmap": cmap if rising else cmap.reversed()}
    colors = keywords.get("colors", "C0")
    color = colors if is_color_like(colors) or len(colors) != 1 else colors[0]
    if not is_color_like(color):
        return keywords
    opacity = np.linspace(_DEEPEST, _PALEST, count)[:: -1 if rising else 1]
    opacity *= (keywords.pop("alpha", None) or _DEEPEST) / _DEEPEST
    return keywords | {"colors": [to_rgba(color, each) for each in opacity]}
