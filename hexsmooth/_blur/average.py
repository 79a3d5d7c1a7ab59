"""The "average" method: a cell receives the Gaussian integrated over it."""

import math

import numpy as np

from .._lattice.window import Window
from . import integrals
from .kernel import Kernel, normalized


def kernel(
    window: Window, su: float, sv: float, rho: float, orientation: str
) -> Kernel:
    """Make the kernel for sigmas in steps."""
    (u, v), shape = window.lines, (np.array([su]), np.array([sv]), np.array([rho]))
    if min(su, sv) * math.sqrt(1 - abs(rho)) > 12 and abs(rho) < 0.9:
        # So wide that the rule equals the closed form to rounding, far sooner.
        table = integrals.by_rule(u[None], v[None], *shape, orientation, 4)[0]
    else:
        i, j = np.nonzero(window.mask)
        table = np.zeros(window.shape)
        table[i, j] = integrals.closed_form(u[i], v[j], *shape, orientation)
    return normalized(window, table)
