"""The stored format: how a lattice travels in a DataArray's coordinates.

The lattice is JSON in a scalar coordinate that is named after its content. Where
two coordinates of one name disagree, xarray drops them or picks one, and the result
could pass for a good array. Two names both stay, through whatever follows, and
every later use finds two lattices.
"""

import dataclasses
import hashlib
import json
from typing import NamedTuple

import xarray as xr

from .._common import Pair, pair
from .._input.columns import Measures, period_ends
from .._lattice.grid import HexGrid

VERSION = 2  # which adds periods; arrays without any are still written as version 1
PREFIX = "hexgrid_"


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
    if not found:
        raise ValueError(
            f"this DataArray has no lattice (no {PREFIX}* coordinate); make one with "
            "bin_points or from_cells, and keep its coordinates"
        )
    if len(set(found)) > 1:
        raise ValueError(
            f"this DataArray mixes different lattices, {found[0]} and {found[1]}; bin "
            "both on one, with bin_points(..., grid=other.hex.grid) or by="
        )
    return found[0]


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
