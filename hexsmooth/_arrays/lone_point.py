"""The mass that one point gives its own cell, as a hex DataArray records it.

It turns a cell's mass back into points nearby, which decide where log colours
start, how far blurred means are drawn, and where a ratio is too thin to say.
"""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._common import Array
from .._lattice.cells import TAIL, Cells

_NAMES = ("lone_point", "point_value", "layer_min", "layer_max", "layer_sum")
# xarray drops attributes that conflict, so unblurred totals have names of their own.
_RAW = "raw_"
ATTRS = (*_NAMES, *(_RAW + name for name in _NAMES))
NO_SUM = 0.0  # the layer_sum of a layer that was changed before it was blurred
_SAME = 1e-3  # relative; saving as float32 or as packed integers is no change
_EXACT = 1e-5  # relative; only saving as float32 is no change
_NEAR = 0.25  # relative; a layer whose top has moved less is still that layer

Attrs = Mapping[Hashable, Any]


def record(cells: Cells, *, blurred: bool) -> dict[Hashable, object]:
    """Give the attributes: the lone point, and for totals the range it goes with."""
    mass = _mass(cells)
    near = (cells.nearby >= TAIL) & (mass > 0)
    if not near.any():
        return {}
    if blurred:
        lone = _least(mass / np.maximum(cells.nearby, TAIL), near)
    else:
        mean = mass.sum(axis=(1, 2)) / np.maximum(cells.nearby.sum(axis=(1, 2)), 1)
        lone = np.fmin(_least(mass, near), mean)
    lone = np.where(lone > 0, lone, lone[lone > 0].min())
    if cells.weight is not None:  # arithmetic on means leaves their weights alone
        return {"lone_point": _written(lone.min(keepdims=True), 12)}
    prefix = "" if blurred else _RAW
    counted: dict[Hashable, object] = {}
    if cells.point_value is not None:
        counted[f"{prefix}point_value"] = _written(cells.point_value, 7)
    return counted | {
        f"{prefix}lone_point": _written(lone, 12),
        f"{prefix}layer_min": _written(np.nan_to_num(_least(mass, mass > 0)), 7),
        f"{prefix}layer_max": _written(mass.max(axis=(1, 2)), 7),
        f"{prefix}layer_sum": _written(mass.sum(axis=(1, 2)), 7),
    }


def with_plain_names(attrs: Attrs) -> dict[Hashable, Any]:
    """Take the record of unblurred totals, unless a blur has gone into the values."""
    if "lone_point" in attrs or "method" in attrs:
        return dict(attrs)
    plain: dict[Hashable, str] = {_RAW + name: name for name in _NAMES}
    return {plain.get(name, name): value for name, value in attrs.items()}


def effective_counts(cells: Cells, attrs: Attrs) -> Array:
    """Recover the points nearby of each cell."""
    mass = _mass(cells)
    if "lone_point" not in attrs:
        lone = np.array([_guess(layer, attrs) for layer in mass])
    elif cells.weight is not None or "layer_max" not in attrs:
        lone = np.full(len(mass), np.min(attrs["lone_point"]))
    else:
        lone = np.array([_rescaled(layer, attrs) for layer in mass])
    return np.asarray(mass / lone[:, None, None])


def usual_over_least(cells: Cells, attrs: Attrs) -> float:
    """How many times the recorded lone point a usual one gives its cell.

    The record is of the lightest point, or of one in a cell that an edge cuts.
    """
    near = cells.nearby >= TAIL
    times = effective_counts(cells, attrs)[near] / cells.nearby[near]
    return float(f"{np.median(times):.4g}") or 1.0


def is_proportional(cells: Cells, attrs: Attrs) -> bool:
    """Say whether each layer of totals is as it was recorded, but for a factor."""
    if "layer_max" not in attrs:
        return False
    layers = [layer for layer in _mass(cells) if layer.any()]
    return all(_mismatch(*_growth(layer, attrs)).min() < _SAME for layer in layers)


def is_unchanged(cells: Cells, attrs: Attrs) -> bool:
    """Say the same more strictly: adding a sample that lies elsewhere moves no peak."""
    if "layer_sum" not in attrs or "layer_max" not in attrs:  # as in older files
        return is_proportional(cells, attrs)
    with np.errstate(all="ignore"):
        recorded = np.divide(attrs["layer_sum"], attrs["layer_max"])
    breadths = [layer.sum() / layer.max() for layer in _mass(cells) if layer.any()]
    return all(np.isclose(each, recorded, _EXACT, 0).any() for each in breadths)


def is_a_changed_layer(cells: Cells, attrs: Attrs) -> bool:
    """Say whether a scalar coordinate may name only one of several pooled groups.

    A sum of three layers keeps the coordinate of the last.
    """
    attrs = with_plain_names(attrs)
    if np.array_equal(attrs.get("layer_sum", ()), NO_SUM):
        return True
    was_a_layer = np.size(attrs.get("layer_max", 0)) > 1
    return was_a_layer and not is_unchanged(cells, attrs)


def point_values(cells: Cells, attrs: Attrs) -> Array | None:
    """What one point adds to the total of each layer, if that is still known."""
    if "point_value" not in attrs or not is_proportional(cells, attrs):
        return None
    values = []
    for layer in _mass(cells):
        low, high = _growth(layer, attrs) if layer.any() else (np.ones(1), np.ones(1))
        each = high * attrs["point_value"]
        is_match = np.broadcast_to(_mismatch(low, high), each.shape) < _SAME
        # An unscaled match is surest; else the largest, which counts the fewest points.
        is_same = is_match & (np.abs(high - 1) < _SAME)
        values.append(each[is_same if is_same.any() else is_match].max())
    return np.array(values)


def _mass(cells: Cells) -> Array:
    mass = cells.values if cells.weight is None else cells.weight
    return np.asarray(np.abs(np.nan_to_num(mass, posinf=0, neginf=0)))


def _least(values: Array, where: Array) -> Array:
    """The least of some cells of each layer, or NaN if it has none of them."""
    least = values.min(axis=(1, 2), where=where, initial=np.inf)
    return np.where(np.isfinite(least), least, np.nan)


def _written(values: Array, digits: int) -> float | list[float]:
    """One short number for each layer, or one for all if they agree."""
    short = [float(f"{value:.{digits}g}") for value in values]
    return short[0] if len(set(short)) == 1 else short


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
