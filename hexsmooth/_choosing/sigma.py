"""Turn the rules for sigma into numbers."""

from dataclasses import replace

import numpy as np

from .._common import Array, pair
from .._counting.count import count_cells, unasked
from .._counting.survey import Survey
from .._input.request import Request, Widths
from .._lattice.grid import HexGrid, steps
from .._lattice.periods import Periods
from .._plan import Blur, Plan
from .cleaning import cut_periods
from .crossval import cross_validate
from .frame import Frame, Mode
from .scott import of_points, scott, variances
from .view import FEWEST_IN_VIEW, sample_in_view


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
