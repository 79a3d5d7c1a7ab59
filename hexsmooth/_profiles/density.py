"""The probability density of one column, with a blur and edges of its own."""

import operator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._blur.kernel import KERNEL_RADIUS
from .._choosing import cleaning
from .._choosing.edges import find_edges
from .._choosing.plug_in import FEWEST_POINTS, MOST_POINTS, ROUNDING, standardize
from .._common import Array
from .._counting.sample import Sample, draw_sample
from .._counting.survey import Survey
from .._input.points import Points
from .._input.request import Statistic
from .rows import bin_of, weights_of

_BINS, _PILOT_BINS = 2**14, 2**10  # for the density, and for choosing its width
_BODY = 0.01, 0.99  # the quantiles between which the width is judged
_REACH = 2  # bodies beyond each end of the body, as far as a density is worked out
_FINEST = 1 / 100  # of the body or the view: narrower wiggles cannot be read
_HAIRLINE = 1 / 200  # of the view: a narrower peak would only flatten the other groups
_PILOT = 1.5  # the wider blur that gives the curvature, over ours, for 1,000 points
_ROUNDS = 3  # after which the width hardly moves
_FAINT = 1e-3  # of the peak; below it, dividing by √f would blow up noise
_STEPS = 4  # of a line, in one sigma


@dataclass(frozen=True)
class Column:
    """What a sample says of x or of y. Lengths are in the lattice's units."""

    sample: Sample  # with this column as both its x and its y
    edges: Array  # the lower and the upper, each infinite if there is none
    width: float  # of the blur that suits it


@dataclass(frozen=True)
class Density:
    """A line of probability density, and how it was blurred."""

    x: Array
    y: Array
    width: float
    edges: Array


def study(survey: Survey, axis: int, edges: Array, *, finds_edges: bool) -> Column:
    """Choose a width for x or y, and look for any hard edges beside those given."""
    drawn = draw_sample(survey, Statistic(), None)
    drawn = replace(drawn, places=drawn.places[[axis, axis]]).ordered()
    measure = survey.points.axes[axis]
    sample = cleaning.drop_fill_values(drawn)
    if not (len(sample) and np.ptp(sample.places[0])):
        return Column(sample, edges, 0.0)
    if measure.period:
        uncut = cleaning.cut_periods(sample, (measure, measure))
        return Column(sample, edges, _choose_width(uncut, edges))
    width = _choose_width(sample, edges)
    if finds_edges:
        box = survey.summary.box[:, [axis, axis]]
        found = find_edges(sample, np.array([width, 0]), box, (measure, measure))[:, 0]
        if np.isfinite(found).any():  # a step there has passed for detail
            edges = np.where(np.isfinite(edges), edges, found)
            width = _choose_width(sample, edges)
    return Column(sample, edges, width)


def density_of(
    survey: Survey, axis: int, column: Column, view: Array, adjust: float
) -> Density:
    """Blur all the rows along x or y, at least as far as some limits show."""
    low, high = np.quantile(column.sample.resampled().places[0], _BODY)
    finest = _FINEST * min(np.ptp(view), (high - low) or np.inf)
    width = adjust * max(column.width, finest, _HAIRLINE * np.ptp(view))
    reach = np.array([low, high]) + np.array([-_REACH, _REACH]) * (high - low)
    ends = np.array([min(reach[0], view[0]), max(reach[1], view[1])])
    ends = ends.clip(*survey.summary.box[:, axis])
    ends = (ends + np.array([-1, 1]) * KERNEL_RADIUS * width).clip(*column.edges)
    if period := survey.points.axes[axis].period:
        ends = np.array(period)
    counts = survey.over_chunks(partial(_count, "xy"[axis], ends), operator.add)
    step = np.ptp(ends) / _BINS
    width = max(width, step)
    blurred = _blurred(counts[:-1], width / step, wraps=bool(period)).clip(0)
    count = min(round(_STEPS * np.ptp(ends) / width) + 2, _BINS)
    x = np.linspace(ends[0], ends[1], count)
    y = np.interp(x, ends[0] + step * (np.arange(_BINS) + 0.5), blurred)
    return Density(x, y / (step * counts.sum()), width, column.edges)


def _count(name: str, ends: Array, points: Points) -> Array:
    """The weight in each bin between two ends, and lastly that beyond them."""
    counts = np.zeros(_BINS + 1)
    for block in points.blocks():
        values = block[name]
        bins = bin_of(values, ends, _BINS)
        bins[(values < ends[0]) | (values > ends[1])] = _BINS
        counts += np.bincount(bins, weights_of(block), _BINS + 1)
    return counts


def _blurred(
    counts: Array, sigma: float, *, wraps: bool = False, derivative: int = 0
) -> Array:
    """Blur by so many bins, going round or else reflecting at both ends."""
    cycle = counts if wraps else np.append(counts, counts[::-1])
    k = 2 * np.pi * np.fft.rfftfreq(len(cycle))
    kernel = np.exp(-0.5 * (k * sigma) ** 2) * (1j * k) ** derivative
    return np.fft.irfft(np.fft.rfft(cycle) * kernel)[: len(counts)]


def _choose_width(sample: Sample, edges: Array) -> float:
    """The plug-in rule of `_choosing/plug_in.py`, in one dimension."""
    even_step = cleaning.heaping_step(sample)[0]
    step = max(cleaning.rounding_step(sample)[0], even_step)
    deviation = standardize(sample)[1][0]
    sample = cleaning.flatten_spikes(cleaning.cap_heavy_weights(sample))
    weights = sample.weights / sample.weights.sum()
    values = cleaning.spread_over(np.full(2, step), sample).places[0]
    # Ties that no even rounding explains are copies, as in a Markov chain.
    ties = np.unique(sample.places[0], return_inverse=True)[1]
    independent = weights if even_step else np.bincount(ties, weights)
    fewest = 1 / (weights @ weights) / cleaning.MOST_COPIES
    size = float(max(1 / (independent @ independent), fewest))
    width = deviation * size**-0.2
    low, high = np.quantile(values, _BODY)
    if size >= FEWEST_POINTS and low < high:
        ends = np.array([2 * low - high, 2 * high - low]).clip(*edges)
        counts = np.histogram(values, _PILOT_BINS, tuple(ends), weights=weights)[0]
        unit = np.ptp(ends) / _PILOT_BINS
        width = unit * _plug_in(counts, size, width / unit)
    more_points = min(sample.stride, MOST_POINTS / size)
    return float(max(width * more_points**-0.2, ROUNDING * step))


def _plug_in(shares: Array, size: float, sigma: float) -> float:
    """Improve a sigma in bins, towards the least squared error divided by √f."""
    for _ in range(_ROUNDS):
        pilot = max(sigma * _PILOT * (size / 1000) ** (2 / 35), 1)
        density = _blurred(shares, pilot)
        keep = density > _FAINT * density.max()
        curvature = _blurred(shares, pilot, derivative=2)[keep]
        root = np.sqrt(density[keep])
        noise = root.sum() / (2 * np.sqrt(np.pi) * size)
        best = (noise / (curvature**2 / root).sum()) ** 0.2
        sigma = min(best, 2 * sigma)  # a flat density would get an endless blur
    return sigma
