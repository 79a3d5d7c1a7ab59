"""Hovering and clicking: what is in a cell."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.backend_bases import MouseButton, MouseEvent

from .._common import Array
from .._drawing.picture import Picture
from .._input.columns import Measure
from .._input.units import to_places
from .._lattice.grid import find, to_data
from .._pipeline import unblurred
from .model import members
from .overlays import Overlays
from .panel import Panel, Table

_NOWHERE = np.empty((2, 0))


class Inspector:
    """Shows the cell under the mouse, and the points of the clicked one."""

    def __init__(
        self, panel: Panel, picture: Picture, overlays: Overlays, labels: Any
    ) -> None:
        self._overlays, self._picture = overlays, picture
        self._cells, self._labels, self._figure = picture.artist, labels, panel.figure
        self.readout, self._listing = (
            Table(*panel.text_box(4)),
            Table(*panel.text_box()),
        )
        self._hovered: tuple[int, int] | None = None
        self._clicked = _NOWHERE  # a place, which outlasts a new gridsize
        self.selection: Array = np.empty(0, np.intp)
        self.note([])
        self.reselect()
        self._figure.canvas.mpl_connect("motion_notify_event", self._on_move)
        self._figure.canvas.mpl_connect("button_press_event", self._on_click)

    def note(self, lines: list[str]) -> None:
        """Put a message, or else the hint, where the hovered cell is shown."""
        self._hovered = None
        hint = ["Hover over a cell to read it.", "The ellipse is the kernel at 1σ."]
        self.readout.show([(line, "") for line in lines or hint])

    def reselect(self) -> None:
        """List the points of the cell that now lies at the clicked place."""
        lattice = self._picture.mesh.lattice
        u, v, _ = find(lattice, *self._clicked)
        self._overlays.select(lattice, u, v)
        if not len(u):
            self.selection = np.empty(0, np.intp)
            self._listing.show([("Click a cell to list its points.", "")])
            return
        self.selection, weights = members(self._picture.result, (u[0], v[0]))
        count = len(self.selection)
        rows = [(f"Selected: {count:,} point{'s' * (count != 1)}", "")]
        if self._labels is not None:
            totals: Any = Counter()
            for label, weight in zip(
                np.asarray(self._labels[self.selection]), weights, strict=True
            ):
                totals["(no label)" if pd.isna(label) is True else str(label)] += weight
            room = self._listing.rows - 1
            heaviest = totals.most_common(room if len(totals) <= room else room - 1)
            rows += [(label, f"{weight:.6g}") for label, weight in heaviest]
            if len(heaviest) < len(totals):
                rows.append((f"and {len(totals) - len(heaviest):,} more", ""))
        self._listing.show(rows)

    def _cell(self, event: MouseEvent) -> tuple[int, int] | None:
        inside, details = self._cells.contains(event)
        if not (inside and event.inaxes is self._cells.axes):
            return None
        mesh, index = self._picture.mesh, details["ind"][0]
        return int(mesh.u[index]), int(mesh.v[index])

    def _on_click(self, event: Any) -> None:
        zooming = self._figure.canvas.widgetlock.locked()
        if (
            event.inaxes is self._cells.axes
            and event.button == MouseButton.LEFT
            and not zooming
        ):
            cell = np.reshape(self._cell(event) or (), (2, -1))
            self._clicked = np.array(to_data(self._picture.mesh.lattice, *cell))
            self.reselect()
            self._figure.canvas.draw_idle()

    def _on_move(self, event: Any) -> None:
        canvas = self._figure.canvas
        if canvas.mouse_grabber or (cell := self._cell(event)) == self._hovered:
            return
        if cell is None:
            self.note([])
        else:
            self._hovered = cell
            self.readout.show(self._describe(cell))
        if canvas.supports_blit:  # the box is opaque, so it needs no saved background
            self._figure.draw_artist(self.readout.ax)
            canvas.blit(self.readout.ax.bbox)
        else:
            canvas.draw_idle()

    def _describe(self, cell: tuple[int, int]) -> list[tuple[str, str]]:
        result, axes = self._picture.result, self._picture.result.call.labels.axes
        u, v = np.array(cell)
        ends = np.array(to_data(result.layout.grid, u + np.arange(2), v + np.arange(2)))
        rows = [
            (axis.label or name, _write_place(place, abs(beside - place), axis))
            for name, axis, (place, beside) in zip("xy", axes, ends, strict=True)
        ]
        for name, cells in (("raw", unblurred(result)), ("blurred", result.blurred)):
            value = cells.window.read(
                cells.values[0], u, v, 0 if cells.weight is None else np.nan
            )
            rows.append((name, "none" if np.isnan(value) else f"{value:.6g}"))
        return rows


def _write_place(place: float, step: float, axis: Measure) -> str:
    """Write a centre with enough digits to tell it from its neighbours."""
    if axis.kind == "date":
        unit = "D" if step > 2 else "m" if step > 2e-3 else "s" if step > 2e-5 else "us"
        text = str(to_places(np.array(place), axis).astype(f"M8[{unit}]")).replace(
            "T", " "
        )
        return text + (" UTC" if axis.timezone else "")
    digits = int(np.log10(max(abs(place) / step, 1))) + 3
    return f"{place:.{max(digits, 4)}g}"
