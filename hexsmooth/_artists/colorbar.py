"""Ticks along the whole length of a colorbar whose faint colours are lifted."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colorbar import Colorbar
from matplotlib.colors import PowerNorm
from matplotlib.ticker import AutoLocator, Locator, ScalarFormatter, StrMethodFormatter

from .._common import Array

_CLOSEST, _USUAL, _FURTHEST = 0.12, 0.2, 0.28  # from tick to tick, as shares of the bar
_ROUNDNESS = ((1, 2, 5), (1.5, 3, 4, 6, 8), tuple(np.arange(10, 100) / 10))
_DECADES = 12  # below the largest value, in which round numbers are looked for
_PLAIN = 1e-2, 1e6  # sizes that matplotlib too would write without a common factor


class EvenLocator(Locator):
    """Round numbers at about even distances on the page, on any rising scale."""

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        """Give the ticks between two limits, each the roundest within its reach."""
        vmin, vmax = sorted((vmin, vmax))
        scale = self.axis.get_transform()  # type: ignore[union-attr]
        start, stop = np.asarray(scale.transform(np.array([vmin, vmax])))
        sets = _round_numbers(vmin, vmax)
        places = [
            (np.asarray(scale.transform(s)) - start) / (stop - start) for s in sets
        ]
        ticks, last = list[float](), -_USUAL
        while last + _CLOSEST <= 1:
            for numbers, place in zip(sets, places, strict=True):
                gap = place - last
                if (fits := (gap >= _CLOSEST) & (gap <= _FURTHEST)).any():
                    best = np.argmin(np.where(fits, np.abs(gap - _USUAL), np.inf))
                    ticks.append(float(numbers[best]))
                    last = place[best]
                    break
            else:
                last += _USUAL
        return ticks


def _round_numbers(vmin: float, vmax: float) -> list[Array]:
    """Sets of numbers within the limits, the roundest first."""
    top = np.floor(np.log10(max(abs(vmin), abs(vmax)) or 1))
    decades = 10 ** (top - np.arange(_DECADES))
    sets = [np.outer([*decades, *-decades, 0], steps).ravel() for steps in _ROUNDNESS]
    sets.append(np.array(AutoLocator().tick_values(vmin, vmax)))  # for a narrow range
    return [numbers[(numbers >= vmin) & (numbers <= vmax)] for numbers in sets]


def spread_ticks(colorbar: Colorbar | None) -> None:
    """Replace matplotlib's evenly valued ticks, which crowd at the bar's top."""
    if colorbar is None or not isinstance(colorbar.norm, PowerNorm):
        return
    if type(colorbar.locator) is AutoLocator and colorbar.norm.gamma < 1:
        colorbar.locator = EvenLocator()
        # matplotlib's formatter would give 100 as many decimals as 0.05 has.
        plain = _PLAIN[0] <= abs(colorbar.norm.vmax or 0) < _PLAIN[1]
        if plain and type(colorbar.formatter) is ScalarFormatter:
            colorbar.formatter = StrMethodFormatter("{x:.6g}")
