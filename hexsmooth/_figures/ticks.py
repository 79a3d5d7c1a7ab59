"""Ticks and numbers that are short enough for the small panels of a pair plot."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import (
    Formatter,
    FuncFormatter,
    Locator,
    MaxNLocator,
    NullFormatter,
)
from numpy.typing import ArrayLike

from .._common import Array
from .._plots.fitting import FewLogTicks

_PLAIN = range(-3, 6)  # the powers of ten that are short enough to be written out


class SpacedTicks(Locator):
    """Some of another locator's ticks, so that their labels stay apart."""

    room = 0.0  # that a label needs, as a share of the axis
    last = 1.0  # the share beyond which it would meet the next panel's first

    def __init__(self, every: Locator) -> None:
        self._every = every

    def set_axis(self, axis: Any) -> None:
        """Serve an axis."""
        super().set_axis(axis)
        self._every.set_axis(axis)

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        """Keep limits apart, as the scale needs."""
        return self._every.nonsingular(v0, v1)

    def __call__(self) -> Sequence[float]:
        ticks = np.asarray(self._every())
        places = self.places_of(ticks)
        is_in_view = (places > -1e-9) & (places < self.last + 1e-9)
        ticks, gaps = ticks[is_in_view], np.abs(np.diff(places[is_in_view]))
        step = max(math.ceil(self.room / gaps.min(initial=1)), 1)
        choices = [ticks[first::step] for first in range(step)]
        # One tick gives no scale, so two come before a tick at 0.
        return list(max(choices, key=lambda a: (len(a) > 1, 0 in a, len(a))))

    def places_of(self, ticks: ArrayLike) -> Array:
        """Where some ticks lie, as shares of the axis."""
        axis: Any = self.axis
        scale = axis.get_transform().transform
        low, high = scale(axis.get_view_interval())
        return np.asarray((scale(np.asarray(ticks)) - low) / (high - low))


def use_short_ticks(axis: Axis) -> None:
    """Give an axis few ticks, whose labels need no common offset beside them."""
    every = axis.get_major_locator()
    formatter: Formatter = FuncFormatter(_write_tick)
    if isinstance(every, dates.DateLocator):
        formatter = dates.AutoDateFormatter(every, every.tz)
    elif axis.get_scale() == "log":
        every = FewLogTicks()
        axis.set_minor_formatter(NullFormatter())
    else:
        every = MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=3)
    axis.set_major_locator(SpacedTicks(every))
    axis.set_major_formatter(formatter)


def _power_of(value: float) -> int:
    return math.floor(math.log10(abs(value)) + 1e-9) if value else 0


def _write_tick(value: float, position: int | None = None) -> str:
    if (power := _power_of(value)) in _PLAIN:
        return Formatter.fix_minus(f"{value + 0.0:.10g}")
    factor = rf"{value / 10.0**power:.10g}{{\times}}".removeprefix(r"1{\times}")
    return rf"$\mathdefault{{{factor}10^{{{power}}}}}$"


def write_estimate(percentiles: Array) -> str:
    """Write a median with its two errors, of which the smaller gets two digits."""
    low, median, high = percentiles.tolist()
    errors = [error for error in (high - median, median - low) if error]
    if not errors:
        return _write_tick(median)
    power = _power_of(max(abs(median), *errors))
    power = 0 if power in _PLAIN else power
    decimals = 1 + power - _power_of(float(f"{min(errors):.2g}"))
    middle, up, down = (
        f"{round(value / 10.0**power, decimals) + 0.0:.{max(decimals, 0)}f}"
        for value in (median, high - median, median - low)
    )
    words = f"{middle}^{{+{up}}}_{{-{down}}}" + rf"{{\times}}10^{{{power}}}" * bool(
        power
    )
    return rf"$\mathdefault{{{words}}}$"
