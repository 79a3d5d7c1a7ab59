"""The explorer's figure: where things go, and the widgets.

Places are fixed, because a layout engine would move the plot as labels change.
"""

import math
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.widgets import Button, RadioButtons, Slider

from .._drawing.axes import plain

SIZE = (10.0, 6.4)  # inches, like all lengths here
FONT = 9  # points
ROW = 0.185
SIDE = 2.7  # the width of the column on the right
_LEFT, _FLOOR, _TOP = 7.2, 1.5, 6.15
_MOST_BUTTONS = 5  # more choices than this get a slider


def shorten(text: Any, inches: float, size: Any = FONT) -> str:
    """Put text on one line, and cut it with an ellipsis to fit a width."""
    font, text = FontProperties(size=size), " ".join(str(text).split())
    cut, length = text, min(len(text), 200)
    while length:
        cut = text if length == len(text) else text[:length].rstrip("\\") + "…"
        width = text_to_path.get_text_width_height_descent(cut, font, False)[0] / 72
        if width <= inches * 0.96:
            break
        length = min(length - 1, math.ceil(length * inches / width))
    return str(cut)


class Panel:
    """Builds the parts of the figure, top to bottom."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.ax = self._axes(1.05, 1.95, 4.75, _TOP - 1.95)
        self.cax = self._axes(5.92, 1.95, 0.15, _TOP - 1.95)
        self.widgets: dict[str, Any] = {}  # also keeps them alive
        self._slider_y, self._side_y = 1.02, _TOP + 0.1

    def fit_labels(self) -> None:
        """Cut axis labels that are longer than their axis."""
        for label, room in (
            (self.ax.xaxis.label, 4.75),
            (self.ax.yaxis.label, 4.2),
            (self.cax.yaxis.label, 4.2),
        ):
            label.set_text(shorten(label.get_text(), room, label.get_fontsize()))

    def slider(
        self,
        label: str,
        ends: tuple[float, float],
        start: float,
        step: float,
        write: Callable[[float], str],
    ) -> Slider:
        """Add a slider under the plot."""
        ax = self._axes(1.05, self._slider_y, 4.75, 0.22)
        self._slider_y -= 0.29
        slider = Slider(
            ax, label, *ends, valinit=ends[0], valstep=step, initcolor="none"
        )
        slider.drawon, slider.valinit = False, start
        slider.on_changed(lambda value: slider.valtext.set_text(plain(write(value))))
        slider.set_val(start)  # a start between two steps stays as it is
        for text in (slider.label, slider.valtext):
            text.set_fontsize(FONT)
        return slider

    def switch(
        self, title: str, names: list[Any], choose: Callable[[int], None]
    ) -> None:
        """Add a choice to the column on the right, if there is anything to choose."""
        if len(names) < 2:
            return
        rows = len(names) if len(names) <= _MOST_BUTTONS else 2
        self._side_y -= (rows + 1) * ROW
        if len(names) <= _MOST_BUTTONS:
            self._radio(title, names, choose, _LEFT, self._side_y, SIDE)
        else:
            self._stepper(title, names, choose)
        self._side_y -= 0.1

    def colormaps(self, names: list[str], choose: Callable[[int], None]) -> None:
        """Add the choice of colour map."""
        self._radio("Colour map", names, choose, _LEFT, 0.15, 1.4)

    def button(self, label: str, press: Callable[[], None]) -> None:
        """Add the button."""
        button = Button(self._axes(8.7, 0.2, 1.1, 0.32), label, color="0.85")
        button.label.set(fontsize=FONT, color="black")
        button.on_clicked(lambda event: press())
        self.widgets[label] = button

    def text_box(self, rows: int | None = None) -> tuple[Axes, int]:
        """Add an opaque box for text, of some rows or of all that are left."""
        rows = rows or int((self._side_y - _FLOOR + 0.2) / ROW)
        self._side_y -= rows * ROW
        ax = self._bare(_LEFT, self._side_y, SIDE, rows * ROW)
        ax.set(ylim=(rows - 0.5, -0.5), facecolor=self.figure.get_facecolor())
        self._side_y -= 0.1
        return ax, rows

    def _radio(
        self,
        title: str,
        names: list[Any],
        choose: Callable[[int], None],
        x: float,
        y: float,
        width: float,
    ) -> None:
        ax = self._bare(x, y - ROW / 2, width, (len(names) + 1) * ROW)
        ax.patch.set_visible(False)
        self._title(title, x, y + len(names) * ROW)
        # Numbered until they are made, since two names may be cut to the same text.
        color = mpl.rcParams["text.color"]
        radio = RadioButtons(
            ax,
            [str(n) for n in range(len(names))],
            useblit=False,
            radio_props={"facecolor": "C0", "edgecolor": color, "s": 30},
        )
        for label, name in zip(radio.labels, names, strict=True):
            label.set(text=plain(shorten(name, 0.74 * width)), fontsize=FONT)
        radio.on_clicked(lambda _: choose(radio.index_selected))
        self.widgets[title] = radio

    def _stepper(
        self, title: str, names: list[Any], choose: Callable[[int], None]
    ) -> None:
        ax = self._axes(_LEFT + 0.1, self._side_y + ROW, SIDE - 0.3, ROW)
        self._title(title, _LEFT, self._side_y + 2 * ROW)
        slider = Slider(
            ax, "", 0, len(names) - 1, valinit=0, valstep=1, initcolor="none"
        )
        slider.valtext.set(position=(0, -0.5), fontsize=FONT)

        def show(value: float) -> None:
            slider.valtext.set_text(plain(shorten(names[int(value)], SIDE - 0.2)))

        show(0)
        slider.on_changed(show)
        slider.on_changed(lambda value: choose(int(value)))
        self.widgets[title] = slider

    def _title(self, text: str, x: float, y: float) -> None:
        self.figure.text(
            x / SIZE[0], (y + 0.04) / SIZE[1], text, size=FONT, weight="bold"
        )

    def _bare(self, *box: float) -> Axes:
        ax = self._axes(*box)
        ax.set_navigate(False)
        for part in (ax.xaxis, ax.yaxis, *ax.spines.values()):
            part.set_visible(False)
        return ax

    def _axes(self, x: float, y: float, width: float, height: float) -> Axes:
        return self.figure.add_axes(
            (x / SIZE[0], y / SIZE[1], width / SIZE[0], height / SIZE[1])
        )


class Table:
    """Rows of a name on the left and a value on the right, in a text box."""

    def __init__(self, ax: Axes, rows: int) -> None:
        self.ax, self.rows = ax, rows
        self.contents: list[tuple[str, str]] = []
        self._texts: list[tuple[Text, Text]] = [
            (self._text(0.005, row, "left"), self._text(0.97, row, "right"))
            for row in range(rows)
        ]

    def show(self, rows: list[tuple[str, str]]) -> None:
        """Replace the contents."""
        if rows == self.contents:
            return
        self.contents = rows
        padded = [*rows, *[("", "")] * self.rows]
        for (left, right), (name, value) in zip(self._texts, padded, strict=False):
            room = 0.96 * SIDE - (0.08 * len(value) + 0.1 if value else 0)
            left.set_text(plain(shorten(name, room)))
            right.set_text(plain(value))

    def _text(self, x: float, row: int, side: str) -> Text:
        return self.ax.text(
            x, row, "", size=FONT, ha=side, va="center_baseline", clip_on=True
        )
