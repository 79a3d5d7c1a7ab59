"""Kernels: how one cell's content is shared among the cells around it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common import Array, Pair
from .._lattice import doubled
from .._lattice.grid import HexGrid, steps
from .._lattice.window import Window
from . import integrals
from .columns import as_floats, read_column

REACH = 4  # sigmas
MAX_KERNEL_CELLS = 10_000_000
MAX_REACH = 20_000  # steps along one axis


@dataclass(frozen=True)
class Kernel:
    """Shares that add up to 1, on a window centred on cell (0, 0)."""

    window: Window
    table: Array | None = None
    factors: tuple[Array, Array] | None = None  # in u and in v, where it separates

    @property
    def shares(self) -> Array:
        """The kernel as one array."""
        if self.factors:
            return np.outer(*self.factors) * self.window.mask
        assert self.table is not None
        return self.table

    @property
    def peak(self) -> float:
        """The largest share."""
        if self.factors:
            return float(self.factors[0].max() * self.factors[1].max())
        return float(self.shares.max())

    def spread(self) -> Array:
        """The standard deviation that the kernel achieves, in steps of u and v."""
        shares, (u, v) = self.shares, self.window.lines
        return np.sqrt([shares.sum(axis=1) @ u**2, shares.sum(axis=0) @ v**2])


def kernel_window(grid: HexGrid, sigma: Pair, method: str) -> Window:
    """The cells that a kernel reaches; refuses one that is too large."""
    reach = [REACH * s / step for s, step in zip(sigma, steps(grid), strict=True)]
    cells = (2 * reach[0] + 1) * (2 * reach[1] + 1) / 2
    if not (max(reach) <= MAX_REACH and cells <= MAX_KERNEL_CELLS):
        raise ValueError(
            f"sigma_x={sigma[0]:g} and sigma_y={sigma[1]:g} are "
            f"{sigma[0] / grid.size_x:.3g} and {sigma[1] / grid.size_y:.3g} hexagon "
            f"sides, past the kernel limit of {MAX_KERNEL_CELLS:,} cells or "
            f"{MAX_REACH:,} steps along an axis; check that each sigma is in the units "
            "of its axis (decades on a log axis), or use a smaller gridsize"
        )
    # A line through a centre runs along edges, and shares with the cells on both sides.
    least = int(method == "average" and any(sigma))
    # Rounded first, so that a change of units cannot change the reach.
    du, dv = (max(math.ceil(round(r, 9)), least) for r in reach)
    return Window(-du, du, -dv, dv)


def gaussian(grid: HexGrid, sigma: Pair, rho: float, method: str) -> Kernel:
    """Make the "center" or "average" kernel for sigmas in scaled data units."""
    window = kernel_window(grid, sigma, method)
    u, v = window.lines
    su, sv = np.maximum(np.divide(sigma, steps(grid)), integrals.NARROWEST)
    rho = rho if all(sigma) else 0.0
    if method == "center" and not rho:
        along_u, along_v = np.exp(-0.5 * (u / su) ** 2), np.exp(-0.5 * (v / sv) ** 2)
        total = sum(
            along_u[u % 2 == p].sum() * along_v[v % 2 == p].sum() for p in (0, 1)
        )
        return Kernel(window, factors=(along_u / total, along_v))
    shape = np.array([su]), np.array([sv]), np.array([rho])
    if method == "center":
        a, b = u[:, None] / su, v / sv
        table = np.exp(-0.5 * (a**2 + (b - rho * a) ** 2 / (1 - rho**2)))
    elif min(su, sv) * math.sqrt(1 - abs(rho)) > 12 and abs(rho) < 0.9:
        # So wide that the rule equals the closed form to rounding, far sooner.
        table = integrals.by_rule(u[None], v[None], *shape, grid.orientation, 4)[0]
    else:
        i, j = np.nonzero(window.mask)
        table = np.zeros(window.shape)
        table[i, j] = integrals.closed_form(u[i], v[j], *shape, grid.orientation)
    table = table * window.mask
    return Kernel(window, table / table.sum())


def rings(grid: HexGrid, weights: Any) -> Kernel:
    """Make the kernel that gives each cell of ring n the weight ``weights[n]``."""
    given, weights = weights, as_floats(read_column("weights", weights)[0])
    usable = weights.ndim == 1 and np.isfinite(weights).all() and weights.any()
    if not usable or weights.min() < 0 or len(weights) > 1000:
        raise ValueError(
            "weights must be 1 to 1000 numbers, one for each ring, 0 or more and not "
            f"all 0, such as (48, 4, 1), not {given!r}"
        )
    n = len(weights) - 1
    du, dv = (2 * n, n) if grid.orientation == "pointy" else (n, 2 * n)
    window = Window(-du, du, -dv, dv)
    u, v = window.lines
    ring = grid.distance(*doubled.to_axial(u[:, None], v, grid.orientation))
    table = np.append(weights, 0).take(ring, mode="clip") * window.mask
    return Kernel(window, table / table.sum())
