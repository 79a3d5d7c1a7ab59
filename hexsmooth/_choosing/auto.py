"""``auto=True``: fill in what a call left out about the blur, view and lattice."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from .._common import Array, pair
from .._counting.sample import SIZE, sample
from .._counting.survey import Survey
from .._input.arguments import Call
from .._input.columns import with_periods
from .._input.options import SIGMAS, Blur, Lattice, Room
from .bandwidth import choose_covariance
from .body import choose_range, unrolled, without_sentinels
from .layout import place
from .scott import of_points

_PAD = 2.4  # sigmas round the body of the data
_FINEST = 1 / 120  # of the body: a narrower blur would be lost in the hexagons
_FEWEST = 24  # hexagons across
_SMALLEST = 4.0  # points across a hexagon, where the axes are small


def settle(call: Call, survey: Survey) -> Call:
    """Give the call as if the caller had written the choices down."""
    lattice, blur, free = (
        call.lattice,
        call.blur,
        np.array([k in call.open for k in SIGMAS]),
    )
    axes = call.points.axes
    rows, stride = sample(survey, lattice.extent)
    rows = without_sentinels(unrolled(rows, axes))
    if not rows.size:
        rows = np.array([[0.5], [0.5], [1]])
    body, _ = choose_range(rows, np.zeros(2), axes)

    # A sigma that is given is a known error, which says nothing of a correlation.
    tilted = free.all() and "rho" in call.open
    sigma, rho = np.zeros(2), 0.0
    if free.any() or blur.in_sides or "cv" in call.rules:
        cover = choose_covariance(
            rows, stride / call.points.layers, tilted=bool(tilted)
        )
        cover += np.diag(
            np.maximum((_FINEST * (body[1] - body[0])) ** 2 - np.diag(cover), 0)
        )
        sigma = np.sqrt(np.diag(cover))
        if tilted and sigma.all():
            rho = (
                float(np.clip(np.round(cover[0, 1] / sigma.prod(), 3), -0.995, 0.995))
                + 0.0
            )
        sigma = _rounded(sigma)
    known = (
        ~free
        & ~np.array([rule is not None for rule in call.rules])
        & (not blur.in_sides)
    )
    sigma = np.where(known, survey.summary.typical_sigma * blur.sigma, sigma)
    rules = [
        None if ours else rule for ours, rule in zip(free, call.rules, strict=True)
    ]
    if "scott" in rules:
        sigma = np.where(
            [rule == "scott" for rule in rules], of_points(survey.summary, axes), sigma
        )
    blur = replace(blur, rho=rho if tilted else blur.rho, method=_method(call))

    if "extent" in call.open:
        lattice = replace(lattice, extent=_extent(rows, sigma, survey, blur, call.room))
    box = (
        with_periods(survey.summary.box, axes)
        if lattice.extent is None
        else lattice.extent
    )
    if lattice.grid is None and np.isfinite(box).all() and (box[1] > box[0]).all():
        lattice = _hexagons(
            call, lattice, box, sigma * math.sqrt(math.sqrt(1 - blur.rho**2))
        )
    call = replace(call, lattice=lattice, rules=pair(rules), open=frozenset())

    if blur.in_sides:
        sigma = sigma / blur.unit(place(call, survey.summary).grid)
    blur = replace(
        blur,
        sigma=pair(np.where(free, sigma, blur.sigma).tolist()),
        chosen=pair(free.tolist()),
    )
    choices: dict[Hashable, object] = (
        {"gridsize": np.ravel(lattice.gridsize).tolist()}
        if lattice.grid is None
        else {}
    )
    if lattice.extent is not None:
        choices["extent"] = lattice.extent.T.ravel().tolist()
    return replace(call, blur=blur, labels=call.labels.with_attrs(choices))


def _method(call: Call) -> str:
    if "method" not in call.open or call.blur.method == "exact":
        return call.blur.method
    return "average" if call.statistic.name in ("max", "min", "other") else "subcell"


def _rounded(values: Array) -> Array:
    """Three digits are enough, and can be written into a paper."""
    return np.array([float(f"{value:.3g}") for value in values])


def _extent(rows: Array, sigma: Array, survey: Survey, blur: Blur, room: Room) -> Array:
    box, spare = choose_range(rows, _PAD * sigma, survey.points.axes)
    whole, span = survey.summary.box, box[1] - box[0]
    # The sample may have missed the last points, just beyond its own.
    if survey.summary.size > SIZE:
        box = whole.clip(*box + np.outer([-1, 1], np.minimum(spare / 2, 0.15 * span)))
    pad = np.maximum(_PAD * sigma, 0.03 * span)
    single = np.maximum(0.1 * np.abs(box[0]), 0.1 * (box[0] == 0))  # as in matplotlib
    dated = [axis.kind == "date" for axis in survey.points.axes]
    pad = np.where(pad > 0, pad, np.where(dated, 1.0, single))
    pad = np.maximum(pad, 1e-12 * np.abs(box).max(axis=0))
    digits = 2 - np.floor(np.log10(span + 2 * pad)).astype(int)
    ends = (box + np.outer([-1, 1], pad)).T.tolist()
    box = np.array(
        [
            [round(end, n + 1) for end in two]
            for two, n in zip(ends, digits.tolist(), strict=True)
        ]
    ).T
    box = with_periods(box, survey.points.axes)
    if room.limits is not None:
        box = np.where(np.isnan(room.limits), box, room.limits)
    if blur.bounds is not None and not (
        blur.lenient and (whole[0] < blur.bounds[0]).any()
    ):
        inside = box.clip(*blur.bounds)
        box = np.where(inside[1] > inside[0], inside, box)
    return box


def _hexagons(call: Call, lattice: Lattice, box: Array, sigma: Array) -> Lattice:
    """Count hexagons that are about a sigma wide, and regular on the axes."""
    room, span, view = call.room, box[1] - box[0], box
    if room.taken is not None:
        view = np.array(
            [np.fmin(box[0], room.taken[0]), np.fmax(box[1], room.taken[1])]
        )
    if room.limits is not None:
        view = np.where(np.isnan(room.limits), view, room.limits)
    points = np.divide(room.size, view[1] - view[0])  # for 1 on each axis
    if room.aspect:
        points = np.array([1, room.aspect]) * min(points[0], points[1] / room.aspect)
    size, pointy = span * points, lattice.orientation == "pointy"
    if "gridsize" in call.open:
        blurred = (sigma * points)[sigma > 0]
        width = np.exp(np.log(blurred).mean()) if len(blurred) else room.size[0] / 40
        if call.blur.method == "center" and "method" not in call.open:
            width = min([width, *1.5 * blurred])  # that kernel needs about a side
        whole = ((view[1] - view[0]) * points)[0]
        across = np.clip(whole / max(width, _SMALLEST), _FEWEST, room.most)
        # Flat hexagons are counted along y, and lie closer together along x.
        pitch = whole / across * (1 if pointy else 2 / math.sqrt(3))
        count = int(np.clip(round(size[1 - pointy] / pitch), 4, 400))
    elif isinstance(lattice.gridsize, int) and "regular" in call.open:
        count = lattice.gridsize
    else:
        return lattice
    other = count / math.sqrt(3)
    if "regular" in call.open or lattice.aspect:
        other *= size[int(pointy)] / size[1 - pointy]
    counts = count, max(round(other), 1)
    return replace(lattice, gridsize=counts if pointy else (counts[1], counts[0]))
