"""The nodes of "subcell": how points are shared among them, and they among cells."""

import math

import numpy as np

from .._common import Array
from .._counting.tally import empty_sums
from .._input.points import BLOCK, Points
from .._input.request import Statistic
from .._lattice.window import WRONG_UNITS, Window
from .convolve import without_fft_noise
from .node_table import Table

_WIDE = 1_500  # cells in a table, from which an FFT is quicker
_BATCH = 100_000  # shares that are added to cells at once
_HELD = 3_000_000  # nodes at a time


class Nodes:
    """The sums of the cells, and the way from nodes to them."""

    per_step = np.ones(2)  # the units in which places are to be added
    capacity = BLOCK  # the points that may be added at once

    def __init__(
        self,
        table: Table,
        squares: Window,
        window: Window,
        points: Points,
        statistic: Statistic,
    ) -> None:
        self.table, self.squares, self.layers = table, squares, points.layers
        self.wide = table.shares.shape[1] > _WIDE
        self.outer = squares.grow(table.window.u1, table.window.v1)
        if self.wide:
            self.outer = self.outer.overlap(window) or squares
        self.outer.check_size(WRONG_UNITS, points.layers)
        self.sums = empty_sums(points, self.outer, statistic)
        self.total = np.zeros(points.layers)
        self.count = points.layers * math.prod(squares.shape)
        self.make_room(points)

    def make_room(self, points: Points) -> None:
        """Make the nodes."""
        raise NotImplementedError

    def give(self, used: Array, held: dict[str, Array], shares: Array) -> None:
        """Give the cells what some squares hold, as (square, node)."""
        weight = held.get("weight", held["nearby"]).sum(axis=1)
        layer = used // math.prod(self.squares.shape)
        self.total += np.bincount(layer, weight, self.layers)
        (self._convolve if self.wide else self._scatter)(used, held, shares)

    def _scatter(self, used: Array, held: dict[str, Array], table: Array) -> None:
        """Add each square's shares to the cells around it."""
        rows, columns = self.outer.shape
        layer, i, j = np.unravel_index(used, (self.layers, *self.squares.shape))
        start = (layer * rows + i) * columns + j
        du, dv = map(np.arange, self.table.window.shape)
        taps = np.add.outer(du * columns, dv).ravel()
        for name, nodes in held.items():
            filled = np.flatnonzero(nodes.any(axis=1))
            for some in np.array_split(filled, len(filled) * len(taps) // _BATCH + 1):
                shares = nodes[some] @ table
                np.add.at(
                    self.sums[name],
                    np.add.outer(start[some], taps).ravel(),
                    shares.ravel(),
                )

    def _convolve(self, used: Array, held: dict[str, Array], shares: Array) -> None:
        """Convolve each node's plane with its shares, and add them up as spectra."""
        from scipy import fft  # slow to import, and seldom needed

        table = self.table
        whole = self.squares.grow(table.window.u1, table.window.v1)
        # What an FFT brings round must miss only the part that we keep.
        kept = self.outer.ends - whole.ends[:, :1]
        needed = np.max(
            [
                whole.shape - kept[:, 0],
                kept[:, 1] + 1,
                table.window.shape,
                self.squares.shape,
            ],
            axis=0,
        )
        shape = [fft.next_fast_len(int(n), real=True) for n in needed]
        spectra = dict.fromkeys(
            held, np.zeros((self.layers, shape[0], shape[1] // 2 + 1))
        )
        for node in np.flatnonzero(held["nearby"].any(axis=0)):
            kernel = fft.rfft2(shares[node].reshape(table.window.shape), shape)
            for name, nodes in held.items():
                plane = np.bincount(used, nodes[:, node], self.count)
                spectrum = fft.rfft2(plane.reshape(-1, *self.squares.shape), shape)
                spectra[name] = spectra[name] + spectrum * kernel
        for name, spectrum in spectra.items():
            largest = np.abs(held[name]).max(initial=0) * table.shares.max()
            sums = without_fft_noise(fft.irfft2(spectrum, shape), largest)
            self.sums[name] += sums[whole.slices(self.outer)].ravel()


def share(
    held: dict[str, Array],
    index: Array,
    next_row: int,
    u: Array,
    v: Array,
    adds: dict[str, Array],
) -> None:
    """Share points among four nodes, by their fractions. It is the hot loop."""
    left, low, both = 1 - u, 1 - v, u * v
    u *= low
    v *= left
    left *= low
    for shift, share in ((0, left), (1, v), (next_row, u), (next_row + 1, both)):
        np.add.at(held["nearby"][shift:], index, share)
        for name, amount in adds.items():
            np.add.at(held[name][shift:], index, share * amount)


def split(place: Array) -> Array:
    """Give the whole parts, and leave the fractions in place."""
    whole: Array = np.floor(place)
    place -= whole
    return whole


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


class SomeNodes(Nodes):
    """The nodes of the squares met so far, which go to the cells when they are many."""

    def make_room(self, points: Points) -> None:
        """Make the nodes."""
        self.size = len(self.table.shares)
        self.capacity = max(_HELD // (self.size * len(self.sums)), 1)  # in squares
        rows = min(self.capacity, self.count, points.size)
        self.first = np.full(self.count, -1.0)  # each square's first node, if any
        self.held = {name: np.zeros(rows * self.size) for name in self.sums}
        self.used = np.empty(0, np.intp)

    def add(
        self, u: Array, v: Array, layer: Array | None, adds: dict[str, Array]
    ) -> None:
        """Share points among nodes; this uses up u and v."""
        (rows, columns), (nu, nv) = self.squares.shape, self.table.parts
        i, j = split(u), split(v)
        if layer is not None:
            i += layer * rows
        first = self._first_nodes((i * columns + j).astype(np.intp))
        u *= nu
        v *= nv
        first += split(u) * (nv + 1) + split(v)
        share(self.held, first.astype(np.intp), nv + 1, u, v, adds)

    def flush(self) -> None:
        """Give what the nodes hold to the cells, and free them."""
        held = {
            name: array[: len(self.used) * self.size].reshape(-1, self.size)
            for name, array in self.held.items()
        }
        self.give(self.used, held, self.table.shares)
        for array in held.values():
            array[:] = 0
        self.first[self.used], self.used = -1, self.used[:0]

    def _first_nodes(self, squares: Array) -> Array:
        first = self.first.take(squares)
        if first.min() >= 0:
            return first
        new = _distinct(squares[first < 0], self.count)
        if len(self.used) + len(new) > self.capacity:
            self.flush()
            new = _distinct(squares, self.count)
        self.first[new] = (len(self.used) + np.arange(len(new))) * self.size
        self.used = np.append(self.used, new)
        return self.first.take(squares)


def _distinct(numbers: Array, count: int) -> Array:
    """``np.unique`` for numbers below a count, without its sorting."""
    found = np.zeros(count, bool)
    found[numbers] = True
    return np.flatnonzero(found)
