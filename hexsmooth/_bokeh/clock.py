"""Write dates by the clock of their time zone; Bokeh itself knows only UTC."""

from typing import Any

import numpy as np
import pandas as pd

from .._common import Array
from .._input.columns import Measure
from .._input.units import SECONDS_PER_DAY, zone_name

Clock = dict[str, Any]  # as ``clock.js`` describes it

_MARGIN = 3653 * SECONDS_PER_DAY  # ten years beside the data, for a reader who pans
_STEP = 4 * SECONDS_PER_DAY  # no zone has changed its clocks twice in less
_CALENDAR = -6.2e10, 2.5e11  # seconds since 1970, within the years that Python has


def clock_of(axis: Measure, places: Array) -> Clock | None:
    """The offsets of an axis's zone about some places in Bokeh's units, if it has one.

    They come from pandas and not from the browser, which knows fewer kinds of zone.
    """
    if axis.kind != "date" or not axis.timezone:
        return None
    try:
        pd.Timestamp(0, tz=axis.timezone)
        zone = axis.timezone
    except (KeyError, ValueError):  # an array's attribute may hold any text
        zone = "UTC"
    seconds = places / 1e3 if len(places) else np.zeros(1)
    ends = np.clip([seconds.min() - _MARGIN, seconds.max() + _MARGIN], *_CALENDAR)
    times = np.arange(int(ends[0]), int(ends[1]) + _STEP, _STEP)
    starts = np.append(times[0], _changes(times, zone))
    return {
        "zone": zone_name(zone),
        "starts": (1e3 * starts).tolist(),
        "offsets": (1e3 * _offsets(starts, zone)).tolist(),
        "names": [time.tzname() or zone_name(zone) for time in _in_zone(starts, zone)],
    }


def _in_zone(seconds: Array, zone: Any) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("M8[s]"), tz="UTC").tz_convert(zone)


def _offsets(seconds: Array, zone: Any) -> Array:
    clock_times = _in_zone(seconds, zone).tz_localize(None).to_numpy("M8[s]")
    return np.asarray(clock_times.astype(np.int64) - seconds)


def _changes(times: Array, zone: Any) -> Array:
    """The first second of each new offset between some times, by bisection."""
    offsets = _offsets(times, zone)
    changed = np.flatnonzero(np.diff(offsets))
    before, after = times[changed], times[changed + 1]
    while (after - before > 1).any():
        middle = (before + after) // 2
        is_old = _offsets(middle, zone) == offsets[changed]
        before = np.where(is_old, middle, before)
        after = np.where(is_old, after, middle)
    return after
