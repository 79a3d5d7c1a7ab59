"""Doubled coordinates (u, v), in which all the numerics work.

Cell centres lie on the lines x = u * step_x and y = v * step_y, wherever u + v is
even. Either orientation is then a checkerboard, and a rectangle of cells is a
plain 2-D array with every second entry unused.
"""

import math

import numpy as np

from .._common import Array, Pair

# The distance between neighbouring lines of centres, in sides.
STEPS = {"pointy": (math.sqrt(3) / 2, 1.5), "flat": (1.5, math.sqrt(3) / 2)}

# The corners of cell (0, 0), anticlockwise.
_POINTY = np.array([[3, -1], [3, 1], [0, 2], [-3, 1], [-3, -1], [0, -2]]) / 3
CORNERS = {"pointy": _POINTY, "flat": _POINTY[::-1, ::-1]}


def neighbours(orientation: str) -> Array:
    """The steps (du, dv) to the cell across each edge, from corner k to k + 1."""
    corners = CORNERS[orientation]
    return np.asarray(np.rint(corners + np.roll(corners, -1, axis=0)).astype(int))


def from_axial(q: Array, r: Array, orientation: str) -> tuple[Array, Array]:
    """Turn (q, r) into (u, v)."""
    return (2 * q + r, -r) if orientation == "pointy" else (q, -(2 * r + q))


def to_axial(u: Array, v: Array, orientation: str) -> tuple[Array, Array]:
    """Turn (u, v) into (q, r)."""
    return ((u + v) // 2, -v) if orientation == "pointy" else (u, -(u + v) // 2)


def locate(
    x: Array, y: Array, origin: Pair, step: Pair, orientation: str
) -> tuple[Array, Array]:
    """Find the cell (u, v) of each point, as whole floats.

    Everything that assigns a point to a cell comes here, so a point on an edge
    always takes the same side. It is the hot loop, hence the work in place.
    """
    if orientation == "flat":
        return locate(y, x, origin[::-1], step[::-1], "pointy")[::-1]
    along = x - (origin[0] - step[0])
    along *= 0.5 / step[0]
    across = y - (origin[1] - step[1] / 3)
    across *= 1.5 / step[1]
    # The slanted edges lie where across ± along is whole: they decide the row.
    v = across + along
    np.floor(v, out=v)
    across -= along
    v += np.floor(across, out=across)
    v *= 1 / 3
    np.rint(v, out=v)
    # Within a row, the cells are equal intervals.
    along -= np.multiply(v, 0.5, out=across)
    u = np.floor(along, out=along)
    u += u
    u += v
    return u, v
