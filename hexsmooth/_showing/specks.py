"""Find the range that a map of means would have without a few wild values of C.

The cells alone cannot tell one wild value from a narrow peak of many, so this blurs the
points again. It does so only where both the cells and C look as if they might have one.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._common import Array, Pair, pair
from .._counting.sample import draw_sample
from .._counting.survey import Survey, make_survey
from .._input.columns import as_floats, is_lazy
from .._input.request import Statistic
from .._pipeline import Result, carry_out
from .._plan import Plan

_MOST = 0.5  # of the scale: a speck is cut off if the rest of the cells span less
_SPECK = 0.1  # of the cells; more than that are no speck
_USUAL = 0.01, 0.99  # quantiles of C; a value is wild a whole such range beyond them
_ROUGHLY_USUAL = 0.05, 0.95  # likewise, for a quick look at a few hundred values
_MANY = 5  # wild values nearby, which together are a real peak


def range_without_specks(result: Result, values: Array) -> Pair | None:
    """The range of the (u, v) values that are painted, without any specks.

    It is None if there are no wild values, or if they do not take most of the range.
    """
    statistic, is_painted = result.plan.statistic, np.isfinite(values)
    if statistic.name not in ("mean", "std", "var") or not is_painted.any():
        return None
    shown = values[is_painted]
    bulk = np.quantile(shown, [_SPECK / 2, 1 - _SPECK / 2])
    if not np.ptp(bulk) < _MOST * np.ptp(shown):
        return None
    if (fences := _fences_of_C(result)) is None:
        return None

    C = _finite_C(result)
    clipped = C.clip(*fences)
    tamed = _blurred_with(clipped, result.plan, result)[is_painted]
    if not np.ptp(tamed) < _MOST * np.ptp(shown):
        return None
    is_wild = np.sign(np.abs(C - clipped))  # 1 or 0, and NaN where C is
    as_mean = replace(result.plan, statistic=Statistic("mean"))
    wild_nearby = _blurred_with(is_wild, as_mean, result) * result.blurred.nearby[0]
    body = np.where(wild_nearby[is_painted] >= _MANY, shown, tamed)
    ends = np.clip([body.min(), body.max()], shown.min(), shown.max())
    is_a_speck = np.mean((shown < ends[0]) | (shown > ends[1])) <= _SPECK
    return pair(ends.tolist()) if is_a_speck and ends[0] < ends[1] else None


def joint_range(panels: list[tuple[Array, Pair | None]]) -> Pair | None:
    """Join the ranges without specks of panels, each given after its values.

    It is None unless specks take most of the range of all the panels together.
    """
    known = [(values[np.isfinite(values)], body) for values, body in panels]
    if not any(body and len(values) for values, body in known):
        return None
    whole = np.concatenate([values for values, _ in known])
    kept = np.concatenate(
        [values.clip(*body) if body else values for values, body in known]
    )
    if not np.ptp(kept) < _MOST * np.ptp(whole):
        return None
    return float(kept.min()), float(kept.max())


def _fences_of_C(result: Result) -> Pair | None:
    """The limits beyond which a value of C is wild, or None if no value is."""
    points = result.points
    some = points.summary.some_of_C  # which holds the least and the largest
    low, high = _fences(some, _ROUGHLY_USUAL)
    if low <= some.min() and some.max() <= high:
        return None
    low, high = points.cached(_fences_of_a_sample, points, result.plan.statistic)
    has_wild_values = some.min() < low or high < some.max()
    return (low, high) if low < high and has_wild_values else None


def _fences_of_a_sample(points: Survey, statistic: Statistic) -> Pair:
    values = draw_sample(points, statistic, None).values
    return _fences(values, _USUAL) if len(values) else (0, 0)


def _fences(values: Array, usual: Pair) -> Pair:
    # Values that were seen, and inner ones, so that a small sample has wild ones too.
    low = np.quantile(values, usual[0], method="higher")
    high = np.quantile(values, usual[1], method="lower")
    return float(low - (high - low)), float(high + (high - low))


def _finite_C(result: Result) -> Array:
    """The column of C as floats, with NaN in place of what is masked or infinite."""
    column: Any = result.points.points.columns["C"]
    C = (
        column.map_blocks(as_floats, dtype=float)
        if is_lazy(column)
        else as_floats(column)
    )
    return np.where(np.isfinite(C), C, np.nan)


def _blurred_with(C: Array, plan: Plan, result: Result) -> Array:
    """The (u, v) values that the same points would give with another C."""
    points = result.points.points
    points = replace(points, columns={**points.columns, "C": C})
    survey = make_survey(points, result.points.extent)
    cells = carry_out(plan, result.request, result.frame, survey).blurred
    return np.asarray(cells.on(result.blurred.window).values[0])
