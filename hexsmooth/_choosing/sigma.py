"""Turn the rules for sigma into numbers."""

from dataclasses import replace

import numpy as np

from .._common import Array, pair
from .._counting.survey import Survey
from .._input.options import Blur, Rules
from .._lattice.grid import HexGrid, steps, unscaled
from .._lattice.periods import Periods
from .crossval import cross_validate
from .scott import of_points, scott, variances


def from_points(
    blur: Blur, rules: Rules, grid: HexGrid, survey: Survey, mass: Array | None
) -> Blur:
    """Settle a blur; only "cv" needs ``mass``, which says where the points are."""
    summary = survey.summary
    blur = replace(blur, bounds=blur.bounds_for(summary.box))
    _check_bounds(grid, blur.bounds, summary.box)
    if "scott" in rules:
        blur = _fill(blur, rules, "scott", grid, of_points(summary, survey.points.axes))
    if mass is not None:
        blur = _validated(
            blur, rules, grid, survey.periods(grid), mass, summary.typical_sigma
        )
    return blur


def from_cells(
    blur: Blur, rules: Rules, grid: HexGrid, periods: Periods, mass: Array, size: float
) -> Blur:
    """Settle one blur for all layers, which hold at most ``size`` points."""
    if any(rules) and (mass < 0).any():
        raise ValueError(
            f"these cells go down to {mass.min():g}, and 'scott' and 'cv' need counts; "
            "give sigma_x and sigma_y"
        )
    mass = mass.sum(axis=0)
    if "scott" in rules and mass.any():
        # Whole numbers count themselves, which stays true of a slice of them.
        size = min(np.inf if (mass % 1).any() else mass.sum(), size)
        if size == np.inf:
            raise ValueError(
                "these cells do not say how many points they hold, which 'scott' "
                "needs; give sigma_x and sigma_y, or 'cv'"
            )
        widths = scott(variances(mass, periods), size) * steps(grid)
        blur = _fill(blur, rules, "scott", grid, widths)
    return (
        _validated(blur, rules, grid, periods, mass, np.ones(2))
        if "cv" in rules
        else blur
    )


def _validated(
    blur: Blur, rules: Rules, grid: HexGrid, periods: Periods, mass: Array, own: Array
) -> Blur:
    widths = zip(rules, blur.widths(grid) * own, strict=True)
    fixed = pair(None if rule == "cv" else width for rule, width in widths)
    return _fill(
        blur, rules, "cv", grid, np.array(cross_validate(mass, grid, periods, fixed))
    )


def _fill(blur: Blur, rules: Rules, rule: str, grid: HexGrid, widths: Array) -> Blur:
    ruled = np.array([own == rule for own in rules])
    sigma = np.where(ruled, widths / blur.unit(grid), blur.sigma).tolist()
    return replace(blur, sigma=pair(sigma), chosen=pair((ruled | blur.chosen).tolist()))


def _check_bounds(grid: HexGrid, bounds: Array | None, box: Array) -> None:
    if bounds is None:
        return
    for axis, side in np.argwhere(
        np.transpose([box[0] < bounds[0], box[1] > bounds[1]])
    ):
        name, scale = "xy"[axis], (grid.xscale, grid.yscale)[axis]
        value, limit = unscaled(np.array([box, bounds])[:, side, axis], scale)
        raise ValueError(
            f"{name} holds {value:.12g}, outside the {name}{('min', 'max')[side]} of "
            f"{limit:.12g} in bounds; leave such points out, or widen bounds"
        )
