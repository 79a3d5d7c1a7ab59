"""Which cells to count, to blur onto, and to look at."""

import numpy as np

from .._counting.survey import Survey
from .._lattice.grid import steps
from .._lattice.window import WRONG_UNITS, Window
from .._plan import Blur, Layout
from .exact import patch_radius
from .kernel import KERNEL_RADIUS, kernel_window
from .methods import ON_POINTS


def sources(survey: Survey, layout: Layout, blur: Blur) -> Window:
    """The cells that a kernel can carry into the result."""
    if blur.method in ON_POINTS or not any(blur.sigma):
        return layout.core
    grid, core = layout.grid, layout.core
    radius = kernel_window(grid, blur.widths(grid), blur.method)
    window = survey.occupied(grid, core.grow(radius.u1 + 2, radius.v1 + 2)) or core
    window.grow(radius.u1, radius.v1).check_size(WRONG_UNITS, survey.points.layers)
    return window


def targets(survey: Survey, layout: Layout, blur: Blur) -> Window:
    """The cells onto which to blur the points themselves."""
    grid, window = layout.grid, layout.core
    widest = blur.widths(grid) * survey.summary.widest / steps(grid)
    du, dv = patch_radius(widest).tolist()
    # What lands outside an extent may be reflected into it, or come round.
    periods = survey.periods(grid)
    if layout.extent is None or blur.bounds is not None or blur.inside or periods:
        window = survey.occupied(grid, window.grow(du + 2, dv + 2)) or window
        window = periods.window(window, 1).grow(du, dv)
    window.check_size(WRONG_UNITS, survey.points.layers)
    return window


def view(survey: Survey, layout: Layout, blur: Blur, blurred: Window) -> Window:
    """The part of the blurred window to look at: not the tail of one huge sigma."""
    if blur.method not in ON_POINTS:
        return blurred
    grid, core, summary = layout.grid, layout.core, survey.summary
    usual = np.minimum(summary.widest, 3 * summary.typical_sigma)
    radius = np.ceil(KERNEL_RADIUS * (blur.widths(grid) * usual / steps(grid)))
    wanted = (survey.occupied(grid, core) or core).grow(*map(int, radius))
    return blurred.overlap(wanted.union(core)) or blurred
