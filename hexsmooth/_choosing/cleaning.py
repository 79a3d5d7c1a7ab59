"""Make a sample fit to choose from: periods, weights, rounding and fill values."""

from dataclasses import replace

import numpy as np

from .._common import Array, Pair, warn
from .._counting.sample import SIZE, Sample
from .._counting.squares import unspiked
from .._input.columns import Measures, period_ends
from .._input.points import Block
from .._plan import Spike

_SHARERS = 200  # rows: as few as say something of a density's shape
_ROUNDED = 0.7  # distinct values per row, under which a column counts as rounded
CATEGORIES = 5  # distinct values, up to which they are to stay apart
_UNHEAPED = 0.1  # of the rows may have more digits than the rest
_COMMON = 1.5, 1 / 50  # times its neighbours' count and of all rows: a spike has more
_TRIMMED = 0.005  # of C at each end, so that no wild value decides
_CHANCE = 6  # rows per rounding cell and unit area, under which equal rows are copies
MOST_COPIES = 20  # of a row that a Markov chain makes; far more are a pile
_GAP = 3  # times the range of the other values


def cut_periods(sample: Sample, axes: Measures) -> Sample:
    """Cut each period at its widest gap, wherever its ends were put."""
    if not (any(period_ends(axes)) and len(sample)):
        return sample
    places = sample.places.copy()
    for values, period in zip(places, period_ends(axes), strict=True):
        if period:
            length = period[1] - period[0]
            rising = np.sort(values)
            gaps = np.diff(rising, prepend=rising[-1] - length)
            values[:] = (values - rising[gaps.argmax()]) % length
    return replace(sample, places=places).ordered()


def is_histogram(sample: Sample) -> bool:
    """Say whether the rows fill a regular grid, one to a place, and weigh as counts."""
    if not sample.weight_unit:
        return False
    step = rounding_step(sample)
    if not step.all():
        return False
    moves = np.diff(sample.places) / step[:, None]
    up_a_column = moves[1, moves[0] == 0]
    filled = len(up_a_column) and np.median(up_a_column) < 1.5 * sample.stride
    return bool(_are_whole(moves) and filled and up_a_column.all())


def as_repeated_rows(sample: Sample) -> Sample:
    """Give the sample that a histogram's points would give."""
    total = sample.weights.sum() / sample.weight_unit * sample.stride
    size = round(min(total, SIZE))
    return replace(sample.resampled(size), stride=total / size)


def cap_heavy_weights(sample: Sample) -> Sample:
    """Cap the weights, so that a few heavy ones cannot be all that is seen.

    No row is left with over 1 part in `_SHARERS` of the total, or in a small sample,
    with over twice the mean.
    """
    if not len(sample):
        return sample
    capped = np.minimum(sample.weights, weight_cap(sample.weights))
    return replace(sample, weights=capped / capped.max())


def weight_cap(weights: Array) -> float:
    """The largest weight that `cap_heavy_weights` leaves."""
    falling = np.sort(weights)[::-1]
    sharers = max(min(_SHARERS, len(weights) // 2), 1)
    # With the k heaviest capped, the rest make up the other (sharers - k) parts.
    rest = np.cumsum(falling[::-1])[::-1][:sharers]
    caps = rest / (sharers - np.arange(sharers))
    return float(min(caps.min(), falling[0]))


def rounding_step(sample: Sample) -> Array:
    """For each axis, the gap beside a typical point if values are rounded, or 0."""
    return np.array([_step(levels, counts) for levels, counts in sample.levels])


def heaping_step(sample: Sample) -> Array:
    """The rounding step of the common values, which may be coarser than the rest."""
    steps = []
    for levels, counts in sample.levels:
        common = counts >= np.quantile(counts.repeat(counts), _UNHEAPED)
        step = _step(levels[common], counts[common])
        # Uneven ones, as shares of small numbers are, are piles and no rounding.
        steps.append(
            step if step and _are_whole(np.diff(levels[common]) / step) else 0.0
        )
    return np.array(steps)


def _are_whole(steps: Array) -> bool:
    """Values that are spaced evenly, but written with few digits, miss by a little."""
    return bool(np.abs(steps - np.rint(steps)).mean() < 0.1)


def _step(levels: Array, counts: Array) -> float:
    if len(levels) < 2 or len(levels) > _ROUNDED * counts.sum():
        return 0.0
    points = np.minimum(counts[1:], counts[:-1])
    gap = np.quantile(np.diff(levels), 0.5, weights=points, method="inverted_cdf")
    return float(gap / 3 if len(levels) <= CATEGORIES else gap)


def find_spikes(sample: Sample) -> list[Spike]:
    """Find values of x or of y far commoner than their neighbours, as 0 in rain."""
    spikes = []
    for name, (levels, counts) in zip("xy", sample.levels, strict=True):
        beside = np.maximum(np.append(counts[1:], 0), np.append(0, counts[:-1]))
        shares = np.maximum(_COMMON[0] * beside, _COMMON[1] * len(sample)) / counts
        spikes += [
            Spike(name, levels[n], shares[n]) for n in np.flatnonzero(shares < 1)
        ]
    return spikes


def flatten_spikes(sample: Sample) -> Sample:
    """Lower the weights of the rows at each spike to those of its neighbours."""
    block = Block(zip("xy", sample.places, strict=True))
    shares = unspiked(block, find_spikes(sample))
    return replace(sample, weights=sample.weights * shares)


def usual_range(values: Array) -> Pair:
    """The range of C without its wildest values, unless those are all that differ."""
    low, high = np.quantile(values, [_TRIMMED, 1 - _TRIMMED]).tolist()
    return (low, high) if low < high else (values.min(), values.max())


def is_coarse(size: float, step: Array) -> bool:
    """Say whether rounding to ``step`` deviations makes ties among ``size`` points."""
    return bool(size * step[0] * step[1] >= _CHANCE)


def merge_repeated_rows(sample: Sample) -> Sample:
    """Count the copies of a point, as a Markov chain makes them, as one point."""
    first = np.flatnonzero(np.append(True, np.diff(sample.places).any(axis=0)))
    if len(first) == len(sample):
        return sample
    copies = np.diff(np.append(first, len(sample)))
    weights = np.add.reduceat(sample.weights, first) / copies
    # Where most rows are copies, the sample has met nearly all the distinct points.
    stride = sample.stride if len(first) > len(sample) / 2 else 1
    values = np.add.reduceat(sample.values, first) / copies
    return replace(sample.take(first), weights=weights, values=values, stride=stride)


def thin_out_copies(sample: Sample) -> Sample:
    """Keep one of the copies of a row, and of a pile one in `MOST_COPIES`."""
    is_first = np.append(True, np.diff(sample.places).any(axis=0))
    if is_first.all():
        return sample
    deviation = sample.places.std(axis=1)
    step = rounding_step(sample) / np.where(deviation > 0, deviation, 1)
    if heaping_step(sample).any() or is_coarse(len(sample), step):
        return sample  # since rounding explains the ties
    rows = np.arange(len(sample))
    rank = rows - np.maximum.accumulate(rows * is_first)
    return sample.take(rank % MOST_COPIES == 0)


def spread_over(step: Array, sample: Sample) -> Sample:
    """Spread rounded values evenly over their step, the same way each time."""
    # Roberts' R2 sequence fills a square more evenly than random numbers do.
    if not step.any():
        return sample
    noise = np.outer([0.7548776662, 0.5698402910], np.arange(len(sample))) % 1 - 0.5
    return replace(sample, places=sample.places + noise * step[:, None])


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
    """Drop the rows whose x or y is a code for missing data, such as -9999."""
    for axis in (0, 1):
        if found := find_fill_values(sample.places[axis]):
            sample = sample.take(~np.isin(sample.places[axis], found))
    return sample


def warn_of_fill_values(some_of_C: Array) -> None:
    """Warn of codes for missing data in C, which no view can leave out."""
    for value in filter(None, find_fill_values(some_of_C)):  # 0 is most often true
        warn(
            f"C holds {value:.9g} more than once, far from its other values, and it is "
            "counted like them; if it stands for missing data, pass "
            f"C=np.where(C == {value!r}, np.nan, C)"
        )
