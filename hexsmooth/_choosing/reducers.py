"""Try the user's function on a few lists, to see how its results can be blurred."""

import bisect
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._common import Array
from .._counting.sample import Sample, draw_sample
from .._counting.survey import Survey
from .._input.request import Statistic

ADDS_UP, PICKS_ENDS, GIVES_CODES = (
    "add up like a sum",
    "are maxima or minima",
    "are codes of classes",
)
_MOST_CODES = 250  # whole numbers, which may stand for classes
_STRIPS = 12  # along each axis, which cut the sample into lists as hexagons would
_DOUBLED = 0.05  # the relative error of twice the result, as after rounding
_UNANIMOUS = 0.95  # of the lists: a vote by a threshold may miss a narrow majority
_RANKS = 2001  # values in the list that shows which quantile a function gives
_TRIED = 500  # values of C, on which it must give that quantile too


def with_quantile(statistic: Statistic, survey: Survey) -> Statistic:
    """Give the statistic its share, if the user's function proves to be a quantile."""
    if statistic.name != "other" or statistic.only_cells:
        return statistic
    untried = Statistic(statistic.name, statistic.reducer)
    if (share := survey.cached(_share_of, untried, survey)) is None:
        return statistic
    fewest = survey.cached(_fewest_values, untried)
    return replace(statistic, quantile=share, fewest=fewest)


def _fewest_values(statistic: Statistic) -> int:
    """The least count that a function asks for, as by ``if len(v) >= 30``; or 0."""

    def is_enough(length: int) -> bool:
        return bool(2 <= _result(statistic.reduce, np.linspace(2, 3, length)) <= 3)

    fewest = bisect.bisect_left(range(_RANKS), True, lo=1, key=is_enough)
    return fewest if fewest > 1 else 0


def _share_of(statistic: Statistic, survey: Survey) -> float | None:
    """A quantile has the same rank in any list, however that is skewed or ordered."""
    if (reducer := statistic.reducer) is None:
        return None
    rng, ranks = np.random.default_rng(0), np.linspace(0, 1, _RANKS)
    share = round(_result(reducer, rng.permutation(ranks)), 4)
    if not 0 < share < 1:
        return None
    own = draw_sample(survey, Statistic(), None).values
    lists = np.exp(9 * ranks[::3]), 50 - np.exp(6 * ranks[::4]), own
    for values in (rng.permutation(each)[:_TRIED] for each in lists if len(each)):
        slack = 1 / len(values)  # by which the ways of interpolating differ
        low, high = np.quantile(values, np.clip([share - slack, share + slack], 0, 1))
        result = _result(reducer, values)
        # A function may refuse a short list, as the points of a small table are.
        if not (low <= result <= high or (len(values) < _TRIED and np.isnan(result))):
            return None
    return share


def why_not_average(reducer: Callable[[list[float]], float], sample: Sample) -> str:
    """Say what the results do that an average would spoil; nothing if there is none."""
    tried = [(values, _result(reducer, values)) for values in _lists(sample)]
    tried = [(values, result) for values, result in tried if np.isfinite(result)]
    if not tried:
        return ""
    # The longest lists pass any test of their length that the function makes.
    longest = sorted(tried, key=lambda each: -len(each[0]))[:_STRIPS]
    growth = [_result(reducer, np.tile(v, 2)) / once for v, once in longest if once]
    if growth and np.allclose(np.median(growth), 2, rtol=_DOUBLED):
        return ADDS_UP
    results, levels = np.array([once for _, once in tried]), np.unique(sample.values)
    if len(levels) == 1:
        return ""
    for end in (np.max, np.min):
        if len(levels) > 2 and all(once == end(values) for values, once in tried):
            return PICKS_ENDS
    # One other whole number may stand for a hexagon with too few points.
    others = np.setdiff1d(results, levels)
    are_whole = not (levels % 1).any() and not (others % 1).any()
    if not (are_whole and len(others) <= 1 and len(levels) <= _MOST_CODES):
        return ""
    votes = [_is_commonest(once, values) for values, once in tried if once in levels]
    return GIVES_CODES if votes and np.mean(votes) >= _UNANIMOUS else ""


def _is_commonest(value: float, values: Array) -> bool:
    most = np.unique(values, return_counts=True)[1].max()
    return bool(np.count_nonzero(values == value) == most)


def _lists(sample: Sample) -> list[Array]:
    """The values of C in patches of the plane, and in pairs that differ."""
    shares = np.linspace(0, 1, _STRIPS + 1)[1:-1]
    x, y = (np.quantile(each, shares).searchsorted(each) for each in sample.places)
    patch = x * _STRIPS + y
    levels = np.unique(sample.values)[:_STRIPS]
    pairs = np.column_stack([levels[:-1], levels[1:]])  # for a percentile to split
    return [*(sample.values[patch == n] for n in np.unique(patch)), *pairs]


def _result(reducer: Callable[[list[float]], float], values: Array) -> float:
    """NaN if it fails; if it does so on a real hexagon, the user will hear of it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return float(np.asarray(reducer(values.tolist())).item())
    except Exception:  # a function may fail in any way
        return np.nan
