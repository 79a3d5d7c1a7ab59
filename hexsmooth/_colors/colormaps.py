"""Colour maps for cells that have unpainted space around them."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, ListedColormap, to_hex, to_rgba
from matplotlib.typing import ColorType

from .._common import Array

_COLORS = 256
_PALEST = 0.1  # of a colour map; paler would not show against the page
_PALEST_CLASS = 0.2  # of its colour, where all classes are equally common
DIVERGING = "RdBu_r"
NO_DATA = "0.8"  # the ground of a diverging map, whose middle is white
USUAL_KEY = 0.7  # the place on a colour map that stands for it in a legend


class Density(ListedColormap):
    """Pale at the place of ``zero``, blue above it and red below."""

    def __init__(self, zero: float = 0) -> None:
        place = np.linspace(0, 1, _COLORS) - zero
        depth = _PALEST + (1 - _PALEST) * np.abs(place) / max(zero, 1 - zero)
        negative = (place <= 0) & (zero > 0)
        above, below = (mpl.colormaps[name](depth) for name in ("YlGnBu", "Reds"))
        super().__init__(np.where(negative[:, None], below, above), "density")
        self.zero = zero


def for_totals(background: ColorType) -> Density | None:
    """A map that starts near white; None where the user's style knows better."""
    *rgb, alpha = to_rgba(background)
    if mpl.rcParams["image.cmap"] != "viridis" or (alpha and np.mean(rgb) < 0.5):
        return None
    return Density()


def centered_at(place: float, cmap: Colormap) -> Colormap:
    """The part of a diverging map that has its middle colour at some place."""
    if np.isclose(place, 0.5):
        return cmap
    from_center = (np.linspace(0, 1, _COLORS) - place) / max(place, 1 - place)
    part = ListedColormap(cmap(0.5 + from_center / 2), cmap.name)
    ends = {"bad": cmap.get_bad(), "under": cmap.get_under(), "over": cmap.get_over()}
    plain = cmap(0.0), cmap(1.0)  # which stand for what is off the scale by default
    own = {
        end: tuple(color) for end, color in ends.items() if tuple(color) not in plain
    }
    return part.with_extremes(**own)


def place_of_zero(norm: Any) -> float:
    """Where on a colour map a norm puts 0."""
    if not norm.scaled():
        return 0.0
    place = np.ma.filled(norm(np.zeros(1)), 0)
    if place.dtype.kind == "i":  # a BoundaryNorm numbers the colour of the step from 0
        place = (place - 0.5) / (_COLORS - 1)
    return float(place.clip(0, 1)[0])


class OneColor(ListedColormap):
    """The map of one group, which knows where on it the legend's colour lies."""

    def __init__(
        self, rgba: Array, kind: str, color: ColorType, key_place: float
    ) -> None:
        super().__init__(rgba, f"{kind} {to_hex(color)}")
        self.color, self.key_place = to_rgba(color), key_place


def fading(color: ColorType) -> OneColor:
    """A map of one colour that fades out, so that what lies beneath shows through."""
    rgba, level = np.tile(_read_color(color), (_COLORS, 1)), np.linspace(0, 1, _COLORS)
    rgba[:, 3] *= 0.05 + 0.77 * level**1.3
    rgba[:, :3] *= 1 - 0.25 * level[:, None] ** 4  # a darker core
    return OneColor(rgba, "fading", color, key_place=USUAL_KEY)


def paling(color: ColorType, paper: ColorType) -> OneColor:
    """An opaque map from a pale form of one colour up to the colour itself."""
    strength = np.linspace(_PALEST_CLASS, 1, _COLORS)[:, None]
    rgba = strength * _read_color(color) + (1 - strength) * np.array(to_rgba(paper))
    return OneColor(rgba.clip(0, 1), "paling", color, key_place=1.0)


def _read_color(color: ColorType) -> Array:
    try:
        return np.array(to_rgba(color))
    except (TypeError, ValueError):
        raise ValueError(
            f"color={color!r} is no colour; give one such as 'C0' or 'red'"
        ) from None
