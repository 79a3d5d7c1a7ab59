"""Draw the density of one column beside its panels."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.typing import ColorType

from .._axes.units import to_axis
from .._cells.postscript import MixedWithPaper
from .._colors.colormaps import USUAL_KEY, OneColor
from .._input.columns import Measure
from .._profiles.density import Density

_FILL = 0.25  # its opacity
_WIDTH = 0.6  # of the style's lines
_HEADROOM = 1.05


def color_of(cells: ScalarMappable) -> ColorType:
    """The colour that stands for some cells."""
    cmap = cells.get_cmap()
    return cmap.color if isinstance(cmap, OneColor) else cmap(USUAL_KEY)


def add_marginals(
    ax: Axes,
    along: int,
    measure: Measure,
    densities: list[Density],
    colors: list[ColorType],
) -> None:
    """Draw densities along x or y, whose limits are left to the panels."""
    axis, across = (ax.xaxis, ax.yaxis)[:: -1 if along else 1]
    width = _WIDTH * mpl.rcParams["lines.linewidth"]
    for density, color in zip(densities, colors, strict=True):
        line = np.transpose([to_axis(axis, measure, density.x), density.y])
        outline = np.vstack([line[0] * (1, 0), line, line[-1] * (1, 0)])
        if along:
            line, outline = line[:, ::-1], outline[:, ::-1]
        fill = Polygon(outline, facecolor=color, alpha=_FILL, linewidth=0)
        ax.add_artist(fill).set_path_effects([MixedWithPaper(ax)])
        ax.add_artist(Line2D(*line.T, color=color, linewidth=width))
    top = max((density.y.max() for density in densities), default=1)
    (ax.set_xlim if along else ax.set_ylim)(0, _HEADROOM * top)
    across.set_visible(False)
    ax.grid(False, "both")
    for side, spine in ax.spines.items():
        spine.set_visible(side == ("left" if along else "bottom"))
    ax.tick_params(which="both", top=False, right=False)
