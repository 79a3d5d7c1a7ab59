"""Find the parts of a sample that the view must keep, however far out they lie."""

import math
from collections.abc import Iterator

import numpy as np

from .._common import Array
from .._counting.sample import Sample, draw_sample
from .._counting.survey import Survey, make_survey
from .._input.groups import MOST_GROUPS
from .._input.request import Statistic
from .leave_one_out import CLEARLY
from .plug_in import FEWEST_POINTS

_FEWEST = 8  # distinct points that make a population
_SHELL_RATIO = 1.4  # the ratio between the two ends of a shell round the median
_VALLEY = 0.5  # of a shell's density: a cluster stands apart from what is thinner


def clusters(sample: Sample, body: Array) -> Iterator[Sample]:
    """Give the clusters beyond a box that a valley in the density parts from it.

    A tail only ever gets sparser, and scattered outliers have no valley before them.
    """
    centre = np.median(sample.resampled().places, axis=1)
    for axis in (0, 1):
        for sign, edge in zip((-1, 1), body[:, axis], strict=True):
            distance = sign * (sample.places[axis] - centre[axis])
            start = max(sign * (edge - centre[axis]), np.ptp(body[:, axis]) / 4)
            if start > 0 and np.count_nonzero(distance > start) >= _FEWEST:
                yield from _clusters_along(sample, distance / start)


def _clusters_along(sample: Sample, distance: Array) -> Iterator[Sample]:
    """Count the points in shells, for distances that are 1 where the body ends."""
    # The valley may begin within the body, whose box reaches for all it can hold.
    furthest = np.partition(distance, -_FEWEST // 2)[-_FEWEST // 2]
    edges = _SHELL_RATIO ** np.arange(-3.0, math.log(furthest, _SHELL_RATIO) + 3)
    shell = edges.searchsorted(distance) - 1
    counts = np.bincount(shell[shell >= 0], minlength=len(edges))[:-1]
    density = counts / np.diff(edges)
    for k in np.flatnonzero((counts >= _FEWEST / 2) & (edges[1:] > 1)):
        if k and _has_valley(counts[:k], edges[: k + 1], density[k]):
            next_gap = k + np.argmax(np.append(counts[k:], 0) == 0)
            cluster = sample.take((shell >= k - 1) & (shell < next_gap))
            if np.unique(cluster.places, axis=1).shape[1] >= _FEWEST:
                yield cluster


def _has_valley(counts: Array, edges: Array, density: float) -> bool:
    """Say whether some run of shells is clearly thinner than a density."""
    first, last = np.triu_indices(len(edges), 1)
    running = np.append(0, np.cumsum(counts))
    expected = _VALLEY * density * (edges[last] - edges[first])
    found = running[last] - running[first]
    return bool((found < expected - CLEARLY * np.sqrt(expected)).any())


def beside_a_common_value(sample: Sample) -> Iterator[Sample]:
    """Where most of a column is one value, such as no rain, give the other rows."""
    for values in sample.places:
        others = values != np.median(values)
        if _FEWEST <= others.sum() < len(values) / 2:
            yield sample.take(others)


def groups(sample: Sample, survey: Survey, statistic: Statistic) -> Iterator[Sample]:
    """Give each group; a rare one is sampled on its own."""
    count = survey.points.groups
    for group in range(count if 1 < count <= MOST_GROUPS else 0):
        own = sample.take(sample.groups == group)
        if len(own) < FEWEST_POINTS and sample.stride > 1:
            points = survey.points.where(survey.points.columns["by"] == group)
            own = draw_sample(make_survey(points, None), statistic, None)
        if len(own):
            yield own
