"""The title that says which way round a ratio was taken."""

import functools
from typing import cast

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase

from .._artists.collection import HexCells


class TitledCells(HexCells):
    """Cells whose title gives way to one that the user has at its left or right."""

    title: str

    @functools.wraps(HexCells.draw)
    def draw(self, renderer: RendererBase) -> None:
        ax = cast(Axes, self.axes)
        has_another = ax.get_title("left") or ax.get_title("right")
        if has_another and ax.get_title() == self.title:
            ax.title.set_text("")
        super().draw(renderer)
