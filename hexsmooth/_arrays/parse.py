"""Read hex DataArrays back into bins, whatever xarray has done to them."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from .._common import Array
from .._lattice import doubled
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from .._numerics.bins import Bins
from .._numerics.columns import Measure
from . import metadata
from .convert import Frame

_BLUR = ("sigma_x", "sigma_y", "rho", "method")
_OURS = (*_BLUR, "statistic", "bounds", "lone_point", "layer_max")


def read_frame(array: xr.DataArray) -> tuple[xr.DataArray, HexGrid, Frame]:
    """Check a hex DataArray; give it loaded and ending in (q, r), and its labels."""
    grid, kinds = metadata.decode(array)
    for name in "qr":
        index = array.coords.get(name)
        if (
            index is None
            or index.dtype.kind not in "iu"
            or index.dims not in ((), (name,))
        ):
            raise ValueError(
                f"this DataArray has no integer dim {name!r}; .hex needs q and r, "
                "so reduce over other dims only, and unstack what was stacked"
            )
        if not index.ndim:
            array = array.expand_dims(name)
        if not array.indexes[name].is_unique:
            raise ValueError(f"{name} repeats a value; use drop_duplicates({name!r})")
    if array.dtype.kind not in "biuf":
        raise TypeError(f"this DataArray holds {array.dtype}; .hex needs real numbers")
    array = array.transpose(..., "q", "r").compute()
    x, y = (_measure(array, name, kind) for name, kind in zip("xy", kinds, strict=True))
    coords = {
        name: coord.variable
        for name, coord in array.coords.items()
        if not {"q", "r"} & set(coord.dims)
        and name not in ("x", "y", "weight", "averaged")
        and not str(name).startswith(metadata.PREFIX)
    }
    attrs = {k: v for k, v in array.attrs.items() if k not in _OURS}
    sizes = {dim: array.sizes[dim] for dim in array.dims[:-2]}
    return array, grid, Frame((x, y), array.name, attrs, sizes, coords)


def _measure(array: xr.DataArray, name: str, kind: str) -> Measure:
    attrs = array.coords[name].attrs if name in array.coords else {}
    label = attrs.get("long_name", "")
    return Measure(kind, attrs.get("units"), attrs.get("timezone"), label)


def holds_means(array: xr.DataArray) -> bool:
    """Say whether the cells are averages rather than totals."""
    # In a Dataset, totals pick up their neighbours' flag, so the attribute goes first.
    if "statistic" in array.attrs:
        return array.attrs["statistic"] == "mean"
    return "averaged" in array.coords


def read_weight(array: xr.DataArray) -> Array | None:
    """The weights of means, in the array's shape, if they still fit the values."""
    if "weight" not in array.coords:
        return None
    weight = (
        array["weight"].variable.set_dims(array.sizes).transpose(*array.dims).values
    )
    known = array.notnull().values
    if (known & ~(weight > 0)).any():
        return None
    return np.where(known | (weight == 0), weight, np.nan)  # masked means are no cells


def to_bins(array: xr.DataArray, *, need_weight: bool = False) -> tuple[Bins, Frame]:
    """Read a hex DataArray. Cells that it lacks are NaN, in the weights too."""
    array, grid, frame = read_frame(array)
    flat = (math.prod(frame.sizes.values()), *array.shape[-2:])
    values, weight = np.asarray(array, float).reshape(flat), None
    if holds_means(array):
        weight = read_weight(array)
        if weight is None and need_weight:
            raise ValueError(
                "these cells are means, but their 'weight' coordinate is gone or no "
                "longer fits them; blur first and combine or fill afterwards, or set "
                "attrs['statistic'] = 'total' if they are totals now"
            )
        weight = np.where(np.isnan(values), np.nan, 1) if weight is None else weight
        weight = weight.reshape(flat)
    i, j = np.nonzero(~np.isnan(values if weight is None else weight).all(axis=0))
    q, r = (array[name].values.astype(np.int64) for name in "qr")
    u, v = doubled.from_axial(q[i], r[j], grid.orientation)
    window = Window.around(u, v)
    window.check_size("select cells that lie closer together", flat[0])

    def place(part: Array) -> Array:
        out = np.full((flat[0], *window.shape), np.nan)
        out[:, u - window.u0, v - window.v0] = part[:, i, j]
        return out

    values = place(values)
    bins = Bins(grid, window, values, values, None if weight is None else place(weight))
    return _with_history(bins, array.attrs), frame


def _with_history(bins: Bins, attrs: dict[Hashable, Any]) -> Bins:
    """Recover the points in reach, and the bounds, as far as attributes allow.

    Attributes outlive arithmetic that makes them false. So they are trusted in full
    only for layers whose largest value is the one on record.
    """
    mass = np.abs(np.nan_to_num(bins.mass, posinf=0, neginf=0))
    tops = mass.max(axis=(1, 2), initial=0)
    recorded = np.atleast_1d(attrs.get("layer_max", np.nan))
    intact = np.isclose(tops[:, None], recorded, rtol=1e-6, atol=0).any(axis=1)
    if "lone_point" in attrs and recorded.max() > 0:
        shrunk = np.where(intact | (tops == 0), 1, np.minimum(tops / recorded.max(), 1))
        lone = attrs["lone_point"] * shrunk[:, None, None]
    else:
        lone = np.reshape([_lightest(layer) for layer in mass], (-1, 1, 1))
    own = bins.values if bins.weight is None else bins.weight
    plain = (lone == 1).all() and not (own < 0).any() and not np.isinf(own).any()
    bounds = None
    if "bounds" in attrs and "layer_max" in attrs and intact.all():
        bounds = np.array(attrs["bounds"].split(), float).reshape(2, 2).T
    blur = {name: attrs[name] for name in _BLUR if name in attrs}
    return replace(bins, count=own if plain else mass / lone, bounds=bounds, blur=blur)


def _lightest(mass: Array) -> float:
    """Guess what one point weighs."""
    filled = mass[mass > 0]
    if not len(filled):
        return 1.0
    if filled.min() != 1 and filled.max() < 2**53 and not (filled % 1).any():
        return float(np.gcd.reduce(filled.astype(np.int64)))
    return max(float(filled.min()), 1e-200 * float(filled.max()))
