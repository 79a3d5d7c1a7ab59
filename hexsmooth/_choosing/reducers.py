"""Try the user's function on a few lists, to see whether to average its results."""

import warnings
from collections.abc import Callable

import numpy as np

from .._common import Array

ADDS_UP, GIVES_CODES = "add up like a sum", "are codes of classes"
_MOST_CODES = 60  # whole numbers, which may stand for classes
_SIZES = 2, 3, 7, 20, 50  # of the lists, as hexagons have


def why_not_average(reducer: Callable[[list[float]], float], C: Array) -> str:
    """Say what the results do that an average would spoil; nothing if there is none."""
    if not len(C):
        return ""
    levels = np.unique(C)
    lists = [C[:: max(len(C) // size, 1)][:size] for size in _SIZES]
    lists.append(levels[[0, -1]])  # between which a percentile would interpolate
    lists += list(np.column_stack([levels[:-1], levels[1:]])[:: len(levels) // 8 + 1])
    once = np.array([_result(reducer, values) for values in lists])
    twice = np.array([_result(reducer, np.tile(values, 2)) for values in lists])
    known = np.isfinite(once) & np.isfinite(twice)
    once, twice = once[known], twice[known]
    if once.any() and np.allclose(twice, 2 * once, atol=0):
        return ADDS_UP
    are_codes = 1 < len(levels) <= _MOST_CODES and not (levels % 1).any()
    return (
        GIVES_CODES if are_codes and len(once) and np.isin(once, levels).all() else ""
    )


def _result(reducer: Callable[[list[float]], float], values: Array) -> float:
    """NaN if it fails; if it does so on a real hexagon, the user will hear of it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return float(np.asarray(reducer(values.tolist())).item())
    except Exception:  # a function may fail in any way
        return np.nan
