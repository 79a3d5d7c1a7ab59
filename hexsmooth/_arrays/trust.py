"""Decide what the cells of a DataArray are known to be, from its seals."""

import itertools
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from .._common import Array, warn
from .._lattice.cells import Cells
from . import seal
from .seal import Seal, is_one, multiple, read_seals

_UNFIT = (
    "these cells are means, but {}; blur first and combine or fill afterwards. If they "
    "are totals now, set attrs['statistic'] = 'total'"
)
_INSIST = (
    "; if their weights still fit, use .drop_attrs().assign_attrs(statistic='mean')"
)


def holds_means(array: xr.DataArray) -> bool:
    """Say whether the cells claim to be averages rather than totals."""
    # In a Dataset, totals pick up their neighbours' flag, so the attribute goes first.
    if "statistic" in array.attrs:
        return bool(array.attrs["statistic"] == "mean")
    kinds = {one.statistic for one in read_seals(array.attrs)}
    return "averaged" in array.coords or bool(kinds - {"total"})


def own_weight(array: xr.DataArray) -> Array | None:
    """The weights of means, in the array's shape, unless they are gone or another's."""
    if "weight" not in array.coords:
        return None
    coord = array["weight"].variable
    if coord.attrs.get("weight_id") != array.attrs.get("weight_id"):
        return None
    weight = coord.set_dims(array.sizes).transpose(*array.dims).values
    known = array.notnull().values
    if (known & ~(weight > 0)).any():
        return None
    return np.where(known | (weight == 0), weight, np.nan)  # masked means are no cells


def check_blurrable(array: xr.DataArray, cells: Cells) -> None:
    """Refuse means that are not known to be averages by their weights."""
    if cells.weight is None:
        return
    seals = read_seals(array.attrs)
    kinds = {one.statistic for one in seals}
    if "spread" in kinds:
        raise ValueError(
            "these cells are standard deviations or variances, whose blur needs the "
            "points; give sigma_x and sigma_y to bin_points or blurred_hexbin"
        )
    if own_weight(array) is None:
        fault = "their 'weight' coordinate is gone, or belongs to other means"
        raise ValueError(_UNFIT.format(fault))
    if "total" in kinds or (seals and "statistic" not in array.attrs):
        raise ValueError(_UNFIT.format("they were combined with totals") + _INSIST)
    if "statistic" not in array.attrs:
        warn(
            "this DataArray has lost its attrs, and is blurred as the means that it "
            "once held; set attrs['statistic'] to 'mean' or 'total'"
        )
    weight_dims = array["weight"].dims
    shared = [d for d, n in array.sizes.items() if n > 1 and d not in weight_dims]
    if seals and shared and np.isnan(factors(cells, seals)[0]).any():
        fault = (
            f"one 'weight' coordinate stands for all of {shared[0]!r}, as after "
            "xr.concat without coords='all'"
        )
        raise ValueError(_UNFIT.format(fault))
    # Layers that xr.concat added have weights of their own, and no seal to check.
    listed = [spots for one in seals for spots in one.layers]
    fits = [
        is_one(multiple(s, s.weights or [], cells.window, cells.weight)) for s in listed
    ]
    for layer, fit in zip(cells.values, np.transpose(fits), strict=False):
        parts = list(itertools.compress(listed, fit))
        if parts and not (
            seal.is_blend(parts, cells.window, layer)
            or any(seal.keeps_order(part, cells.window, layer) for part in parts)
        ):
            fault = "they were changed by something that differs from cell to cell"
            raise ValueError(_UNFIT.format(fault) + _INSIST)


def factors(cells: Cells, seals: list[Seal]) -> tuple[Array, Array]:
    """For each layer: what multiple it is of a sealed one, and its lone point."""
    factor, lone = np.full((2, len(cells.values)), np.nan)
    for spots in seals[0].layers if len(seals) == 1 else ():
        found = multiple(spots, spots.values, cells.window, cells.values)
        better = ~np.isnan(found) & ~is_one(factor)
        factor[better], lone[better] = found[better], spots.lone
    empty = ~np.nan_to_num(cells.values).any(axis=(1, 2))
    return np.where(empty, 1, factor), lone


def is_sealed(cells: Cells, attrs: Mapping[Hashable, Any]) -> bool:
    """Say whether every layer is as it was made, but for a factor and masks."""
    return not np.isnan(factors(cells, read_seals(attrs))[0]).any()


def with_history(cells: Cells, attrs: Mapping[Hashable, Any], weighted: bool) -> Cells:
    """Add the points in reach and the bounds, as far as the seals vouch for them."""
    seals = read_seals(attrs)
    mass = np.abs(np.nan_to_num(cells.mass, posinf=0, neginf=0))
    if cells.weight is not None and not weighted:
        hidden = seal.out_of_reach(seals, cells.window, cells.values)
        return replace(cells, reach=np.where(hidden, 0, mass))
    if not seals:
        lone, bounds = _unsealed(mass, attrs)
    elif weighted:  # what happened to the means leaves their weights alone
        lone = np.full(len(mass), lightest(attrs))
        for spots in seals[0].layers:
            found = multiple(spots, spots.weights or [], cells.window, mass)
            lone[is_one(found)] = spots.lone
        bounds = seals[0].bounds
    else:
        factor, lone = factors(cells, seals)
        lone = np.abs(factor) * lone
        bounds = None if np.isnan(factor).any() else seals[0].bounds
    # Layers that were joined to sealed ones are drawn on the same colour scale.
    lone = np.where(np.isnan(lone), np.fmin.reduce(lone, initial=np.nan), lone)
    count = plain_count(mass) if np.isnan(lone).all() else mass / lone[:, None, None]
    return replace(
        cells, reach=count, bounds=None if bounds is None else np.array(bounds)
    )


def plain_count(mass: Array) -> Array:
    """The points in cells that say nothing else: whole numbers, or at least one."""
    return (mass > 0) * 1.0 if (mass % 1).any() else mass


def lightest(attrs: Mapping[Hashable, Any]) -> float:
    """The least that one point weighed in any array that went into this one, or NaN."""
    seals = read_seals(attrs)
    lone = (s.lone for one in seals for s in one.layers if s.values)
    return min(lone, default=float(attrs.get("lone_point", np.nan)))


def _unsealed(mass: Array, attrs: Mapping[Hashable, Any]) -> tuple[Array, Any]:
    """Read files from before seals, which list the largest value of each layer."""
    tops = mass.max(axis=(1, 2), initial=0)
    recorded = np.atleast_1d(attrs.get("layer_max", np.nan))
    intact = np.isclose(tops[:, None], recorded, rtol=1e-6, atol=0).any(axis=1)
    bounds = None
    if "bounds" in attrs and intact.all():
        bounds = np.array(attrs["bounds"].split(), float).reshape(2, 2).T
    return np.where(intact, attrs.get("lone_point", np.nan), np.nan), bounds
