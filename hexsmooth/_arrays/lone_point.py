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

Attrs = Mapping[Hashable, Any]


def record(cells: Cells, *, blurred: bool) -> dict[Hashable, object]:
    """Give the attributes: the lone point, and for totals the range it goes with."""
    mass = unsigned_mass(cells)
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


def unsigned_mass(cells: Cells) -> Array:
    """The size of each total, or the weight of each mean."""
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
