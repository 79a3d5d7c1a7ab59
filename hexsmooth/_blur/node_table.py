"""The table of the "subcell" method: what each node gives to the cells nearby.

A node is one of a small grid of places in the square between lines of centres.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._common import Array
from .._lattice.grid import HexGrid, steps
from .._lattice.window import WRONG_UNITS, Window
from .._plan import Blur
from .exact import PATCH_RADIUS
from .integrals import closed_form

_PER_SIGMA = 5  # nodes; a point that sits on one then errs by 0.6% of its peak
_FEWEST_PER_SIGMA = 2  # likewise, by 4%; among many points, such errors cancel
_MOST = 32  # nodes a step, which serves down to a quarter of a side
_SHARP = 33  # nodes a step where a sigma is 0, so that some lie on the corners
_SHARING = 1 / 6  # the mean variance of sharing a point between two nodes
_SAMPLES = 64  # a step, at which a hexagon is shared among nodes
_NEGLIGIBLE = 1e-9  # of the largest share


@dataclass(frozen=True)
class Table:
    """What each node of the square from (0, 0) to (1, 1) gives to the cells nearby."""

    parts: tuple[int, int]  # intervals between nodes, in a step of u and of v
    window: Window
    shares: Array  # (node, cell); of u + v even or odd, either set adds up to 1


def full_radius(grid: HexGrid, blur: Blur) -> Array:
    """The steps in u and in v that a square's nodes reach."""
    sigma = blur.widths(grid) / steps(grid)
    return np.asarray(np.ceil(np.round(PATCH_RADIUS * sigma, 9)).astype(int) + 1)


def make_table(grid: HexGrid, blur: Blur, needed: Array, most: float) -> Table:
    """Integrate a Gaussian at each node over hexagons up to ``needed`` steps away.

    A square gets about ``most`` nodes at most, as far as the blur allows.
    """
    sigma = blur.widths(grid) / steps(grid)
    rho, full = blur.rho * sigma.all(), full_radius(grid, blur)
    narrowest = np.maximum(sigma * math.sqrt(1 - abs(rho)), 1e-9)
    parts = np.ceil(np.round(_PER_SIGMA / narrowest, 9)).clip(1, _MOST).astype(int)
    if sigma.all() and parts.prod() > most:
        fewer = np.floor(parts * math.sqrt(most / parts.prod()))
        parts = np.clip(fewer, np.ceil(_FEWEST_PER_SIGMA / narrowest), parts).astype(
            int
        )
    parts[sigma == 0] = _SHARP
    radius = np.minimum(full, needed)
    window = Window(0, 0, 0, 0).grow(*radius.tolist())
    window.grow(*(radius * (parts - 1)).tolist()).check_size(WRONG_UNITS)

    if sigma.all():
        shares = _blurred_shares(sigma, rho, parts, radius, grid.orientation)
    else:
        shares = _sharp_shares(sigma, parts, window, grid.orientation)
    shares = shares.reshape(-1, window.mask.size)
    if (radius == full).all():  # then the total can be kept to the last digit
        for cells in (window.mask.ravel(), ~window.mask.ravel()):
            shares[:, cells] /= shares[:, cells].sum(axis=1, keepdims=True)
    return Table((int(parts[0]), int(parts[1])), window, shares)


def _sharp_shares(
    sigma: Array, parts: Array, window: Window, orientation: str
) -> Array:
    """The shares where one sigma is 0, which jump at the edges along the other axis."""
    # Just inside the square, so that a node on an edge counts for its own side.
    node_u, node_v = (np.linspace(1e-7, 1 - 1e-7, n + 1) for n in parts)
    u, v = window.lines
    du, dv = u - node_u[:, None], v - node_v[:, None]
    su, sv = np.sqrt(np.maximum(sigma**2 - _SHARING / parts**2, 0))
    return closed_form(
        du[:, None, :, None], dv[None, :, None, :], su, sv, np.zeros(1), orientation
    )


def _blurred_shares(
    sigma: Array, rho: float, parts: Array, radius: Array, orientation: str
) -> Array:
    """The shares as (node in u, node in v, u, v), read from one fine convolution."""
    half = (radius + 1) * parts
    gaussian, total = _gaussian(sigma * parts, rho, half)
    hexagon = hexagon_on_nodes(parts, orientation)
    shape = ((2 * (half + parts) + 32) // 32 * 32).tolist()  # which an FFT likes
    fine = np.fft.irfft2(
        np.fft.rfft2(gaussian, shape) * np.fft.rfft2(hexagon, shape), shape
    )
    fine = fine[parts[0] :, parts[1] :][: gaussian.shape[0], : gaussian.shape[1]]
    fine = np.where(fine > _NEGLIGIBLE * fine.max(), fine, 0)
    fine *= 2 * parts.prod() / hexagon.sum() / total  # a hexagon has an area of 2
    i, j = (
        (np.arange(2 * r + 1) + 1) * n - np.arange(n + 1)[:, None]
        for r, n in zip(radius, parts, strict=True)
    )
    return np.asarray(fine[i[:, None, :, None], j[None, :, None, :]])


def _gaussian(sigma: Array, rho: float, half: Array) -> tuple[Array, float]:
    """The Gaussian at nodes up to ``half`` away, and its sum over all nodes."""
    # Both the point and the hexagon are shared among nodes; this makes up for that.
    left = np.sqrt(np.maximum(sigma**2 - 2 * _SHARING, 1e-6))
    rho = np.clip(rho * sigma.prod() / left.prod(), -0.9999, 0.9999)
    a, b = (np.arange(-n, n + 1) / width for n, width in zip(half, left, strict=True))
    a, squeeze = a[:, None], math.sqrt(1 - rho**2)
    values = np.exp(-0.5 * (a**2 + (b - rho * a) ** 2 / (1 - rho**2)))
    return values, _sum_over_nodes(left[0]) * _sum_over_nodes(left[1] * squeeze)


def _sum_over_nodes(sigma: float) -> float:
    """The sum of a Gaussian with a peak of 1 over all whole numbers."""
    if sigma > 1:
        return math.sqrt(2 * math.pi) * sigma
    return float(np.exp(-0.5 * (np.arange(-6, 7) / sigma) ** 2).sum())


def hexagon_on_nodes(parts: Array, orientation: str) -> Array:
    """Share a hexagon linearly among nodes."""
    places = [(np.arange(-n, n) + 0.5) / n for n in parts * np.ceil(_SAMPLES / parts)]
    along, across = places if orientation == "pointy" else places[::-1]
    to_slanted_edge = (2 - np.abs(along[:, None])) / 3 - np.abs(across)
    inside = (to_slanted_edge * len(across) / 2 + 0.5).clip(0, 1)
    to_u, to_v = (
        (1 - np.abs(np.arange(-n, n + 1)[:, None] - n * place)).clip(0)
        for n, place in zip(parts, places, strict=True)
    )
    hexagon = to_u @ (inside if orientation == "pointy" else inside.T) @ to_v.T
    return np.asarray(hexagon)
