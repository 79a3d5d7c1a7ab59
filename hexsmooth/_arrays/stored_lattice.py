"""The stored format: the lattice in a DataArray, and older files' attributes.

The lattice is JSON in a scalar coordinate that is named after its content. Where
two coordinates of one name disagree, xarray drops them or picks one, and the result
could pass for a good array. Two names both stay, through whatever follows, and
every later use finds two lattices.

A copy on ``q`` stands in where xarray has dropped the coordinate, as a reduction does
after ``concat(coords="all")``.
"""

import dataclasses
import hashlib
import json
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .._common import Pair, pair
from .._input.columns import Measures, period_ends
from .._lattice import doubled
from .._lattice.grid import HexGrid

VERSION = 2  # which adds periods; arrays without any are still written as version 1
PREFIX = "hexgrid_"
_SEAL = "hexseal_"  # a JSON attribute that lists some cells of each layer
_ONE_LATTICE = "bin both on one, with bin_points(..., grid=other.hex.grid) or by="
_SAME = 1e-3  # relative; saving as float32 is no change


class Stored(NamedTuple):
    """All that two arrays must share for their cells to be the same."""

    grid: HexGrid
    kinds: tuple[str, str]
    wrap: tuple[Pair | None, Pair | None]


def encode(grid: HexGrid, axes: Measures) -> dict[str, xr.Variable]:
    """Give the coordinate that records a lattice, and what each axis is."""
    lattice = dataclasses.asdict(grid) | {"xkind": axes[0].kind, "ykind": axes[1].kind}
    if any(wrap := period_ends(axes)):
        lattice["wrap"] = wrap
    name = PREFIX + hashlib.sha256(json.dumps(lattice).encode()).hexdigest()[:10]
    text = json.dumps({"version": 1 + any(wrap)} | lattice)
    # As an object, it is written as the string type that Zarr has specified.
    return {name: xr.Variable((), text).astype(object)}


def decode(array: xr.DataArray) -> Stored:
    """Read the one lattice of an array."""
    found = [
        _parse(str(name), text)
        for name, coord in array.coords.items()
        if str(name).startswith(PREFIX)
        for text in set(coord.values.ravel().tolist())
    ]
    if not (found := found or _copies(array)):
        raise ValueError(
            f"this DataArray has no lattice (no {PREFIX}* coordinate); make one with "
            "bin_points or from_cells, and keep its coordinates"
        )
    if len(set(found)) > 1:
        raise ValueError(
            f"this DataArray mixes different lattices, {found[0]} and {found[1]}; "
            + _ONE_LATTICE
        )
    return found[0]


def add_copy(array: xr.DataArray) -> None:
    """Copy the lattice to ``q``. Its name goes in ``attrs``, where two would stay."""
    (name,) = (str(name) for name in array.coords if str(name).startswith(PREFIX))
    array["q"].attrs[name], array.attrs[name] = array[name].item(), "see q"


def _copies(array: xr.DataArray) -> list[Stored]:
    names = [str(name) for name in array.attrs if str(name).startswith(PREFIX)]
    if len(names) > 1:
        raise ValueError(
            f"this DataArray mixes different lattices, {names[0]} and {names[1]}; "
            + _ONE_LATTICE
        )
    texts = array["q"].attrs if "q" in array.coords else {}
    return [_parse(name, texts[name]) for name in names if name in texts]


def _parse(name: str, text: str) -> Stored:
    try:
        fields = json.loads(text)
        version = fields.pop("version")
        if version == 1 or (version == VERSION and "wrap" in fields):
            kinds = fields.pop("xkind"), fields.pop("ykind")
            wrap = pair(
                ends and pair(ends) for ends in fields.pop("wrap", (None, None))
            )
            return Stored(HexGrid(**fields), kinds, wrap)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ValueError(
            f"the lattice coordinate {name} holds {text!r}, which is damaged; bin the "
            "points again, or rebuild the array with from_cells"
        ) from error
    raise ValueError(
        f"this hex grid has format version {version}, in a form that this hexsmooth "
        "does not know; upgrade hexsmooth"
    )


def upgraded(array: xr.DataArray, orientation: str) -> dict[Hashable, Any]:
    """Give the attributes that the array would have if it had been made today."""
    attrs = array.attrs
    today = {k: v for k, v in attrs.items() if not str(k).startswith((_SEAL, PREFIX))}
    seals = [text for name, text in attrs.items() if str(name).startswith(_SEAL)]
    # Several seals come from arithmetic, and plain counts need none.
    if len(seals) == 1 and ("method" in attrs or "center" in attrs):
        today |= _from_seal(seals[0], array, orientation)
    reducer = str(attrs.get("long_name", "")).partition(" of ")[0].removeprefix("nan")
    if reducer in ("std", "var"):
        today.setdefault("spread", reducer)
    return today


def _from_seal(text: str, array: xr.DataArray, orientation: str) -> dict[Hashable, Any]:
    """A seal has the lone point of each layer, and its largest value among others."""
    lone, top = [], []
    try:
        seal = json.loads(text)
        for layer in (layer for layer in seal["layers"] if layer["values"]):
            totals = seal["statistic"] == "total"
            factor = _factor(layer, array, orientation) if totals else 1
            lone.append(factor * layer["lone"])
            top.append(factor * max(map(abs, layer["values"])))
    except (KeyError, TypeError, ValueError):
        return {}  # the cells are whole without it
    return {"lone_point": lone, "layer_max": top} if lone else {}


def _factor(layer: dict[str, Any], array: xr.DataArray, orientation: str) -> float:
    """What the cells that a seal lists have all been multiplied by since, or else 1."""
    q, r = doubled.to_axial(np.array(layer["u"]), np.array(layer["v"]), orientation)
    i, j = array.indexes["q"].get_indexer(q), array.indexes["r"].get_indexer(r)
    if not array.size:
        return 1.0
    now = np.where((i >= 0) & (j >= 0), array.values[..., i, j], np.nan)
    for ratios in np.abs(now.reshape(-1, len(i)) / layer["values"]):
        known = ratios[ratios > 0]
        if len(known) > 1 and np.ptp(known) < _SAME * known.min():
            return float(known.mean())
    return 1.0
