"""The design: which units there are, and which shuffles of their labels are allowed."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # which loads its parts when they are first used

from .._common import Array, check_number

RESAMPLES = 999
_BATCH = 25  # shuffles, which for a million rows take 100 MB
UNIQUE_NAMES = "separate subjects need unique names, also across the groups"


@dataclass(frozen=True)
class Design:
    """The units whose labels are shuffled: rows, subjects, or the halves of pairs."""

    kind: str  # "rows", "subjects" or "pairs"; pair n has the units 2n and 2n + 1
    in_first: Array  # whether each unit is in the first group
    unit: Array | None  # the number of each row's unit, unless the rows are the units
    resamples: float  # the most shuffles to take beside the true labels

    @property
    def sizes(self) -> tuple[int, int]:
        """The units in each group."""
        first = int(self.in_first.sum())
        return first, len(self.in_first) - first

    @property
    def unit_of_rows(self) -> Array:
        """The number of each row's unit."""
        return np.arange(len(self.in_first)) if self.unit is None else self.unit

    @property
    def row_in_first(self) -> Array:
        """Whether each row is in the first group."""
        return self.in_first if self.unit is None else self.in_first[self.unit]

    @property
    def weights(self) -> Array:
        """Weights by which all units count equally, and add up to the effective n."""
        if self.unit is None:
            return np.broadcast_to(1.0, self.in_first.shape)
        shares = 1 / np.bincount(self.unit)[self.unit]
        return np.asarray(shares * (shares.sum() / (shares**2).sum()))

    @property
    def is_exhaustive(self) -> bool:
        """Whether there are so few shuffles that all of them are taken."""
        return self._possible() <= self.resamples + 1

    @property
    def count(self) -> float:
        """The shuffles that are taken, with the labels as they are."""
        return min(self._possible(), self.resamples + 1)

    @property
    def least_p(self) -> float:
        """Groups of one size can swap all their labels, which changes no distance."""
        first, second = self.sizes
        return max((1 + (first == second)) / self._possible(), 1 / (self.resamples + 1))

    def _possible(self) -> float:
        first, second = self.sizes
        if self.kind == "pairs":
            return float(scipy.special.exp2(first))
        return float(np.rint(scipy.special.comb(first + second, first)))

    def shuffles(self) -> Iterator[Array]:
        """Give labels in (unit, shuffle) batches; the first has only the true ones."""
        yield self.in_first[:, None]
        if self.is_exhaustive:
            others = (each for each in self._all() if (each != self.in_first).any())
            while batch := list(itertools.islice(others, _BATCH)):
                yield np.transpose(batch)
            return
        rng, labels = np.random.default_rng(0), self.in_first[:, None]
        if self.kind == "pairs":
            for size in self.batch_sizes():
                is_swapped = rng.random((self.sizes[0], size)) < 0.5
                yield labels ^ is_swapped.repeat(2, axis=0)
            return
        # One new order for a whole batch is as fair, and takes a tenth of the time.
        dealt = rng.permuted(labels.repeat(_BATCH, axis=1), axis=0)
        for size in self.batch_sizes():
            yield dealt.take(rng.permutation(len(dealt)), axis=0)[:, :size]

    def batch_sizes(self) -> list[int]:
        """The number of random shuffles in each batch."""
        count = int(self.resamples)
        return [min(_BATCH, count - done) for done in range(0, count, _BATCH)]

    def _all(self) -> Iterator[Array]:
        first, units = self.sizes[0], np.arange(len(self.in_first))
        if self.kind == "pairs":
            for is_swapped in itertools.product((False, True), repeat=first):
                yield self.in_first ^ np.repeat(is_swapped, 2)
        else:
            for chosen in itertools.combinations(units, first):
                yield np.isin(units, chosen)


def read_resamples(n_resamples: float, confidence: float) -> float:
    """Check that a number of shuffles is whole, and can reach the confidence."""
    if n_resamples != np.inf and check_number("n_resamples", n_resamples) % 1:
        raise ValueError(f"n_resamples={n_resamples!r} must be a whole number")
    if not is_beyond_chance(least := 1 / (n_resamples + 1), confidence):
        raise ValueError(
            f"confidence={confidence} needs more than n_resamples={n_resamples}; "
            f"raise that, or give a confidence of at most {1 - least:.6g}"
        )
    return float(n_resamples)


def make_design(in_first: Array, subject: Array | None, resamples: float) -> Design:
    """Make the design for sorted rows, whose subjects may be numbered."""
    if subject is None:
        return Design("rows", in_first, None, resamples)
    # Number the subjects by their first rows, so that their names play no part.
    _, first_row, subject = np.unique(subject, return_index=True, return_inverse=True)
    subject = first_row.argsort().argsort()[subject]
    has_first, has_second = (np.bincount(subject, a) > 0 for a in (in_first, ~in_first))
    in_both = has_first & has_second
    if not in_both.any():
        return Design("subjects", has_first, subject, resamples)
    if not in_both.all():
        raise ValueError(
            f"subjects has {in_both.sum():,} with rows in both groups, and "
            f"{(~in_both).sum():,} with rows in only one; for a paired test, keep only "
            f"those in both, and otherwise note that {UNIQUE_NAMES}"
        )
    halves = np.tile([True, False], len(in_both))
    return Design("pairs", halves, 2 * subject + ~in_first, resamples)


def is_beyond_chance(p: Array | float, confidence: float) -> Array:
    """Say where p is small enough; 1 - 0.9 is a little under 0.1."""
    return np.less_equal(p, 1 - confidence + 1e-9)
