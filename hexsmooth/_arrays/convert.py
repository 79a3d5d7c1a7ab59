"""Turn bins into hex DataArrays."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from .._common import Array
from .._lattice import doubled
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from .._numerics.bins import Bins
from .._numerics.columns import Measure, is_lazy
from .._numerics.units import to_places, zone_name
from . import metadata, seal

RESERVED = ("q", "r", "x", "y", "weight", "averaged", "count", "density", "value")
# Floats, because netCDF 3 has no 64-bit integers.
_DATE_ENCODING = {"dtype": "float64", "units": "microseconds since 1970-01-01"}


@dataclass(frozen=True)
class Frame:
    """All of a hex DataArray but its cells: labels, and the further dims."""

    axes: tuple[Measure, Measure] = (Measure(), Measure())
    name: Hashable = None
    attrs: dict[str, Any] = field(default_factory=dict)
    sizes: dict[Hashable, int] = field(default_factory=dict)
    coords: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The label of the values, for a colorbar."""
        name = self.attrs.get("long_name", self.name)
        return Measure(name=str(name or ""), units=self.attrs.get("units")).label


def axial_lines(grid: HexGrid, window: Window) -> tuple[Array, Array]:
    """The q and r of the parallelogram that holds a window."""
    u, v = (np.union1d(line[:2], line[-2:]) for line in window.lines)
    i, j = np.nonzero(np.equal.outer(u % 2, v % 2))
    q, r = doubled.to_axial(u[i], v[j], grid.orientation)
    if not len(q):
        return q, r
    return np.arange(q.min(), q.max() + 1), np.arange(r.min(), r.max() + 1)


def to_axial(array: Array, grid: HexGrid, window: Window, q: Array, r: Array) -> Array:
    """Move the last two axes from (u, v) to (q, r), with NaN outside the window."""
    return window.read(array, *doubled.from_axial(q[:, None], r, grid.orientation))


def to_array(
    bins: Bins, frame: Frame, lines: tuple[Array, ...] = (), statistic: str = ""
) -> xr.DataArray:
    """Make the hex DataArray of some bins, on given q and r or else on all."""
    q, r = lines or axial_lines(bins.grid, bins.window)
    attrs = dict(bins.blur)
    sealed = seal.make_seal(bins, statistic or bins.statistic)
    attrs |= sealed.attrs()
    if bins.blur and (lone := [s.lone for s in sealed.layers if s.values]):
        attrs["lone_point"] = min(lone)
    if bins.bounds is not None:
        # As text, because Zarr's JSON has no inf.
        attrs["bounds"] = " ".join(map(repr, bins.bounds.T.ravel().tolist()))
    values, weight = (
        None if part is None else to_axial(part, bins.grid, bins.window, q, r)
        for part in (bins.values, bins.weight)
    )
    frame = replace(frame, attrs=frame.attrs | attrs)
    return assemble(values, weight, bins.grid, q, r, frame)


def assemble(
    values: Any, weight: Any, grid: HexGrid, q: Array, r: Array, frame: Frame
) -> xr.DataArray:
    """Label (layer, q, r) arrays, which may be lazy; only means have a weight."""
    dims = (*frame.sizes, "q", "r")
    shape = (*frame.sizes.values(), len(q), len(r))
    layers = slice(math.prod(shape[:-2]))  # of no groups, one empty layer is counted
    coords = {**frame.coords, "q": q, "r": r}
    for name, axis, centres in zip(
        "xy", frame.axes, grid.centers(q[:, None], r), strict=True
    ):
        encoding = _DATE_ENCODING.copy() if axis.kind == "date" else {}
        places = to_places(centres, axis)
        coords[name] = xr.Variable(("q", "r"), places, _axis_attrs(axis), encoding)
    coords.update(metadata.encode(grid, (frame.axes[0].kind, frame.axes[1].kind)))
    attrs = frame.attrs | {"statistic": "total" if weight is None else "mean"}
    if weight is not None:
        # Means in one Dataset share one weight coordinate; this says whose it is.
        content = weight.name.encode() if is_lazy(weight) else weight.tobytes()
        attrs["weight_id"] = seal.digest(content)
        marks = {"weight_id": attrs["weight_id"], "statistic": "total"}
        # The flag outlives the weights, which xarray drops where two arrays disagree.
        coords.update(
            weight=(dims, weight[layers].reshape(shape), marks), averaged=np.int8(1)
        )
    array = xr.DataArray(values[layers].reshape(shape), coords, dims, attrs=attrs)
    array.name = frame.name  # or a lazy array would be named after its dask key
    return array


def _axis_attrs(axis: Measure) -> dict[str, str]:
    attrs = {"long_name": axis.name} if axis.name else {}
    if axis.units is not None and axis.kind != "date":
        attrs["units"] = str(axis.units)
    if axis.timezone is not None:
        attrs["timezone"] = zone_name(axis.timezone)
    return attrs
