"""Warn where a comparison can find nothing, or may raise false alarms."""

from collections.abc import Mapping

import numpy as np
import scipy  # which loads its parts when they are first used

from .._common import Array, warn
from .contrasts import Means, Rows
from .design import UNIQUE_NAMES, Design, is_beyond_chance

_UNEVEN = 1.5  # times the rows of a subject; twice gave 20% of false alarms
_UNLIKELY = 0.03  # the p under which that is no luck, as 4 against 4 can just give
_FEWEST_SUBJECTS = 3  # in a group, that say anything of their scatter
# The p under which more scatter is no luck. It does most harm in a far smaller group.
_SUSPECT, _CERTAIN = 0.05, 0.002
_FAR_SMALLER = 0.7  # times the subjects of the other group
_SCATTERED = 1.5  # times the variance between subjects, under which it is harmless
_UNEQUAL = 2  # times the spread of C; 5 times gave a third of false alarms
_FEWEST = 10  # rows that say anything of a spread


def warn_of_weaknesses(
    design: Design, columns: Mapping[str, Array], confidence: float
) -> None:
    """Warn where nothing can be found, or where the units are not interchangeable."""
    first, second = design.sizes
    if not is_beyond_chance(design.least_p, confidence):
        units = "rows" if design.kind == "rows" else "subjects"
        warn(
            f"with {first:,} and {second:,} {units}, p cannot fall below "
            f"{design.least_p:.2g}, so nothing can be found; that takes more {units}"
            + f" (they were taken as pairs; {UNIQUE_NAMES})"
            * (design.kind == "pairs")
        )
    if design.unit is None:
        return
    rows = np.bincount(design.unit)
    each = rows[design.in_first], rows[~design.in_first]
    few, many = sorted(1 / np.mean(1 / sizes) for sizes in each)  # as the noise goes
    if many >= _UNEVEN * few and scipy.stats.mannwhitneyu(*each).pvalue < _UNLIKELY:
        warn(
            f"subjects have {few:,.0f} rows in one group and {many:,.0f} in the other "
            "(as harmonic means), and the noise of the smaller ones can pass for a "
            "difference; take the same number of rows from each subject, at random"
        )
    elif design.kind == "subjects" and few >= 2:  # single rows scatter as points do
        _warn_of_unequal_scatter(design, columns)


def _warn_of_unequal_scatter(design: Design, columns: Mapping[str, Array]) -> None:
    """Compare how far the subjects of each group lie from each other, by an F test."""
    names, unit = ["C"] if "C" in columns else ["x", "y"], design.unit_of_rows
    ranks = (scipy.stats.rankdata(columns[name]) for name in names)
    means = np.array([np.bincount(unit, each) for each in ranks]) / np.bincount(unit)
    if min(design.sizes) < _FEWEST_SUBJECTS:
        return
    groups = means[:, design.in_first], means[:, ~design.in_first]
    less, more = sorted(groups, key=_variance)
    sizes = len(more.T), len(less.T)
    is_smaller = sizes[0] < _FAR_SMALLER * sizes[1]
    if not is_smaller:  # where one odd subject does no harm
        distances = np.linalg.norm(more - more.mean(axis=1, keepdims=True), axis=0)
        more = np.delete(more, distances.argmax(), axis=1)
    if not _variance(more) > _SCATTERED * _variance(less):
        return
    ratio = _variance(more) / max(_variance(less), 1e-9 * _variance(more))
    freedom = (len(names) * (len(each.T) - 1) for each in (more, less))
    if scipy.stats.f.sf(ratio, *freedom) < (_SUSPECT if is_smaller else _CERTAIN):
        warn(
            f"the {sizes[0]:,} subjects of one group differ among themselves much "
            f"more than the {sizes[1]:,} of the other, in {' and '.join(names)}, "
            "which alone can give outlines; groups with equally many subjects are "
            "least affected"
        )


def _variance(means: Array) -> float:
    """The variance of (column, subject) means, summed over the columns."""
    return float(means.var(axis=1, ddof=1).sum())


def warn_of_unequal_spreads(C: Array, means: Means, rows: Rows) -> None:
    """The spread of a rate follows from its mean, so it is no other difference."""
    each = means.residuals[rows.in_first], means.residuals[~rows.in_first]
    if np.isin(C, (C.min(), C.max())).all() or min(map(len, each)) < _FEWEST:
        return
    narrow, wide = sorted(map(np.std, each))
    if wide > _UNEQUAL * narrow:
        warn(
            f"C varies over {_UNEQUAL} times as much in one group as in the other, "
            "which alone can give outlines; look for outliers, or compare its logarithm"
        )
