"""Hex DataArrays of means, and the weights by which a blur averages them.

The ``statistic`` attribute and the ``weight`` coordinate are believed. A blur is
refused only where the weights are gone, or are known to be another array's.
"""

import hashlib

import numpy as np
import xarray as xr

from .._common import Array, warn
from .._lattice.cells import Cells
from .history import is_multiplied

# A weight_id starts with what it was made from. Only values can be checked later.
_OF_VALUES, _OF_GRAPH = "values ", "graph "
_FEW_POINTS = 20  # in a typical cell, under which its variance is over 5% too low
_WAY_OUT = (
    "blur first and combine or fill afterwards. If they are totals now, set "
    "attrs['statistic'] = 'total'"
)


def holds_means(array: xr.DataArray) -> bool:
    """Say whether the cells are averages rather than totals."""
    # In a Dataset, totals pick up their neighbours' flag, so the attribute goes first.
    if "statistic" in array.attrs:
        return bool(array.attrs["statistic"] == "mean")
    return "averaged" in array.coords


def id_of_weights(weight: Array) -> str:
    """Name some weights, whatever their order and the empty cells around them."""
    content = np.sort(weight[weight > 0]).astype("<f8").tobytes()
    return _OF_VALUES + hashlib.sha256(content).hexdigest()[:8]


def id_of_lazy_weights(token: str) -> str:
    """Name weights that are yet to be computed, by dask's token of their columns."""
    return _OF_GRAPH + token[:8]


def own_weight(array: xr.DataArray) -> Array | None:
    """The weights of means, in the array's shape, unless they are gone or another's."""
    if "weight" not in array.coords:
        return None
    known, weight = array.notnull().values, _broadcast_weight(array)
    if _ids_differ(array) and str(array.attrs["weight_id"]).startswith(_OF_VALUES):
        return None
    # Filling gives values without weight, and masking the reverse, but not both.
    if (known & ~(weight > 0)).any() and (~known & (weight > 0)).any():
        return None
    unweighted = np.where(known | (weight == 0), 0, np.nan)  # a masked mean is no cell
    return np.where(known & (weight > 0), weight, unweighted)


def has_weightless_values(array: xr.DataArray) -> bool:
    """Say whether some cells have a value that stands on no point, as after fillna."""
    return bool((array.notnull().values & ~(_broadcast_weight(array) > 0)).any())


def trend(cells: Cells) -> float:
    """The power of their weights with which means grow, by least squares."""
    size, weight = np.abs(cells.values), cells.mass
    known = np.isfinite(size) & (size > 0) & (weight > 0)
    if not known.any():
        return 0.0
    across, up = np.log(weight[known]), np.log(size[known])
    across -= across.mean()
    return round(float((across * up).sum() / max((across**2).sum(), 1)), 4) + 0.0


def check_drawable(array: xr.DataArray) -> None:
    """Warn of blurred means that no longer say where their points are."""
    if holds_means(array) and "method" in array.attrs and "weight" not in array.coords:
        warn(
            "these blurred means have lost their weights, as a - b does, so they are "
            "drawn far beyond their points; give them some with "
            ".assign_coords(weight=np.minimum(a.weight, b.weight))"
        )


def check_blurrable(array: xr.DataArray, cells: Cells) -> None:
    """Refuse means that have no weights, and warn where the answer is in doubt."""
    if own_weight(array) is None:
        raise ValueError(
            "these cells are means, but their 'weight' coordinate is gone, or belongs "
            f"to other means; {_WAY_OUT}"
        )
    if "statistic" not in array.attrs:
        warn(
            "this DataArray has lost attrs['statistic'], as counts times means do, and "
            "is blurred as means; set attrs['statistic'] to 'mean' or 'total'"
        )
    elif is_multiplied(trend(cells), array.attrs.get("trend")):
        # numpy's functions keep the attributes of their first argument.
        warn(
            "these means grow with their weights, as means times counts do, and are "
            "blurred as means; if they are totals, set attrs['statistic'] = 'total'"
        )
    if _ids_differ(array):
        warn(
            "the 'weight' coordinate came from other means, and may not fit these; if "
            "they are of different points, keep them in different Datasets"
        )
    if has_weightless_values(array):
        warn(
            "some of these means have no weight, as after fillna or after xr.concat "
            "without coords='different', and count for nothing; blur first"
        )
    if "spread" in array.attrs and _is_thinly_filled(cells):
        warn(
            f"these cells hold the {array.attrs['spread']} of few points each, which "
            "is too low on average; give sigma_x and sigma_y to bin_points or "
            "blurred_hexbin, which pool the points"
        )


def _broadcast_weight(array: xr.DataArray) -> Array:
    weight = array["weight"].variable.set_dims(array.sizes)
    return np.asarray(weight.transpose(*array.dims).values)


def _ids_differ(array: xr.DataArray) -> bool:
    """Say whether the weights came with other means, and cannot be shown equal."""
    own, found = array.attrs.get("weight_id"), array["weight"].attrs.get("weight_id")
    if own is None or found is None or own == found:
        return False
    return bool(own != id_of_weights(_broadcast_weight(array)[array.notnull().values]))


def _is_thinly_filled(cells: Cells) -> bool:
    points = cells.nearby[cells.nearby > 0]
    return bool(points.sum() < _FEW_POINTS * np.minimum(points, 1).sum())
