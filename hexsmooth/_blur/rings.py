"""A kernel that depends only on the number of steps between cells."""

import numpy as np

from .._common import Array
from .._lattice import doubled
from .._lattice.grid import HexGrid
from .._lattice.window import Window
from .kernel import Kernel, normalized


def kernel(grid: HexGrid, weights: Array) -> Kernel:
    """Make the kernel that gives each cell of ring n the weight ``weights[n]``."""
    n = len(weights) - 1
    du, dv = (2 * n, n) if grid.orientation == "pointy" else (n, 2 * n)
    window = Window(-du, du, -dv, dv)
    u, v = window.lines
    ring = grid.distance(*doubled.to_axial(u[:, None], v, grid.orientation))
    return normalized(window, np.append(weights, 0).take(ring, mode="clip"))
