"""The grey ground of a diverging map, which tells "no data" from its white middle."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch

from .._colors.colormaps import NO_DATA

_ALIKE = 0.1  # in each of red, green and blue


def set_center_apart(ax: Axes, cells: ScalarMappable, center: float) -> None:
    """Make the background grey, if it has about the colour of a diverging middle."""
    middle = cells.to_rgba(np.array([center]))[0]
    if np.abs(middle - ax.get_facecolor()).max() < _ALIKE:
        ax.set_facecolor(NO_DATA)
        ax.add_artist(_Ground()).set(zorder=-np.inf, in_layout=False)


class _Ground(Artist):
    """Stands in for that background while ``savefig(transparent=True)`` clears it."""

    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        if not (isinstance(ax, Axes) and ax.axison and ax.get_frame_on()):
            return
        if not (
            to_rgba(ax.get_facecolor())[3] or to_rgba(ax.figure.get_facecolor())[3]
        ):
            shape, place = ax.patch.get_path(), ax.patch.get_transform()
            PathPatch(shape, transform=place, fc=NO_DATA, linewidth=0).draw(renderer)
