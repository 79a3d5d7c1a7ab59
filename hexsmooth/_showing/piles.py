"""Choose the exponent of the colours, and judge whether a pile is to be left off."""

from collections.abc import Sequence
from dataclasses import replace

from .._choosing.color_scale import ColorScale, choose_color_scale, has_a_pile
from .._choosing.frame import Frame
from .._choosing.make_plan import choose
from .._lattice.cells import Cells
from .._pipeline import Result, carry_out
from .painted import counting_weights


def scale_for(results: Sequence[Result], *, may_end_early: bool) -> ColorScale:
    """The exponent that suits some results together; this may bin the points again."""
    plan = results[0].plan
    return choose_color_scale(
        list(map(counting_weights, results)),
        plan.blur.widths(plan.layout.grid),
        may_end_early=may_end_early,
        is_a_pile=lambda: has_a_pile(list(map(_at_default_size, results))),
    )


def _at_default_size(result: Result) -> Cells:
    """The cells that the same call would give alone in a figure of the default size."""
    frame = replace(result.frame, size=Frame.size, grid=None)
    plan = choose(result.request, frame, result.points)
    if plan.layout.grid != result.plan.layout.grid:
        points = replace(result.points, cache={})  # so that the cached counts stay
        result = carry_out(plan, result.request, frame, points)
    return counting_weights(result)
