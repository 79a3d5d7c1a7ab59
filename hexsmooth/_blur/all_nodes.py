"""Hold all the nodes at once, which is quickest for many points."""

import numpy as np

from .._common import Array
from .._input.points import Points
from .nodes import Nodes, share, split


class AllNodes(Nodes):
    """One plane of nodes for each layer, in which no square need be looked up."""

    def make_room(self, points: Points) -> None:
        """Make the nodes."""
        self.per_step = np.array(self.table.parts)
        self.rows, self.columns = (self.per_step * self.squares.shape).tolist()
        self.held = {
            k: np.zeros(self.layers * self.rows * self.columns) for k in self.sums
        }

    def add(
        self, u: Array, v: Array, layer: Array | None, adds: dict[str, Array]
    ) -> None:
        """Share points among nodes; this uses up u and v."""
        i, j = split(u), split(v)
        if layer is not None:
            i += layer * self.rows
        i *= self.columns
        i += j
        share(self.held, i.astype(np.intp), self.columns, u, v, adds)

    def flush(self) -> None:
        """Give what the nodes hold to the cells."""
        (nu, nv), columns = self.table.parts, self.squares.shape[1]
        by_square = {k: a.reshape(-1, nu, columns, nv) for k, a in self.held.items()}
        i, j = np.nonzero(np.any(by_square["nearby"].any(axis=1), axis=2))
        held = {k: a[i, :, j].reshape(len(i), nu * nv) for k, a in by_square.items()}
        # The last nodes of a square are the first ones of the next.
        shares = self.table.shares.reshape(nu + 1, nv + 1, -1)[:-1, :-1]
        self.give(i * columns + j, held, shares.reshape(nu * nv, -1))
