"""What stands for the cells in a legend."""

from typing import Any

import numpy as np
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerPatch
from matplotlib.patches import Patch, RegularPolygon

from .._colors.colormaps import USUAL_KEY


class LegendKey(HandlerPatch):
    """A hexagon in a colour from the upper part of the colour map."""

    def create_artists(self, legend: Legend, cells: Any, *box: Any) -> list[Patch]:
        x, y, width, height, _, transform = box
        centre = width / 2 - x, height / 2 - y
        (x0, _), (x1, _) = cells.get_paths()[0].vertices[:2]
        turn = 0 if x0 == x1 else np.pi / 6  # only a pointy hexagon has upright edges
        alpha = cells.get_alpha() if np.ndim(cells.get_alpha()) == 0 else None
        key = RegularPolygon(centre, 6, radius=0.75 * height, orientation=turn)
        key.set(
            facecolor=cells.cmap(getattr(cells.cmap, "key_place", USUAL_KEY)),
            linewidth=0,
            alpha=alpha,
            transform=transform,
        )
        return [key]
