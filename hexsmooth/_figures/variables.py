"""Settle once for each column of a pair plot what all its panels share."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._axes.reading import read_on_axes
from .._choosing.view import choose_extent, find_body
from .._common import Array
from .._counting.survey import Survey, make_survey
from .._input.arguments import Arguments, Scale
from .._input.columns import Measure, as_floats
from .._input.units import read_places
from .._lattice.boxes import EVERYWHERE, enclosing, padded
from .._lattice.grid import scaled, unscaled
from .._plots.groups import read_groups
from .._profiles.density import Density, density_of, study

_PERCENTILES = 0.16, 0.5, 0.84  # a median, and one sigma of a normal on each side
_BESIDE_TRUTH = 0.05  # of the range


@dataclass(frozen=True)
class Variable:
    """One column. Its range, edges and truth are in the lattice's units."""

    key: Hashable  # in the caller's table
    values: Any
    points: Survey  # with this column as both x and y
    range: Array
    edges: Array
    truth: float | None
    densities: dict[Any, Density]  # by the label of each group, or None
    order: list[Any]  # of those labels, with any that have no rows

    @property
    def measure(self) -> Measure:
        """What its numbers stand for."""
        return self.points.points.axes[0]

    @property
    def extent(self) -> list[Any]:
        """Its range, as `hexbin` takes it."""
        return list(
            self.range if self.measure.scale == "log" else self._plain(self.range)
        )

    @property
    def bounds(self) -> list[Any]:
        """Its edges, as `hexbin` takes them."""
        ends = self._plain(self.edges)
        if (ends != self.edges).any():  # so that no rounding leaves a point outside
            ends = ends + np.array([-1e-12, 1e-12]) * np.abs(ends)
        each = zip(ends, self.edges, strict=True)
        return [end if np.isfinite(edge) else None for end, edge in each]

    def _plain(self, places: Array) -> Array:
        """Turn places in the lattice's units into the numbers of an axis."""
        zero, step = self.measure.date_units or (0, 1)
        return np.asarray(zero + step * unscaled(places, self.measure.scale))

    def percentiles(self) -> Array:
        """The 16th, 50th and 84th percentiles of all its rows, in its own units."""
        blocks = list(self.points.points.blocks())
        values = np.concatenate([block["x"] for block in blocks])
        options: dict[str, Any] = {}
        if "weights" in blocks[0]:
            weights = np.concatenate([block["weights"] for block in blocks])
            options = {"weights": weights, "method": "inverted_cdf"}
        found = np.quantile(values, _PERCENTILES, **options)
        return unscaled(found, self.measure.scale)


@dataclass(frozen=True)
class Shared:
    """The arguments that are the same for all the columns and panels."""

    weights: Any
    hue: Any
    hue_order: Any
    bw_adjust: float
    adaptive: bool
    palette: Any = None


def settle(
    ax: Axes,
    key: Hashable,
    values: Any,
    scale: Scale,
    bounds: Any,
    truth: Any,
    shared: Shared,
) -> Variable:
    """Choose the range and the edges of a column, and work out its marginals."""
    arguments = Arguments(
        x=values,
        y=values,
        weights=shared.weights,
        xscale=scale,
        yscale=scale,
        auto=True,
    )
    if bounds is not None:
        arguments = replace(arguments, bounds=(bounds, bounds))
    if shared.hue is None:
        request, _, whole = read_on_axes(ax, arguments, None)
        groups, order = {None: whole}, [None]
    else:
        call = read_groups(ax, arguments, None, "hue", shared.hue, shared.hue_order)
        request, whole, order = call.request, call.whole, call.order
        groups = {a: make_survey(call.points_of(a), None) for a in call.labels}
    if not whole.summary.weight:
        raise ValueError("it has no values; leave it out of vars")

    given = (EVERYWHERE if request.blur.bounds is None else request.blur.bounds)[:, 0]
    _check_within(given, whole)
    column = study(whole, 0, given, finds_edges=bounds is None)
    body = find_body(column.sample, whole, request, whole_view=True)
    sigma = np.full(2, column.width * shared.bw_adjust)
    view = choose_extent(body, whole, np.outer(column.edges, [1, 1]), None, sigma)
    place = _read_truth(truth, request.axes[0])
    if place is not None:
        near = padded(np.full((2, 2), place), _BESIDE_TRUTH * np.ptp(view, axis=0))
        view = enclosing(view, near)

    densities = dict[Any, Density]()
    for label, points in groups.items():
        if points.summary.weight:
            own = column
            if points is not whole:
                own = study(points, 0, column.edges, finds_edges=False)
            densities[label] = density_of(points, 0, own, view[:, 0], shared.bw_adjust)
    return Variable(
        key, values, whole, view[:, 0], column.edges, place, densities, order
    )


def _check_within(edges: Array, points: Survey) -> None:
    ends = points.summary.box[:, 0]
    for value in unscaled(ends[ends != ends.clip(*edges)], points.points.axes[0].scale):
        raise ValueError(
            f"it holds {value:.12g}, outside its bounds; leave such rows out, or widen "
            "bounds"
        )


def _read_truth(truth: Any, measure: Measure) -> float | None:
    if truth is None:
        return None
    value = as_floats(read_places("truths", truth, measure))
    if measure.scale == "log" and value <= 0:
        raise ValueError(f"truths has {truth!r} for it, which a log axis cannot show")
    return float(scaled(value, measure.scale)) if np.isfinite(value) else None
