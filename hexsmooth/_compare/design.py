"""The design: which units there are, and which shuffles of their labels are allowed."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # which loads its parts when they are first used

from .._common import Array

SHUFFLES = 1000  # the labels as they are, and 999 others
_BATCH = 25  # shuffles, which for a million rows take 100 MB


@dataclass(frozen=True)
class Design:
    """The units whose labels are shuffled: rows, subjects, or the halves of pairs."""

    unit: Array  # the number of each row's unit
    in_first: Array  # whether each unit is in the first group
    kind: str  # "rows", "subjects" or "pairs"; pair n has the units 2n and 2n + 1

    @property
    def sizes(self) -> tuple[int, int]:
        """The units in each group."""
        first = int(self.in_first.sum())
        return first, len(self.in_first) - first

    @property
    def weights(self) -> Array:
        """Weights by which all units count equally, and add up to the effective n."""
        shares = 1 / np.bincount(self.unit)[self.unit]
        return np.asarray(shares * (shares.sum() / (shares**2).sum()))

    @property
    def is_exhaustive(self) -> bool:
        """Whether there are so few shuffles that all of them are taken."""
        return self._possible() <= SHUFFLES

    @property
    def count(self) -> int:
        """The shuffles that are taken, with the labels as they are."""
        return round(min(self._possible(), SHUFFLES))

    @property
    def least_p(self) -> float:
        """Groups of one size can swap all their labels, which changes no distance."""
        first, second = self.sizes
        return max((1 + (first == second)) / self._possible(), 1 / SHUFFLES)

    def _possible(self) -> float:
        first, second = self.sizes
        if self.kind == "pairs":
            return float(2 ** min(first, SHUFFLES))
        return float(np.rint(scipy.special.comb(first + second, first)))

    def shuffles(self) -> Iterator[Array]:
        """Give labels in (unit, shuffle) batches; the very first are the true ones."""
        rng, labels = np.random.default_rng(0), self.in_first[:, None]
        if self.is_exhaustive:
            others = np.array([a for a in self._all() if (a != self.in_first).any()])
            every = np.hstack([labels, others.T])
            yield from np.array_split(every, self.count // _BATCH + 1, axis=1)
        elif self.kind == "pairs":
            for batch in range(SHUFFLES // _BATCH):
                is_swapped = rng.random((self.sizes[0], _BATCH)) < 0.5
                is_swapped[:, 0] &= batch > 0
                yield labels ^ is_swapped.repeat(2, axis=0)
        else:
            others = rng.permuted(labels.repeat(_BATCH - 1, axis=1), axis=0)
            yield (first := np.hstack([labels, others]))
            # One new order for a whole batch is as fair, and takes a tenth of the time.
            for _ in range(SHUFFLES // _BATCH - 1):
                yield first.take(rng.permutation(len(first)), axis=0)

    def _all(self) -> Iterator[Array]:
        first, units = self.sizes[0], np.arange(len(self.in_first))
        if self.kind == "pairs":
            for is_swapped in itertools.product((False, True), repeat=first):
                yield self.in_first ^ np.repeat(is_swapped, 2)
        else:
            for chosen in itertools.combinations(units, first):
                yield np.isin(units, chosen)


def make_design(in_first: Array, subject: Array | None) -> Design:
    """Make the design for rows, whose subjects may be numbered."""
    if subject is None:
        return Design(np.arange(len(in_first)), in_first, "rows")
    subject = np.unique(subject, return_inverse=True)[1]
    has_first, has_second = (np.bincount(subject, a) > 0 for a in (in_first, ~in_first))
    in_both = has_first & has_second
    if not in_both.any():
        return Design(subject, has_first, "subjects")
    if not in_both.all():
        raise ValueError(
            f"subjects has {in_both.sum():,} with rows in both groups, and "
            f"{(~in_both).sum():,} with rows in only one; keep only those in both for "
            "a paired test, or else keep each subject's rows in one group"
        )
    halves = np.tile([True, False], len(in_both))
    return Design(2 * subject + ~in_first, halves, "pairs")


def is_beyond_chance(p: Array | float, confidence: float) -> Array:
    """Say where p is small enough; 1 - 0.9 is a little under 0.1."""
    return np.less_equal(p, 1 - confidence + 1e-9)
