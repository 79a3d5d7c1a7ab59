"""Lay out a figure of panels, with outer labels only and one colorbar."""

import contextlib
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.textpath import TextToPath
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, ScalarFormatter

from .._axes.units import plain
from .._common import Pair

_WRAP = 4  # panels in a row, unless that is given
_PANEL = 2.8, 2.6  # inches, with its labels
_BESIDE = 1.2, 0.4  # inches for the colorbar and the outer labels
_FILLED = 0.85  # of a panel's width, by a line of text
_DIGIT = 0.045  # inches: half of one, which sticks out beside a panel


@dataclass(frozen=True)
class Arrangement:
    """xarray's keywords for the figure of some facets."""

    col_wrap: int | None
    figsize: Pair | None

    def __post_init__(self) -> None:
        wrap = self.col_wrap
        if not (wrap is None or (isinstance(wrap, int | np.integer) and wrap > 0)):
            raise ValueError(f"col_wrap must be a whole number from 1 up, not {wrap!r}")


def columns_for(count: int) -> int:
    """The number of panels in a row, so that the rows are about as long."""
    return math.ceil(count / math.ceil(count / _WRAP))


def stand_in_panel() -> Axes:
    """Axes of the size that a panel will have, for use before their number is known."""
    # Wider, since Axes that stand alone are expected to lose some width to a colorbar.
    return Figure(figsize=(2.95, 2.42)).add_axes((0, 0, 1, 1))


@contextlib.contextmanager
def new_panels(
    count: int, columns: int, label: str, figsize: Pair | None = None
) -> Iterator[list[Axes]]:
    """Give Axes to draw cells on, and then finish their figure, or else close it."""
    import matplotlib.pyplot as plt  # only for those who use it

    rows = math.ceil(count / columns)
    if figsize is None:
        figsize = _PANEL[0] * columns + _BESIDE[0], _PANEL[1] * rows + _BESIDE[1]
    figure = plt.figure(figsize=figsize, layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    panels = list(grid.flat[:count])
    try:
        yield panels
    except BaseException:
        plt.close(figure)
        raise
    for ax in grid.flat[count:]:
        ax.remove()
    for n, ax in enumerate(panels):
        is_lowest = n + columns >= count
        ax.xaxis.set_tick_params(labelbottom=is_lowest)
        ax.xaxis.label.set_visible(is_lowest)
        ax.xaxis.offsetText.set_visible(is_lowest)
        ax.yaxis.label.set_visible(n % columns == 0)
        fit_text(ax, (figsize[0] - _BESIDE[0]) / columns)
    cells = panels[0].collections[0]
    figure.colorbar(cells, ax=panels, label=plain(label), aspect=20 * rows)


def fit_text(ax: Axes, inches: float) -> None:
    """Keep the texts of a panel of some width from printing over each other."""
    for text in (ax.title, ax.xaxis.label, ax.yaxis.label):
        _wrap(text, _FILLED * 72 * inches, within_words=text is ax.title)
    if ax.get_xscale() == "log":
        _thin_log_ticks(ax)
    elif isinstance(ax.xaxis.get_major_formatter(), ScalarFormatter):
        _thin_long_numbers(ax)


def _thin_long_numbers(ax: Axes) -> None:
    """Keep long numbers off each other, and off those of the next panel."""
    locator, formatter = ax.xaxis.get_major_locator(), ax.xaxis.get_major_formatter()
    longest = max(map(len, formatter.format_ticks(list(locator()))), default=0)
    if isinstance(locator, MaxNLocator) and longest > 3:
        locator.set_params(nbins=3)
        engine: Any = cast(Figure, ax.figure).get_layout_engine()
        engine.set(w_pad=_DIGIT * (longest - 3))


def _wrap(text: Text, points: float, *, within_words: bool) -> None:
    font, lines = text.get_fontproperties(), list[str]()
    for line in text.get_text().splitlines():
        width = TextToPath().get_text_width_height_descent(line, font, ismath=False)[0]
        if width > points:
            letters = max(int(len(line) * points / width), 1)
            line = textwrap.fill(
                line,
                letters,
                break_long_words=within_words,
                break_on_hyphens=within_words,
            )
        lines.append(line)
    text.set_text("\n".join(lines))


def _thin_log_ticks(ax: Axes) -> None:
    if np.ptp(np.log10(ax.get_xlim())) < 2:
        ax.xaxis.set_major_locator(_FewLogTicks())
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())


class _FewLogTicks(LogLocator):
    """Under two decades, matplotlib labels more ticks than a panel has room for."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        """Give the ticks between two limits, which may have changed since the call."""
        decades = np.ptp(np.log10([vmin, vmax]))
        if decades >= 2:
            return super().tick_values(vmin, vmax)
        steps = LogLocator(subs=(1, 3) if decades > 1.3 else (1, 2, 5))
        return (steps if decades > 0.7 else MaxNLocator(3)).tick_values(vmin, vmax)


def set_title(ax: Axes, labels: Mapping[object, str]) -> None:
    """Title a panel by its label in each dim, which may have no name."""
    lines = (f"{dim} = " * bool(dim) + label for dim, label in labels.items())
    ax.set_title(plain("\n".join(lines)), fontsize="medium")
