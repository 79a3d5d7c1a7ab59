"""What the first group adds to each cell, under the true labels and each shuffle."""

from collections.abc import Iterator

import numpy as np
import scipy  # which loads its parts when they are first used

from .._common import Array
from .contrasts import Rows
from .design import Design

_CROWDED = 20  # rows in a cell, from which drawing by cells is quicker than by rows


def by_labels(
    design: Design, unit: Array, rows: Rows, amounts: list[Array]
) -> Iterator[Array]:
    """Give (shuffle, amount, cell) batches; ``unit`` has the unit of each row."""
    shape = len(rows.places), len(design.in_first)
    # What each unit adds, with a row for each amount and cell.
    adds = scipy.sparse.vstack(
        [
            scipy.sparse.csc_array((each.astype(np.float32), (rows.cell, unit)), shape)
            for each in amounts
        ],
        "csc",
    )
    for labels in design.shuffles():
        sums = (adds @ labels.astype(np.float32)).T
        yield sums.reshape(len(sums), len(amounts), len(rows.places))


def by_counts(design: Design, rows: Rows) -> Iterator[Array]:
    """Give the same for counts of independent rows, whose labels need not be dealt.

    Shuffling them is drawing the first group from the cells, without replacement.
    """
    yield rows.total(rows.weights * rows.in_first).astype(np.float32)[None, None]
    in_view = rows.total(rows.weights).astype(np.int64)
    counts = np.append(in_view, sum(design.sizes) - in_view.sum())
    is_crowded = counts.sum() > _CROWDED * len(counts)
    rng, first = np.random.default_rng(0), design.sizes[0]
    for size in design.batch_sizes():
        drawn = rng.multivariate_hypergeometric(
            counts, first, size, method="marginals" if is_crowded else "count"
        )
        yield drawn[:, None, :-1].astype(np.float32)
