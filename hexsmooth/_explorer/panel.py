"""The explorer's figure: where things go at any size, and the widgets."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox, ScaledTranslation
from matplotlib.widgets import AxesWidget, Button, RadioButtons, Slider

from .._axes.text import plain
from .text_box import FONT, ROW, SIDE, TextBox, shorten

# Inches, like all lengths here. It fits JupyterLab at 1280 by 720, with a sidebar.
SIZE = (7.9, 4.9)
_LEFT, _BAR, _GAP = 0.78, 0.95, 0.07  # beside the plot, for its colorbar, between parts
_SLIDER, _FOOT = 0.21, 1.05  # the height of one, and of the colour maps
_MAPS = 1.05  # the width of the choice of colour maps
_TOOLBAR = 0.36  # the height of ipympl's, which lies over the figure
_BUTTON = "0.85"  # its colour
_MOST_BUTTONS = 4  # more choices than this get a slider

Place = Callable[[float, float], tuple[float, float, float, float]]


def _move_toolbar(canvas: Any) -> float:
    """Put ipympl's toolbar at the top, off the y label; give the room that it needs."""
    if not hasattr(canvas, "toolbar_position"):
        return 0.0
    canvas.toolbar_position, canvas.toolbar_visible = "top", True
    canvas.header_visible = False  # "Figure 1" is not worth its room
    return _TOOLBAR


class Panel(PlaceHolderLayoutEngine):
    """Builds the parts, and keeps their sizes in inches when the window changes.

    matplotlib's own layout engines would move the plot whenever a label changes.
    """

    def __init__(self, figure: Figure) -> None:
        super().__init__(adjust_compatible=True, colorbar_gridspec=False)
        self.figure, self._size = figure, (0.0, 0.0)
        self._places: dict[Axes, Place] = {}
        self._titles: dict[int, tuple[str, str]] = {}
        self._names: dict[str, str] = {}  # by the form in which they are set
        self._boxes: list[TextBox] = []
        self.widgets: dict[str, AxesWidget] = {}  # also keeps them alive
        self.headroom = _move_toolbar(figure.canvas)
        self.is_in_a_browser = hasattr(figure.canvas, "handle_event")  # as in WebAgg
        self._sliders, self._buttons = 0, 0
        self._used = 0.03 + self.headroom  # down the column on the right
        floor, top = 4 * _SLIDER + 0.56, max(0.26, self.headroom + 0.05)
        self.ax = self._axes(
            lambda w, h: (_LEFT, floor, w - _LEFT - _BAR - SIDE, h - floor - top)
        )
        self.add_colorbar_axes()
        figure.set_layout_engine(self)

    def execute(self, fig: Figure) -> None:
        """Put everything in its place; matplotlib calls this before each drawing."""
        for ax, place in self._places.items():
            box = self._box(place)
            if not np.allclose(ax.get_position(original=True).bounds, box.bounds):
                ax.set_position(box)
        if self._size != (size := tuple(fig.get_size_inches())):
            self._size = size[0], size[1]
            self.fit_labels()
            for text_box in self._boxes:
                text_box.resized()

    def add_colorbar_axes(self) -> None:
        """Make room for a colorbar, which takes its axes along if it is removed."""
        # A child stays out of the toolbar's history, which would restore its scale.
        self.cax = self.ax.inset_axes((1.03, 0, 0.035, 1))
        self.cax.tick_params(labelsize="small")

    def fit_labels(self, *names: str) -> None:
        """Cut the title and axis labels that are longer than their axis.

        A label that `plain` made from one of the names is cut as that name, because a
        cut through a command of TeX would leave it impossible to set.
        """
        self._names |= {plain(name): name for name in names}
        width, height = self.ax.get_position().size * self.figure.get_size_inches()
        labels = (
            self.ax.title,
            self.ax.xaxis.label,
            self.ax.yaxis.label,
            self.cax.yaxis.label,
        )
        for n, (label, room) in enumerate(
            zip(labels, (width, width, height, height), strict=True)
        ):
            whole, cut = self._titles.get(n, ("", ""))
            whole = whole if label.get_text() == cut else label.get_text()
            name = self._names.get(whole, whole)
            short = shorten(name, room, label.get_fontsize())
            if short == name:
                label.set_text(whole)
            else:
                label.set_text(plain(short) if whole in self._names else short)
            self._titles[n] = whole, label.get_text()

    def slider(
        self,
        label: str,
        ends: tuple[float, float],
        start: float,
        step: float,
        write: Callable[[float], str],
    ) -> Slider:
        """Add a slider under the plot."""
        y = 0.05 + (3 - self._sliders) * _SLIDER
        self._sliders += 1
        ax = self._axes(lambda w, h: (_LEFT, y, w - _LEFT - _BAR - SIDE, 0.9 * _SLIDER))
        slider = Slider(
            ax, plain(label), *ends, valinit=ends[0], valstep=step, initcolor="none"
        )
        slider.drawon, slider.valinit = False, start
        slider.on_changed(lambda value: slider.valtext.set_text(plain(write(value))))
        slider.set_val(start)  # a start between two steps stays as it is
        for text in (slider.label, slider.valtext):
            text.set_fontsize(FONT)
        return slider

    def switch(
        self, title: str, names: Sequence[object], choose: Callable[[int], None]
    ) -> None:
        """Add a choice to the column on the right, if there is anything to choose."""
        if len(names) > _MOST_BUTTONS:
            self._stepper(title, names, choose)
        elif len(names) > 1:
            self._radio(title, names, choose, self._next(len(names) + 1), SIDE)

    def colormaps(self, names: list[str], choose: Callable[[int], None]) -> None:
        """Add the choice of colour map."""
        self._radio(
            "Colour map",
            names,
            choose,
            lambda w, h: (w - SIDE, 0.03, _MAPS, _FOOT - 0.06),
            _MAPS,
        )

    def rename_colormaps(self, names: list[str]) -> None:
        """Offer other colour maps, and choose the first."""
        radio: Any = self.widgets["Colour map"]
        for label, name in zip(radio.labels, names, strict=False):
            label.set_text(plain(shorten(name, 0.74 * _MAPS)))
        radio.set_active(0)

    def button(self, label: str, press: Callable[[], None]) -> None:
        """Add a button, above any earlier one."""
        y = 0.2 + 0.36 * self._buttons
        self._buttons += 1
        ax = self._axes(lambda w, h: (w - 1.08, y, 1.02, 0.28))
        button = Button(ax, label, color=_BUTTON, useblit=False)
        # A transparent figure clears the Axes, and black words need their background.
        face = Rectangle((0, 0), 1, 1, facecolor=_BUTTON, transform=ax.transAxes)
        self.figure.add_artist(face).set(zorder=-1, linewidth=0)
        button.label.set(fontsize=FONT, color="black")
        button.on_clicked(lambda event: press())
        self.widgets[label] = button

    def text_box(self, rows: int | None = None) -> TextBox:
        """Add an opaque box for text, of some rows or of all that are left."""
        used = self._used
        ax = self._bare(
            self._next(rows)
            if rows
            else lambda w, h: (w - SIDE, _FOOT, SIDE, max(h - used - _FOOT, ROW))
        )
        ax.set_facecolor(self.figure.get_facecolor())
        self._boxes.append(TextBox(ax))
        return self._boxes[-1]

    def _radio(
        self,
        title: str,
        names: Sequence[object],
        choose: Callable[[int], None],
        place: Place,
        width: float,
    ) -> None:
        # matplotlib leaves half a row free at each end, so the box starts half lower.
        ax = self._bare(
            lambda w, h: (place(w, h)[0], place(w, h)[1] - ROW / 2, *place(w, h)[2:])
        )
        ax.patch.set_visible(False)
        self._title(ax, title, ROW / 2)
        # Numbered until they are made, since two names may be cut to the same text.
        radio = RadioButtons(
            ax,
            [str(n) for n in range(len(names))],
            useblit=False,
            radio_props={
                "facecolor": "C0",
                "edgecolor": mpl.rcParams["text.color"],
                "s": 26,
            },
        )
        for label, name in zip(radio.labels, names, strict=True):
            label.set(text=plain(shorten(name, 0.74 * width)), fontsize=FONT)
        radio.on_clicked(lambda _: choose(radio.index_selected))
        self.widgets[title] = radio

    def _stepper(
        self, title: str, names: Sequence[object], choose: Callable[[int], None]
    ) -> None:
        place = self._next(3)
        ax = self._axes(lambda w, h: (w - SIDE, place(w, h)[1] + ROW, SIDE - 0.2, ROW))
        self._title(ax, title, ROW)
        slider = Slider(
            ax, "", 0, len(names) - 1, valinit=0, valstep=1, initcolor="none"
        )
        slider.valtext.set(position=(0, -0.5), fontsize=FONT)

        def show(value: float) -> None:
            slider.valtext.set_text(plain(shorten(names[int(value)], SIDE - 0.1)))

        show(0)
        slider.on_changed(show)
        slider.on_changed(lambda value: choose(int(value)))
        self.widgets[title] = slider

    def _title(self, ax: Axes, text: str, above: float) -> None:
        shift = ScaledTranslation(0, above - 0.03, self.figure.dpi_scale_trans)
        ax.text(
            0,
            1,
            text,
            size=FONT,
            weight="bold",
            va="top",
            transform=ax.transAxes + shift,
        )

    def _next(self, rows: int) -> Place:
        """Take the next rows of the column on the right."""
        self._used += rows * ROW + _GAP
        down = self._used - _GAP
        return lambda w, h: (w - SIDE, h - down, SIDE, rows * ROW)

    def _bare(self, place: Place) -> Axes:
        ax = self._axes(place)
        ax.set_navigate(False)
        for part in (ax.xaxis, ax.yaxis, *ax.spines.values()):
            part.set_visible(False)
        return ax

    def _axes(self, place: Place) -> Axes:
        ax = self.figure.add_axes(self._box(place).bounds)
        self._places[ax] = place
        return ax

    def _box(self, place: Place) -> Bbox:
        w, h = self.figure.get_size_inches()
        x, y, width, height = place(w, h)
        return Bbox.from_bounds(x / w, y / h, max(width, 0.1) / w, max(height, 0.1) / h)
