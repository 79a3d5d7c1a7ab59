"""Turn cells into hex DataArrays."""

import math
from collections.abc import Collection, Hashable
from dataclasses import replace

import numpy as np
import xarray as xr

from .._common import Array
from .._input.checks import bounds_text
from .._input.columns import Measure, projected_by
from .._input.labels import Labels
from .._input.request import SIGMAS
from .._input.units import to_places, zone_name
from .._lattice import doubled
from .._lattice.cells import TAIL, Cells
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from .._pipeline import Result, unblurred
from .._plan import Blur, Plan
from . import history, lone_point, means, stored_lattice
from .lone_point import Attrs

# Floats, because netCDF 3 has no 64-bit integers.
_DATE_ENCODING = {"dtype": "float64", "units": "microseconds since 1970-01-01"}


def of_result(result: Result, *, blurred: bool) -> xr.DataArray:
    """Make the hex DataArray of a result's blurred cells, or else of its raw ones."""
    layout = result.plan.layout
    attrs: dict[Hashable, object] = {}
    if result.request.auto:
        attrs["gridsize"] = np.ravel(layout.gridsize).tolist()
        if layout.extent is not None:
            attrs["extent"] = layout.extent.T.ravel().tolist()
    attrs["effective_size"] = result.points.summary.effective_size
    cells = result.blurred if blurred else unblurred(result)
    if cells.weight is None and (cause := _why_not_testable(result, blurred)):
        cells, attrs["not_testable"] = replace(cells, point_value=None), cause
    labels = result.request.labels.with_attrs(attrs)
    if blurred:
        own = result.points.points.columns
        labels = labels.with_attrs(blur_attrs(result.plan.blur, layout.grid, own))
    array = to_array(cells, labels)
    if blurred and result.request.auto:
        array.attrs.update(_what_to_paint_by(cells, result.plan, array.attrs))
    return array


def _what_to_paint_by(cells: Cells, plan: Plan, attrs: Attrs) -> Attrs:
    """The attributes by which ``.hex.plot(auto=True)`` leaves cells blank."""
    record: dict[Hashable, object] = {}
    if "lone_point" in attrs:
        record["usual_point"] = _usual_over_least(cells, attrs)
    if support := plan.support:
        numbers = *support.near, support.rho, support.needed
        record["support"] = list(map(float, numbers))
    return record


def _why_not_testable(result: Result, blurred: bool) -> str | None:
    """Name what keeps the points from all adding alike to the totals, if anything."""
    own, cells = result.points.points.columns, result.blurred
    if "weights" in own or result.plan.statistic.name == "sum":
        return "weights"
    if not blurred:
        return None
    if {"rho", *SIGMAS} & own.keys():
        return "per point"
    if result.plan.blur.method == "adaptive":
        return "adaptive"
    is_cut = cells.on_map is not None and (cells.on_map < 1) & cells.window.mask
    return "rim" if (is_cut & (cells.nearby >= TAIL)).any() else None


def blur_attrs(
    blur: Blur, grid: HexGrid, own: Collection[str] = ()
) -> dict[Hashable, object]:
    """Describe a blur, in data units; ``own`` names what each point has for itself."""
    shared = zip((*SIGMAS, "rho"), (*blur.widths(grid).tolist(), blur.rho), strict=True)
    attrs: dict[Hashable, object] = {
        k: "per point" if k in own else v for k, v in shared
    }
    return attrs | {"method": blur.method}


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
    cells: Cells, labels: Labels, lines: tuple[Array, ...] = ()
) -> xr.DataArray:
    """Make the hex DataArray of some cells, on given q and r or else on all."""
    q, r = lines or axial_lines(cells.grid, cells.window)
    attrs = lone_point.record(cells, blurred="method" in labels.attrs)
    if cells.bounds is not None:
        attrs["bounds"] = bounds_text(cells.bounds)
    values = to_axial(cells.values, cells.grid, cells.window, q, r)
    if (weight := cells.weight) is not None:
        weight = to_axial(weight, cells.grid, cells.window, q, r)
        attrs["weight_id"] = means.id_of_weights(weight)
        attrs["trend"] = means.trend(cells)
    return assemble(values, weight, cells.grid, q, r, labels.with_attrs(attrs))


def assemble(
    values: Array,
    weight: Array | None,
    grid: HexGrid,
    q: Array,
    r: Array,
    labels: Labels,
) -> xr.DataArray:
    """Label (layer, q, r) arrays, which may be lazy; only means have a weight."""
    dims = (*labels.sizes, "q", "r")
    shape = (*labels.sizes.values(), len(q), len(r))
    layers = slice(math.prod(shape[:-2]))  # of no groups, one empty layer is counted
    coords = {**labels.coords, "q": q, "r": r}
    for name, axis, centres in zip(
        "xy", labels.axes, grid.centers(q[:, None], r), strict=True
    ):
        encoding = _DATE_ENCODING.copy() if axis.kind == "date" else {}
        places = to_places(centres, axis)
        coords[name] = xr.Variable(
            ("q", "r"), places, _axis_attrs(name, axis), encoding
        )
    coords.update(stored_lattice.encode(grid, labels.axes))
    attrs = labels.attrs | {"statistic": "total" if weight is None else "mean"}
    if weight is not None:
        # Means in one Dataset share one weight coordinate; this says whose it is.
        marks = {"weight_id": attrs["weight_id"], "statistic": "total"}
        # The flag outlives the weights, which xarray drops where two arrays disagree.
        coords.update(
            weight=(dims, weight[layers].reshape(shape), marks), averaged=np.int8(1)
        )
    array = xr.DataArray(values[layers].reshape(shape), coords, dims, attrs=attrs)
    array.name = labels.name  # or a lazy array would be named after its dask key
    if weight is not None:  # means get joined with all coordinates, for their weights
        stored_lattice.add_copy(array)
    return array


def _axis_attrs(name: str, axis: Measure) -> dict[str, str]:
    attrs = {"long_name": axis.name} if axis.name else {}
    if axis.projection:
        attrs["long_name"] = (axis.name or name) + projected_by(axis.projection)
        attrs["projection"] = axis.projection
    if axis.units is not None and axis.kind != "date":
        attrs["units"] = str(axis.units)
    if axis.timezone is not None:
        attrs["timezone"] = zone_name(axis.timezone)
    return attrs


def _usual_over_least(cells: Cells, attrs: Attrs) -> float:
    """How many times the recorded lone point a usual one gives its cell.

    The record is of the lightest point, or of one in a cell that an edge cuts.
    """
    near = cells.nearby >= TAIL
    times = history.effective_counts(cells, attrs)[near] / cells.nearby[near]
    return float(f"{np.median(times):.4g}") or 1.0
