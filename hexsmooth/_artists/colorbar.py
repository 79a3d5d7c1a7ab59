"""Ticks along the whole length of a colorbar whose faint colours are lifted."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colorbar import Colorbar
from matplotlib.colors import PowerNorm
from matplotlib.ticker import AutoLocator, Locator, ScalarFormatter, StrMethodFormatter

from .._common import Array

_TICKS = 6
_SLACK = 0.045  # of the bar: how far a tick may move to reach a round number
_ROUNDNESS = ((1, 2, 5), (1, 1.5, 2, 3, 4, 5, 6, 8), tuple(np.arange(10, 100) / 10))


class EvenLocator(Locator):
    """Round numbers at about even distances on the page, on any rising scale."""

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        """Give the ticks between two limits."""
        vmin, vmax = sorted((vmin, vmax))
        scale = self.axis.get_transform()  # type: ignore[union-attr]
        start, stop = scale.transform(np.array([vmin, vmax]))
        ticks = set()
        for wanted in np.linspace(start, stop, _TICKS):
            exact = float(scale.inverted().transform(np.array([wanted]))[0])
            for candidates in _round_numbers(exact, vmin, vmax):
                gaps = np.abs(np.asarray(scale.transform(candidates)) - wanted)
                if gaps.min(initial=np.inf) <= _SLACK * abs(stop - start):
                    ticks.add(float(candidates[gaps.argmin()]))
                    break
            else:
                ticks.add(exact)
        return sorted(ticks)


def _round_numbers(near: float, vmin: float, vmax: float) -> list[Array]:
    """Sets of numbers within the limits, the roundest first."""
    decade = np.copysign(10 ** np.floor(np.log10(abs(near) or 1)), near)
    sets = [np.array([0.0]), *(decade * np.append(steps, 10) for steps in _ROUNDNESS)]
    return [numbers[(numbers >= vmin) & (numbers <= vmax)] for numbers in sets]


def spread_ticks(colorbar: Colorbar | None) -> None:
    """Replace matplotlib's evenly valued ticks, which crowd at the bar's top."""
    if colorbar is None or not isinstance(colorbar.norm, PowerNorm):
        return
    if type(colorbar.locator) is AutoLocator and colorbar.norm.gamma < 1:
        colorbar.locator = EvenLocator()
        if type(colorbar.formatter) is ScalarFormatter:  # which pads to equal decimals
            colorbar.formatter = StrMethodFormatter("{x:.6g}")
