"""The "subcell" method: the answer of "exact" for shared sigmas, by finer binning.

Each square between lines of centres has a small grid of nodes, and a point is shared
linearly among the four around it. A table then says what each node gives to each
cell nearby.
"""

import math
from dataclasses import replace

import numpy as np

from .._counting.survey import Survey
from .._counting.tally import Tally, amounts, finish
from .._input.points import Points
from .._input.request import Statistic
from .._lattice.grid import HexGrid, steps, to_scaled
from .._lattice.window import WRONG_UNITS, Window
from .._plan import Blur
from .node_table import Table, full_radius, make_table
from .nodes import AllNodes, SomeNodes

_MANY = 100_000  # points, from which they are held to `_ENOUGH` nodes, all at once
_ENOUGH = 1_000_000  # nodes, which the cache holds; a narrow blur may need twice that
_ALWAYS_WHOLE = 20  # steps: a table of this radius is cheap, and is never cut


def lay_squares(
    grid: HexGrid, window: Window, blur: Blur, survey: Survey
) -> tuple[Window, Table]:
    """The squares whose points can reach a window, and the table that they need."""
    # A rim beyond the radius collects the points that lie further out.
    touching = window.grow(*(full_radius(grid, blur) + 2).tolist())
    occupied = survey.occupied(grid, touching)
    far_corner = Window(touching.u0, touching.u0 + 1, touching.v0, touching.v0 + 1)
    squares = (occupied and occupied.grow(3, 3).overlap(touching)) or far_corner
    squares.check_size(WRONG_UNITS, survey.points.layers)
    offsets = np.abs(window.ends - squares.ends[:, ::-1]).max(axis=1)
    most = (
        _ENOUGH / math.prod(squares.shape) if survey.summary.size >= _MANY else math.inf
    )
    return squares, make_table(grid, blur, np.maximum(offsets, _ALWAYS_WHOLE), most)


def spread_points(
    grid: HexGrid,
    window: Window,
    statistic: Statistic,
    squares: Window,
    table: Table,
    size: int,
    points: Points,
) -> Tally:
    """Tally the Gaussians of points that are in memory, of ``size`` in all chunks."""
    count = points.layers * math.prod(squares.shape) * math.prod(table.parts)
    kind: type[AllNodes | SomeNodes] = (
        AllNodes if size >= _MANY and count <= 2 * _ENOUGH else SomeNodes
    )
    nodes, pivot = kind(table, squares, window, points, statistic), None
    ends = to_scaled(grid, *squares.ends + np.array([0.5, -0.5]))
    corner = to_scaled(grid, *squares.ends[:, 0])
    for block in points.blocks(size=nodes.capacity):
        if pivot is None and statistic.kind == "spread":
            pivot = float(np.median(block["C"]))
        u, v = block["x"].clip(*ends[0]), block["y"].clip(*ends[1])
        for place, start, step in zip(
            (u, v), corner, steps(grid) / nodes.per_step, strict=True
        ):
            place -= start
            place *= 1 / step
        nodes.add(u, v, block.get("by"), amounts(block, statistic, pivot or 0))
    nodes.flush()
    sums, outer = nodes.sums, nodes.outer
    for array in sums.values():
        array.reshape(-1, *outer.shape)[:] *= outer.mask
    sums.setdefault("weight", sums["nearby"].copy())
    sums["nearby"] /= table.shares.max()
    tally = finish(sums, grid, outer, window, statistic, pivot or 0)
    return replace(tally, total=nodes.total)
