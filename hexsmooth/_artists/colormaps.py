"""Colour maps for cells that have unpainted space around them."""

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, ListedColormap, to_hex, to_rgba
from matplotlib.typing import ColorType


def for_totals(background: ColorType) -> Colormap | None:
    """A map that starts near white; None where the user's style knows better."""
    *rgb, alpha = to_rgba(background)
    if mpl.rcParams["image.cmap"] != "viridis" or (alpha and np.mean(rgb) < 0.5):
        return None
    # The palest part would not show against the page.
    return ListedColormap(mpl.colormaps["YlGnBu"](np.linspace(0.1, 1, 256)), "density")


def fading(color: ColorType) -> Colormap:
    """A map of one colour that fades out, so that what lies beneath shows through."""
    try:
        rgba = np.tile(to_rgba(color), (256, 1))
    except (TypeError, ValueError):
        raise ValueError(
            f"color={color!r} is no colour; give one such as 'C0' or 'red'"
        ) from None
    level = np.linspace(0, 1, 256)
    rgba[:, 3] *= 0.05 + 0.77 * level**1.3
    rgba[:, :3] *= 1 - 0.25 * level[:, None] ** 4  # a darker core
    return ListedColormap(rgba, f"fading {to_hex(color)}")
