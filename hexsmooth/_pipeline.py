"""The one pipeline behind every entry point: a call's points and options, to cells."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ._blur.methods import KERNELS, blur_cells, blur_points
from ._choosing import sigma, windows
from ._choosing.layout import Layout, choose_layout
from ._counting.count import count
from ._counting.survey import Survey, survey
from ._counting.tally import Tally
from ._input.arguments import Call
from ._input.options import Blur
from ._lattice.cells import Cells
from ._lattice.window import WRONG_UNITS, Window


@dataclass(frozen=True)
class Result:
    """What each stage gave."""

    call: Call
    survey: Survey
    layout: Layout
    blur: Blur
    tally: Tally
    raw: Cells
    blurred: Cells


def run(call: Call, earlier: Result | None = None) -> Result:
    """Run the stages, except those whose ``earlier`` result still holds."""
    seen, layout, tally = _reusable(call, earlier)
    seen = seen or survey(call.points, call.lattice.extent)
    layout = layout or choose_layout(seen, call)
    grid, core, mass = layout.grid, layout.core, None

    if "cv" in call.rules:
        tally = _count(seen, layout, call, near := windows.unasked(seen, layout), tally)
        mass = np.abs(tally.window.move(tally.weight, near)).sum(axis=0)
    blur = sigma.from_points(call.blur, call.rules, grid, seen.summary, mass)

    sources = windows.sources(seen, layout, blur)
    tally = _count(seen, layout, call, sources, tally)
    counted = tally.cells()
    raw = counted.on(core)

    if not any(blur.sigma):
        blurred = raw
    elif blur.method in KERNELS:
        blurred = blur_cells(counted.on(sources), blur)
    else:
        targets = windows.targets(seen, layout, blur)
        blurred = blur_points(seen, grid, targets, call.statistic, blur)

    blurred = blurred.on(blurred.window.union(core) if seen.extent is None else core)
    # A point is always in reach of its own cell.
    reach = np.maximum(blurred.reach, counted.on(blurred.window).reach)
    return Result(call, seen, layout, blur, tally, raw, replace(blurred, reach=reach))


def _reusable(
    call: Call, earlier: Result | None
) -> tuple[Survey | None, Layout | None, Tally | None]:
    """Keep the survey of the same points, and their counts on the same lattice."""
    if earlier is None or earlier.survey.points is not call.points:
        return None, None, None
    seen = replace(earlier.survey, fresh=False)
    if earlier.call.lattice is not call.lattice:
        return seen if seen.extent is call.lattice.extent else None, None, None
    return seen, earlier.layout, earlier.tally


def _count(
    seen: Survey, layout: Layout, call: Call, wanted: Window, tally: Tally | None
) -> Tally:
    """Tally every point in a window, unless that has been done."""
    window = (seen.occupied(layout.grid, wanted) or layout.core).union(layout.core)
    if tally and tally.window.union(window) == tally.window:
        return tally
    window = window.union(windows.unasked(seen, layout))
    window.check_size(WRONG_UNITS, seen.points.layers)
    return seen.fold(partial(count, layout.grid, window, call.statistic), Tally.merge)
