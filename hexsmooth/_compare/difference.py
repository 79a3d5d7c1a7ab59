"""Test two groups on the lattice of their panels, and give hex DataArrays."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from .._arrays.ratio import comparison_array, name_of_ratio
from .._choosing.frame import Frame
from .._choosing.make_plan import choose
from .._common import Array, pair, warn
from .._counting.outliers import count_outside
from .._input.labels import Labels
from .._input.request import Statistic
from .._lattice.bounds import shares
from .._lattice.cells import Cells
from .._lattice.grid import from_scaled, locate, steps
from .._plan import Blur, Plan
from .contrasts import Densities, Means, Rows
from .design import is_beyond_chance
from .permutation import Outcome, permutation_test
from .reading import Pairing
from .smoothing import Smoother, Trend

_MOST_WIDTHS = 5
_WIDEST = 1 / 8  # of the view; a wider blur would no longer say where a difference is
_COVERED = 0.5  # of the hexagons that a wider blur has an estimate for
_UNEQUAL = 2  # times the spread of C; 5 times gave a third of false alarms
_FEWEST = 10  # rows that say anything of a spread
_MOST_CELLS = 100_000  # each takes up to 16 kB, for its thousand shuffles


@dataclass(frozen=True)
class Difference:
    """What was found, at a narrow blur that gives the least p."""

    estimate: xr.DataArray
    p_values: xr.DataArray
    p_value: float
    confidence: float
    blur: Blur
    widths: int  # that were tried
    outside: int  # points, which count only towards the size of their group


def find_difference(pairing: Pairing, frame: Frame, confidence: float) -> Difference:
    """Choose the widths, shuffle, and label what was found."""
    call, design = pairing.call, pairing.design
    plan = choose(call.request, frame, call.whole)
    grid, window = plan.layout.grid, plan.layout.core
    if window.mask.sum() > _MOST_CELLS:
        raise ValueError(
            f"this needs {window.mask.sum():,} hexagons, and compare tests at most "
            f"{_MOST_CELLS:,}; use a smaller gridsize, or an extent"
        )
    rows, in_view, places = _locate(pairing, plan)
    wraps = np.array([bool(axis.period) for axis in call.request.axes])

    def smoother(sigma: Array, rho: float) -> Smoother:
        return Smoother(np.array(window.shape), wraps, sigma / steps(grid), rho)

    contrast: Densities | Means
    if plan.statistic.kind == "mean":
        for_density = _untuned(pairing, frame, Statistic())
        first, sigma = _first_for_means(pairing, plan, for_density), for_density.sigma
        # C may change over shorter distances than the density does, as at a border.
        finest = np.minimum(sigma, _untuned(pairing, frame, plan.statistic).sigma)
        span = np.multiply(window.shape, steps(grid))
        trend = Trend(places / window.shape, rows.weights, wraps, finest / span)
        fit = smoother(np.maximum(sigma, steps(grid)), for_density.rho)
        contrast = Means(rows, call.whole.points.columns["C"][in_view], fit, trend)
        _warn_of_unequal_spreads(call.whole.points.columns["C"], contrast, rows)
    else:
        totals = np.bincount(~design.in_first[design.unit], design.weights)
        first, contrast = plan.blur, Densities(rows, totals)
    blurs = _doublings(first, pairing, plan)
    inside = window.mask
    if plan.blur.bounds is not None:
        inside = inside & (shares(grid, window, plan.blur.bounds) > 0)
    outcomes = permutation_test(
        design,
        design.unit[in_view],
        rows,
        contrast,
        [smoother(blur.widths(grid), blur.rho) for blur in blurs],
        np.argwhere(inside),
    )

    best = _width_to_show(outcomes)
    outcome, blur = outcomes[best], blurs[best]
    is_shown = outcome.is_enough | is_beyond_chance(outcome.p_values, confidence)
    if not is_shown.any():
        warn("no hexagon has enough points of both groups nearby, so none is compared")
    sign = 1 if call.order == call.found else -1
    estimate = np.where(is_shown, sign * outcome.estimate, np.nan)
    arrays = (
        _as_array(values, outcome.places, labels, plan)
        for values, labels in zip(
            (estimate, outcome.p_values), _labels(pairing, plan, blur), strict=True
        )
    )
    extent = plan.layout.extent
    outside = 0 if extent is None else count_outside(call.whole, extent)
    return Difference(
        *pair(arrays), outcome.p_value, confidence, blur, len(blurs), outside
    )


def _width_to_show(outcomes: list[Outcome]) -> int:
    """Of those with the least p, the narrowest that leaves a map and not specks."""
    least = min(outcome.p_value for outcome in outcomes)
    tied = [n for n, outcome in enumerate(outcomes) if outcome.p_value == least]
    areas = {n: outcomes[n].is_enough.sum() for n in tied}
    return next(n for n in tied if areas[n] >= _COVERED * max(areas.values()))


def _locate(pairing: Pairing, plan: Plan) -> tuple[Rows, Array, Array]:
    """The rows in view, which those are, and their steps from the window's corner."""
    grid, window, design = plan.layout.grid, plan.layout.core, pairing.design
    blocks = list(pairing.call.whole.points.blocks())
    box = window.grow(3, 3).box(grid)  # beyond which an outlier might overflow
    x, y = (
        np.concatenate([block[name] for block in blocks]).clip(*ends)
        for name, ends in zip("xy", box.T, strict=True)
    )
    u, v = pairing.call.whole.periods(grid).fold(*locate(grid, x, y))
    in_view = window.holds(u, v)
    if not in_view.any():
        raise ValueError("no point lies in view; widen the extent, or the axes' limits")
    flat = ((u - window.u0) * window.shape[1] + v - window.v0)[in_view].astype(np.intp)
    held, cell = np.unique(flat, return_inverse=True)
    cells = np.transpose(np.unravel_index(held, window.shape))
    rows = Rows(
        cell, cells, design.weights[in_view], design.in_first[design.unit][in_view]
    )
    places = np.transpose(from_scaled(grid, x[in_view], y[in_view])) - window.ends[:, 0]
    return rows, in_view, places


def _untuned(pairing: Pairing, frame: Frame, statistic: Statistic) -> Blur:
    """The blur that would be chosen for a statistic if nothing had been said of it."""
    request, points = pairing.call.request, replace(pairing.call.whole, kept={})
    unset = replace(
        request.blur, sigma=(None, None), rho=None, in_sides=False, adjust=1
    )
    return choose(replace(request, statistic=statistic, blur=unset), frame, points).blur


def _first_for_means(pairing: Pairing, plan: Plan, for_density: Blur) -> Blur:
    """The blur that suits C itself would be very wide where C has no pattern."""
    asked = pairing.call.request.blur
    if asked.sigma != (None, None):
        return plan.blur
    sigma = pair(asked.adjust * width for width in for_density.sigma)
    rho = for_density.rho if asked.rho is None else asked.rho
    return replace(for_density, sigma=sigma, rho=rho)


def _warn_of_unequal_spreads(C: Array, means: Means, rows: Rows) -> None:
    """The spread of a rate follows from its mean, so it is no other difference."""
    each = means.residuals[rows.in_first], means.residuals[~rows.in_first]
    if np.isin(C, (C.min(), C.max())).all() or min(map(len, each)) < _FEWEST:
        return
    narrow, wide = sorted(map(np.std, each))
    if wide > _UNEQUAL * narrow:
        warn(
            f"C varies over {_UNEQUAL} times as much in one group as in the other, "
            "which alone can give outlines; look for outliers, or compare its logarithm"
        )


def _doublings(first: Blur, pairing: Pairing, plan: Plan) -> list[Blur]:
    """Double the sigmas that were left out, for as long as they fit into the view."""
    grid, blurs = plan.layout.grid, [first]
    is_ours = np.array([width is None for width in pairing.call.request.blur.sigma])
    span = np.multiply(plan.layout.core.shape, steps(grid))
    while len(blurs) < _MOST_WIDTHS and (is_ours & (first.widths(grid) > 0)).any():
        sigma = np.multiply(blurs[-1].sigma, 1 + is_ours)
        wider = replace(first, sigma=pair(sigma.tolist()))
        if (wider.widths(grid) / span)[is_ours].min() > _WIDEST and len(blurs) > 1:
            break
        blurs.append(wider)
    return blurs


def _labels(pairing: Pairing, plan: Plan, blur: Blur) -> tuple[Labels, Labels]:
    """Name the estimate, and its p-values."""
    call, layout = pairing.call, plan.layout
    own, (one, other) = call.request.labels, map(call.written, call.order)
    view = layout.core.box(layout.grid) if layout.extent is None else layout.extent
    sigma_x, sigma_y = blur.widths(layout.grid).tolist()
    shared: dict[Hashable, object] = {"sigma_x": sigma_x, "sigma_y": sigma_y}
    shared |= {"rho": blur.rho, "extent": view.T.ravel().tolist()}
    shared["gridsize"] = np.ravel(layout.gridsize).tolist()
    name, words = "log_ratio", name_of_ratio(call.title, one, other)
    if plan.statistic.kind == "mean":
        by = f"{call.title}: " * bool(call.title)
        name, words = "difference", f"{own.attrs['long_name']} ({by}{one} − {other})"
    attrs = own.attrs | shared | {"long_name": words, "center": 0.0}
    of_p = shared | {"long_name": "adjusted p-value"}
    return Labels(own.axes, name, attrs), Labels(own.axes, "p_value", of_p)


def _as_array(values: Array, places: Array, labels: Labels, plan: Plan) -> xr.DataArray:
    grid, window = plan.layout.grid, plan.layout.core
    plane = np.full((1, *window.shape), np.nan)
    plane[0, places[:, 0], places[:, 1]] = values
    cells = Cells(
        grid, window, plane, np.isfinite(plane) * 1.0, bounds=plan.blur.bounds
    )
    return comparison_array(cells, labels)
