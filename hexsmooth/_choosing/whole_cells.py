"""Reducers that run on each cell's own values need cells that hold enough of them."""

import numpy as np

from .._common import Array, warn
from .._counting.sample import Sample
from .._lattice.cells import Cells

ENOUGH = 10  # values, under which a percentile or a spread is clearly biased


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
