"""The "center" method: a cell receives the Gaussian at its centre."""

import numpy as np

from .._lattice.window import Window
from .kernel import Kernel, normalized


def kernel(
    window: Window, su: float, sv: float, rho: float, orientation: str
) -> Kernel:
    """Make the kernel for sigmas in steps."""
    u, v = window.lines
    if rho:
        a, b = u[:, None] / su, v / sv
        return normalized(
            window, np.exp(-0.5 * (a**2 + (b - rho * a) ** 2 / (1 - rho**2)))
        )
    along_u, along_v = np.exp(-0.5 * (u / su) ** 2), np.exp(-0.5 * (v / sv) ** 2)
    total = sum(along_u[u % 2 == p].sum() * along_v[v % 2 == p].sum() for p in (0, 1))
    return Kernel(window, factors=(along_u / total, along_v))
