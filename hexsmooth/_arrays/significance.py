"""Find the cells in which two samples differ by more than chance.

Each cell gets a G test on its effective counts. The threshold allows for all the cells
together, by the expected Euler characteristic of a Gaussian random field.
docs/comparing.md gives the assumptions and the measured rate of false alarms.
"""

import math

import numpy as np
import scipy  # which loads its parts when they are first used
import xarray as xr

from .._blur.kernel import own_share
from .._blur.methods import KERNELS, make_kernel
from .._common import Array, divide
from .._lattice.cells import Cells
from .._lattice.grid import to_scaled
from .._plan import Blur

_FAR = 9  # sigmas from an edge, where it no longer matters
_THRESHOLDS = np.arange(1, 40, 0.01)  # in standard deviations

# For each reason why it is not known how many points a cell stands for, the way out.
NOT_TESTABLE = {
    "weights": "holds weights or sums; bin the points without those",
    "per point": "has a sigma or rho for each point; give one for all",
    "adaptive": "has an adaptive blur; leave adaptive out",
    "rim": "has points at the rim of its map; use hs.compare",
    "rings": "was blurred by rings; use .hex.blur",
    "another blur": "was blurred twice; blur its counts once",
    "changed": (
        "has been sliced, masked or changed by arithmetic; compare the arrays as they "
        "were binned, and select from their ratio"
    ),
    "older file": "was saved by an earlier release; bin its points again",
}


def why_not_testable(array: xr.DataArray) -> str:
    """The key in `NOT_TESTABLE` for an array that is known not to be."""
    names = {str(name).removeprefix("raw_") for name in array.attrs}
    # Arithmetic on two arrays drops the range that they disagree on.
    has_range = "layer_max" in names or any(n.startswith("hexseal_") for n in names)
    is_older = has_range and "point_value" not in names
    return str(array.attrs.get("not_testable", "older file" if is_older else "changed"))


def beyond_chance(
    a: Cells, b: Cells, blur: Blur, testable: Array, confidence: float
) -> Array:
    """Say which cells differ, allowing for all ``testable`` ones. Values are points."""
    is_known = np.isfinite(a.values + b.values)
    size_a, size_b = (
        np.sum(cells.values, axis=(1, 2), where=is_known, keepdims=True)
        for cells in (a, b)
    )
    per_point = _variance_over_mean(a, blur)
    in_a, in_b = (np.nan_to_num(cells.levels) / per_point for cells in (a, b))
    g = _g_statistic(in_a, in_b, np.nan_to_num(divide(size_a, size_a + size_b)))
    thresholds = [
        _threshold(int(layer.sum()), a, blur, 1 - confidence) for layer in testable
    ]
    return np.asarray(g > np.square(thresholds)[:, None, None])


def _variance_over_mean(cells: Cells, blur: Blur) -> Array:
    """For Poisson counts that are blurred, this is the sum of the kernel's squares."""
    grid, window = cells.grid, cells.window
    if not any(blur.sigma):
        return np.ones(window.shape)
    method = blur.method if blur.method in KERNELS else "average"
    shares = make_kernel(grid, Blur(blur.sigma, blur.rho, method)).shares
    ratio = np.full(window.shape, (shares**2).sum())
    if cells.bounds is None:
        return ratio
    # Beside an edge, a point and its mirror image count as one.
    along = []
    for axis, places in enumerate(to_scaled(grid, *window.lines)):
        width = blur.sigma[axis] + (grid.size_x, grid.size_y)[axis] / 2
        low, high = cells.bounds[:, axis]
        depths = np.clip([places - low, high - places], 0, _FAR * width)
        along.append(1 + np.exp(-np.square(depths / width)).sum(axis=0))
    return np.asarray(ratio * np.outer(*along))


def _g_statistic(in_a: Array, in_b: Array, share_of_a: Array) -> Array:
    """Twice the log-likelihood ratio, with Yates's correction for continuity."""
    both = in_a + in_b
    excess = in_a - share_of_a * both
    excess = np.sign(excess) * np.maximum(np.abs(excess) - 0.5, 0)
    g = np.zeros(both.shape)
    for share, more in ((share_of_a, excess), (1 - share_of_a, -excess)):
        expected = share * both
        found = expected + more
        g += 2 * scipy.special.rel_entr(found.clip(0), expected)
    return g


def _threshold(count: int, cells: Cells, blur: Blur, chance: float) -> float:
    """The size that noise reaches in any of ``count`` cells with a given chance."""
    z = _THRESHOLDS
    one_cell = np.array([math.erfc(each / math.sqrt(2)) for each in z])
    bonferroni = count * one_cell
    # The cells' area over 2π times that of the blur, whose own share is their ratio.
    patches = count * own_share(cells.grid, np.array(blur.sigma), blur.rho)
    over_the_area = patches * z / math.sqrt(2 * math.pi)
    along_the_rim = 2 * math.sqrt(patches / math.pi)  # as for a square
    euler = one_cell + (over_the_area + along_the_rim) * np.exp(-(z**2) / 2)
    return float(z[np.argmax(np.minimum(bonferroni, euler) <= chance)])
