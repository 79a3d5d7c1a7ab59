"""Blur by the method that was asked for: with a kernel, or point by point."""

from functools import partial

import numpy as np

from .._common import Array, pair, warn
from .._counting.survey import Survey
from .._counting.tally import Tally
from .._input.request import SIGMAS, Widths
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid, steps
from .._lattice.periods import Periods
from .._lattice.window import Window
from .._plan import Blur, Plan
from . import exact, subcell
from .convolve import spread
from .edges import confine, within_rim
from .integrals import NARROWEST
from .kernel import Kernel, average_kernel, center_kernel, kernel_window

_CENTER_NEEDS = 0.6  # sides; the centre kernel of a narrower blur is too sharp
KERNELS = {"center": center_kernel, "average": average_kernel}
ON_POINTS = ("exact", "subcell", "adaptive")
WITHOUT_COUNTS = ("subcell", "adaptive")  # which have no use for the raw cells


def make_kernel(grid: HexGrid, blur: Blur) -> Kernel:
    """Make the kernel of a method that works on cells."""
    sigma = blur.widths(grid)
    su, sv = np.maximum(sigma / steps(grid), NARROWEST)
    window, rho = kernel_window(grid, sigma, blur.method), blur.rho * sigma.all()
    return KERNELS[blur.method](window, su, sv, rho, grid.orientation)


def blur_cells(cells: Cells, blur: Blur, periods: Periods) -> Cells:
    """Blur cells, onto a window grown by the kernel's radius."""
    kernel = make_kernel(cells.grid, blur)
    return confine(spread(cells, kernel), blur.bounds, periods)


def blur_points(plan: Plan, survey: Survey, window: Window) -> Cells:
    """Blur the points themselves, onto a window."""
    grid, blur, statistic = plan.layout.grid, plan.blur, plan.statistic
    if statistic.needs_whole_cells:
        raise ValueError(
            f"reduce_C_function={statistic.verb} works on whole cells, and "
            f"method={blur.method!r} has none; use np.mean, np.median, np.sum or np.std"
        )
    near = None
    if blur.method == "exact":
        work = partial(exact.spread_points, grid, window, statistic, blur)
    else:
        squares, table = subcell.lay_squares(grid, window, blur, survey)
        work = partial(
            subcell.spread_points,
            grid,
            window,
            statistic,
            squares,
            table,
            survey.summary.size,
        )
        near = squares.box(grid)
    tally = survey.fold(work, Tally.merge, plan.layout, near)
    return confine(tally.cells(), blur.bounds, survey.periods(grid))


def keep_on_map(cells: Cells, blur: Blur, typical_sigma: Array) -> Cells:
    """Undo the fading at the rim of any map."""
    if blur.inside is None or cells.on_map is not None:
        return cells
    sigma = blur.widths(cells.grid) * typical_sigma
    method = blur.method
    if method in ON_POINTS:  # which the centre kernel matches, on shares of cells
        narrow = (sigma / (cells.grid.size_x, cells.grid.size_y)).min() < _CENTER_NEEDS
        method = "average" if narrow else "center"
    like = Blur(pair(sigma.tolist()), blur.rho, method)
    return within_rim(cells, blur.inside, make_kernel(cells.grid, like))


def warn_if_ignored(grid: HexGrid, blur: Blur, asked: Widths) -> None:
    """Warn of sigmas that were given as numbers, and that the kernel cannot show."""
    sigma = blur.widths(grid)
    sides = sigma / (grid.size_x, grid.size_y)
    given = [isinstance(width, float) for width in asked]
    ignored = (sides > 0) & (sides < 1) & given & (blur.method == "center")
    if ignored.any():
        ignored &= make_kernel(grid, blur).spread() * steps(grid) < 0.2 * sigma
    named = [
        f"{SIGMAS[i]} is only {sides[i]:.2g} of a hexagon side"
        for i in np.flatnonzero(ignored)
    ]
    if named:
        warn(
            f"{' and '.join(named)}, which the centre kernel all but ignores; use "
            'method="average" or a larger gridsize'
        )
