"""Turn the rules for sigma, "scott" and "cv", into numbers.

"cv" is least-squares cross-validation on the bins.
The rule is that of Rudemo (1982) and Bowman (1984).
Its score needs only the number of pairs of points at each offset between cells.
Three things keep it from collapsing on rounded or repeated values: pairs within
one cell are not trusted, the search stops at the widest local minimum, and an axis
whose values form a comb is not resolved into its teeth.
"""

import math
from dataclasses import replace

import numpy as np

from .._common import Array, Pair, pair
from .._counting.summary import Summary
from .._counting.survey import Survey
from .._counting.tally import count_cells, unasked
from .._input.columns import Measures
from .._input.request import Request, Widths
from .._lattice import doubled
from .._lattice.grid import HexGrid, steps
from .._lattice.periods import Periods
from .._lattice.window import Window
from .._plan import Blur, Plan
from .cleaning import cut_periods
from .frame import Frame, Mode
from .view import FEWEST_IN_VIEW, sample_in_view

_FLOOR = 0.7  # sides: the centre kernel hardly blurs below this
_CEILING = 1.1  # times Scott's sigma, which is near the most that any density wants
_CAUTION = 1.4  # extra weight on noise, which plain cross-validation often underrates
_RATIO = 1.05  # between one candidate and the next


def settle(plan: Plan, asked: Widths, chosen: Array, points: Survey) -> Plan:
    """Give a plan its sigmas; ``chosen`` is for "scott" and None, in data units."""
    layout = plan.layout
    blur = _filled(plan.blur, asked, chosen, layout.grid)
    if "cv" in asked:  # which works on the counts
        near = unasked(points, layout)
        tally = count_cells(points, layout, plan.statistic, near)
        mass = np.abs(tally.window.move(tally.weight, near)).sum(axis=0)
        periods, own = points.periods(layout.grid), points.summary.typical_sigma
        blur = _validated(blur, asked, layout.grid, periods, mass, own)
    return replace(plan, blur=blur)


def by_scott(request: Request, frame: Frame, points: Survey) -> Array:
    """Scott's sigmas in data units; after a zoom, those of the points in view."""
    return request.blur.adjust * _by_scott(request, frame, points)


def _by_scott(request: Request, frame: Frame, points: Survey) -> Array:
    if frame.mode is Mode.FOLLOWING:
        sample = sample_in_view(request, frame, points)
        if len(sample) >= FEWEST_IN_VIEW:
            places, weights = cut_periods(sample, request.axes).places, sample.weights
            size = weights.sum() ** 2 / (weights @ weights) * sample.stride
            return scott(np.diag(np.cov(places, aweights=weights, ddof=0)), size)
    return of_points(points.summary, request.axes)


def from_cells(
    blur: Blur, asked: Widths, grid: HexGrid, periods: Periods, mass: Array, size: float
) -> Blur:
    """Settle one blur for all layers, which hold at most ``size`` points."""
    if ("scott" in asked or "cv" in asked) and (mass < 0).any():
        raise ValueError(
            f"these cells go down to {mass.min():g}, and 'scott' and 'cv' need counts; "
            "give sigma_x and sigma_y"
        )
    mass, widths = mass.sum(axis=0), np.zeros(2)
    if "scott" in asked and mass.any():
        # Whole numbers count themselves, which stays true of a slice of them.
        size = min(np.inf if (mass % 1).any() else mass.sum(), size)
        if size == np.inf:
            raise ValueError(
                "these cells do not say how many points they hold, which 'scott' "
                "needs; give sigma_x and sigma_y, or 'cv'"
            )
        widths = scott(variances(mass, periods), size) * steps(grid)
    blur = _filled(blur, asked, widths, grid)
    if "cv" in asked:
        blur = _validated(blur, asked, grid, periods, mass, np.ones(2))
    return blur


def _filled(blur: Blur, asked: Widths, chosen: Array, grid: HexGrid) -> Blur:
    """Take the numbers that were given, and the chosen ones for the rest."""
    both = zip(asked, (chosen / blur.unit(grid)).tolist(), strict=True)
    sigma = pair(given if isinstance(given, float) else ours for given, ours in both)
    return replace(blur, sigma=sigma)


def _validated(
    blur: Blur, asked: Widths, grid: HexGrid, periods: Periods, mass: Array, own: Array
) -> Blur:
    widths = zip(asked, blur.widths(grid) * own, strict=True)
    fixed = pair(None if rule == "cv" else width for rule, width in widths)
    found = np.array(cross_validate(mass, grid, periods, fixed))
    others = pair(
        None if r == "cv" else s for r, s in zip(asked, blur.sigma, strict=True)
    )
    return _filled(blur, others, found * blur.adjust, grid)


def scott(variance: Array, size: float) -> Array:
    """Scott's rule (*Multivariate Density Estimation*, 1992) in two dimensions."""
    if size <= 1 + 1e-9:
        return np.zeros(2)
    return np.asarray(np.sqrt(variance * size / (size - 1)) * size ** (-1 / 6))


def of_points(summary: Summary, axes: Measures) -> Array:
    """Scott's sigma on each axis."""
    # Identical values can leave a variance of rounding error.
    scatter = np.where(summary.high > summary.low, summary.scatter, 0)
    variance = scatter / (summary.weight or 1)
    for i, axis in enumerate(axes):
        if axis.period and variance[i]:
            variance[i] = _circular(
                summary.turn[i] / summary.weight, axis.period[1] - axis.period[0]
            )
    sigma = scott(variance, summary.effective_size)
    if not np.isfinite(sigma).all():
        raise ValueError(
            f"x and y range from {summary.low.tolist()} to {summary.high.tolist()}, "
            "too widely for Scott's rule; leave outliers out with extent"
        )
    return sigma


def variances(mass: Array, periods: Periods) -> Array:
    """The variance of a (u, v) array of masses along each axis, in steps squared."""
    result = []
    for profile, period in zip(
        (mass.sum(axis=1), mass.sum(axis=0)), periods.lines, strict=True
    ):
        line, share = np.arange(len(profile)), profile / profile.sum()
        spread = share @ (line - share @ line) ** 2
        if period:
            spread = _circular(
                share @ np.exp(2j * np.pi * line / len(period)), len(period)
            )
        result.append(spread if np.count_nonzero(profile) > 1 else 0.0)
    return np.array(result)


def _circular(mean: complex, period: float) -> float:
    """The variance of a wrapped Gaussian with this mean on the unit circle.

    It is at most that of points spread evenly over the period.
    """
    variance = -2 * math.log(min(max(abs(mean), 1e-9), 1)) / (2 * math.pi) ** 2
    return min(variance, 1 / 12) * period**2


def cross_validate(
    mass: Array,
    grid: HexGrid,
    periods: Periods,
    fixed: tuple[float | None, float | None],
) -> Pair:
    """Choose the sigmas that ``fixed`` leaves as None, in scaled data units."""
    if np.count_nonzero(mass) < 2:
        return fixed[0] or 0.0, fixed[1] or 0.0
    mass = mass / mass.sum()
    pairs, lags = _pairs(mass, periods)
    centre = -lags.u0, -lags.v0
    # What cell (0, 0) has beyond the trend of its neighbours is points meeting
    # themselves and their copies.
    own = pairs[centre] - _trend(pairs, lags, grid.orientation)
    own = max(own, min(mass[mass > 0].min(), pairs[centre]))
    top = _CEILING * scott(variances(mass, periods), max(1 / own, 2))

    candidates = []
    for axis, (given, step) in enumerate(zip(fixed, steps(grid), strict=True)):
        if given is not None or not top[axis]:
            candidates.append(np.array([(given or 0.0) / step]))
            continue
        floor = _FLOOR / doubled.STEPS[grid.orientation][axis]
        floor = max(floor, 0.6 * _comb_spacing(mass.sum(axis=1 - axis)))
        count = int(np.log(max(top[axis] / floor, 1)) / np.log(_RATIO)) + 1
        candidates.append(np.geomspace(max(top[axis], floor), floor, count))

    def overlap(widen: float) -> tuple[Array, Array]:
        """Sum the pairs under each candidate kernel, and give the kernel's peak."""
        gu, gv = (
            np.exp(-0.5 * (line / np.maximum(widen * sigma[:, None], 1e-12)) ** 2)
            for line, sigma in zip(lags.lines, candidates, strict=True)
        )
        peak = 1 / (gu @ lags.mask @ gv.T)
        return gu @ pairs @ gv.T * peak, peak

    (square, square_peak), (fit, peak) = overlap(2**0.5), overlap(1)
    score = square - 2 * (fit - own * peak) + (_CAUTION - 1) * own * square_peak
    i, j = _descend(score)
    return candidates[0][i] * steps(grid)[0], candidates[1][j] * steps(grid)[1]


def _pairs(mass: Array, periods: Periods) -> tuple[Array, Window]:
    """The autocorrelation of the masses, and the window of offsets it lies on."""
    from scipy import fft  # slow to import, and seldom needed

    # Without padding the FFT goes round, as a periodic axis does.
    half = [
        len(period) // 2 or fft.next_fast_len(n + 4, real=True)
        for n, period in zip(mass.shape, periods.lines, strict=True)
    ]
    shape = [2 * n for n in half]
    pairs = fft.fftshift(fft.irfft2(np.abs(fft.rfft2(mass, shape)) ** 2, shape))
    return pairs.clip(0), Window(-half[0], half[0] - 1, -half[1], half[1] - 1)


def _trend(pairs: Array, lags: Window, orientation: str) -> float:
    """Carry the pairs at √3 and at 3 sides on to 0, as a Gaussian would."""
    near = doubled.neighbours(orientation)
    far = near + np.roll(near, 1, axis=0)
    first, second = (
        lags.read(pairs, offsets[:, 0], offsets[:, 1], 0).mean()
        for offsets in (near, far)
    )
    return float(first * np.sqrt(np.clip(first / max(second, 1e-300), 1, 4)))


def _comb_spacing(profile: Array) -> float:
    """The distance between the teeth, if the mass lies in a comb; else 0."""
    edges = np.diff(np.pad(profile > 0, 1).astype(int))
    starts, ends = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    # One value fills at most two lines; in a fine comb, teeth run together.
    teeth = ends - starts <= max(2, len(starts) // 4)
    if len(starts) < 2 or np.add.reduceat(profile, starts)[teeth].sum() < 0.8:
        return 0.0
    return float(np.median(np.diff(starts + ends)) / 2)


def _descend(score: Array) -> tuple[int, int]:
    """Walk downhill from the widest candidates to the first minimum."""
    padded = np.pad(score, 1, constant_values=np.inf)
    i = j = 0
    while (around := padded[i : i + 3, j : j + 3]).min() < score[i, j]:
        di, dj = divmod(int(around.argmin()), 3)
        i, j = i + di - 1, j + dj - 1
    return i, j
