"""Rows of text that are wrapped or cut to fit their box."""

import functools
import math

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation

from .._axes.text import plain

FONT = 8.5  # points
ROW = 0.16  # inches
_MOST_RUN_ON = 2  # rows that one name may add
_LONGEST = 1e9  # the number from which a power of ten is easier to read
SIDE = 2.15  # the width of the column on the right

Rows = list[tuple[str, str]]


@functools.lru_cache(1000)
def _shortened(text: str, inches: float, size: float | str) -> str:
    font, cut, length = FontProperties(size=size), text, min(len(text), 200)
    while length:
        cut = text if length == len(text) else text[:length].rstrip("\\") + "…"
        width = text_to_path.get_text_width_height_descent(cut, font, False)[0] / 72
        if width <= inches * 0.95:
            break
        length = min(length - 1, math.ceil(length * inches / width))
    return cut


def shorten(text: object, inches: float, size: float | str = FONT) -> str:
    """Put text on one line, and cut it with an ellipsis to fit a width."""
    line = " ".join(str(text).split())
    if mpl.rcParams["text.usetex"] and "\\" in line:
        return line  # which is TeX on purpose, and no part of it could be set alone
    return _shortened(line, inches, size)


def write_number(value: float, digits: int) -> str:
    """Write a number with some digits, or whole where that spares a power of ten."""
    is_large = 10**digits - 0.5 <= abs(value) < _LONGEST
    return f"{value:.0f}" if is_large else f"{value:.{digits}g}"


def _wrapped(rows: Rows, room: int) -> Rows:
    """Let long names run on into the rows that are spare, and cut them after that."""
    spare, lines = room - len(rows), Rows()
    for whole, value in rows:
        width = 0.96 * SIDE - (0.078 * len(value) + 0.05 if value else 0)
        name, parts = " ".join(whole.split()), list[str]()
        while (cut := shorten(name, width)) != name and len(parts) < min(
            spare, _MOST_RUN_ON
        ):
            fits = cut[:-1]
            word_end = fits.rfind(" ")
            parts.append(fits[:word_end] if word_end > len(fits) // 2 else fits)
            name = name[len(parts[-1]) :].strip()
        first, *later = *parts, cut
        lines += [(first, value), *((f" {part}", "") for part in later)]
        spare -= len(later)
    return lines


class TextBox:
    """Rows of a name on the left and a value on the right."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self.contents: Rows = []
        self._texts: list[tuple[Text, Text]] = []

    @property
    def rows(self) -> int:
        """How many rows there is room for."""
        return int(self.ax.bbox.height / self.ax.figure.dpi / ROW + 0.01)

    def show(self, rows: Rows) -> None:
        """Replace the contents."""
        if rows != self.contents:
            self.contents = rows
            self.resized()

    def resized(self) -> None:
        """Write as many rows as fit."""
        rows = _wrapped(self.contents[: self.rows], self.rows)
        while len(self._texts) < len(rows):
            self._texts.append((self._text(0.005, "left"), self._text(0.97, "right")))
        rows += [("", "")] * (len(self._texts) - len(rows))
        for (left, right), (name, value) in zip(self._texts, rows, strict=True):
            left.set_text(plain(name))
            right.set_text(plain(value))

    def _text(self, x: float, side: str) -> Text:
        down = (len(self._texts) + 0.5) * ROW
        place = self.ax.transAxes + ScaledTranslation(
            0, -down, self.ax.figure.dpi_scale_trans
        )
        return self.ax.text(
            x,
            1,
            "",
            size=FONT,
            ha=side,
            va="center_baseline",
            transform=place,
            clip_on=True,
        )
