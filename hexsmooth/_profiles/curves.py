"""Quantiles and the mean of y at each x, by local lines under a Gaussian in x.

A robust local line takes the slope out, and the quantiles are those of what is left,
weighted by the same Gaussian. Its width is chosen by cross-validation.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._common import Array, Pair
from .rows import Rows

_KNOTS = 100  # at even steps in x, and as many again at even steps in rank
_LEVELS = 128  # of the residuals
_WIDTHS = 0.55 ** np.arange(8)  # of the range of x; narrower ones give scribbles
_FOLDS, _JUDGED = 2, 12_000  # of cross-validation, and the most rows that it takes
_SLOWER = 1.5  # times the line's width, for the spread round it, which is noisier
_LOCAL, _ADAPTING = 0.1, 0.6  # of the points, whose range sets a width to this power
_CAUTION = 0.5  # standard errors by which a narrower width must predict better
_FEWEST = 25  # points, which the Gaussian is widened to take in
_CORES = 3, 1.5, 0.75, 0.3  # usual residuals, within which each round weighs rows alike
_QUARTILES = np.array([0.25, 0.5, 0.75])  # which choose the width for every quantile
_BEYOND = 2.5  # points nearby that must lie beyond a quantile
_OUTERMOST = 3  # points at each end, which alone carry no curve
_GAP = 0.05, 10  # a gap is wider than this part of the range, and so many usual steps


@dataclass(frozen=True)
class Curve:
    """Places and values, with NaN where the curve breaks."""

    x: Array
    y: Array
    width: float  # the Gaussian's standard deviation, where points are many


@dataclass(frozen=True)
class _Knots:
    """Narrow columns of rows, at whose centroids the curves are worked out."""

    x: Array
    column: Array  # of each row
    count: Array  # effective
    apart: Array  # (knot, knot): from the first to the second
    period: float | None
    reach: Array  # the least width that takes in enough points
    stretch: Array  # the factor on the width, which is above 1 where points are sparse

    def at(self, x: Array, values: Array) -> Array:
        return np.asarray(np.interp(x, self.x, values, period=self.period))


Fit = Callable[[Rows, _Knots, Array], Array]  # from a kernel to (curve, knot) values


def quantile_curves(
    rows: Rows, shares: Array, period: Pair | None, adjust: float
) -> list[Curve]:
    """Give a curve for each share. They do not cross."""
    fit = partial(_quantiles, _QUARTILES)
    width = adjust * _choose_width(rows, period, fit, _pinball)
    knots = _lay_knots(rows, period)
    values = _quantiles(shares, rows, knots, _kernel(knots, width))
    tails = np.minimum(shares, 1 - shares)
    return list(map(partial(_supported, knots, width, period), values, tails))


def mean_curve(rows: Rows, period: Pair | None, adjust: float, *, log: bool) -> Curve:
    """Give the mean of y; with ``log``, y and the result are in decades."""
    fit, loss = (_log_of_mean, _gamma_deviance) if log else (_mean, np.square)
    width = adjust * _choose_width(rows, period, fit, loss)
    knots = _lay_knots(rows, period)
    (values,) = fit(rows, knots, _kernel(knots, width))
    return _supported(knots, width, period, values, tail=0.5)


def _lay_knots(rows: Rows, period: Pair | None) -> _Knots:
    steps, below = np.arange(1, _KNOTS) / _KNOTS, rows.weight.cumsum()
    by_rank = rows.x[below.searchsorted(steps * below[-1])]
    edges = np.union1d(rows.x.min() + steps * np.ptp(rows.x), by_rank)
    column = edges.searchsorted(rows.x)
    column = (np.cumsum(np.bincount(column) > 0) - 1)[column]  # without empty ones
    weight = np.bincount(column, rows.weight)
    x = np.bincount(column, rows.weight * (rows.x - rows.x[0])) / weight + rows.x[0]
    count = weight**2 / np.bincount(column, rows.square)
    apart, length = x - x[:, None], period and period[1] - period[0]
    if length:
        apart = (apart + length / 2) % length - length / 2
    reach = _reach(apart, count, _FEWEST)
    # As for Abramson's rule, but more gently, and the same for a typical point.
    sparseness = np.log(
        _reach(apart, count, _LOCAL * count.sum()) + (np.ptp(x) or 1) / _KNOTS
    )
    stretch = np.exp(_ADAPTING * (sparseness - np.average(sparseness, weights=count)))
    return _Knots(x, column, count, apart, length, reach, stretch)


def _reach(apart: Array, count: Array, wanted: float) -> Array:
    """The distance from each knot within which there are so many points."""
    nearest = np.abs(apart).argsort(axis=1)
    too_few = (count[nearest].cumsum(axis=1) < wanted)[:, :-1].sum(axis=1)
    knot = np.arange(len(count))
    reach = np.abs(apart[knot, nearest[knot, too_few]])
    return np.convolve(np.pad(reach, 2, "edge"), np.full(5, 0.2), "valid")


def _kernel(knots: _Knots, width: float) -> Array:
    """The (knot, knot) Gaussian, which is wider where the points are sparse."""
    widths = np.maximum(width * knots.stretch, knots.reach)
    return np.asarray(np.exp(-0.5 * (knots.apart / widths[:, None]) ** 2))


def _local_line(knots: _Knots, kernel: Array, weights: Array) -> Array:
    """The (knot, knot) matrix that turns weighted sums into a local line's values."""
    total = kernel @ weights
    center = (kernel * knots.apart) @ weights / total
    gaps = knots.apart - center[:, None]
    scatter = (kernel * gaps**2) @ weights
    slope = np.divide(center, scatter, out=0 * center, where=scatter > 0)
    return np.asarray(kernel * (1 / total[:, None] - slope[:, None] * gaps))


def _line_through(rows: Rows, knots: _Knots, kernel: Array, weights: Array) -> Array:
    line = _local_line(knots, kernel, np.bincount(knots.column, weights))
    return np.asarray(line @ np.bincount(knots.column, weights * rows.y))


def _mean(rows: Rows, knots: _Knots, kernel: Array) -> Array:
    line = _line_through(rows, knots, kernel, rows.weight)
    return line.clip(rows.y.min(), rows.y.max())[None]


def _log_of_mean(rows: Rows, knots: _Knots, kernel: Array) -> Array:
    """A line through log y, times the local mean of y over it (Duan's smearing)."""
    (line,) = _mean(rows, knots, kernel)
    factors = replace(rows, y=10 ** (rows.y - knots.at(rows.x, line)))
    return np.asarray(line + np.log10(_positive_line(factors, knots, kernel)))[None]


def _positive_line(rows: Rows, knots: _Knots, kernel: Array) -> Array:
    """A local line that stays within a factor of 2 of the local mean."""
    top, bottom = (
        np.bincount(knots.column, a) for a in (rows.y * rows.weight, rows.weight)
    )
    level = (kernel @ top) / (kernel @ bottom)
    return _line_through(rows, knots, kernel, rows.weight).clip(level / 2, 2 * level)


def _quantiles(shares: Array, rows: Rows, knots: _Knots, kernel: Array) -> Array:
    middle = _robust_line(rows, knots, kernel)
    residual = rows.y - knots.at(rows.x, middle)
    kernel = kernel ** (1 / _SLOWER**2)
    scale = _local_scale(rows, knots, kernel, residual)
    residual /= knots.at(rows.x, scale)
    ranks = np.sin(np.linspace(0, np.pi / 2, _LEVELS + 1)) ** 2  # finer in the tails
    edges = np.quantile(residual, ranks)
    level = edges[1:-1].searchsorted(residual, "right")
    table = np.bincount(
        knots.column * _LEVELS + level, rows.weight, len(knots.x) * _LEVELS
    ).reshape(-1, _LEVELS)
    below = (kernel @ table).cumsum(axis=1)
    below = np.pad(below / below[:, -1:], ((0, 0), (1, 0)))
    values = np.transpose([np.interp(shares, row, edges) for row in below])
    return np.asarray((middle + scale * values).clip(rows.y.min(), rows.y.max()))


def _local_scale(rows: Rows, knots: _Knots, kernel: Array, residual: Array) -> Array:
    """How widely the residuals spread at each knot, so that a fan keeps its slope."""
    roots = replace(rows, y=np.sqrt(np.abs(residual)))  # which no outlier rules
    line = _positive_line(roots, knots, kernel)
    return np.asarray(np.maximum(line, 1e-3 * line.max() or 1) ** 2)


def _robust_line(rows: Rows, knots: _Knots, kernel: Array) -> Array:
    """A local line near the median, by reweighted least squares.

    The first rounds are mild, or the line would cling to the flat one it starts from.
    """
    middle = np.full(len(knots.x), np.median(rows.y))
    for core in _CORES:
        miss = np.abs(rows.y - knots.at(rows.x, middle))
        usual = np.median(miss) or miss.mean() or 1.0
        weights = rows.weight * usual / np.maximum(miss, core * usual)
        middle = _line_through(rows, knots, kernel, weights)
    return middle


def _pinball(miss: Array) -> Array:
    return np.asarray(miss * (_QUARTILES[:, None] - (miss < 0)))


def _gamma_deviance(miss: Array) -> Array:
    """A loss for misses in decades, which is least for the mean of y itself."""
    return np.asarray(10**miss - np.log(10) * miss - 1)


def _single_points(rows: Rows, rng: np.random.Generator) -> Rows:
    """Draw some of the points that the rows stand for, but none of them twice.

    A point that was in two folds would predict itself, and favour a narrow width.
    """
    counts = np.rint(rows.weight**2 / rows.square).astype(int).cumsum()
    drawn = rng.choice(counts[-1], min(counts[-1], _JUDGED), replace=False)
    rows = rows.take(counts.searchsorted(np.sort(drawn), "right"))
    weight = rows.square / rows.weight
    return replace(rows, weight=weight, square=weight**2)


def _choose_width(
    rows: Rows, period: Pair | None, fit: Fit, loss: Callable[[Array], Array]
) -> float:
    """The width that predicts left-out rows best, scaled to the number of all rows."""
    rng, span, size = np.random.default_rng(0), np.ptp(rows.x), rows.effective_size
    rows = _single_points(rows, rng)
    fold = rng.permutation(len(rows.x)) % _FOLDS
    losses = np.zeros((len(_WIDTHS), len(rows.x)))
    for n in range(_FOLDS):
        known, left_out = rows.take(fold != n), rows.take(fold == n)
        knots = _lay_knots(known, period)
        for own, width in zip(losses, span * _WIDTHS, strict=True):
            values = fit(known, knots, _kernel(knots, width))
            predicted = np.array([knots.at(left_out.x, each) for each in values])
            own[fold == n] = loss(left_out.y - predicted).sum(axis=0) * left_out.weight
    excess = losses - losses[losses.sum(axis=1).argmin()]
    is_as_good = excess.sum(axis=1) <= _CAUTION * np.sqrt((excess**2).sum(axis=1))
    more_points = size / (rows.effective_size * (1 - 1 / _FOLDS))
    return float(span * _WIDTHS[is_as_good.argmax()] * more_points**-0.2)


def _supported(
    knots: _Knots, width: float, period: Pair | None, values: Array, tail: float
) -> Curve:
    """Leave out the knots with too few points, break over gaps, and close a period."""
    x, steps, span = knots.x, np.diff(knots.x), np.ptp(knots.x)
    widest = max(_GAP[0] * span, _GAP[1] * np.median(steps))
    reach = max(width, _GAP[0] * span)
    nearby = np.exp(-0.5 * (knots.apart / reach) ** 2) @ knots.count
    is_kept = nearby * tail >= _BEYOND
    is_round = period and x[0] + (period[1] - period[0]) - x[-1] <= widest
    breaks = np.flatnonzero(steps > widest) + 1
    for piece in np.split(np.arange(len(x)), breaks):
        count = knots.count[piece]
        if piece[0] or not is_round:
            is_kept[piece] &= count.cumsum() >= _OUTERMOST
        if piece[-1] < len(x) - 1 or not is_round:
            is_kept[piece] &= count[::-1].cumsum()[::-1] >= _OUTERMOST
    values = np.where(is_kept, values, np.nan)
    seam = knots.at(np.array(period or ()), values)
    x = np.insert(x, breaks, x[breaks] - steps[breaks - 1] / 2)
    values = np.insert(values, breaks, np.nan)
    if period and is_round:
        x, values = np.r_[period[0], x, period[1]], np.r_[seam[0], values, seam[1]]
    known = np.flatnonzero(np.isfinite(values))
    drawn = slice(known[0], known[-1] + 1) if len(known) else slice(0)
    return Curve(x[drawn], values[drawn], width)
