"""``auto=True``: fill in what a call left out about the blur, view and lattice."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from .._common import Array, pair
from .._counting.sample import SIZE, sample
from .._counting.survey import Survey
from .._input.call import Call
from .._input.columns import with_periods
from .._input.options import AxesInfo, Blur, Lattice
from .bandwidth import choose_covariance
from .layout import place
from .scott import of_points
from .view import choose_range, unrolled, without_sentinels

_PAD = 2.4  # sigmas round the body of the data
_FINEST = 1 / 120  # of the body: a narrower blur would be lost in the hexagons
_FEWEST = 24  # hexagons across
_SMALLEST = 4.0  # points across a hexagon, where the axes are small


def settle(call: Call, survey: Survey) -> Call:
    """Give the call as if the caller had written the choices down."""
    axes, lattice = call.points.axes, call.lattice
    rows, stride = sample(survey, lattice.extent)
    rows = without_sentinels(unrolled(rows, axes))
    if not rows.size:
        rows = np.array([[0.5], [0.5], [1]])

    free = call.unset.sigma
    rules = pair(None if free[i] else call.rules[i] for i in (0, 1))
    call = replace(call, rules=rules)
    sigma, rho = _widths(call, survey, rows, stride, free)
    blur = replace(call.blur, rho=rho, method=_method(call), chosen=free)

    if call.unset.extent:
        lattice = replace(
            lattice, extent=_extent(rows, sigma, survey, blur, call.axes_info)
        )
    box = lattice.extent
    if box is None:
        box = with_periods(survey.summary.box, axes)
    if lattice.grid is None and np.isfinite(box).all() and (box[1] > box[0]).all():
        lattice = _hexagons(call, lattice, box, sigma * (1 - rho**2) ** 0.25)
    call = replace(call, lattice=lattice, settled=True)

    if blur.in_sides:
        sigma = sigma / blur.unit(place(call, survey.summary).grid)
    blur = replace(blur, sigma=pair(np.where(free, sigma, blur.sigma).tolist()))
    choices: dict[Hashable, object] = {}
    if lattice.grid is None:
        choices["gridsize"] = np.ravel(lattice.gridsize).tolist()
    if lattice.extent is not None:
        choices["extent"] = lattice.extent.T.ravel().tolist()
    return replace(call, blur=blur, labels=call.labels.with_attrs(choices))


def _widths(
    call: Call, survey: Survey, rows: Array, stride: float, free: tuple[bool, bool]
) -> tuple[Array, float]:
    """The sigmas in data units, and rho. Ours stand in for any that need a lattice."""
    blur, axes, rules = call.blur, call.points.axes, np.array(call.rules)
    sigma, rho = survey.summary.typical_sigma * blur.sigma, blur.rho
    ours = np.array(free) | (rules == "cv") | blur.in_sides
    if ours.any():
        # A sigma that is given is a known error, which says nothing of a correlation.
        tilted = all(free) and call.unset.rho
        cover = choose_covariance(rows, stride / call.points.layers, tilted=tilted)
        body, _ = choose_range(rows, np.zeros(2), axes)
        widths = np.maximum(np.sqrt(np.diag(cover)), _FINEST * (body[1] - body[0]))
        if tilted and widths.all():
            rho = round(float(np.clip(cover[0, 1] / widths.prod(), -0.995, 0.995)), 3)
        sigma = np.where(ours, _rounded(widths), sigma)
    if "scott" in call.rules:
        sigma = np.where(rules == "scott", of_points(survey.summary, axes), sigma)
    return sigma, rho


def _method(call: Call) -> str:
    if not call.unset.method or call.blur.method == "exact":
        return call.blur.method
    return "average" if call.statistic.name in ("max", "min", "other") else "subcell"


def _rounded(values: Array) -> Array:
    """Three digits are enough, and can be written into a paper."""
    return np.array([float(f"{value:.3g}") for value in values])


def _extent(
    rows: Array, sigma: Array, survey: Survey, blur: Blur, axes_info: AxesInfo
) -> Array:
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
    if axes_info.limits is not None:
        box = np.where(np.isnan(axes_info.limits), box, axes_info.limits)
    if blur.bounds is not None and not (
        blur.lenient and (whole[0] < blur.bounds[0]).any()
    ):
        inside = box.clip(*blur.bounds)
        box = np.where(inside[1] > inside[0], inside, box)
    return box


def _hexagons(call: Call, lattice: Lattice, box: Array, sigma: Array) -> Lattice:
    """Count hexagons that are about a sigma wide, and regular on the axes."""
    axes_info, span, view = call.axes_info, box[1] - box[0], box
    if axes_info.taken is not None:
        view = np.array(
            [np.fmin(box[0], axes_info.taken[0]), np.fmax(box[1], axes_info.taken[1])]
        )
    if axes_info.limits is not None:
        view = np.where(np.isnan(axes_info.limits), view, axes_info.limits)
    points = np.divide(axes_info.size, view[1] - view[0])  # for 1 on each axis
    if axes_info.aspect:
        points = np.array([1, axes_info.aspect]) * min(
            points[0], points[1] / axes_info.aspect
        )
    size, pointy = span * points, lattice.orientation == "pointy"
    if call.unset.gridsize:
        blurred = (sigma * points)[sigma > 0]
        width = (
            np.exp(np.log(blurred).mean()) if len(blurred) else axes_info.size[0] / 40
        )
        if call.blur.method == "center" and not call.unset.method:
            width = min([width, *1.5 * blurred])  # that kernel needs about a side
        whole = ((view[1] - view[0]) * points)[0]
        across = np.clip(whole / max(width, _SMALLEST), _FEWEST, axes_info.most)
        # Flat hexagons are counted along y, and lie closer together along x.
        pitch = whole / across * (1 if pointy else 2 / math.sqrt(3))
        count = int(np.clip(round(size[1 - pointy] / pitch), 4, 400))
    elif isinstance(lattice.gridsize, int) and call.unset.regular:
        count = lattice.gridsize
    else:
        return lattice
    other = count / math.sqrt(3)
    if call.unset.regular or lattice.aspect:
        other *= size[int(pointy)] / size[1 - pointy]
    counts = count, max(round(other), 1)
    return replace(lattice, gridsize=counts if pointy else (counts[1], counts[0]))
