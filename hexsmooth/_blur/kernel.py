"""Kernels: how one cell's content is shared among the cells around it."""

import math
from dataclasses import dataclass

import numpy as np

from .._common import Array, CannotBin
from .._lattice import doubled
from .._lattice.grid import HexGrid, steps
from .._lattice.window import Window
from . import integrals

KERNEL_RADIUS = 4  # sigmas
_HEXAGON_VARIANCE = 5 / 24  # along either axis, in sides squared
MAX_KERNEL_CELLS = 10_000_000
MAX_RADIUS = 20_000  # steps along one axis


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
            return np.asarray(np.outer(*self.factors) * self.window.mask)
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


def kernel_window(grid: HexGrid, sigma: Array, method: str) -> Window:
    """The cells that a kernel reaches; refuses one that is too large."""
    radius = [
        KERNEL_RADIUS * s / step for s, step in zip(sigma, steps(grid), strict=True)
    ]
    cells = (2 * radius[0] + 1) * (2 * radius[1] + 1) / 2
    if not (max(radius) <= MAX_RADIUS and cells <= MAX_KERNEL_CELLS):
        raise CannotBin(
            f"sigma_x={sigma[0]:g} and sigma_y={sigma[1]:g} are "
            f"{sigma[0] / grid.size_x:.3g} and {sigma[1] / grid.size_y:.3g} hexagon "
            f"sides, past the kernel limit of {MAX_KERNEL_CELLS:,} cells or "
            f"{MAX_RADIUS:,} steps along an axis; check that each sigma is in the "
            "units of its axis (decades on a log axis), or use a smaller gridsize"
        )
    # A line through a centre runs along edges, and shares with the cells on both sides.
    least = int(method == "average" and any(sigma))
    # Rounded first, so that a change of units cannot change the radius.
    du, dv = (max(math.ceil(round(r, 9)), least) for r in radius)
    return Window(-du, du, -dv, dv)


def normalized(window: Window, table: Array) -> Kernel:
    """Make the kernel whose shares are in proportion to a table's cells."""
    table = table * window.mask
    return Kernel(window, table / table.sum())


def own_share(grid: HexGrid, sigma: Array, rho: float) -> float:
    """About the share of a blurred point that its own cell keeps."""
    xx, yy = (sigma / (grid.size_x, grid.size_y)) ** 2 + _HEXAGON_VARIANCE
    xy = rho * sigma.prod() / (grid.size_x * grid.size_y)
    return min(float(1.5 * np.sqrt(3) / (2 * np.pi * np.sqrt(xx * yy - xy**2))), 1)


def center_kernel(
    window: Window, su: float, sv: float, rho: float, orientation: str
) -> Kernel:
    """A cell receives the Gaussian at its centre. The sigmas are in steps."""
    u, v = window.lines
    if rho:
        a, b = u[:, None] / su, v / sv
        return normalized(
            window, np.exp(-0.5 * (a**2 + (b - rho * a) ** 2 / (1 - rho**2)))
        )
    along_u, along_v = np.exp(-0.5 * (u / su) ** 2), np.exp(-0.5 * (v / sv) ** 2)
    total = sum(along_u[u % 2 == p].sum() * along_v[v % 2 == p].sum() for p in (0, 1))
    return Kernel(window, factors=(along_u / total, along_v))


def average_kernel(
    window: Window, su: float, sv: float, rho: float, orientation: str
) -> Kernel:
    """A cell receives the Gaussian integrated over it. The sigmas are in steps."""
    (u, v), shape = window.lines, (np.array([su]), np.array([sv]), np.array([rho]))
    if min(su, sv) * math.sqrt(1 - abs(rho)) > 12 and abs(rho) < 0.9:
        # So wide that the rule equals the closed form to rounding, far sooner.
        table = integrals.by_rule(u[None], v[None], *shape, orientation, 4)[0]
    else:
        i, j = np.nonzero(window.mask)
        table = np.zeros(window.shape)
        table[i, j] = integrals.closed_form(u[i], v[j], *shape, orientation)
    return normalized(window, table)


def ring_kernel(grid: HexGrid, weights: Array) -> Kernel:
    """Make the kernel that gives each cell of ring n the weight ``weights[n]``."""
    n = len(weights) - 1
    du, dv = (2 * n, n) if grid.orientation == "pointy" else (n, 2 * n)
    window = Window(-du, du, -dv, dv)
    u, v = window.lines
    ring = grid.distance(*doubled.to_axial(u[:, None], v, grid.orientation))
    return normalized(window, np.append(weights, 0).take(ring, mode="clip"))
