"""Count the points in small squares, from which the finest detail can be judged."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._common import Array, Pair
from .._input.points import Block
from .._input.request import Statistic
from .._plan import Spike
from .tally import importance


@dataclass(frozen=True)
class Squares:
    """A box that is divided evenly. Each array is (x, y)."""

    box: Array  # [[xmin, ymin], [xmax, ymax]], scaled
    shape: tuple[int, int]

    @property
    def width(self) -> Array:
        """The size of a square."""
        return np.asarray((self.box[1] - self.box[0]) / self.shape)

    def centres(self) -> Array:
        """The rows (x, y) of all the squares' centres."""
        lines = ((np.arange(n) + 0.5) for n in self.shape)
        places = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 2)
        return np.asarray(self.box[0] + places * self.width)

    def number(self, x: Array, y: Array) -> Array:
        """Give each point's position in a flat array, with a rim for those outside."""
        place = self._along(x, 0)
        np.floor(place, out=place)
        place *= self.shape[1] + 2
        place += self._along(y, 1)
        return np.asarray(place.astype(np.intp))

    def _along(self, values: Array, axis: int) -> Array:
        (low, high), width = self.box[:, axis], self.width[axis]
        place = values.clip(low - width / 2, high + width / 2)
        place -= low - width
        place *= 1 / width
        return np.asarray(place)


@dataclass(frozen=True)
class Filled:
    """What the squares hold. It merges across chunks."""

    weight: Array  # (x, y)
    total: Array  # likewise, of the weighted values of C

    def merge(self, other: "Filled") -> "Filled":
        """Combine the squares of two chunks."""
        return Filled(self.weight + other.weight, self.total + other.total)


def unspiked(block: Block, spikes: Iterable[Spike]) -> Array:
    """The share of each row that belongs to the density, and not to a spike."""
    shares = np.ones(len(block["x"]))
    for spike in spikes:
        shares[block[spike.name] == spike.value] *= spike.share
    return shares


def fill(
    squares: Squares,
    statistic: Statistic,
    spikes: list[Spike],
    usual_values: Pair | None,
    blocks: Iterable[Block],
) -> Filled:
    """Count points; with ``usual_values``, also add up C, cut to that range."""
    rows, columns = (n + 2 for n in squares.shape)
    sums = np.zeros((2, rows * columns))
    for block in blocks:
        x, y = block["x"], block["y"]
        index, weights = squares.number(x, y), importance(block, statistic)
        if spikes:
            weights = unspiked(block, spikes) * (1 if weights is None else weights)
        np.add.at(sums[0], index, 1.0 if weights is None else weights)
        if usual_values:
            values = block["C"].clip(*usual_values) - usual_values[0]
            np.add.at(sums[1], index, values if weights is None else values * weights)
    weight, total = sums.reshape(2, rows, columns)[:, 1:-1, 1:-1]
    return Filled(weight, total)
