"""Make hex DataArrays: from points, or from cells that are binned already."""

from __future__ import annotations  # so that help() shows short type names

from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._choosing.frame import Frame
from .._choosing.make_plan import lay_out
from .._common import Array, filled_by_name
from .._counting import chunks
from .._counting.summary import Summary
from .._counting.survey import Survey
from .._counting.tally import Tally, count
from .._input.arguments import (
    Arguments,
    Extent,
    GridSize,
    Limits,
    Method,
    Orientation,
    Reducer,
    Scale,
    Sigma,
    SigmaUnits,
    Table,
    Values,
    default,
)
from .._input.columns import as_floats, read_column
from .._input.dask_frames import load_series
from .._input.labels import Labels
from .._input.mistakes import refusing_a_table_first
from .._input.points import Points, flatten
from .._input.read_call import AxesUnits, read_request
from .._input.request import Request
from .._input.tables import line_up, look_up, name_of
from .._lattice import doubled
from .._lattice.boxes import if_limited, is_closed
from .._lattice.cells import Cells
from .._lattice.grid import FARTHEST, HexGrid, check_grid
from .._lattice.window import Window
from .._pipeline import first_pass, run
from .._showing.painted import paint_mask
from . import drawn_means
from .means import id_of_lazy_weights
from .to_xarray import assemble, axial_lines, of_result, to_array, to_axial


@refusing_a_table_first
def bin_points(
    x: Values,
    y: Values,
    *,
    gridsize: GridSize = default(100),
    extent: Extent | None = default(None),
    xscale: Scale | None = None,
    yscale: Scale | None = None,
    orientation: Orientation | None = None,
    grid: HexGrid | None = None,
    weights: Values | None = None,
    density: bool = False,
    C: Values | None = None,
    reduce_C_function: Reducer = np.mean,
    by: Values | None = None,
    sigma_x: Sigma = default(0),
    sigma_y: Sigma = default(0),
    method: Method | None = None,
    adaptive: bool = False,
    bw_adjust: float = default(1.0),
    sigma_units: SigmaUnits = "data",
    rho: Values = default(0.0),
    bounds: Limits | str | None = default(None),
    wrap: Limits | None = None,
    data: Table | None = None,
    auto: bool = False,
) -> xr.DataArray:
    """Count points in hexagons, without a figure.

    Parameters
    ----------
    x, y : array_like or str
        The points, in any form that `blurred_hexbin` takes. Dask arrays are binned
        chunk by chunk. With an `extent` and no blur, their result is lazy.
    gridsize, extent, xscale, yscale, orientation, grid, wrap
        The lattice, as in `blurred_hexbin`. Scales default to "linear".
    weights, density, C, reduce_C_function
        The values, as in `blurred_hexbin`.
    by : array_like or str, optional
        A label for each point. Adds a dim, named after `by` or else "group", with
        one layer for each label. With `density`, each layer integrates to 1.
    sigma_x, sigma_y, method, sigma_units, rho, bounds
        A blur, as in `blurred_hexbin`; by default there is none. Use these for what
        needs the points themselves, such as ``method="exact"``, and ``.hex.blur``
        otherwise.
    adaptive, bw_adjust, data
        As in `hexbin`.
    auto : bool
        Choose the blur, the extent and the gridsize, unless they are given, as
        `blurred_hexbin` would on default axes. The choices are in ``attrs``.

    Returns
    -------
    xarray.DataArray
        The cells, with dims (q, r) and 2-D coordinates x and y. Entries outside the
        rectangle are NaN, and so are the means of empty cells.

    See Also
    --------
    hexbin : Draw the points; its ``blurred`` is such an array.
    from_cells : Make an array from cells that were counted elsewhere.

    Notes
    -----
    The manual has more under :ref:`guide:Reading numbers`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> counts = hs.bin_points([0, 1, 1], [0, 2, 2], gridsize=4, by=["a", "a", "b"])
    >>> counts.dims
    ('group', 'q', 'r')
    >>> counts.sum(["q", "r"]).values
    array([2., 1.])
    """
    request, points = read_request(filled_by_name(Arguments, locals()), AxesUnits())
    extent = if_limited(request.lattice.extent)
    sharp = request.blur.sigma == (0, 0) and not request.chooses
    unbounded = if_limited(request.blur.bounds) is None
    if sharp and unbounded and points.lazy and is_closed(extent):
        return _lazily(request, points)
    result = run(request, Frame(), first_pass(request, points))
    array = of_result(result, blurred=any(result.plan.blur.sigma))
    cells, statistic = result.blurred, result.plan.statistic
    is_one_map = request.auto and cells.weight is not None and array.ndim == 2
    if is_one_map and not statistic.needs_full_cells:  # whose rule may warn
        painted = paint_mask(result) & np.isfinite(cells.shown()[0]) & cells.window.mask
        drawn_means.record(array, cells, painted, None)
    return array


def _lazily(request: Request, points: Points) -> xr.DataArray:
    """Plan the counting; with an extent and no blur, no point need be read yet."""
    import dask.array  # an extra

    statistic = request.statistic
    statistic.refuse_chunks(lazy=True)
    layout = lay_out(request, Frame(), Survey(points, None, Summary()))
    q, r = axial_lines(layout.grid, layout.core)
    tally = chunks.plan(
        points, partial(count, layout.grid, layout.core, statistic), Tally.merge
    )
    means = statistic.kind != "total"
    shape = 1 + means, points.layers, len(q), len(r)
    parts = dask.array.from_delayed(dask.delayed(_to_axial)(tally), shape, float)
    labels = request.labels
    if means:
        placing = {k: v for k, v in points.columns.items() if k != "C"}
        token = dask.base.tokenize(placing, layout.grid, layout.core)
        labels = labels.with_attrs({"weight_id": id_of_lazy_weights(token)})
    return assemble(parts[0], parts[1] if means else None, layout.grid, q, r, labels)


def _to_axial(tally: Tally) -> Array:
    cells, grid, window = tally.cells(), tally.grid, tally.window
    parts = [part for part in (cells.values, cells.weight) if part is not None]
    return to_axial(np.array(parts), grid, window, *axial_lines(grid, window))


def from_cells(
    q: ArrayLike, r: ArrayLike, values: ArrayLike, grid: HexGrid
) -> xr.DataArray:
    """Make a hex DataArray of totals that are binned already.

    Parameters
    ----------
    q, r : array_like of int
        The axial coordinates of the cells, each cell once.
    values : array_like
        The total in each cell. Other cells of the rectangle around them get 0.
    grid : HexGrid
        The lattice. That of Bokeh's ``hexbin(x, y, size, orientation, aspect_scale)``
        is ``HexGrid(size / aspect_scale, size)`` for "pointytop" and
        ``HexGrid(size, size * aspect_scale, "flat")`` for "flattop".

    Returns
    -------
    xarray.DataArray
        The cells, as `bin_points` gives them.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> cells = hs.from_cells([0, 2], [0, -1], [5, 7], hs.HexGrid(1, 1, "flat"))
    >>> float(cells.hex.at(3, 0))
    7.0
    """
    check_grid(grid)
    given = {"q": q, "r": r, "values": values}
    given = line_up(load_series({k: look_up(k, v, None) for k, v in given.items()}))
    read = {name: read_column(name, value) for name, value in given.items()}
    attrs = {
        "long_name": name_of("values", values, None),
        "units": str(read["values"][1].units or ""),
    }
    columns = {name: as_floats(column) for name, (column, _) in read.items()}
    shape = columns["q"].shape
    q, r, values = (flatten(name, a, shape, like="q") for name, a in columns.items())
    known = np.isfinite(q) & np.isfinite(r)
    q, r, values = q[known], r[known], values[known]
    for name, index in (("q", q), ("r", r)):
        if (wrong := (index % 1 != 0) | (np.abs(index) > FARTHEST)).any():
            raise ValueError(
                f"{name} holds {index[wrong][0]:g}; cells have whole coordinates below "
                "1e12, and bin_points takes points"
            )
    u, v = doubled.from_axial(q.astype(np.int64), r.astype(np.int64), grid.orientation)
    window = Window.around(u, v)
    window.check_size("check q and r for outliers")
    index = (u - window.u0) * window.shape[1] + v - window.v0
    _, first, repeats = np.unique(index, return_index=True, return_counts=True)
    if len(twice := first[repeats > 1]):
        raise ValueError(
            f"the cell q={q[twice[0]]:g}, r={r[twice[0]]:g} is given more than once; "
            "add up its values first"
        )
    cells = np.zeros((1, *window.shape))
    cells.flat[index] = values
    size = np.abs(np.nan_to_num(cells, posinf=0, neginf=0))
    # Whole numbers count points. Of any other value, we know only that it has one.
    are_counts = not (size % 1).any()
    points = size if are_counts else (size > 0) * 1.0
    point_value = np.ones(1) if are_counts else None
    attrs["not_testable"] = "" if are_counts else "weights"
    labels = Labels(name="value", attrs={k: v for k, v in attrs.items() if v})
    return to_array(Cells(grid, window, cells, points, point_value=point_value), labels)
