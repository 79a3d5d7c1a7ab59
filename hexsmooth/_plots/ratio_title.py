"""The title that says which way round a ratio was taken."""

import functools
from typing import cast

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase

from .._axes.units import plain
from .._cells.collection import HexCells
from . import facets


class TitledCells(HexCells):
    """Cells whose title goes with them, and gives way to any that the user sets."""

    _title = ""  # as it was set; empty if the Axes had a title of the user's

    def put_title(self, title: str) -> None:
        """Title the Axes, in place of the title of an earlier ratio."""
        ax = cast(Axes, self.axes)
        for earlier in ax.collections:
            if isinstance(earlier, TitledCells):
                earlier._take_title_off()  # noqa: SLF001
        has_another = ax.get_title() or ax.get_title("left") or ax.get_title("right")
        if title and not has_another:
            facets.set_title(ax, {"": title})
            self._title = plain(title)

    @functools.wraps(HexCells.draw)
    def draw(self, renderer: RendererBase) -> None:
        ax = cast(Axes, self.axes)
        if ax.get_title("left") or ax.get_title("right"):
            self._take_title_off()
        super().draw(renderer)

    def remove(self) -> None:
        """Remove the cells from their axes, with their title."""
        self._take_title_off()
        super().remove()

    def _take_title_off(self) -> None:
        if isinstance(self.axes, Axes) and self._title == self.axes.get_title():
            self.axes.title.set_text("")
        self._title = ""
