"""Keep the texts of a figure that we made from printing over each other."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import (
    LogFormatterSciNotation,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    ScalarFormatter,
)

from .._axes.measuring import box_size

_FILLED = 0.98  # of the side of a panel, by a line of text along it
_MOST_GROWTH = 2.0  # of a figure; a longer text gets smaller type
SMALLEST_TYPE = 5.0  # points: the smallest type that journals accept
_HALF_A_DIGIT = 0.0045  # inches for each point of type; it sticks out beside a panel
_SHORT = 3  # characters in a tick label that needs no extra room
_MATHTEXT = re.compile(r"\\mathdefault|[${}]")  # which takes no room
_FEW_DECADES = 2  # under which matplotlib labels more ticks than a panel has room for
_PLAIN = 1e-4, 1e6  # numbers between these are short without a power of ten


def fit_text(figure: Figure, panels: list[Axes], *, may_grow: bool) -> None:
    """Make room for the labels and ticks of some panels.

    The figure grows and keeps its shape, or else the type shrinks. No words change.
    """
    _thin_ticks(figure, panels[0])
    # Only the layout knows how much the ticks, labels and colorbars leave.
    engine: Any = figure.get_layout_engine()
    engine.execute(figure)
    width, height = np.min([box_size(ax) for ax in panels], axis=0) / 72
    kinds = [
        ([ax.title for ax in panels], width),
        ([ax.xaxis.label for ax in panels], width),
        ([ax.yaxis.label for ax in panels], height),
    ]
    excess = [_longest(texts) / figure.dpi / (_FILLED * room) for texts, room in kinds]
    growth = float(np.clip(max(excess), 1, _MOST_GROWTH if may_grow else 1))
    if growth > 1:
        figure.set_size_inches(*figure.get_size_inches() * growth)
    for (texts, _), times in zip(kinds, excess, strict=True):
        for text in texts if times > growth else ():
            old = float(text.get_fontsize())
            text.set_fontsize(min(max(old * growth / times, SMALLEST_TYPE), old))


def _longest(texts: list[Text]) -> float:
    """The length of the longest of some texts, in pixels."""
    shown = (text for text in texts if text.get_text() and text.get_visible())
    return max((max(text.get_window_extent().size) for text in shown), default=0)


def _thin_ticks(figure: Figure, ax: Axes) -> None:
    """Keep the numbers along x off each other, and off those of the next panel."""
    locator, formatter = ax.xaxis.get_major_locator(), ax.xaxis.get_major_formatter()
    if ax.get_xscale() == "log":
        thin_log_ticks(ax)
    elif isinstance(formatter, ScalarFormatter) and isinstance(locator, MaxNLocator):
        labels = formatter.format_ticks(list(locator()))
        longest = max((len(_MATHTEXT.sub("", label)) for label in labels), default=0)
        if longest > _SHORT:
            locator.set_params(nbins=3)
            points = float(ax.xaxis.majorTicks[0].label1.get_fontsize())
            engine: Any = figure.get_layout_engine()
            overhang = _HALF_A_DIGIT * points * (longest - _SHORT)
            engine.set(w_pad=max(overhang, engine.get()["w_pad"]))


def thin_log_ticks(ax: Axes) -> None:
    """Keep the numbers along a log x axis off each other."""
    ax.xaxis.set_major_locator(FewLogTicks())
    ax.xaxis.set_major_formatter(_ShortLogLabels())
    ax.xaxis.set_minor_formatter(NullFormatter())


def _decades(low: float, high: float) -> float:
    return float(np.ptp(np.log10([low, high])))


class FewLogTicks(LogLocator):
    """matplotlib's ticks for a wide view, and about three for a narrow one."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        """Give the ticks between two limits, which may have changed since the call."""
        decades = _decades(vmin, vmax)
        if decades >= _FEW_DECADES:
            return super().tick_values(vmin, vmax)
        steps = LogLocator(subs=(1, 3) if decades > 1.3 else (1, 2, 5))
        return (steps if decades > 0.7 else MaxNLocator(3)).tick_values(vmin, vmax)


class _ShortLogLabels(LogFormatterSciNotation):
    """Powers of ten for a wide view, and plain numbers for a narrow one."""

    def __init__(self) -> None:
        super().__init__(minor_thresholds=(np.inf, np.inf))  # which labels every tick

    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        if _decades(low, high) < _FEW_DECADES and _PLAIN[0] <= low < high <= _PLAIN[1]:
            return f"{x:.9g}"
        return super().__call__(x, pos)
