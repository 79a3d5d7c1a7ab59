"""Find out how an axis counts time, from its own converter."""

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axis import Axis

from .._common import Array, Pair
from .._input.columns import EPOCH

_DAY = 86_400e6  # microseconds
# As much as pandas can hold, at times of day that no period begins with.
_SPAN = np.array(["1700-01-01T05:07:11.5", "2250"], "M8[us]").astype(np.int64)


def date_units(axis: Axis, zone: object) -> Pair:
    """Where 1970 lies on an axis, and how long a day is there."""
    usual = float(dates.date2num(EPOCH))

    def convert(times: Array) -> Array:
        index = pd.DatetimeIndex(times.astype("M8[us]"))
        index = index.tz_localize("UTC").tz_convert(zone) if zone else index
        return np.asarray(axis.convert_units(list(index)), float)

    if axis.get_converter() is None or np.allclose(
        convert(_SPAN), usual + _SPAN / _DAY, rtol=0, atol=1e-6
    ):
        return usual, 1.0
    # pandas counts whole periods, so find when two of those in view begin.
    marks = np.floor(np.sort(axis.get_view_interval())) + np.array([0, 1])
    before, after = _SPAN[[0, 0]], _SPAN[[1, 1]]
    while (after - before > 1).any():
        middle = (before + after) // 2
        reached = convert(middle) >= marks
        before, after = (
            np.where(reached, before, middle),
            np.where(reached, middle, after),
        )
    day = float(np.diff(marks)[0] / np.diff(after)[0] * _DAY)
    return marks[0] - after[0] / _DAY * day, day
