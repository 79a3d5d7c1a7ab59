"""The independent check: a Gaussian integrated over hexagons by scipy's cubature."""

import numpy as np

from .._common import Array, warn
from .._lattice.window import Window

_SUPPORT = 9  # sigmas, beyond which the Gaussian is under 1e-17 of its peak
_BATCH = 64  # hexagons, which are subdivided together


def integrate_cells(
    window: Window, su: float, sv: float, rho: float, orientation: str
) -> tuple[Array, Array]:
    """Give the integral over each cell and its error estimate; sigmas are in steps."""
    from scipy.integrate import cubature  # slow to import, and seldom needed

    i, j = np.nonzero(window.mask)
    u, v = i + window.u0, j + window.v0
    su, sv = max(su, 1e-12), max(sv, 1e-12)
    if orientation == "flat":
        u, v, su, sv = v, u, sv, su
    mass, error = np.zeros((2, *window.shape))
    for start in range(0, len(u), _BATCH):
        part = slice(start, start + _BATCH)
        for side in (-1, 0):
            arguments = u[part], v[part], side, su, sv, rho
            result = cubature(_half, [0, 0], [1, 1], args=arguments, rtol=0, atol=1e-11)
            if result.status != "converged":
                warn("cubature did not converge; see the result's 'error' for how far")
            mass[i[part], j[part]] += result.estimate
            error[i[part], j[part]] += result.error
    return mass, error


def _half(
    nodes: Array, u: Array, v: Array, side: int, su: float, sv: float, rho: float
) -> Array:
    """The Gaussian on the left or right halves of pointy hexagons, over a unit square.

    Only the part within the Gaussian's support is mapped onto the square. However
    narrow the Gaussian is, it fills the square, so the nodes cannot miss it.
    """
    s, t = nodes[:, :1], nodes[:, 1:]
    left, right = (
        np.clip((u + side + end) / su, -_SUPPORT, _SUPPORT) for end in (0, 1)
    )
    a = left + s * (right - left)
    half_height = (2 - np.abs(a * su - u)) / 3
    # b is y in sigmas from its mean at this x.
    bottom, top = (
        np.clip(((v + h) / sv - rho * a) / np.sqrt(1 - rho**2), -_SUPPORT, _SUPPORT)
        for h in (-half_height, half_height)
    )
    b = bottom + t * (top - bottom)
    return np.asarray(
        np.exp(-(a**2 + b**2) / 2) / (2 * np.pi) * (right - left) * (top - bottom)
    )
