"""Hovering and clicking: what is in a cell."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.backend_bases import MouseButton, MouseEvent

from .._artists.drawing import Drawing
from .._common import Array, Pair
from .._input.columns import Measure
from .._input.units import to_places
from .._lattice.cells import Cells
from .._lattice.grid import find, to_data, unscaled
from .._pipeline import unblurred
from .call_box import CallBox
from .contents import by_label, contents
from .overlays import Overlays
from .panel import Panel
from .text_box import Rows, write_number

_NOWHERE = np.empty((2, 0))
_HINT = ["Hover over a cell to read it.", "The ellipse is the blur, at 1σ."]
_FAIR_PAGE = 6  # lines of a hexagon's own points
_STILL = 5  # pixels; matplotlib takes a shorter drag for no zoom
_OTHERS = [("In other hexagons, and", ""), ("blurred into this one:", "")]


class Inspector:
    """Shows the cell under the mouse, and the points of the clicked one."""

    def __init__(
        self,
        panel: Panel,
        drawing: Drawing,
        overlays: Overlays,
        labels: Array | None,
        call_box: CallBox,
    ) -> None:
        self._overlays, self._drawing, self._labels = overlays, drawing, labels
        self._figure, self._ax = panel.figure, panel.ax
        self._call_box = call_box
        self.readout = panel.text_box(4 + (labels is not None))
        self._listing = panel.text_box()
        self._hovered: tuple[int, int] | None = None
        self._clicked = _NOWHERE  # a place, which outlasts a new gridsize
        self._pressed_at: Pair | None = None
        self._raw: Cells | None = None
        self._inside = self._others = pd.DataFrame()
        self._next_page = 0
        self.selection: Array = np.empty(0, np.intp)
        self.note([])
        self._figure.canvas.mpl_connect("motion_notify_event", self._on_move)
        self._figure.canvas.mpl_connect("button_press_event", self._on_press)
        self._figure.canvas.mpl_connect("button_release_event", self._on_release)

    def note(self, lines: list[str]) -> None:
        """Put a message, or else the hint, where the hovered cell is shown."""
        self._hovered = None
        self.readout.show([(line, "") for line in lines or _HINT])

    def attach(self, drawing: Drawing) -> None:
        """Go over to other cells."""
        self._drawing = drawing

    def forget(self) -> None:
        """Note that the points or the lattice have changed."""
        self._raw = None

    def reselect(self) -> None:
        """List the points of the cell that now lies at the clicked place."""
        lattice = self._drawing.picture.mesh.lattice
        u, v, _ = find(lattice, *self._clicked)
        self._overlays.select(lattice, u, v)
        if not len(u):
            self.selection = np.empty(0, np.intp)
            self._listing.show([("Click a cell to list its points.", "")])
            return
        found = contents(self._drawing.result, (u[0], v[0]))
        self.selection = found.inside["row"].to_numpy()
        self._inside = self._merged(found.inside)
        self._others = self._merged(found.nearby)
        self._list_from(0)

    def _list_from(self, first: int) -> None:
        """List a page of the selected points, and the foremost of other hexagons."""
        inside, others, room = self._inside, self._others, self._listing.rows - 1
        kept = len(inside)
        if kept > room:  # then the others still get a say, if that leaves a fair page
            theirs = min(len(others), room // 4) + len(_OTHERS) * (len(others) > 0)
            kept = max(room - 1 - theirs * (room - theirs > _FAIR_PAGE), 1)
        own = self._lines(inside, "weight", slice(first, first + kept))
        left = len(inside) - first - len(own)
        is_full = room - len(own) - bool(first) <= len(_OTHERS)
        are_others_left = bool(len(others) and own and is_full)
        self._next_page = first + len(own) if left or are_others_left else 0
        if left:
            own.append((f"and {left:,} more (click here)", ""))
        elif are_others_left and len(own) < room:
            own.append(("(click here for those nearby)", ""))
        elif first:
            own.append(("(click here to start again)", ""))
        spare = max(room - len(own) - len(_OTHERS), 0)
        near = self._lines(others, "gift", slice(spare))
        count = len(self.selection)
        head = f"{count:,} point{'s' * (count != 1)}" if count else "none inside"
        unit = "C" if "C" in self._drawing.points.points.columns else "weight"
        heading = f"Selected: {head}", unit if own or near else ""
        self._listing.show([heading, *own, *(_OTHERS if near else []), *near])

    def _merged(self, points: pd.DataFrame) -> pd.DataFrame:
        return points if self._labels is None else by_label(points, self._labels)

    def _lines(self, table: pd.DataFrame, choose_by: str, ranks: slice) -> Rows:
        """A line for each of some rows by rank, in the order of the number shown."""
        chosen = table.sort_values(choose_by, ascending=False, kind="stable")[ranks]
        shown, digits = ("C", 4) if chosen["C"].notna().any() else ("weight", 6)
        chosen = chosen.sort_values(shown, ascending=False, kind="stable")
        return [
            (self._name(row), write_number(getattr(row, shown), digits))
            for row in chosen.itertuples()
        ]

    def _name(self, point: Any) -> str:
        if self._labels is not None:
            return str(point.name)
        axes = self._drawing.request.axes
        places = (
            _write_place(float(unscaled(place, axis.scale)), None, axis)
            for place, axis in zip((point.x, point.y), axes, strict=True)
        )
        return f"#{point.row} ({', '.join(places)})"

    def _cell(self, event: MouseEvent) -> tuple[int, int] | None:
        mesh = self._drawing.picture.mesh
        if event.inaxes is not self._ax:
            return None
        # A dot lies in a cell that is not painted, but can be asked about all the same.
        if not (self._drawing.request.auto or self._drawing.cells.contains(event)[0]):
            return None
        u, v, _ = find(mesh.lattice, np.array(event.xdata), np.array(event.ydata))
        u, v = mesh.periods.fold(u, v)
        return (int(u), int(v)) if mesh.cells.window.holds(u, v) else None

    def _on_press(self, event: Any) -> None:
        self._pressed_at = None
        if event.button != MouseButton.LEFT or self._call_box.was_hidden_by(event):
            return
        if event.inaxes is self._listing.ax and len(self.selection):
            self._list_from(self._next_page)
            self._figure.canvas.draw_idle()
        elif event.inaxes is self._ax and self._figure.canvas.widgetlock.locked():
            self._pressed_at = event.x, event.y  # which may begin a zoom or a pan
        elif event.inaxes is self._ax:
            self._select(event)

    def _on_release(self, event: Any) -> None:
        start, self._pressed_at = self._pressed_at, None
        if start and math.dist(start, (event.x, event.y)) < _STILL:
            self._select(event)

    def _select(self, event: MouseEvent) -> None:
        cell = np.reshape(self._cell(event) or (), (2, -1))
        self._clicked = np.array(to_data(self._drawing.picture.mesh.lattice, *cell))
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

    def _describe(self, cell: tuple[int, int]) -> Rows:
        result, (u, v) = self._drawing.result, np.array(cell)
        ends = np.array(
            to_data(result.plan.layout.grid, u + np.arange(2), v + np.arange(2))
        )
        rows = [
            (axis.label or name, _write_place(place, abs(beside - place), axis))
            for name, axis, (place, beside) in zip(
                "xy", result.request.axes, ends, strict=True
            )
        ]
        self._raw = self._raw or unblurred(result)
        for name, cells in (("raw", self._raw), ("blurred", result.blurred)):
            value = cells.window.read(
                cells.values[0], u, v, 0 if cells.weight is None else np.nan
            )
            rows.append(
                (name, "none" if np.isnan(value) else write_number(float(value), 6))
            )
        if self._labels is not None and not result.points.points.lazy:
            found = contents(result, cell)
            is_empty = found.inside.empty
            points = self._merged(found.nearby if is_empty else found.inside)
            for name, _ in self._lines(
                points, "gift" if is_empty else "weight", slice(1)
            ):
                rows.append((f"{'nearby' if is_empty else 'heaviest'}: {name}", ""))
        return rows


def _write_place(place: float, step: float | None, axis: Measure) -> str:
    """Write a place, with enough digits to tell it from one that is a step away."""
    if axis.kind == "date":
        step = 3 if step is None else step
        unit = "D" if step > 2 else "m" if step > 2e-3 else "s" if step > 2e-5 else "us"
        text = str(to_places(np.array(place), axis).astype(f"M8[{unit}]"))
        return text.replace("T", " ") + (" UTC" if axis.timezone else "")
    digits = 3 if step is None else max(int(np.log10(max(abs(place) / step, 1))) + 3, 4)
    return write_number(place, digits)
