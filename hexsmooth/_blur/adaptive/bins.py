"""Fine square bins, in which the points are counted in three folds."""

import math
from dataclasses import dataclass

import numpy as np

from ..._common import Array
from ..._counting.hashing import random_bits, uniform
from ..._counting.squares import Squares, unspiked
from ..._counting.tally import amounts
from ..._input.points import Block, Points
from ..._input.request import Statistic
from ..._plan import Rounding

FOLDS = 3
_COPIES = 500_000  # rows into which a block of a histogram's bins is split, at most


@dataclass(frozen=True)
class Bins(Squares):
    """Squares, of which the last may lie beside the first."""

    wraps: tuple[bool, bool]


@dataclass(frozen=True)
class Counts:
    """What the bins hold. It merges across chunks."""

    weight: Array  # (layer, fold, x, y), with spikes as one more fold, and a rim
    points: Array  # of each layer

    def merge(self, other: "Counts") -> "Counts":
        """Combine the counts of two chunks."""
        return Counts(self.weight + other.weight, self.points + other.points)


def count(
    bins: Bins, rounding: Rounding, statistic: Statistic, points: Points
) -> Counts:
    """Count points that are in memory."""
    shape = points.layers, FOLDS + 1, bins.shape[0] + 2, bins.shape[1] + 2
    weight, sizes = np.zeros(math.prod(shape)), np.zeros(points.layers)
    for block in points.blocks(rows=rounding.coarse or bool(rounding.point_weight)):
        weights = _weights(block, statistic)
        if rounding.point_weight:
            block, weights = _as_points(block, weights, rounding.point_weight)
        # Copies of a point share a fold, or each would predict the others perfectly.
        # On coarsely rounded values, though, equal rows are different points.
        bits = random_bits(block["x"], block["y"])
        if "row" in block:
            bits = random_bits(uniform(bits), block["row"])
        fold = np.floor(FOLDS * uniform(bits))
        index = fold.copy()
        if "by" in block:
            index += (FOLDS + 1) * block["by"]
            sizes += np.bincount(block["by"].astype(np.intp), minlength=len(sizes))
        else:
            sizes += len(index)
        for axis, values in enumerate((block["x"], block["y"])):
            if step := rounding.step[axis]:
                values = values + step * (uniform(bits, 1 + axis) - 0.5)
            index *= shape[2 + axis]
            index += _bin_of(values, bins, axis)
        if rounding.spikes:
            usual = weights * unspiked(block, rounding.spikes)
            last_fold = index + (FOLDS - fold) * shape[2] * shape[3]
            np.add.at(weight, last_fold.astype(np.intp), weights - usual)
            weights = usual
        np.add.at(weight, index.astype(np.intp), weights)
    return Counts(weight.reshape(shape), sizes)


def _as_points(
    block: Block, weights: Array | float, point_weight: float
) -> tuple[Block, Array]:
    """Repeat each bin of a histogram for each of its points, or for a share of them."""
    points = np.rint(np.divide(weights, point_weight))
    share = _COPIES / max(points.sum(), _COPIES)
    copies = np.ceil(points * share).astype(np.intp)
    repeated = Block((name, column.repeat(copies)) for name, column in block.items())
    # Each copy gets a number of its own, which does not depend on the chunk.
    repeated["row"] = np.arange(copies.sum()) - (copies.cumsum() - copies).repeat(
        copies
    )
    return repeated, (weights / np.maximum(copies, 1)).repeat(copies)


def _bin_of(values: Array, bins: Bins, axis: int) -> Array:
    """The position of each value's bin, counting the rim."""
    (low, high), width, size = bins.box[:, axis], bins.width[axis], bins.shape[axis]
    if bins.wraps[axis]:
        return np.asarray(np.floor((values - low) / width) % size + 1)
    place = values.clip(low - width / 2, high + width / 2)
    place -= low - width
    place *= (1 - 1e-12) / width  # so that a point on the upper end is inside
    place += 1e-11  # and likewise on the lower
    return np.asarray(np.floor(place, out=place))


def _weights(block: Block, statistic: Statistic) -> Array | float:
    adds = amounts(block, statistic)
    weights = adds.get("sum", adds.get("weight"))
    if weights is not None and weights.min() < 0:
        raise ValueError(
            f"{'C' if 'sum' in adds else 'weights'} holds {weights.min():g}, but "
            "adaptive=True estimates a density, which is never negative; leave it out"
        )
    return 1.0 if weights is None else weights
