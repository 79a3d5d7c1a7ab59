"""Choose what a request left out about the blur and the view, before any lattice."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._common import Array, pair
from .._counting.sample import Sample
from .._counting.survey import Survey
from .._input.columns import period_ends
from .._input.request import Changes, Request, Statistic
from .._lattice.boxes import EVERYWHERE, if_limited, is_closed, within
from .._plan import Inside, PointWeights, Rounding, Support
from .cells_to_show import NEAR, least_cell_area, point_weights, points_for_a_quantile
from .cleaning import as_repeated_rows, cut_periods, drop_fill_values
from .edges import ends_at_the_rim, find_edges, unless_passed
from .frame import Frame, Mode
from .narrowing import PointsInView, narrow
from .plug_in import FEWEST_POINTS, choose_covariance, find_rounding
from .reducers import why_not_average, with_quantile
from .regression import choose_mean_blur, leaning_to
from .sigma_rules import by_scott
from .view import (
    FEWEST_IN_VIEW,
    Body,
    all_points,
    box_to_bin,
    choose_extent,
    closed,
    find_body,
    sample_in_view,
)

_FINEST = 1 / 120  # of the body: a sample says nothing of a narrower blur
_MOST_RHO = 0.995  # likewise, across a ridge
_RHO_AT_AN_EDGE = 0.6  # a more tilted blur's mirror image would stick out as a hook
_MANY = 100_000  # points, from which dropping those out of view pays
# This gives a view round 0.5.
_NO_POINTS = Sample(np.full((2, 1), 0.5), np.ones(1), np.zeros(1), np.zeros(1), 1)


@dataclass(frozen=True)
class Choices:
    """What does not depend on the hexagons. Lengths are in scaled data units."""

    sigma: Array  # typical; automatic ones stand in for any that need a lattice
    rho: float
    bounds: Array | None
    inside: Inside | None
    extent: Array | None
    detail: Array  # the sigmas that the hexagons are to suit
    slope: Array  # the share by which the picture changes per unit
    least_area: float = 0.0  # of a hexagon
    support: Support | None = None
    rounding: Rounding | None = None
    weights: PointWeights | None = None
    mostly_out_of_view: bool = False
    only_dots: bool = False
    not_averaged: str = ""  # why the results of the user's function stay as they are


def make_choices(request: Request, frame: Frame, points: Survey) -> Choices:
    """Choose the blur and the view, or take them from the cache for this view."""
    # Clear what they must not depend on, so that they are found again after a resize.
    lattice = replace(request.lattice, gridsize=None, grid=None)
    request = replace(request, lattice=lattice, changes=Changes())
    if request.blur.sigma != (0, 0):
        request = replace(request, statistic=with_quantile(request.statistic, points))
    frame = replace(frame, size=(0, 0), shape=None, aspect=None, taken=None, grid=None)
    if frame.mode is Mode.FOLLOWING:
        return points.cached(_for_a_view, request, frame, points)
    is_initial = replace(frame, mode=Mode.INITIAL, view=EVERYWHERE)
    return points.cached(_for_the_call, request, is_initial, points)


def _for_the_call(request: Request, frame: Frame, points: Survey) -> Choices:
    bounds = if_limited(request.blur.bounds)
    if bounds is None:
        bounds = unless_passed(frame.pole, points.summary.box)
    inside = frame.rim if frame.rim and ends_at_the_rim(frame.rim, points) else None
    sigma, extent = _known_sigma(request, frame, points), box_to_bin(request, frame)
    if extent is not None and not request.auto:
        extent = closed(extent, all_points(points, sigma, bounds))
    known = Choices(
        sigma, request.blur.rho or 0.0, bounds, inside, extent, sigma, np.zeros(2)
    )
    if not request.chooses:
        return known
    return _from_sample(known, request, frame, points)


def _for_a_view(request: Request, frame: Frame, points: Survey) -> Choices:
    """Choose afresh from the points in view; edges out of view still hold."""
    unfixed = None if frame.limits is None else np.full((2, 2), np.nan)
    first = make_choices(
        request, replace(frame, mode=Mode.INITIAL, limits=unfixed), points
    )
    sample, size = sample_in_view(request, frame, points), points.summary.size
    # A density needs all the points, and a period brings far ones near.
    plain = not (request.statistic.density or any(period_ends(request.axes)))
    known = replace(
        first,
        extent=box_to_bin(request, frame),
        support=None,
        weights=None,
        mostly_out_of_view=plain and size > max(_MANY, 2 * len(sample) * sample.stride),
    )
    is_a_handful = len(sample) < min(FEWEST_POINTS, size / 2) and not _are_bins(
        first.weights
    )
    if is_a_handful and request.auto and request.blur.sigma == (None, None):
        no_blur = np.zeros(2)
        return replace(
            known, sigma=no_blur, detail=no_blur, slope=no_blur, only_dots=True
        )
    if len(sample) < FEWEST_IN_VIEW:
        return known
    sigma = _known_sigma(request, frame, points)
    known = replace(known, sigma=sigma, rho=request.blur.rho or 0.0)
    return _from_sample(known, request, frame, points) if request.chooses else known


def _are_bins(weights: PointWeights | None) -> bool:
    return bool(weights and weights.are_counts)


def _known_sigma(request: Request, frame: Frame, points: Survey) -> Array:
    """The sigmas that were given in data units or follow from Scott's rule, or 0."""
    asked = request.blur
    numbers = [
        s if isinstance(s, float) and not asked.in_sides else 0 for s in asked.sigma
    ]
    sigma = points.summary.typical_sigma * numbers
    if "scott" in asked.sigma:
        ruled = [width == "scott" for width in asked.sigma]
        sigma = np.where(ruled, by_scott(request, frame, points), sigma)
    return sigma


def _from_sample(
    known: Choices, request: Request, frame: Frame, points: Survey
) -> Choices:
    """Fill in the blur, and with ``auto=True`` the view, from a sample."""
    drawn, weights = _draw(request, frame, points)
    sample = drop_fill_values(cut_periods(drawn, request.axes)) or _NO_POINTS
    body = find_body(sample, points, request, whole_view=known.extent is None)

    choices = _with_widths(known, request, points, body)
    if request.blur.bounds is None and frame.rim is None:  # a map has its own rim
        choices = _with_edges(choices, request, points, sample)
    # The blur is judged in the view that it would get without bw_adjust.
    judged_in = view = _view(choices, choices.sigma, frame, points, body)
    if request.blur.adjust != 1:
        view = _view(choices, _adjusted(choices.sigma, request), frame, points, body)
    shows_all = known.extent is None and not (
        request.auto and request.lattice.extent is None
    )
    choices = replace(choices, extent=None if shows_all else view)
    choices = _for_the_statistic(choices, request, points, body, weights)
    if _leaves_the_blur_to_us(request):
        reason = _why_not_average(request.statistic, sample)
        if reason or request.statistic.stays_whole:
            return replace(choices, sigma=np.zeros(2), rho=0.0, not_averaged=reason)

    # The sample of a period was cut where it is emptiest, and the points are not.
    seen = drawn if any(period_ends(request.axes)) else sample
    box = within(judged_in, choices.bounds)
    in_view = PointsInView(points, request.statistic, box, seen, known.inside)
    return _narrowed(choices, request, in_view)


def _draw(
    request: Request, frame: Frame, points: Survey
) -> tuple[Sample, PointWeights | None]:
    """A sample, in which the bins of a histogram have become rows; and its weights."""
    drawn = sample_in_view(request, frame, points)
    weights = point_weights(drawn, request.statistic)
    return as_repeated_rows(drawn) if _are_bins(weights) else drawn, weights


def _view(
    choices: Choices, sigma: Array, frame: Frame, points: Survey, body: Body
) -> Array:
    """The extent that was given, with any ends that it lacks chosen for a blur."""
    given = choices.extent
    if given is not None and is_closed(given):
        return given
    chosen = choose_extent(body, points, choices.bounds, frame.limits, sigma)
    return chosen if given is None else closed(given, chosen)


def _for_the_statistic(
    choices: Choices,
    request: Request,
    points: Survey,
    body: Body,
    weights: PointWeights | None,
) -> Choices:
    """Add what weights, the adaptive blur, means and other reducers each need."""
    choices = replace(choices, weights=weights if request.auto else None)
    if request.blur.method == "adaptive":
        unit = weights.light if weights and weights.are_counts else 0
        rounding = replace(find_rounding(body.sample), point_weight=unit)
        choices = replace(choices, rounding=rounding)
    if request.statistic.is_central and request.blur.sigma == (None, None):
        choices = _for_means(choices, request, body)
    if request.statistic.quantile not in (None, 0.5):
        choices = _for_a_tail(choices, request.statistic.quantile)
    if request.statistic.needs_full_cells:
        area = least_cell_area(body.sample, choices.detail) * points.points.layers
        choices = replace(choices, least_area=area)
    return choices


def _leaves_the_blur_to_us(request: Request) -> bool:
    asked = request.blur
    return (asked.sigma, asked.rho, asked.adjust) == ((None, None), None, 1)


def _why_not_average(statistic: Statistic, sample: Sample) -> str:
    is_unknown = statistic.name == "other" and not statistic.is_central
    if not (is_unknown and statistic.reducer):
        return ""
    return why_not_average(statistic.reducer, sample)


def _narrowed(choices: Choices, request: Request, in_view: PointsInView) -> Choices:
    """Narrow the automatic sigmas by cross-validation, and apply ``bw_adjust``."""
    first, rho, adjust = choices.sigma, choices.rho, request.blur.adjust
    sigma, slope, totals = first, choices.slope, request.statistic.kind == "total"
    if (totals or choices.support) and None in request.blur.sigma:
        sigma, slope = narrow(first, rho, _left_out(request), in_view)
    sigma, support = _adjusted(sigma, request), choices.support
    if totals and (sigma < first).any():
        # Sparse cells are still painted where the first blur finds neighbours.
        support = Support(pair(_upright(first, rho).tolist()), 0.0, NEAR)
    detail = np.minimum(choices.detail * adjust, _upright(sigma, rho))
    return replace(
        choices, sigma=sigma, detail=detail, slope=slope / adjust, support=support
    )


def _left_out(request: Request) -> Array:
    return np.array([width is None for width in request.blur.sigma])


def _adjusted(sigma: Array, request: Request) -> Array:
    """Apply ``bw_adjust`` to the sigmas that were left out."""
    ours = _three_digits(_three_digits(sigma) * request.blur.adjust)
    return np.where(_left_out(request), ours, sigma)


def _upright(sigma: Array, rho: float) -> Array:
    """The sigmas of an upright blur that covers as much as a tilted one."""
    return np.asarray(sigma * (1 - rho**2) ** 0.25)


def _with_widths(
    known: Choices, request: Request, points: Survey, body: Body
) -> Choices:
    """Choose the sigmas and rho that suit the sample's density."""
    asked, rho = request.blur, known.rho
    ours = [
        width in (None, "cv") or (asked.in_sides and width != "scott")
        for width in asked.sigma
    ]
    if not any(ours):
        return replace(known, detail=_upright(known.sigma, rho))
    # A sigma that is given is a known error, which says nothing of a correlation.
    tilted = asked.sigma == (None, None) and asked.rho is None
    of_a_layer = replace(body.sample, stride=body.sample.stride / points.points.layers)
    covariance = choose_covariance(of_a_layer, tilted=tilted)
    box, _ = body.box(np.zeros(2))
    widths = np.maximum(np.sqrt(np.diag(covariance)), _FINEST * (box[1] - box[0]))
    if tilted and widths.all():
        rho = np.clip(covariance[0, 1] / widths.prod(), -_MOST_RHO, _MOST_RHO)
        rho = round(float(rho), 3)
    sigma = np.where(ours, _three_digits(widths), known.sigma)
    return replace(known, sigma=sigma, rho=rho, detail=_upright(sigma, rho))


def _for_means(choices: Choices, request: Request, body: Body) -> Choices:
    """Replace the density's blur by the one that predicts C best, if C varies."""
    box, _ = body.box(np.zeros(2))
    sample = leaning_to(request.statistic.quantile or 0.5, body.sample)
    found = choose_mean_blur(sample, box, choices.sigma, choices.rho)
    if found is None:
        return choices
    sigma = _three_digits(np.maximum(found[0], _FINEST * (box[1] - box[0])))
    return replace(
        choices,
        sigma=sigma,
        rho=request.blur.rho or 0.0,
        support=found[1],
        detail=np.minimum(choices.detail, sigma),
    )


def _for_a_tail(choices: Choices, share: float) -> Choices:
    """Paint a quantile only where about one point nearby lies beyond it."""
    support = choices.support or Support(pair(choices.sigma.tolist()), choices.rho, 0)
    needed = max(support.needed, points_for_a_quantile(share))
    return replace(choices, support=replace(support, needed=needed))


def _three_digits(values: Array) -> Array:
    """Round to three digits, which are enough and can be written into a paper."""
    return np.array([float(f"{value:.3g}") for value in values])


def _with_edges(
    choices: Choices, request: Request, points: Survey, sample: Sample
) -> Choices:
    """Add bounds where the points stop abruptly, on axes with an automatic sigma."""
    open_ended = [not axis.period for axis in request.axes]
    sigma = choices.sigma * _left_out(request) * open_ended
    found = find_edges(sample, sigma, points.summary.box, request.axes)
    if (known := choices.bounds) is not None:
        found = np.where(np.isfinite(known), known, found)
    choices, rho = replace(choices, bounds=if_limited(found)), choices.rho
    if (
        choices.bounds is None
        or request.blur.rho is not None
        or abs(rho) <= _RHO_AT_AN_EDGE
    ):
        return choices
    # The same area, with less tilt.
    rho = math.copysign(_RHO_AT_AN_EDGE, rho)
    return replace(
        choices, sigma=_three_digits(choices.detail / (1 - rho**2) ** 0.25), rho=rho
    )
