"""Test two groups on the lattice of their panels, and give hex DataArrays."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .._arrays.ratio import comparison_array, name_of_ratio
from .._choosing.frame import Frame
from .._choosing.make_plan import choose, lay_out
from .._common import Array, pair, warn
from .._counting.outliers import count_outside
from .._input.labels import Labels
from .._lattice.bounds import shares
from .._lattice.cells import Cells
from .._plan import Blur, Plan
from .design import is_beyond_chance
from .permutation import Outcome, permutation_test
from .problem import set_up_densities, set_up_means, smoother
from .reading import Pairing

_OUTLINED = 1 / 3  # of the hexagons that another blur outlines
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
    set_up = set_up_means if plan.statistic.kind == "mean" else set_up_densities
    problem = set_up(pairing, frame, plan)
    blurs = problem.blurs
    inside = window.mask
    if plan.blur.bounds is not None:
        inside = inside & (shares(grid, window, plan.blur.bounds) > 0)
    outcomes = permutation_test(
        design,
        problem.shuffled_sums,
        problem.rows,
        problem.contrast,
        [smoother(pairing, plan, blur.widths(grid), blur.rho) for blur in blurs],
        np.argwhere(inside),
    )

    best = _width_to_show(outcomes, confidence)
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


def check_size(pairing: Pairing, frame: Frame) -> None:
    """Refuse a test that is too large, before any point is counted."""
    call, design = pairing.call, pairing.design
    cells = int(lay_out(call.request, frame, call.whole).core.mask.sum())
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


def _width_to_show(outcomes: list[Outcome], confidence: float) -> int:
    """Of those with the least p, the narrowest that leaves a map and not specks."""
    least = min(outcome.p_value for outcome in outcomes)
    tied = [n for n, outcome in enumerate(outcomes) if outcome.p_value == least]
    outlined = {
        n: is_beyond_chance(outcomes[n].p_values, confidence).sum() for n in tied
    }
    tied = [n for n in tied if outlined[n] >= _OUTLINED * max(outlined.values())]
    areas = {n: outcomes[n].is_enough.sum() for n in tied}
    return next(n for n in tied if areas[n] >= _COVERED * max(areas.values()))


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
