"""The stored format: how a lattice travels in a DataArray's coordinates.

The lattice is JSON in a scalar coordinate that is named after its content. Where
two coordinates of one name disagree, xarray drops them or picks one, and the result
could pass for a good array. Two names both stay, through whatever follows, and
every later use finds two lattices.
"""

import dataclasses
import hashlib
import json

import xarray as xr

from .._lattice.grid import HexGrid

VERSION = 1
PREFIX = "hexgrid_"


def encode(grid: HexGrid, kinds: tuple[str, str]) -> dict[str, xr.Variable]:
    """Give the coordinate that records a lattice, and the kind of each axis."""
    lattice = dataclasses.asdict(grid) | {"xkind": kinds[0], "ykind": kinds[1]}
    name = PREFIX + hashlib.sha256(json.dumps(lattice).encode()).hexdigest()[:10]
    text = json.dumps({"version": VERSION} | lattice)
    # As an object, it is written as the string type that Zarr has specified.
    return {name: xr.Variable((), text).astype(object)}


def decode(array: xr.DataArray) -> tuple[HexGrid, tuple[str, str]]:
    """Read the one lattice of an array, and the kind of each axis."""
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


def _parse(name: str, text: str) -> tuple[HexGrid, tuple[str, str]]:
    try:
        fields = json.loads(text)
        version = fields.pop("version")
        if version <= VERSION:
            kinds = fields.pop("xkind"), fields.pop("ykind")
            return HexGrid(**fields), kinds
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ValueError(
            f"the lattice coordinate {name} holds {text!r}, which is damaged; bin the "
            "points again, or rebuild the array with from_cells"
        ) from error
    raise ValueError(
        f"this hex grid has format version {version}, and this hexsmooth reads up to "
        f"version {VERSION}; upgrade hexsmooth"
    )
