"""Fill values, such as -9999: a value that repeats, far from all the others."""

import numpy as np

from .._common import Array, warn
from .._counting.sample import Sample
from .cleaning import CATEGORIES

_GAP = 3  # times the range of the other values


def find_fill_values(values: Array) -> list[float]:
    """Give the fill values of a column; there may be two at each end."""
    found, rising = [], np.sort(values)
    for sign in (-1, 1, -1, 1):
        outwards = sign * rising[::sign]
        if _ends_in_a_fill_value(outwards):
            found.append(float(sign * outwards[-1]))
            rising = rising[rising != found[-1]]
    return found


def _ends_in_a_fill_value(rising: Array) -> bool:
    others = rising[: rising.searchsorted(rising[-1])] if len(rising) else rising
    if len(rising) - len(others) < 2 or np.count_nonzero(np.diff(others)) < CATEGORIES:
        return False
    if rising[-1] == 0 and len(others) <= len(rising) / 2:  # as where a heater is off
        return False
    percentile = len(others) // 100
    span = others[-1 - percentile] - others[percentile]
    return bool(span and rising[-1] - others[-1] > _GAP * span)


def drop_fill_values(sample: Sample) -> Sample:
    """Drop the rows that have one in x or y."""
    for axis in (0, 1):
        if found := find_fill_values(sample.places[axis]):
            sample = sample.take(~np.isin(sample.places[axis], found))
    return sample


def warn_of_fill_values(some_of_C: Array) -> None:
    """Warn of those in C, which cannot be left out of view as those in x or y are."""
    for value in filter(None, find_fill_values(some_of_C)):  # 0 is most often true
        warn(
            f"C holds {value:.9g} more than once, far from its other values, and it is "
            "counted like them; if it stands for missing data, pass "
            f"C=np.where(C == {value!r}, np.nan, C)"
        )
