"""Find the points that no painted cell stands for."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._common import Array
from .._input.columns import period_ends
from .._input.points import BLOCK, Points
from .._lattice.grid import HexGrid, locate, to_scaled
from .._lattice.periods import periods_of
from .._lattice.window import Window
from .survey import Survey

_MOST = 50_000  # points outside the view whose places are kept


@dataclass(frozen=True)
class Outliers:
    """Points as scaled rows (x, y)."""

    lone: Array  # in the view, in cells that are not painted
    far: Array  # outside the view; none if they are too many to keep
    outside: int

    def merge(self, other: "Outliers") -> "Outliers":
        """Combine the outliers of two blocks or chunks."""
        outside = self.outside + other.outside
        far = np.vstack([self.far, other.far])
        return Outliers(
            np.vstack([self.lone, other.lone]),
            far[: len(far) * (outside <= _MOST)],
            outside,
        )


def find_outliers(
    survey: Survey, grid: HexGrid, window: Window, painted: Array, view: Array
) -> Outliers:
    """Go over the points; ``painted`` is a (u, v) mask, and ``view`` a scaled box."""
    solid = _solid(window, painted | ~window.mask).grow(-1, -1)
    safe = np.transpose(to_scaled(grid, *solid.ends)).clip(*view)
    return survey.fold(
        partial(_find, grid, window, painted, view, safe), Outliers.merge
    )


def _solid(window: Window, filled: Array) -> Window:
    """A large rectangle without a gap, whose points need no closer look."""
    ends = [0, len(filled), 0, filled.shape[1]]
    while not (part := filled[ends[0] : ends[1], ends[2] : ends[3]]).all():
        side = int(
            np.argmin(
                [edge.mean() for edge in (part[0], part[-1], part[:, 0], part[:, -1])]
            )
        )
        ends[side] += (1, -1)[side % 2] * max(part.shape[side // 2] // 20, 1)
    return Window(
        window.u0 + ends[0],
        window.u0 + ends[1] - 1,
        window.v0 + ends[2],
        window.v0 + ends[3] - 1,
    )


def _find(
    grid: HexGrid,
    window: Window,
    painted: Array,
    view: Array,
    safe: Array,
    points: Points,
) -> Outliers:
    periods = periods_of(grid, period_ends(points.axes))

    def sort_out(places: Array) -> Outliers:
        far = ((places < view[:1].T) | (places > view[1:].T)).any(axis=0)
        near = places[:, ~far]
        u, v = (
            a.astype(np.intp) for a in periods.fold(*locate(grid, near[0], near[1]))
        )
        lone = near[:, window.read(painted, u, v, 0) == 0]
        return Outliers(lone.T, places[:, far].T, int(far.sum()))

    found, waiting = sort_out(empty := np.empty((2, 0))), [empty]
    for block in points.blocks():
        x, y = block["x"], block["y"]
        doubtful = (x <= safe[0, 0]) | (x >= safe[1, 0])
        doubtful |= (y <= safe[0, 1]) | (y >= safe[1, 1])
        if "weights" in block:
            doubtful &= block["weights"] != 0
        rows = np.flatnonzero(doubtful)
        waiting.append(np.array([x[rows], y[rows]]))
        if sum(part.size for part in waiting) > BLOCK:
            found, waiting = found.merge(sort_out(np.hstack(waiting))), [empty]
    return found.merge(sort_out(np.hstack(waiting)))
