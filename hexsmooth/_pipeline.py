"""The one pipeline behind every entry point, and behind every later change."""

from dataclasses import dataclass, replace

from ._blur import windows
from ._blur.adaptive.hexagons import blur_adaptively
from ._blur.methods import (
    KERNELS,
    WITHOUT_COUNTS,
    blur_cells,
    blur_points,
    keep_on_map,
    warn_if_ignored,
)
from ._blur.quantiles import blur_quantile
from ._choosing.cleaning import warn_of_fill_values
from ._choosing.frame import Frame
from ._choosing.make_plan import choose
from ._counting.survey import Survey, make_survey
from ._counting.tally import Tally, count_cells
from ._input.points import Points
from ._input.request import Request, Statistic
from ._lattice.boxes import if_limited
from ._lattice.cells import Cells
from ._plan import Plan

_MANY = 1_000_000  # points, from which "subcell" counts raw cells only when asked
_MANY_TO_SORT = 100_000  # likewise for a quantile, whose raw cells take a sort


@dataclass(frozen=True)
class Result:
    """What went in, and what came of it."""

    request: Request
    frame: Frame
    points: Survey
    plan: Plan
    tally: Tally | None  # None where counting was put off
    blurred: Cells


def first_pass(request: Request, points: Points) -> Survey:
    """Survey the points of a new call, and warn of what they hold."""
    survey = make_survey(points, if_limited(request.lattice.extent))
    if request.statistic.name != "len":
        warn_of_fill_values(survey.summary.some_of_C)
    return survey


def run(request: Request, frame: Frame, points: Survey) -> Result:
    """Choose, count and blur. The survey keeps whatever need not be done again."""
    result = carry_out(choose(request, frame, points), request, frame, points)
    warn_if_ignored(result.plan.layout.grid, result.plan.blur, request.widths)
    return result


def carry_out(plan: Plan, request: Request, frame: Frame, points: Survey) -> Result:
    """Count and blur as a plan says."""
    tally = None if _can_wait(plan, points) else count(plan, points)
    return Result(request, frame, points, plan, tally, blur(plan, points, tally))


def count(plan: Plan, points: Survey) -> Tally:
    """Tally the cells that the blur can carry into the result."""
    sources = windows.sources(points, plan.layout, plan.blur)
    return count_cells(points, plan.layout, plan.statistic, sources)


def blur(plan: Plan, points: Survey, tally: Tally | None) -> Cells:
    """Blur the counts, or else the points themselves, and crop to any extent."""
    layout, method = plan.layout, plan.blur.method
    counts = tally.cells() if tally else None
    if counts and not any(plan.blur.sigma):
        cells = counts.on(layout.core)
    elif plan.statistic.quantile:
        cells = blur_quantile(plan, points)
    elif counts and method in KERNELS:
        sources = windows.sources(points, layout, plan.blur)
        cells = blur_cells(counts.on(sources), plan.blur, points.periods(layout.grid))
    elif method == "adaptive":
        cells = blur_adaptively(plan, points)
    else:
        cells = blur_points(plan, points, windows.targets(points, layout, plan.blur))
    cells = keep_on_map(cells, plan.blur, points.summary.typical_sigma)
    cropped = layout.extent is not None
    cells = cells.on(layout.core if cropped else cells.window.union(layout.core))
    return (
        cells.counting_own(counts) if counts and method not in WITHOUT_COUNTS else cells
    )


def unblurred(result: Result) -> Cells:
    """The cells before the blur."""
    plan, core = result.plan, result.plan.layout.core
    points = replace(result.points, fresh=False)
    tally = result.tally or count_cells(points, plan.layout, plan.statistic, core)
    return tally.cells().on(core)


def point_counts(result: Result) -> Cells:
    """The number of the points in each cell before the blur."""
    if result.tally is None and result.plan.statistic.quantile:  # which spares the sort
        plan = replace(result.plan, statistic=Statistic())
        result = replace(result, plan=plan, points=replace(result.points, cache={}))
    raw = unblurred(result)
    return Cells(raw.grid, raw.window, raw.nearby, raw.nearby)


def _can_wait(plan: Plan, points: Survey) -> bool:
    """Whether to count the raw cells only when someone asks for them."""
    if plan.statistic.quantile:
        return points.points.lazy or points.summary.size > _MANY_TO_SORT
    blur, many = plan.blur, points.summary.size > _MANY
    return blur.method in WITHOUT_COUNTS and any(blur.sigma) and many
