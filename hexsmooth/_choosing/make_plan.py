"""Settle a request into a plan. Nothing here changes the request."""

import math
from dataclasses import replace

import numpy as np

from .._common import Array
from .._counting.sample import draw_sample
from .._counting.survey import Survey
from .._input.request import Changes, Request, Statistic, overridden
from .._lattice.boxes import within
from .._lattice.grid import HexGrid
from .._plan import Blur, Layout, Plan, PointWeights
from . import sigma_rules as rules
from .blur_and_view import Choices, make_choices
from .cells_to_show import point_weights
from .edges import check_bounds, unless_passed
from .frame import Frame, Mode
from .gridsize import choose_gridsize, rescaled, suits
from .layout import LatticeSpec, choose_layout
from .reducers import with_quantile

# Up to which "subcell" is quick, though it must blur each stratum of a quantile.
_FEW_POINTS, _FEW_ENTRIES = 100_000, 100_000
_NARROW = 2.5  # sides; under a wider blur, the place of a point in its cell is lost


def choose(request: Request, frame: Frame, points: Survey) -> Plan:
    """Return the plan for a call, with any sigmas from `set_sigma` or a slider."""
    whole = points.whole or points
    without_sigmas = replace(
        request, changes=Changes(gridsize=request.changes.gridsize)
    )
    plan = whole.cached(_plan_call, without_sigmas, frame, whole)
    if points.summary.size < frame.least_points and request.widths == (None, None):
        plan = replace(plan, only_dots=True)
    if whole.points.layers > 1:  # a rule gives all the panels of ``by`` one blur
        plan = _with_new_sigma(plan, request, frame, whole)
        plan = _for_other_points(plan, request, points)
    else:
        plan = _for_other_points(plan, request, points)
        plan = _with_new_sigma(plan, request, frame, points)
    return _for_a_quantile(plan, request, whole) if any(plan.blur.sigma) else plan


def _for_a_quantile(plan: Plan, request: Request, points: Survey) -> Plan:
    """Note whether the function gives a quantile, and choose the method for it."""
    plan = replace(plan, statistic=with_quantile(plan.statistic, points))
    is_ours = not (request.blur.method or request.changes.method)
    grid, entries = plan.layout.grid, math.prod(plan.layout.core.shape)
    is_small = points.summary.size <= _FEW_POINTS and entries <= _FEW_ENTRIES
    is_narrow = (plan.blur.widths(grid) / (grid.size_x, grid.size_y)).max() < _NARROW
    if plan.statistic.quantile and is_ours and is_small and is_narrow:
        return replace(plan, blur=replace(plan.blur, method="subcell"))
    return plan


def lay_out(request: Request, frame: Frame, points: Survey) -> Layout:
    """Return the lattice and its window alone, without counting any point."""
    whole = points.whole or points
    return _layout(request, frame, whole, make_choices(request, frame, whole))


def _plan_call(request: Request, frame: Frame, points: Survey) -> Plan:
    choices = make_choices(request, frame, points)
    layout = _layout(request, frame, points, choices)
    asked = request.blur
    blur = Blur(
        sigma=(0, 0),
        rho=choices.rho,
        method=_method(request),
        in_sides=asked.in_sides,
        bounds=choices.bounds,
        rounding=choices.rounding,
        adjust=asked.adjust,
        inside=choices.inside,
    )
    check_bounds(layout.grid, blur.bounds, points.summary.box)
    plan = Plan(
        layout,
        blur,
        replace(request.statistic, not_averaged=choices.not_averaged),
        choices.support,
        choices.weights,
        choices.only_dots,
    )
    return rules.settle(plan, asked.sigma, choices.sigma, points)


def _layout(request: Request, frame: Frame, points: Survey, choices: Choices) -> Layout:
    asked, grid = request.lattice, request.lattice.grid or frame.grid
    gridsize = choose_gridsize(request, frame, points, choices)
    if request.changes.gridsize:
        gridsize = rescaled(gridsize, request.changes.gridsize)
    shape = frame.shape if asked.regular else None
    extent = choices.extent
    if frame.mode is Mode.GROWN:
        extent = within(frame.view, choices.bounds)
    lattice = LatticeSpec(gridsize, extent, asked.orientation, grid, shape)
    # Only the sigmas that do not depend on the lattice can widen it.
    fixed = [
        width == "scott" or not request.blur.in_sides for width in request.blur.sigma
    ]
    known = [width != "cv" for width in request.blur.sigma]
    layout = choose_layout(lattice, points, choices.sigma * fixed * known)
    return replace(layout, skips_far_points=choices.mostly_out_of_view)


def _method(request: Request) -> str:
    if request.blur.method:
        return request.blur.method
    return "average" if request.statistic.needs_whole_cells else "subcell"


def _for_other_points(plan: Plan, request: Request, points: Survey) -> Plan:
    """Adapt a plan to a subset of its points, or to other weights or error bars."""
    if points.whole is None:
        return plan
    layout, blur, box = plan.layout, plan.blur, points.summary.box
    lattice = LatticeSpec(
        layout.gridsize, layout.extent, layout.grid.orientation, layout.grid
    )
    core = choose_layout(lattice, points, np.zeros(2)).core
    if not np.array_equal(blur.bounds, request.blur.bounds):  # type: ignore[arg-type]
        blur = replace(blur, bounds=unless_passed(blur.bounds, box))
    check_bounds(layout.grid, blur.bounds, box)
    weights, statistic = None, plan.statistic
    if request.auto and ("weights" in points.points.columns or statistic.name == "sum"):
        weights = points.cached(_point_weights, points, statistic, layout.extent)
    return replace(plan, layout=replace(layout, core=core), blur=blur, weights=weights)


def _point_weights(
    points: Survey, statistic: Statistic, box: Array | None
) -> PointWeights | None:
    return point_weights(draw_sample(points, statistic, box), statistic)


def _with_new_sigma(plan: Plan, request: Request, frame: Frame, points: Survey) -> Plan:
    """Return the plan with the sigmas of ``request.changes``, on the same lattice."""
    if request.changes.sigma == (None, None):
        return plan
    method = "subcell" if plan.blur.method == "adaptive" else plan.blur.method
    method = request.changes.method or method
    plan = replace(plan, blur=replace(plan.blur, method=method))
    if any(isinstance(width, float) for width in request.changes.sigma):
        # A sigma that the call gave would have none of these.
        support = plan.support if request.changes.keeps_support else None
        plan = replace(plan, support=support, only_dots=False)
    asked = overridden(plan.blur.sigma, request.changes.sigma)
    scott = np.zeros(2)
    if "scott" in asked:
        scott = rules.by_scott(request, frame, points)
    return rules.settle(plan, asked, scott, points)


def lattice_to_share(
    offered: HexGrid | None, request: Request, frame: Frame, points: Survey
) -> HexGrid:
    """Return ``offered`` if it suits a new panel, or else the panel's own lattice."""
    own = lay_out(request, frame, points)
    if offered and suits(offered, request, frame, points, own):
        return offered
    return own.grid
