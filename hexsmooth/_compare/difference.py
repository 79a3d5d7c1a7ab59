"""Test two groups on the lattice of their panels, and give hex DataArrays."""

from collections.abc import Hashable
from dataclasses import dataclass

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
from .design import Design, is_beyond_chance
from .permutation import Outcome, permutation_test
from .reading import Pairing
from .smoothing import Smoother, Trend
from .weaknesses import warn_of_unequal_spreads
from .widths import doublings, first_for_means, untuned_blur

_COVERED = 0.5  # of the hexagons that a wider blur has an estimate for
_MOST_CELLS = 100_000
_MOST_VALUES = 250_000_000  # hexagons times shuffles, which take up to 16 bytes each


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
    _check_size(int(window.mask.sum()), design)
    rows, in_view, places = _locate(pairing, plan)
    wraps = np.array([bool(axis.period) for axis in call.request.axes])

    def smoother(sigma: Array, rho: float) -> Smoother:
        return Smoother(np.array(window.shape), wraps, sigma / steps(grid), rho)

    contrast: Densities | Means
    if plan.statistic.kind == "mean":
        for_density = untuned_blur(pairing, frame, Statistic())
        first, sigma = first_for_means(pairing, plan, for_density), for_density.sigma
        # C may change over shorter distances than the density does, as at a border.
        finest = np.minimum(sigma, untuned_blur(pairing, frame, plan.statistic).sigma)
        span = np.multiply(window.shape, steps(grid))
        trend = Trend(places / window.shape, rows.weights, wraps, finest / span)
        fit = smoother(np.maximum(sigma, steps(grid)), for_density.rho)
        contrast = Means(rows, call.whole.points.columns["C"][in_view], fit, trend)
        warn_of_unequal_spreads(call.whole.points.columns["C"], contrast, rows)
    else:
        totals = np.bincount(~design.row_in_first, design.weights)
        first, contrast = plan.blur, Densities(rows, totals)
    blurs = doublings(first, pairing, plan)
    inside = window.mask
    if plan.blur.bounds is not None:
        inside = inside & (shares(grid, window, plan.blur.bounds) > 0)
    outcomes = permutation_test(
        design,
        design.unit_of_rows[in_view],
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


def _check_size(cells: int, design: Design) -> None:
    if cells > _MOST_CELLS:
        raise ValueError(
            f"this needs {cells:,} hexagons, and compare tests at most "
            f"{_MOST_CELLS:,}; use a smaller gridsize, or an extent"
        )
    if cells * design.count > _MOST_VALUES:
        raise ValueError(
            f"n_resamples={design.resamples:g} would need too much memory for "
            f"{cells:,} hexagons; give at most {_MOST_VALUES // cells - 1:,}, or use a "
            "smaller gridsize"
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
    rows = Rows(cell, cells, design.weights[in_view], design.row_in_first[in_view])
    places = np.transpose(from_scaled(grid, x[in_view], y[in_view])) - window.ends[:, 0]
    return rows, in_view, places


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
