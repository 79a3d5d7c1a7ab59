"""Fit the limits of a norm to some values, whoever they belong to."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm

from .._common import Array, Pair
from .._lattice.cells import TAIL


def values_to_span(
    norm: Any, values: Array, nearby: Array, *, from_zero: bool
) -> Array:
    """The values that a scale is to take in; those that are NaN play no part."""
    log, used = isinstance(norm, LogNorm), np.isfinite(values)
    if log:  # the scale starts where a lone point is 2σ away
        used &= values > 0
        used &= nearby >= min(TAIL, nearby[used].max(initial=0))
    span = values[used] if used.any() else np.array([float(log)])
    return np.append(span, 0) if from_zero and not log else span


def fit_limits(norm: Any, span: Array, now: list[Any], free: list[bool]) -> list[Any]:
    """Autoscale the ``free`` limits of a norm to ``span``, and return both limits."""
    norm.autoscale(np.ma.asarray(span))
    for name, limit, is_free in zip(("vmin", "vmax"), now, free, strict=True):
        if not is_free:
            setattr(norm, name, limit)
    low, high = _apart(norm.vmin, norm.vmax, free, log=isinstance(norm, LogNorm))
    if free[0]:
        norm.vmin = low
    if free[1]:
        norm.vmax = high
    return [norm.vmin, norm.vmax]


def _apart(low: float, high: float, free: list[bool], *, log: bool) -> Pair:
    """Move limits that meet or cross apart, so that rounding errors get no colours."""
    if high - low > 1e-9 * max(abs(low), abs(high)):
        return low, high
    at = high if free[0] else low
    if log:
        return at / 10, at * 10
    if at:
        return at - abs(at) / 10, at + abs(at) / 10
    return (0 if free[1] else -1), 1
