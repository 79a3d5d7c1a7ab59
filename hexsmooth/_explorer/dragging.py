"""Redraw quickly while a slider is dragged, and properly when it is let go."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.widgets import Slider

from .._drawing.cells import HexCells
from .._drawing.preview import Preview


class Dragging:
    """Switches the cells to pixels, and blits what moves where the canvas can."""

    def __init__(
        self, figure: Figure, ax: Axes, cells: HexCells, others: list[Axes]
    ) -> None:
        self._figure, self._ax, self._cells, self._others = figure, ax, cells, others
        self._preview = Preview()
        self._moving: list[Artist] = []
        self._background: Any = None
        figure.canvas.mpl_connect("draw_event", self._on_draw)
        figure.canvas.mpl_connect("button_release_event", self._on_release)

    @property
    def active(self) -> bool:
        """Whether a drag is under way."""
        return self._cells._preview is not None

    def redraw(self, slider: Slider | None) -> None:
        """Show a change, which came from this slider if from any."""
        canvas: Any = self._figure.canvas
        if not (slider and slider.drag_active):
            self._on_release(None)
            canvas.draw_idle()
            return
        self._cells._preview = self._preview
        if not canvas.supports_blit:
            canvas.draw_idle()
            return
        if self._moving:
            canvas.restore_region(self._background)
            self._draw_moving()
        else:
            ax = self._ax
            above = [
                *ax.collections,
                *ax.patches,
                *ax.lines,
                *ax.texts,
                *ax.spines.values(),
            ]
            self._moving = [
                ax.patch,
                *sorted(above, key=Artist.get_zorder),
                *self._others,
            ]
            self._moving += [*slider.ax.patches, *slider.ax.lines, slider.valtext]
            for artist in self._moving[1:]:
                artist.set_animated(True)
            canvas.draw()
        canvas.blit(self._figure.bbox)

    def _on_draw(self, event: Any) -> None:
        canvas: Any = self._figure.canvas
        if self._moving and not canvas.is_saving():
            self._background = canvas.copy_from_bbox(self._figure.bbox)
            self._draw_moving()

    def _draw_moving(self) -> None:
        for artist in self._moving:
            self._figure.draw_artist(artist)

    def _on_release(self, event: Any) -> None:
        if self.active:
            for artist in self._moving:
                artist.set_animated(False)
            self._moving, self._background, self._cells._preview = [], None, None
            self._figure.canvas.draw_idle()
