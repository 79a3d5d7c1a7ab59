"""Keep up with a dragged slider: skip stale moves, and redraw only what changes."""

from collections.abc import Callable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.widgets import Slider

from .panel import Panel
from .text_box import TextBox, write_number


class Dragging:
    """Paints what moves over a snapshot of all the rest.

    Where the canvas can blit, each move is shown at once. In a browser, the work waits
    for the drawing that it asks for, by when the moves in between are stale.

    Redrawing a colorbar would take half of each step. Its colours stay the same, so its
    two ends are written beside it in place of the ticks.
    """

    def __init__(self, panel: Panel, cells: PolyCollection, notes: TextBox) -> None:
        self._panel, self._figure, self._notes = panel, panel.figure, notes
        self._canvas: Any = panel.figure.canvas
        self._moving: list[Artist] = []
        self._still: list[Artist] = []
        self._background: Any = None
        self._noted = notes.contents
        self._pending: Callable[[], None] | None = None
        self.attach(cells)
        self._canvas.mpl_connect("draw_event", self._on_draw)
        self._canvas.mpl_connect("button_release_event", self.end)

    def attach(self, cells: PolyCollection) -> None:
        """Work with some cells, and with the panel's present colorbar."""
        self._cells, cax = cells, self._panel.cax
        style: dict[str, Any] = {"size": "small", "va": "center", "visible": False}
        self._ends = [
            cax.text(1.4, y, "", transform=cax.transAxes, **style) for y in (0, 1)
        ]

    def step(self, slider: Slider, work: Callable[[], None]) -> None:
        """Do the work that a move asks for, unless another move comes first."""
        self._pending = work
        if not hasattr(self._canvas, "copy_from_bbox"):
            self._catch_up()
        elif not self._moving:
            self._start(slider)
        if not self._canvas.supports_blit:
            self._canvas.draw_idle()
            return
        if self._background is None:
            self._canvas.draw()
        else:
            self._paint()
        self._canvas.blit(self._figure.bbox)

    def end(self, event: object = None) -> None:
        """Go back to drawing everything."""
        if self._moving:
            self._set_moving(False)
            self._moving, self._still, self._background = [], [], None
            self._catch_up()
            self._cells.changed()  # the colorbar catches up
            self._canvas.draw_idle()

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
        for artist in (*self._moving, *self._still):
            artist.set_animated(moving)
        for text in self._ends:
            text.set_visible(moving)
        self._panel.cax.yaxis.set_visible(not moving)

    def _catch_up(self) -> None:
        work, self._pending = self._pending, None
        if work:
            work()

    def _on_draw(self, event: object) -> None:
        if not self._moving or self._canvas.is_saving():
            return
        if self._background is None:
            self._figure.draw_artist(self._panel.cax.yaxis.label)
            self._snapshot()
            # From here on, a drawing of the figure draws nothing but what we paint.
            self._still = [*self._figure.axes]
            self._set_moving(True)
        self._paint()

    def _snapshot(self) -> None:
        self._background = self._canvas.copy_from_bbox(self._figure.bbox)
        self._noted = self._notes.contents

    def _paint(self) -> None:
        with self._cells.callbacks.blocked():
            self._catch_up()
        self._canvas.restore_region(self._background)
        if self._notes.contents != self._noted:
            self._figure.draw_artist(self._notes.ax)
            self._snapshot()
        for text, limit in zip(self._ends, self._cells.get_clim(), strict=True):
            text.set_text(write_number(limit, 3))
        for artist in self._moving:
            self._figure.draw_artist(artist)
