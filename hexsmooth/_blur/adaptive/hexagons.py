"""The adaptive blur from points to hexagons."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import scipy  # which loads its parts when they are first used

from ..._common import Array, divide, pair
from ..._counting.survey import Survey
from ..._input.columns import period_ends, with_periods
from ..._input.request import Statistic
from ..._lattice.bounds import shares
from ..._lattice.boxes import padded
from ..._lattice.cells import Cells
from ..._lattice.grid import HexGrid, steps, to_scaled
from ..._lattice.window import MAX_CELLS, Window
from ..._plan import Blur, Plan
from ..edges import shares_inside
from ..integrals import hexagon_rule
from ..kernel import own_share
from .bins import FOLDS, Bins, Counts, count
from .checking import held_to_the_counts
from .estimates import Smoother
from .mixing import stacked

_MARGIN = 6  # sigmas round the view, from which points still count
_PER_SIGMA = 2.2  # bins, across the narrowest way of the blur
_MOST_BINS = 224, 1024  # along an axis: as a rule, and for a finer lattice
_LEAST_WIDTH = 0.55  # bins or rounding steps, which a narrower Gaussian would show


def blur_adaptively(plan: Plan, survey: Survey) -> Cells:
    """Estimate the density of each layer, on a window that holds the core."""
    grid, statistic, blur = plan.layout.grid, plan.statistic, plan.blur
    assert blur.rounding
    # The mixture is found without bw_adjust, or it would only undo that.
    unadjusted = replace(blur, sigma=pair(s / blur.adjust for s in blur.sigma))
    bins = _lay_bins(survey, grid, plan.layout.core, blur)
    work = partial(count, bins, blur.rounding, statistic)
    near = padded(bins.box, np.array(blur.rounding.step))
    counts = survey.fold(work, Counts.merge, plan.layout, near)
    folds = _inside(counts.weight, bins, blur.bounds)
    window = survey.periods(grid).window(Window.covering(grid, *bins.box))
    window.check_size("use a smaller gridsize, or an extent", len(folds))

    covariance = _in_bins(unadjusted, grid, bins)
    usable = np.ones(bins.shape, bool)
    if blur.inside:
        on_map = blur.inside(bins.centres()).reshape(bins.shape)
        usable = on_map if on_map.any() else usable
    smooth = Smoother(covariance, usable, bins.wraps)
    adjusted = None
    if blur.adjust != 1:
        adjusted = Smoother(_in_bins(blur, grid, bins), usable, bins.wraps)
    narrowest = _LEAST_WIDTH * np.max(
        np.maximum(blur.rounding.step / bins.width, 1) / np.sqrt(np.diag(covariance))
    )
    levels = np.zeros((len(folds), *window.shape))
    sizes = counts.points
    if blur.rounding.point_weight:
        sizes = folds.sum(axis=(1, 2, 3)) / blur.rounding.point_weight
    for level, layer, size in zip(levels, folds, sizes, strict=True):
        if layer.any():
            density = _density(layer, size, smooth, min(narrowest, 1), adjusted)
            level[window.mask] = _over_hexagons(
                density, bins, grid, window, blur.bounds
            )
    return _as_cells(
        levels, folds.sum(axis=(1, 2, 3)), counts, grid, window, statistic, blur
    )


def _density(
    folds: Array,
    size: float,
    smooth: Smoother,
    narrowest: float,
    adjusted: Smoother | None,
) -> Array:
    """Each bin's share of one layer. A spike is no density, and gets one Gaussian."""
    folds, final = folds / folds.sum(), adjusted or smooth
    usual, spikes = folds[:FOLDS], folds[FOLDS:].astype(np.float32)
    density = final(spikes, 1)[0]
    if usual.any():
        density = density + usual.sum() * stacked(usual, smooth, narrowest, adjusted)
    return held_to_the_counts(density, folds.sum(axis=0), size, final)


def _lay_bins(survey: Survey, grid: HexGrid, core: Window, blur: Blur) -> Bins:
    """Cover the points nearby of the core, up to any bounds."""
    axes = survey.points.axes
    sigma = np.maximum(blur.widths(grid), np.divide(steps(grid), 8))
    box = core.grow(1, 1).box(grid)
    if survey.summary.size:
        box = survey.summary.box.clip(*box)
    box = padded(box, _MARGIN * sigma)
    if (
        blur.bounds is not None
        and np.ptp(inside := box.clip(*blur.bounds), axis=0).all()
    ):
        box = inside
    box = with_periods(box, axes)
    wanted = np.ceil(
        (box[1] - box[0]) / (sigma * math.sqrt(1 - blur.rho**2)) * _PER_SIGMA
    )
    shape = np.minimum(wanted, np.clip(max(core.shape), *_MOST_BINS)).astype(int)
    if (size := survey.points.layers * FOLDS * int(shape.prod())) > MAX_CELLS:
        raise ValueError(
            f"adaptive=True needs {size:,} bins for {survey.points.layers:,} groups, "
            f"and the limit is {MAX_CELLS:,}; use fewer groups"
        )
    return Bins(box, pair(shape.tolist()), pair(map(bool, period_ends(axes))))


def _inside(weight: Array, bins: Bins, bounds: Array | None) -> Array:
    """Take off the rim; what rounding has spread past a bound goes back in."""
    weight = weight.copy()
    for side, axis in np.argwhere(bins.box == bounds):
        lines, (rim, last) = np.moveaxis(weight, 2 + axis, 0), ((0, 1), (-1, -2))[side]
        lines[last] += lines[rim]
    return weight[..., 1:-1, 1:-1]


def _in_bins(blur: Blur, grid: HexGrid, bins: Bins) -> Array:
    """The blur's covariance in bins, no narrower than they can show."""
    sigma = blur.widths(grid) / bins.width
    covariance = np.outer(sigma, sigma) * [[1, blur.rho], [blur.rho, 1]]
    variances, directions = np.linalg.eigh(covariance)
    return np.asarray(
        directions * np.maximum(variances, _LEAST_WIDTH**2) @ directions.T
    )


def _over_hexagons(
    density: Array, bins: Bins, grid: HexGrid, window: Window, bounds: Array | None
) -> Array:
    """Average the density over each cell; past a bound, it is taken to go on."""
    order = int(np.clip(np.ceil(np.max(steps(grid) / bins.width)), 2, 12))
    du, dv, weights = hexagon_rule(order, grid.orientation)
    i, j = np.nonzero(window.mask)
    places = to_scaled(
        grid, np.add.outer(i + window.u0, du), np.add.outer(j + window.v0, dv)
    )
    positions = []
    for axis, place in enumerate(places):
        position = (place - bins.box[0, axis]) / bins.width[axis]
        positions.append(
            (position % bins.shape[axis] if bins.wraps[axis] else position) + 0.5
        )
        pad = [(0, 0), (0, 0)]
        pad[axis] = (1, 1)
        density = np.pad(density, pad, "wrap" if bins.wraps[axis] else "edge")
    for side, axis in np.argwhere((bins.box != bounds) & ~np.array(bins.wraps)):
        np.moveaxis(density, axis, 0)[-side] = 0
    at_nodes = scipy.ndimage.map_coordinates(
        density, positions, order=1, mode="nearest"
    )
    return np.asarray(np.einsum("cn,n->c", at_nodes, weights))


def _as_cells(
    levels: Array,
    mass: Array,
    counts: Counts,
    grid: HexGrid,
    window: Window,
    statistic: Statistic,
    blur: Blur,
) -> Cells:
    """Cut the cells to the bounds and the map, and give each layer its mass."""
    on_map = shares_inside(grid, window, blur.inside) if blur.inside else None
    part = np.ones(window.shape) if on_map is None else on_map
    if blur.bounds is not None:
        part = part * shares(grid, window, blur.bounds)
    factor = np.nan_to_num(divide(mass, (levels * part).sum(axis=(1, 2))))
    levels = levels * factor[:, None, None]
    total = counts.weight.sum(axis=(1, 2, 3))
    per_weight = np.nan_to_num(divide(counts.points, total))[:, None, None]
    nearby = (
        levels * (part > 0) * per_weight / own_share(grid, blur.widths(grid), blur.rho)
    )
    weight = np.where((part > 0) | ~window.mask, levels * part, np.nan)
    if statistic.density:
        weight /= np.where(total > 0, total, 1)[:, None, None] * grid.cell_area
    return Cells(grid, window, weight, nearby, bounds=blur.bounds, on_map=on_map)
