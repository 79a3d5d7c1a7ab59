"""The "exact" method: integrate each point's own Gaussian over the hexagons."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._common import Array
from .._counting.tally import Tally, amounts, empty_sums, finish
from .._input.points import Block, Points
from .._input.request import SIGMAS, Statistic
from .._lattice.grid import HexGrid, from_scaled, locate, steps
from .._lattice.window import Window
from .._plan import Blur
from .._progress import progress
from . import integrals

PATCH_RADIUS = 4.5  # sigmas, where a Gaussian has fallen to 4e-5 of its peak
_BATCH = 60_000  # entries worked on at once


def patch_radius(sigma: Array) -> Array:
    """The steps from a point's cell to its patch's rim, for a sigma in steps.

    Rounded up to a few sizes, so that points can be batched by size.
    """
    needed = np.ceil(np.round(PATCH_RADIUS * np.minimum(sigma, 1e11), 9)) + 1
    step = 2 ** np.maximum(np.floor(np.log2(needed)) - 2, 0)
    return np.asarray((np.ceil(needed / step) * step).astype(np.int64))


def spread_points(
    grid: HexGrid, window: Window, statistic: Statistic, blur: Blur, points: Points
) -> Tally:
    """Tally the Gaussians of points that are in memory."""
    outer = window.grow(1, 1)  # the rim collects what falls outside
    rows, columns = outer.shape
    sums, pivot = empty_sums(points, outer, statistic), None
    total = np.zeros(points.layers)  # also of the points that reach no cell
    sums.setdefault("weight", np.zeros_like(sums["nearby"]))
    with progress(points.size * points.watched) as advance:
        for block in replace(points, watched=False).blocks():
            if pivot is None and "gap" in sums:
                pivot = float(np.median(block["C"]))
            adds = amounts(block, statistic, pivot or 0)
            adds.setdefault("weight", np.ones(len(block["x"])))
            layer = block.get("by", np.zeros(len(block["x"]))).astype(int)
            total += np.bincount(layer, adds["weight"], points.layers)
            for members, u, v, mass, peak in _patches(block, grid, window, blur):
                index = (u - outer.u0).clip(0, rows - 1) * columns
                index += (v - outer.v0).clip(0, columns - 1)
                index += layer[members, None] * rows * columns
                each = {name: add[members] for name, add in adds.items()}
                for name, factor in (each | {"nearby": 1 / peak}).items():
                    np.add.at(
                        sums[name], index.ravel(), (mass * factor[:, None]).ravel()
                    )
                advance(len(members))
    return replace(
        finish(sums, grid, outer, window, statistic, pivot or 0), total=total
    )


def _patches(
    block: Block, grid: HexGrid, window: Window, blur: Blur
) -> Iterator[tuple[Array, Array, Array, Array, Array]]:
    """Yield batches of points, with their cells (u, v), masses and largest mass."""
    x, y = block["x"], block["y"]
    su, sv = (
        np.broadcast_to(block.get(name, 1) * sigma / step, x.shape)
        for name, sigma, step in zip(
            SIGMAS, blur.widths(grid), steps(grid), strict=True
        )
    )
    rho = np.where((su > 0) & (sv > 0), block.get("rho", blur.rho), 0.0)
    du, dv = patch_radius(su), patch_radius(sv)
    pu, pv = from_scaled(grid, x, y)
    near = (pu + du + 1 >= window.u0) & (pu - du - 1 <= window.u1)
    near &= (pv + dv + 1 >= window.v0) & (pv - dv - 1 <= window.v1)
    cu, cv = np.zeros((2, len(x)), np.int64)
    cu[near], cv[near] = locate(grid, x[near], y[near])
    order = integrals.rule_order(su, sv, rho, grid.orientation)
    sharp = (su == 0) & (sv == 0)
    if len(rows := np.flatnonzero(near & sharp)):
        ones = np.ones((len(rows), 1))
        yield rows, cu[rows, None], cv[rows, None], ones, ones[:, 0]

    def masses(rows: Array, u: Array, v: Array, i: Array, j: Array) -> Array:
        a, b = u - pu[rows, None], v - pv[rows, None]
        shape = su[rows], sv[rows], rho[rows]
        if n := order[rows[0]]:
            table = integrals.by_rule(a, b, *shape, grid.orientation, n)
            return np.asarray(
                table.reshape(len(rows), -1).take(i * v.shape[1] + j, axis=1)
            )
        wide = su[rows, None], sv[rows, None], rho[rows, None]
        return integrals.closed_form(a[:, i], b[:, j], *wide, grid.orientation)

    wide = np.flatnonzero(near & ~sharp)
    kinds = (du[wide] * (dv[wide].max(initial=0) + 1.0) + dv[wide]) * 16 + order[wide]
    for group in (wide[kinds == kind] for kind in np.unique(kinds)):
        patch = Window(0, 0, 0, 0).grow(int(du[group[0]]), int(dv[group[0]]))
        size = math.prod(patch.shape)
        if size > max(4 * math.prod(window.shape), _BATCH):
            # Far larger than the window, so only the window is worked out.
            (u, v), (i, j) = window.lines, np.nonzero(window.mask)
            for rows in group[:, None]:
                zero = np.zeros(1, int)
                peak = masses(rows, cu[rows, None], cv[rows, None], zero, zero)[0]
                mass = masses(rows, u[None], v[None], i, j)
                yield rows, u[None, i], v[None, j], mass, np.maximum(peak, 1e-300)
            continue
        i, j = np.nonzero(patch.mask)
        for rows in np.array_split(
            group, min(len(group), len(group) * size // _BATCH + 1)
        ):
            u, v = cu[rows, None] + patch.lines[0], cv[rows, None] + patch.lines[1]
            mass = masses(rows, u, v, i, j)
            mass /= mass.sum(axis=1, keepdims=True)
            yield rows, u.take(i, axis=1), v.take(j, axis=1), mass, mass.max(axis=1)
