"""The "subcell" method: the answer of "exact" for shared sigmas, by finer binning.

Each square between lines of centres has a small grid of nodes, and a point is shared
linearly among the four around it. A table then says what each node gives to each
cell nearby. Only squares that hold points get nodes, and only so many at a time.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._common import Array
from .._counting.tally import Tally, amounts, empty_sums, finish
from .._input.options import Blur, Statistic
from .._input.points import Points
from .._lattice.grid import HexGrid, steps, to_scaled
from .._lattice.window import WRONG_UNITS, Window
from .convolve import convolve
from .exact import REACH
from .kernel import Kernel

_PER_SIGMA = 5  # nodes; a point that sits on one then errs by 0.6% of its peak
_MOST = 32  # nodes a step, which serves down to a quarter of a side
_HELD = 3_000_000  # nodes at a time
_WIDE = 1_500  # cells in a table, from which a convolution is quicker


@dataclass(frozen=True)
class Table:
    """What each node of the square from (0, 0) to (1, 1) gives to the cells nearby."""

    parts: tuple[int, int]  # intervals between nodes, in a step of u and of v
    window: Window
    shares: Array  # (node, cell); of u + v even or odd, either set adds up to 1


def make_table(grid: HexGrid, blur: Blur) -> Table:
    """Integrate a Gaussian at each node over the hexagons."""
    sigma = blur.widths(grid) / steps(grid)
    rho = blur.rho * sigma.all()
    across = np.maximum(sigma * math.sqrt(1 - abs(rho)), 1e-9)  # the narrow way
    parts = np.ceil(np.round(_PER_SIGMA / across, 9)).clip(1, _MOST).astype(int)
    reach = np.ceil(np.round(REACH * sigma, 9)).astype(int) + 1
    window = Window(0, 0, 0, 0).grow(*reach.tolist())
    window.grow(*(reach * (parts - 1)).tolist()).check_size(WRONG_UNITS)

    fine = _integrated(sigma * parts, rho, parts, (reach + 1) * parts, grid.orientation)
    i, j = (
        (np.arange(2 * r + 1) + 1) * n - np.arange(n + 1)[:, None]
        for r, n in zip(reach, parts, strict=True)
    )
    shares = fine[i[:, None, :, None], j[None, :, None, :]].reshape(
        -1, window.mask.size
    )
    for cells in (window.mask.ravel(), ~window.mask.ravel()):
        shares[:, cells] /= shares[:, cells].sum(axis=1, keepdims=True)
    return Table((int(parts[0]), int(parts[1])), window, shares)


def _integrated(
    sigma: Array, rho: float, parts: Array, half: Array, orientation: str
) -> Array:
    """A Gaussian integrated over a hexagon at each offset; all lengths are in nodes."""
    # Sharing a point between two nodes has a variance of 1/6 on average. The hexagon
    # is shared among nodes in the same way, so the Gaussian makes up for both.
    left = np.sqrt(np.maximum(sigma**2 - 1 / 3, 1e-6))
    rho = np.clip(rho * sigma.prod() / left.prod(), -0.9999, 0.9999)
    a, b = (np.arange(-n, n + 1) / width for n, width in zip(half, left, strict=True))
    gauss = np.exp(
        -0.5 * (a[:, None] ** 2 + (b - rho * a[:, None]) ** 2 / (1 - rho**2))
    )

    places = [(np.arange(-n, n) + 0.5) / n for n in parts * np.ceil(64 / parts)]
    along, across = places if orientation == "pointy" else places[::-1]
    room = (2 - np.abs(along[:, None])) / 3 - np.abs(across)  # to the slanted edge
    inside = (room * len(across) / 2 + 0.5).clip(0, 1)
    to_u, to_v = (
        (1 - np.abs(np.arange(-n, n + 1)[:, None] - n * place)).clip(0)
        for n, place in zip(parts, places, strict=True)
    )
    hexagon = to_u @ (inside if orientation == "pointy" else inside.T) @ to_v.T

    shape = (2 * (half + parts) + 32) // 32 * 32  # which an FFT likes
    spectra = [np.fft.rfft2(factor, shape.tolist()) for factor in (gauss, hexagon)]
    both = np.fft.irfft2(spectra[0] * spectra[1], shape.tolist())
    both = both[parts[0] :, parts[1] :][: len(a), : len(b)]
    return np.where(both > 1e-9 * both.max(), both, 0)


def spread_points(
    grid: HexGrid, window: Window, statistic: Statistic, blur: Blur, points: Points
) -> Tally:
    """Tally the Gaussians of points that are in memory."""
    table = make_table(grid, blur)
    margin = table.window.u1, table.window.v1
    squares = window.grow(*margin).grow(2, 2)  # its rim collects the points further out
    outer = squares.grow(*margin)
    outer.check_size(WRONG_UNITS, points.layers)
    sums, pivot = empty_sums(points, outer, statistic), None
    nodes = _Nodes(table, squares, points, sums)
    ends = to_scaled(grid, *squares.ends + np.array([0.5, -0.5]))
    corner = to_scaled(grid, *squares.ends[:, 0])
    for block in points.blocks(size=nodes.room):
        if pivot is None and "gap" in sums:
            pivot = float(np.median(block["C"]))
        u, v = block["x"].clip(*ends[0]), block["y"].clip(*ends[1])
        for place, start, step in zip((u, v), corner, steps(grid), strict=True):
            place -= start
            place *= 1 / step
        nodes.add(u, v, block.get("by"), amounts(block, statistic, pivot or 0))
    nodes.flush()
    for array in sums.values():
        array.reshape(-1, *outer.shape)[:] *= outer.mask
    sums.setdefault("weight", sums["reach"].copy())
    sums["reach"] /= table.shares.max()
    return finish(sums, grid, outer, window, statistic, pivot or 0)


class _Nodes:
    """The nodes of the squares met so far, which go to the cells when room runs out."""

    def __init__(
        self, table: Table, squares: Window, points: Points, sums: dict[str, Array]
    ) -> None:
        self.table, self.squares, self.sums = table, squares, sums
        self.size = len(table.shares)
        count = points.layers * math.prod(squares.shape)
        self.room = max(_HELD // (self.size * len(sums)), 1)  # in squares
        rows = min(self.room, count, len(points.columns["x"]))
        self.first = np.full(count, -1.0)  # each square's first node, if it has any
        self.held = {name: np.zeros(rows * self.size) for name in sums}
        self.used = np.empty(0, np.intp)
        # For very many points, nodes in every square spare looking them up.
        self.everywhere = count <= min(rows, len(points.columns["x"]) // 50)
        if self.everywhere:
            self.used = np.arange(count)

    def add(
        self, u: Array, v: Array, layer: Array | None, adds: dict[str, Array]
    ) -> None:
        """Share points among nodes. It is the hot loop, and uses up u and v."""
        (rows, columns), (nu, nv) = self.squares.shape, self.table.parts
        i, j = _split(u), _split(v)
        if layer is not None:
            i += layer * rows
        i *= columns
        i += j
        first = (
            i * self.size if self.everywhere else self._first_nodes(i.astype(np.intp))
        )
        u *= nu
        v *= nv
        i, j = _split(u, i), _split(v, j)
        i *= nv + 1
        i += j
        i += first
        index = i.astype(np.intp)
        left, low = np.subtract(1, u, out=i), np.subtract(1, v, out=j)
        for shift, a, b in (
            (0, left, low),
            (1, left, v),
            (nv + 1, u, low),
            (nv + 2, u, v),
        ):
            share = np.multiply(a, b, out=first)
            np.add.at(self.held["reach"][shift:], index, share)
            for name, amount in adds.items():
                np.add.at(self.held[name][shift:], index, share * amount)

    def flush(self) -> None:
        """Give what the nodes hold to the cells, and free them."""
        table, (rows, columns) = self.table, self.squares.shape
        outer = self.squares.grow(table.window.u1, table.window.v1)
        layer, i, j = np.unravel_index(
            self.used, (len(self.first) // (rows * columns), rows, columns)
        )
        start = (layer * outer.shape[0] + i) * outer.shape[1] + j
        du, dv = map(np.arange, table.window.shape)
        taps = np.add.outer(du * outer.shape[1], dv).ravel()
        for name, array in self.held.items():
            held = array[: len(self.used) * self.size].reshape(-1, self.size)
            if len(taps) > _WIDE:
                for node, shares in zip(held.T, table.shares, strict=True):
                    plane = np.bincount(self.used, node, len(self.first))
                    kernel = Kernel(table.window, shares.reshape(table.window.shape))
                    self.sums[name] += convolve(
                        plane.reshape(-1, rows, columns), outer, kernel
                    ).ravel()
            else:
                filled = np.flatnonzero(held.any(axis=1))
                for some in np.array_split(
                    filled, len(filled) * len(taps) // 100_000 + 1
                ):
                    cells = np.add.outer(start[some], taps).ravel()
                    np.add.at(
                        self.sums[name], cells, (held[some] @ table.shares).ravel()
                    )
            held[:] = 0
        self.first[self.used], self.used = -1, self.used[:0]

    def _first_nodes(self, squares: Array) -> Array:
        first = self.first.take(squares)
        if first.min() >= 0:
            return first
        new = np.unique(squares[first < 0])
        if len(self.used) + len(new) > self.room:
            self.flush()
            new = np.unique(squares)
        self.first[new] = (len(self.used) + np.arange(len(new))) * self.size
        self.used = np.append(self.used, new)
        return self.first.take(squares)


def _split(place: Array, out: Array | None = None) -> Array:
    """Give the whole parts, and leave the fractions in place."""
    whole: Array = np.floor(place, out=out)
    place -= whole
    return whole
