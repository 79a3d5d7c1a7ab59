"""Make new results from an earlier one: another blur or lattice, or one to pickle."""

from dataclasses import replace

from ._blur.methods import ON_POINTS
from ._common import pair
from ._input.call import Call
from ._lattice.grid import HexGrid
from ._pipeline import Result, run


def rerun(call: Call, earlier: Result) -> Result:
    """Blur the points of an earlier result in another way, on the same lattice."""
    if call.points is not earlier.call.points:  # they have gained or lost a sigma each
        replace(earlier.survey, fresh=False).check()
        call = replace(call, lattice=replace(call.lattice, grid=earlier.layout.grid))
    return run(call, earlier)


def on_grid(result: Result, grid: HexGrid) -> Result:
    """Bin the same points with the same blur on another lattice."""
    call = result.call
    attrs = {k: v for k, v in call.labels.attrs.items() if k != "gridsize"}
    sigma = result.blur.widths(result.layout.grid) / result.blur.unit(grid)
    call = replace(
        call,
        lattice=replace(call.lattice, grid=grid),
        blur=replace(result.blur, sigma=pair(sigma.tolist())),
        rules=(None, None),
        labels=replace(call.labels, attrs=attrs),
    )
    return run(call, result)


def for_pickle(result: Result) -> Result:
    """Leave out the caller's tables, and the points unless a new blur needs them."""
    call, survey = result.call, result.survey
    needed = call.blur.method in ON_POINTS or survey.cropped or call.auto
    if not needed or call.statistic.name == "other":
        survey = replace(survey, points=replace(survey.points, columns={}))
    call = replace(call, points=survey.points, columns={}, data=None)
    return replace(result, call=call, survey=survey)
