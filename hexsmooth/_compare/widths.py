"""The widths of blur at which a comparison is tested."""

from dataclasses import replace

import numpy as np

from .._choosing.frame import Frame
from .._choosing.make_plan import choose
from .._choosing.sigma_rules import of_points
from .._common import pair
from .._input.request import Statistic
from .._lattice.grid import steps
from .._plan import Blur, Plan
from .reading import Pairing

_MOST_WIDTHS = 5
_CLUMPED = 0.5  # of the area of Scott's blur, under which a narrower one is tried too
_WIDEST = 1 / 8  # of the view; a wider blur would no longer say where a difference is


def untuned_blur(pairing: Pairing, frame: Frame, statistic: Statistic) -> Blur:
    """The blur that would be chosen for a statistic if nothing had been said of it."""
    request, points = pairing.call.request, replace(pairing.call.whole, cache={})
    unset = replace(
        request.blur, sigma=(None, None), rho=None, in_sides=False, adjust=1
    )
    return choose(replace(request, statistic=statistic, blur=unset), frame, points).blur


def widths_for_means(pairing: Pairing, plan: Plan, for_density: Blur) -> list[Blur]:
    """Double the blur that suits the density, or Scott's if that is wider.

    That of C itself would be very wide where C has no pattern. Among clumped places,
    that of the density is far narrower than Scott's, and is then tried by itself too.
    """
    asked, layout = pairing.call.request.blur, plan.layout
    if asked.sigma != (None, None):
        return doublings(plan.blur, pairing, plan)
    scott = of_points(pairing.call.whole.summary, pairing.call.request.axes)
    span = np.multiply(layout.core.shape, steps(layout.grid))
    least = np.minimum(scott, span * _WIDEST / 2)  # since outliers widen Scott's
    rho = for_density.rho if asked.rho is None else asked.rho
    narrow, first = (
        replace(for_density, sigma=pair((asked.adjust * sigma).tolist()), rho=rho)
        for sigma in (np.array(for_density.sigma), np.maximum(for_density.sigma, least))
    )
    is_clumped = np.prod(narrow.sigma) < _CLUMPED * np.prod(first.sigma)
    return [narrow] * bool(is_clumped) + doublings(first, pairing, plan)


def doublings(first: Blur, pairing: Pairing, plan: Plan) -> list[Blur]:
    """Double the sigmas that were left out, for as long as they fit into the view."""
    grid, blurs = plan.layout.grid, [first]
    is_ours = np.array([width is None for width in pairing.call.request.blur.sigma])
    span = np.multiply(plan.layout.core.shape, steps(grid))
    while len(blurs) < _MOST_WIDTHS and (is_ours & (first.widths(grid) > 0)).any():
        sigma = np.multiply(blurs[-1].sigma, 1 + is_ours)
        wider = replace(first, sigma=pair(sigma.tolist()))
        if (wider.widths(grid) / span)[is_ours].min() > _WIDEST and len(blurs) > 1:
            break
        blurs.append(wider)
    return blurs
