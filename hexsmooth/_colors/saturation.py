"""A norm that deepens faint colours, and spreads the ticks of its colorbars."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.colors import Normalize, PowerNorm, make_norm_from_scale
from matplotlib.scale import FuncScale, FuncTransform
from matplotlib.ticker import AutoLocator, ScalarFormatter

from .._common import Array

_GAPS = 5  # from tick to tick along the bar, unless ``nbins`` is set
_CLOSEST, _FURTHEST = 0.6, 1.4  # times an even gap
_ROUNDNESS = ((1, 2, 5), (1.5, 3, 4, 6, 8), tuple(np.arange(10, 100) / 10))
_DECADES = 12  # below the largest value, in which round numbers are looked for
_PLAIN = 1e-2, 1e6  # sizes that matplotlib too would write without a common factor
_TRAILING_ZEROS = re.compile(r"(?:\.0+|(\.\d*[1-9])0+)(?!\d)")


class _EvenLocator(AutoLocator):
    """Round ticks at even distances, where matplotlib's would crowd at the top."""

    def __init__(self, norm: PowerNorm) -> None:
        self._norm, self._gaps = norm, _GAPS
        super().__init__()

    def set_params(self, **kwargs: Any) -> None:
        """Take ``nbins`` for the number of gaps."""
        super().set_params(**kwargs)
        if not isinstance(kwargs.get("nbins", "auto"), str):
            self._gaps = kwargs["nbins"]

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        """Give the ticks between two limits, each the roundest within its reach."""
        if self._norm.gamma >= 1:
            return super().tick_values(vmin, vmax)
        sets = _round_numbers(*sorted((vmin, vmax)))
        along_bar = np.asarray(self._norm(np.concatenate(sets))) * self._gaps
        places = np.split(along_bar, np.cumsum([len(each) for each in sets[:-1]]))
        zero = float(self._norm(0.0)) * self._gaps if vmin < 0 < vmax else 0
        if zero:  # which must have a tick, since the colours turn there
            below = self._from(0, zero, sets, [zero - place for place in places])
            above = self._from(0, self._gaps - zero, sets, [p - zero for p in places])
            return [*below[::-1], 0.0, *above]
        return self._from(-1, self._gaps, sets, places)

    @staticmethod
    def _from(
        last: float, end: float, sets: list[Array], places: list[Array]
    ) -> list[float]:
        """Give the ticks after one place, up to another."""
        ticks = list[float]()
        while last + _CLOSEST <= end:
            for numbers, place in zip(sets, places, strict=True):
                gap = place - last
                if (fits := (gap >= _CLOSEST) & (gap <= _FURTHEST)).any():
                    best = np.argmin(np.where(fits, np.abs(gap - 1), np.inf))
                    ticks.append(float(numbers[best]))
                    last = place[best]
                    break
            else:
                last += 1
        return ticks


class ShortFormatter(ScalarFormatter):
    """Labels for a power scale, where 100 need not have as many decimals as 0.05."""

    def __init__(self, norm: Any) -> None:
        super().__init__()
        self._norm = norm

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Write one tick."""
        label = super().__call__(x, pos)
        if getattr(self._norm, "gamma", 1) >= 1:
            return label
        largest = max(abs(self._norm.vmin or 0), abs(self._norm.vmax or 0))
        if _PLAIN[0] <= largest < _PLAIN[1] and not self.get_offset():
            return self.fix_minus(f"{x:.6g}")
        return _TRAILING_ZEROS.sub(r"\1", label)


class _SaturationScale(FuncScale):
    """The scale that a colorbar takes from the norm, with its ticks."""

    # matplotlib is dropping ``axis``, so we neither need it nor pass it on.
    def __init__(self, norm: PowerNorm, axis: Axis | None = None) -> None:
        self._norm = norm

    def get_transform(self) -> FuncTransform:
        return FuncTransform(self._norm, self._norm.inverse)

    def set_default_locators_and_formatters(self, axis: Axis) -> None:
        super().set_default_locators_and_formatters(axis)
        axis.set_major_locator(_EvenLocator(self._norm))
        axis.set_major_formatter(ShortFormatter(self._norm))


class _Linear(PowerNorm):
    def __init__(self, **limits: Any) -> None:
        super().__init__(1, **limits)


# This is matplotlib's one public way for a norm to bring its own ticks.
_WithScale: Any = make_norm_from_scale(
    _SaturationScale, _Linear, init=lambda norm, vmin=None, vmax=None, clip=False: None
)


class SaturationNorm(_WithScale):  # type: ignore[misc]
    """A ``PowerNorm`` whose colours follow ``value ** (1 / saturation)``."""

    def __init__(self, saturation: float = 1) -> None:
        super().__init__(self)
        self.gamma = 1 / saturation
        self.center: float | None = None  # to saturate both ways from, in place of vmin
        self.extend = "neither"  # the arrows that a new colorbar is to have

    autoscale_None = PowerNorm.autoscale_None

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        """Give the places of some values on the colour map."""
        if not self._is_about_its_center():
            return PowerNorm.__call__(self, value, clip)
        low, high = self._saturated([self.vmin, self.vmax])
        return Normalize(low, high, self.clip)(self._saturated(value), clip)

    def inverse(self, value: Any) -> Any:
        """Give the values at some places on the colour map."""
        if not self._is_about_its_center():
            return PowerNorm.inverse(self, value)
        low, high = self._saturated([self.vmin, self.vmax])
        return self.center + _power(Normalize(low, high).inverse(value), 1 / self.gamma)

    def _is_about_its_center(self) -> bool:
        if self.center is None or not self.scaled():
            return False
        return bool(self.vmin < min(self.vmax, self.center))

    def _saturated(self, values: Any) -> Any:
        return _power(np.subtract(values, self.center or 0.0), self.gamma)

    def set_saturation(self, saturation: float) -> None:
        """Take another saturation, and tell the cells and colorbars."""
        if self.gamma != 1 / saturation:
            self.gamma = 1 / saturation
            self.callbacks.process("changed")


def _power(values: Any, exponent: float) -> Any:
    return np.sign(values) * np.abs(values) ** exponent


def _round_numbers(vmin: float, vmax: float) -> list[Array]:
    """Sets of numbers within the limits, the roundest first."""
    top = np.floor(np.log10(max(abs(vmin), abs(vmax)) or 1))
    decades = 10 ** (top - np.arange(_DECADES))
    sets = [np.outer([*decades, *-decades, 0], steps).ravel() for steps in _ROUNDNESS]
    sets.append(np.array(AutoLocator().tick_values(vmin, vmax)))  # for a narrow range
    return [numbers[(numbers >= vmin) & (numbers <= vmax)] for numbers in sets]
