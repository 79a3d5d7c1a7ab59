"""Hovering and clicking: what is in a cell."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.backend_bases import MouseButton, MouseEvent

from .._common import Array
from .._drawing.collection import BlurredHexbin
from .._lattice.grid import find, to_data
from .._numerics.columns import Measure
from .._numerics.units import to_places
from .overlays import Overlays
from .panel import Panel, Table
from .views import members


class Inspector:
    """Shows the cell under the mouse, and the points of the clicked one."""

    def __init__(
        self, panel: Panel, cells: BlurredHexbin, overlays: Overlays, labels: Any
    ) -> None:
        self._overlays = overlays
        self._cells, self._labels, self._figure = cells, labels, panel.figure
        self.readout, self._listing = (
            Table(*panel.text_box(4)),
            Table(*panel.text_box()),
        )
        self._hovered: tuple[int, int] | None = None
        self._clicked: Array | None = None  # a place, which outlasts a new gridsize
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
        if self._clicked is None:
            self.selection = np.empty(0, np.intp)
            self._overlays.select(self._cells._lattice, np.empty(0), np.empty(0))
            self._listing.show([("Click a cell to list its points.", "")])
            return
        lattice = self._cells._lattice
        u, v, _ = find(lattice, self._clicked[:1], self._clicked[1:])
        self.selection, weights = members(self._cells._histogram, (u[0], v[0]))
        self._overlays.select(lattice, u, v)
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
        u, v = (int(part[details["ind"][0]]) for part in self._cells._cells)
        return u, v

    def _on_click(self, event: Any) -> None:
        zooming = self._figure.canvas.widgetlock.locked()
        if (
            event.inaxes is self._cells.axes
            and event.button == MouseButton.LEFT
            and not zooming
        ):
            cell = self._cell(event)
            self._clicked = cell and np.array(to_data(self._cells._lattice, *cell))  # type: ignore[assignment]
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
        histogram, axes = self._cells._histogram, self._cells._frame.axes
        centre = to_data(histogram.grid, *cell)
        beside = to_data(histogram.grid, cell[0] + 1, cell[1] + 1)
        rows = [
            (axis.label or name, _write_place(place, abs(other - place), axis))
            for name, axis, place, other in zip("xy", axes, centre, beside, strict=True)
        ]
        u, v = np.array(cell)
        for name, bins in (("raw", histogram.raw()), ("blurred", self._cells._bins)):
            value = bins.window.read(
                bins.values[0], u, v, 0 if bins.weight is None else np.nan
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
