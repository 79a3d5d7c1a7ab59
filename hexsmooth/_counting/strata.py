"""Split the points into strata of C, from whose weights a quantile can be read."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from .._common import Array
from .._input.request import Statistic
from .._lattice.window import Window
from .._plan import Layout
from .sample import draw_sample
from .survey import Survey
from .tally import Tally, count

MEAN = Statistic("mean")  # of C within a stratum, which comes with its weight
_STRATA = 16, 40  # the fewest, for a very fine lattice, and the usual number
_ENTRIES = 20_000_000  # of all the strata together, within which they are not cut down


def stratify(survey: Survey, layout: Layout) -> Survey:
    """The same points, with a layer for each stratum of each of their layers."""
    layers = survey.points.layers
    entries = layers * math.prod(layout.core.shape)
    wanted = int(np.clip(_ENTRIES // entries, *_STRATA))
    edges = survey.cached(_edges, survey, wanted, layout.extent)
    points = replace(survey.points, strata=edges, layers=layers * (len(edges) - 1))
    return replace(survey, points=points, cache={})


def count_strata(survey: Survey, layout: Layout, window: Window) -> Tally:
    """Tally the strata in a window."""
    work = partial(count, layout.grid, window, MEAN)
    near = window.grow(2, 2).box(layout.grid)
    return stratify(survey, layout).fold(work, Tally.merge, layout, near)


def _edges(survey: Survey, wanted: int, box: Array | None) -> Array:
    """Cut C at its own quantiles, and give each very common value a stratum."""
    ends = survey.summary.some_of_C  # which holds the least and the largest
    if not len(ends):
        return np.zeros(2)
    values = draw_sample(survey, Statistic(), box).values
    edges, repeats = np.unique(values, return_counts=True)
    if len(edges) > wanted:
        # Narrow towards both ends, where the values lie far apart, as in a t-digest.
        shares = np.sin(np.linspace(0, np.pi / 2, wanted + 1)) ** 2
        common = edges[repeats > len(values) / wanted]
        edges = np.quantile(values, shares, method="inverted_cdf")
        edges = np.concatenate([edges, common, np.nextafter(common, np.inf)])
    return np.append(np.union1d(edges[edges <= ends.max()], ends.min()), ends.max())
