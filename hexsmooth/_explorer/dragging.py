"""Redraw quickly while a slider is dragged, and properly when it is let go."""

import contextlib
from collections.abc import Iterator
from typing import Any

from matplotlib.artist import Artist
from matplotlib.widgets import Slider

from .._drawing.picture import Picture
from .panel import Panel, Table


class Dragging:
    """Blits what moves, where the canvas can.

    Redrawing a colorbar would take half of each step. Its colours stay the same, so
    while blitting its two ends are written beside it in place of the ticks.
    """

    def __init__(self, panel: Panel, picture: Picture, notes: Table) -> None:
        self._panel, self._figure = panel, panel.figure
        self._cells, self._notes = picture.artist, notes
        self._moving: list[Artist] = []
        self._background: Any = None
        style = {"transform": panel.cax.transAxes, "va": "center", "visible": False}
        self._ends = [panel.cax.text(1.4, y, "", **style) for y in (0, 1)]  # type: ignore[arg-type]
        self._figure.canvas.mpl_connect("draw_event", self._on_draw)
        self._figure.canvas.mpl_connect("button_release_event", self._on_release)

    @contextlib.contextmanager
    def step(self, slider: Slider | None) -> Iterator[None]:
        """Show the changes made within, which come from this slider if from any."""
        canvas: Any = self._figure.canvas
        dragged = slider is not None and slider.drag_active
        if not dragged:
            self._on_release(None)
        if not (slider and dragged and canvas.supports_blit):
            yield
            canvas.draw_idle()
            return
        notes = self._notes.contents
        with (
            self._cells.callbacks.blocked()
            if self._moving
            else contextlib.nullcontext()
        ):
            yield
        if not self._moving:
            self._start(slider)
            canvas.draw()
        else:
            canvas.restore_region(self._background)
            if self._notes.contents != notes:
                self._figure.draw_artist(self._notes.ax)
                self._background = canvas.copy_from_bbox(self._figure.bbox)
            self._draw_moving()
        canvas.blit(self._figure.bbox)

    def _start(self, slider: Slider) -> None:
        ax = self._panel.ax
        above = [
            *ax.collections,
            *ax.patches,
            *ax.lines,
            *ax.texts,
            *ax.spines.values(),
        ]
        self._moving = [*sorted(above, key=Artist.get_zorder), *self._ends]
        self._moving += [*slider.ax.patches, *slider.ax.lines, slider.valtext]
        self._set_moving(True)

    def _set_moving(self, moving: bool) -> None:
        for artist in self._moving:
            artist.set_animated(moving)
        for text in self._ends:
            text.set_visible(moving)
        self._panel.cax.yaxis.set_visible(not moving)

    def _on_draw(self, event: Any) -> None:
        canvas: Any = self._figure.canvas
        if self._moving and not canvas.is_saving():
            self._figure.draw_artist(self._panel.cax.yaxis.label)
            self._background = canvas.copy_from_bbox(self._figure.bbox)
            self._draw_moving()

    def _draw_moving(self) -> None:
        for text, limit in zip(self._ends, self._cells.get_clim(), strict=True):
            text.set_text(f"{limit:.3g}")
        for artist in self._moving:
            self._figure.draw_artist(artist)

    def _on_release(self, event: Any) -> None:
        if self._moving:
            self._set_moving(False)
            self._moving, self._background = [], None
            self._cells.changed()  # the colorbar catches up
            self._figure.canvas.draw_idle()
