"""Put the rows of two groups on their lattice, as the arrays that the test takes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._choosing.frame import Frame
from .._common import Array
from .._input.request import Statistic
from .._lattice.grid import from_scaled, locate, steps
from .._plan import Blur, Plan
from . import shuffled_sums
from .contrasts import Densities, Means, Rows
from .reading import Pairing
from .smoothing import Smoother, Trend
from .weaknesses import warn_of_unequal_spreads
from .widths import doublings, untuned_blur, widths_for_means

_REGION = 0.1  # of the view: the sigma within which the noise of C is taken as alike
_NONE_IN_VIEW = "no point lies in view; widen the extent, or the axes' limits"


@dataclass(frozen=True)
class Problem:
    """What is to be tested."""

    rows: Rows
    contrast: Densities | Means
    shuffled_sums: Iterator[Array]  # of the first group, which can be read once
    blurs: list[Blur]  # at which to test, the narrowest first


def set_up_densities(pairing: Pairing, frame: Frame, plan: Plan) -> Problem:
    """Set up a comparison of where the points lie."""
    design, blurs = pairing.design, doublings(plan.blur, pairing, plan)
    if design.kind == "rows" and not design.is_exhaustive:
        rows = _count(pairing, plan)
        contrast = Densities(rows, np.array(design.sizes))
        return Problem(rows, contrast, shuffled_sums.by_counts(design, rows), blurs)
    rows, in_view, _ = _locate(pairing, plan)
    contrast = Densities(rows, np.bincount(~design.row_in_first, design.weights))
    unit = design.unit_of_rows[in_view]
    sums = shuffled_sums.by_labels(design, unit, rows, contrast.amounts)
    return Problem(rows, contrast, sums, blurs)


def set_up_means(pairing: Pairing, frame: Frame, plan: Plan) -> Problem:
    """Set up a comparison of the local means of C."""
    design, C = pairing.design, pairing.call.whole.points.columns["C"]
    grid, shape = plan.layout.grid, plan.layout.core.shape
    rows, in_view, places = _locate(pairing, plan)
    for_density = untuned_blur(pairing, frame, Statistic())
    # C may change over shorter distances than the density does, as at a border.
    for_C = untuned_blur(pairing, frame, plan.statistic)
    finest = np.minimum(for_density.sigma, for_C.sigma) / steps(grid)
    trend = Trend(places / shape, rows.weights, _wraps(pairing), finest / shape)
    sigma = np.maximum(for_density.sigma, steps(grid))
    fit = smoother(pairing, plan, sigma, for_density.rho)
    wide = smoother(pairing, plan, _REGION * np.multiply(shape, steps(grid)), 0)
    contrast = Means(rows, C[in_view], fit, trend, wide)
    warn_of_unequal_spreads(C, contrast, rows)
    unit = design.unit_of_rows[in_view]
    sums = shuffled_sums.by_labels(design, unit, rows, contrast.amounts)
    return Problem(rows, contrast, sums, widths_for_means(pairing, plan, for_density))


def smoother(pairing: Pairing, plan: Plan, sigma: Array, rho: float) -> Smoother:
    """A Gaussian on the window of a plan, whose sigmas are in scaled data units."""
    shape, in_steps = np.array(plan.layout.core.shape), sigma / steps(plan.layout.grid)
    return Smoother(shape, _wraps(pairing), in_steps, rho)


def _wraps(pairing: Pairing) -> Array:
    return np.array([bool(axis.period) for axis in pairing.call.request.axes])


def _count(pairing: Pairing, plan: Plan) -> Rows:
    """One row for each group in each cell, whose weight is the number of its points."""
    shape = plan.layout.core.shape
    counts = np.zeros((shape[0] * shape[1], 2))
    for block in pairing.call.whole.points.blocks():
        cell, in_view = _cells_of(block["x"], block["y"], pairing, plan)
        group = block["by"][in_view].astype(np.intp)
        counts += np.bincount(2 * cell + group, minlength=counts.size).reshape(-1, 2)
    held = np.flatnonzero(counts.any(axis=1))
    if not len(held):
        raise ValueError(_NONE_IN_VIEW)
    return Rows(
        cell=np.arange(len(held)).repeat(2),
        places=np.transpose(np.unravel_index(held, shape)),
        weights=counts[held].ravel(),
        in_first=np.tile([True, False], len(held)),
    )


def _locate(pairing: Pairing, plan: Plan) -> tuple[Rows, Array, Array]:
    """The rows in view, which those are, and their steps from the window's corner."""
    design, blocks = pairing.design, list(pairing.call.whole.points.blocks())
    x, y = (np.concatenate([block[name] for block in blocks]) for name in "xy")
    flat, in_view = _cells_of(x, y, pairing, plan)
    if not in_view.any():
        raise ValueError(_NONE_IN_VIEW)
    held, cell = np.unique(flat, return_inverse=True)
    places = np.transpose(np.unravel_index(held, plan.layout.core.shape))
    rows = Rows(cell, places, design.weights[in_view], design.row_in_first[in_view])
    in_steps = np.transpose(from_scaled(plan.layout.grid, x[in_view], y[in_view]))
    return rows, in_view, in_steps - plan.layout.core.ends[:, 0]


def _cells_of(x: Array, y: Array, pairing: Pairing, plan: Plan) -> tuple[Array, Array]:
    """The flat index of the cell of each point in view, and which points those are."""
    grid, window = plan.layout.grid, plan.layout.core
    low, high = window.grow(3, 3).box(grid)  # beyond which an outlier might overflow
    x, y = x.clip(low[0], high[0]), y.clip(low[1], high[1])
    u, v = pairing.call.whole.periods(grid).fold(*locate(grid, x, y))
    in_view = window.holds(u, v)
    flat = (u - window.u0) * window.shape[1] + v - window.v0
    return flat[in_view].astype(np.intp), in_view
