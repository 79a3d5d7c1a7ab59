"""``auto=True``: which cells stand on enough points to be shown."""

from dataclasses import replace

import numpy as np
import scipy  # which loads its parts when they are first used

from .._blur.kernel import own_share
from .._blur.methods import blur_cells
from .._common import Array, warn
from .._counting.sample import Sample
from .._input.request import Statistic
from .._lattice.cells import Cells
from .._lattice.periods import Periods
from .._plan import Blur, PointWeights, Support
from .cleaning import is_histogram, weight_cap

NEIGHBOURS = 2.2  # points nearby: more than a pair
NOTABLE = 0.12  # of the peak, from which even a lone point is painted
RIM = 0.04  # of the peak, down to which an island that has either is painted
NEAR = 0.3  # points nearby, for a mean: about 1.5σ from a lone point
FAIR_SHARE = 0.1  # of the most points nearby, which is enough in a small sample
_LIGHT = 0.05  # of the weight is held by points that count as less than one
ENOUGH = 10  # values, under which a percentile or a spread is clearly biased


def point_weights(sample: Sample, statistic: Statistic) -> PointWeights | None:
    """Find the range of weights that count as one point, if they differ."""
    if statistic.kind == "total" and is_histogram(sample):
        return PointWeights(sample.weight_unit, sample.weight_unit, are_counts=True)
    if not sample.is_weighted:
        return None
    capped = np.minimum(sample.weights, weight_cap(sample.weights))
    light = np.quantile(capped, _LIGHT, weights=capped, method="inverted_cdf")
    return PointWeights(float(light), float(sample.weights.mean()))


def weigh_counts(
    cells: Cells, weight: Array, peak: float, usual: PointWeights
) -> Cells:
    """Count light points as parts of one, and heavy ones as several.

    ``weight`` is the blurred weight, and ``peak`` a point's share of its own cell.
    """
    by_weight = np.abs(np.nan_to_num(weight)) / peak
    nearby = np.maximum(cells.nearby, by_weight / max(usual.heavy, usual.light))
    return replace(cells, nearby=np.minimum(nearby, by_weight / usual.light))


def painted(cells: Cells) -> Array:
    """Say which cells of the first layer stand for more than a lone point or two."""
    if cells.weight is not None:
        return np.asarray(cells.nearby[0] >= NEAR)
    size = np.abs(np.nan_to_num(cells.levels[0]))
    dense = (cells.nearby[0] >= NEIGHBOURS) & (size > 0)
    lit = dense | (size > RIM * size.max())
    if (lit == dense).all():  # as in any large sample
        return np.asarray(dense)
    islands = _islands(lit, cells.grid.orientation)
    kept = islands[dense | (size > NOTABLE * size.max())]
    return np.asarray(lit & np.isin(islands, kept))


def among_neighbours(
    cells: Cells, blur: Blur, periods: Periods, support: Support
) -> Array:
    """Say which cells of blurred totals the wider blur of ``support`` would paint."""
    points = cells.nearby * own_share(cells.grid, blur.widths(cells.grid), blur.rho)
    counts = Cells(cells.grid, cells.window, points, points)
    blurred = blur_cells(counts, Blur(support.near, support.rho, "center"), periods)
    return np.asarray(blurred.on(cells.window).nearby[0] >= NEIGHBOURS)


def supported(cells: Cells, close_by: Array, support: Support) -> Array:
    """Say which means stand on enough points, and have one of them ``close_by``."""
    nearby = cells.nearby[0]
    enough = max(min(support.needed, FAIR_SHARE * nearby.max()), NEAR)
    return np.asarray((nearby >= enough) & (close_by >= NEAR))


def _islands(cells: Array, orientation: str) -> Array:
    """Number the sets of cells that touch."""
    # Join neighbours in a line across the unused entry between them.
    along = int(orientation == "flat")
    joints = np.roll(cells, 1, along) & np.roll(cells, -1, along)
    return np.asarray(scipy.ndimage.label(cells | joints, np.ones((3, 3)))[0])


def least_cell_area(sample: Sample, sigma: Array) -> float:
    """The area that holds enough points, for all but the sparsest twentieth of them."""
    if not sigma.all():
        return 0.0
    side = 3 * sigma  # of squares that are about as large as the blur
    squares = np.floor(sample.places / side[:, None])
    _, counts = np.unique(squares[0] + 1j * squares[1], return_counts=True)
    others_in_its_square = np.quantile(counts.repeat(counts), 0.05) - 1
    return float(ENOUGH * side.prod() / max(others_in_its_square * sample.stride, 1))


def full_enough(raw: Cells, verb: str, *, hide_thin: bool) -> Array:
    """The (u, v) cells to paint; if few are full enough, all, with a warning."""
    counts = raw.nearby[0]
    is_full = counts >= ENOUGH
    if counts[is_full].sum() >= counts.sum() / 2:
        return np.asarray(is_full if hide_thin else counts > 0)
    warn(
        f"most points lie in hexagons that hold under {ENOUGH}, where "
        f"reduce_C_function={verb} may be biased; use a smaller gridsize, or give "
        "mincnt"
    )
    return np.asarray(counts > 0)


def points_for_a_quantile(share: float) -> float:
    """The points nearby, of which one lies beyond a quantile."""
    return round(1 / min(share, 1 - share), 1)


def warn_of_thin_tails(nearby: Array, share: float) -> None:
    """Warn if most of the painted cells have under half of those points."""
    needed = points_for_a_quantile(share)
    if len(nearby) and np.median(nearby) < needed / 2:
        warn(
            f"the {share:g} quantile needs about {needed:.0f} points nearby, but most "
            f"hexagons have under {np.median(nearby):.2g}, so it lies too near the "
            "middle; give bw_adjust=2 or larger sigmas, or give mincnt"
        )
