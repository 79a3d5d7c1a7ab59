"""Every guess at what a user has done to an array, each with the case that it serves.

xarray carries attributes through any arithmetic, so these hold the values against a
record of what they were. Released results need them. Prefer a rule that needs none.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from .._common import Array, range_of
from .._input.checks import read_bounds_text
from .._input.labels import Labels
from .._lattice.bounds import are_cut, would_hide
from .._lattice.cells import Cells
from .lone_point import NO_SUM, Attrs, unsigned_mass, with_plain_names

_SAME = 1e-3  # relative; saving as float32 or as packed integers is no change
_EXACT = 1e-5  # relative; only saving as float32 is no change
_NEAR = 0.25  # relative; a layer whose top has moved less is still that layer


def true_labels(labels: Labels, cells: Cells, array: xr.DataArray) -> Labels:
    """Take out of the labels what arithmetic has made untrue."""
    attrs, values = dict(labels.attrs), cells.values
    # ``2 ** ratio`` no longer diverges from 0.
    top = np.max(array.attrs.get("layer_max", np.inf))
    is_positive = (values > (1 + _SAME) * top).any() and not (values < 0).any()
    if is_positive and "weight" not in array.coords and cells.weight is not None:
        attrs.pop("center", None)
    # Where a + b drops the group of both, a + b + c has that of c.
    is_of_a_group = cells.weight is None and "group" in attrs
    if is_of_a_group and not _is_unchanged(cells, array.attrs):
        del attrs["group"]
    # ``-ratio`` keeps its name, though that swaps the groups in it.
    span = array.attrs.get("actual_range")
    is_named = labels.title.startswith("log₂ (") and span is not None
    if is_named and not has_range(values, span):
        attrs["long_name"] = "log₂ ratio"
    return replace(labels, attrs=attrs)


def has_range(values: Array, recorded: object) -> bool:
    """Say whether values are as they were, for a ratio's title or a map's specks."""
    return bool(np.allclose(range_of(values), np.asarray(recorded), _SAME, 0))


def true_bounds(cells: Cells, attrs: Attrs) -> Array | None:
    """The recorded bounds, unless the values no longer go with area, as in a / b."""
    if "bounds" not in attrs:
        return None
    bounds = read_bounds_text(attrs["bounds"])
    if cells.weight is not None:
        return bounds
    if would_hide(cells.values, cells.grid, cells.window, bounds):  # as after a shift
        return None
    # Under a narrow blur, the neighbours are too noisy to judge unchanged totals by.
    if is_proportional(cells, attrs):
        return bounds
    return bounds if are_cut(cells.values, cells.grid, cells.window, bounds) else None


def point_values(cells: Cells, array: xr.DataArray) -> Array | None:
    """What one point adds to each layer, which ``confidence=`` needs; None if lost."""
    attrs, mass = array.attrs, cells.mass
    if "point_value" not in attrs:  # which plain counts can do without
        is_plain = array.name == "count" and "method" not in attrs
        are_whole = is_plain and np.isfinite(mass).all() and not (mass % 1).any()
        are_counts = are_whole and np.gcd.reduce(mass.astype(np.int64), axis=None) == 1
        return np.ones(len(mass)) if are_counts else None
    if not is_proportional(cells, attrs):
        return None
    values = []
    for layer in unsigned_mass(cells):
        low, high = _growth(layer, attrs) if layer.any() else (np.ones(1), np.ones(1))
        each = high * attrs["point_value"]
        is_match = np.broadcast_to(_mismatch(low, high), each.shape) < _SAME
        # An unscaled match is surest; else the largest, which counts the fewest points.
        is_same = is_match & (np.abs(high - 1) < _SAME)
        values.append(each[is_same if is_same.any() else is_match].max())
    return np.array(values)


def is_still_a_density(array: xr.DataArray) -> bool:
    """Say whether it has its first peak, so that a ratio can warn of an uneven cut."""
    peaks = with_plain_names(array.attrs).get("layer_max", np.nan)
    if array.name != "density" or not array.size:
        return False
    return bool(np.isclose(array.max().values, peaks, _SAME, 0).any())


def is_multiplied(trend: float, recorded: float | None) -> bool:
    """Say whether means were multiplied by their counts, which adds 1 to the trend."""
    if recorded is None:
        return False
    last_digit = 0.01 if recorded == round(recorded, 2) else 1e-4  # older files have 2
    return abs(trend - recorded - 1) < last_digit / 2 + 1e-4


def effective_counts(cells: Cells, attrs: Attrs) -> Array:
    """Recover the points nearby, so that ``10 * counts`` keeps its log colours."""
    mass = unsigned_mass(cells)
    if "lone_point" not in attrs:
        lone = np.array([_guess(layer, attrs) for layer in mass])
    elif cells.weight is not None or "layer_max" not in attrs:
        lone = np.full(len(mass), np.min(attrs["lone_point"]))
    else:
        lone = np.array([_rescaled(layer, attrs) for layer in mass])
    return np.asarray(mass / lone[:, None, None])


def is_proportional(cells: Cells, attrs: Attrs) -> bool:
    """Say whether totals are as recorded but for a factor, as after a new unit."""
    if "layer_max" not in attrs:
        return False
    layers = [layer for layer in unsigned_mass(cells) if layer.any()]
    return all(_mismatch(*_growth(layer, attrs)).min() < _SAME for layer in layers)


def _is_unchanged(cells: Cells, attrs: Attrs) -> bool:
    """Say the same more strictly: adding a sample that lies elsewhere moves no peak."""
    if "layer_sum" not in attrs or "layer_max" not in attrs:  # as in older files
        return is_proportional(cells, attrs)
    with np.errstate(all="ignore"):
        recorded = np.divide(attrs["layer_sum"], attrs["layer_max"])
    breadths = [
        layer.sum() / layer.max() for layer in unsigned_mass(cells) if layer.any()
    ]
    return all(np.isclose(each, recorded, _EXACT, 0).any() for each in breadths)


def is_a_changed_layer(cells: Cells, attrs: Attrs) -> bool:
    """Say whether a scalar coordinate may name only one of several pooled groups.

    A sum of three layers keeps the coordinate of the last.
    """
    attrs = with_plain_names(attrs)
    if np.array_equal(attrs.get("layer_sum", ()), NO_SUM):
        return True
    was_a_layer = np.size(attrs.get("layer_max", 0)) > 1
    return was_a_layer and not _is_unchanged(cells, attrs)


def _guess(mass: Array, attrs: Attrs) -> float:
    """Without a record: 1 for counts, and otherwise the lightest cell."""
    filled = mass[mass > 0]
    whole = not (filled % 1).any()
    if not len(filled) or (
        whole and filled.sum() <= attrs.get("effective_size", np.inf)
    ):
        return 1.0
    return max(float(filled.min()), 1e-200 * float(filled.max()))


def _growth(mass: Array, attrs: Attrs) -> tuple[Array, Array]:
    """A layer's least and largest values, over those of each recorded layer."""
    least, top = np.broadcast_arrays(attrs.get("layer_min", 0), attrs["layer_max"])
    with np.errstate(divide="ignore", over="ignore"):
        low, high = mass[mass > 0].min() / least, mass.max() / top
    return np.atleast_1d(np.where(least > 0, low, np.nan)), np.atleast_1d(high)


def _mismatch(low: Array, high: Array) -> Array:
    """How far a layer is from being each recorded one, as it was or times a factor."""
    with np.errstate(all="ignore"):
        return np.asarray(np.fmin(np.abs(np.log(high)), np.abs(np.log(high / low))))


def _rescaled(mass: Array, attrs: Attrs) -> float:
    """The recorded lone point, times any factor that the layer was multiplied by.

    A factor moves both ends of the range, while clipping or summing layers moves only
    the top. In doubt the smaller one is taken, which hides no cell.
    """
    if not mass.any():
        return 1.0
    low, high = _growth(mass, attrs)
    smaller = np.minimum(high, np.nan_to_num(low, nan=1))
    factor = np.where(np.abs(low - 1) < _SAME, 1, smaller)
    lone, mismatch = factor * attrs["lone_point"], _mismatch(low, high)
    if mismatch.min() < _NEAR and lone.shape == mismatch.shape:
        return float(lone[mismatch.argmin()])
    return float(lone.min())
