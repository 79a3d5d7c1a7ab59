"""Let the pictures in one view take one lattice, so that counts can be compared."""

from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

from .._choosing.frame import Frame
from .._choosing.make_plan import lattice_to_share
from .._common import CannotBin, warn
from .._counting.survey import Survey
from .._input.request import Request
from .._pipeline import Result
from .style import Style


def with_shared_lattice(
    ax: Axes, request: Request, frame: Frame, points: Survey
) -> Frame:
    """Give a new call the lattice of the panels before it, if that suits it."""
    earlier = sets_like(request, frame, [ax])
    if not earlier:
        return frame
    theirs = earlier[-1].members[-1].result.plan.layout.grid
    shared = lattice_to_share(theirs, request, frame, points)
    return replace(frame, grid=shared) if shared is theirs else frame


def share_lattice(ax: Axes, result: Result, style: Style) -> None:
    """Bin the earlier panels again, if their hexagons did not suit a new one."""
    if result.request.lattice.gridsize:
        return
    for panels in sets_like(result.request, result.frame, [ax]):
        if panels.follows_view and style.follow_view:
            continue  # those find one lattice for each view
        try:
            panels.take_lattice(result.plan.layout.grid)
        except CannotBin as error:
            warn(
                "an earlier panel on these shared axes keeps hexagons of another size, "
                f"so their counts cannot be compared; give all one grid= ({error})"
            )


def _sharing_the_view(ax: Axes, request: Request) -> list[Axes]:
    """The axes whose pictures may share a lattice with a request's."""
    if not request.auto or request.lattice.grid:
        return []
    along_x, along_y = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    siblings = [a for a in along_x.get_siblings(ax) if a is ax or along_y.joined(a, ax)]
    if request.lattice.gridsize:  # on one Axes, a gridsize means hexagons of its own
        siblings.remove(ax)
    return siblings


def _are_alike(one: Request, its_frame: Frame, other: Request, frame: Frame) -> bool:
    """Say whether two calls have automatic lattices that could be the same."""
    if (
        not one.auto
        or one.lattice.grid
        or _plane(one, its_frame) != _plane(other, frame)
    ):
        return False
    if one.lattice.gridsize != other.lattice.gridsize:
        return False
    # A gridsize that is given counts across the view, unless an extent is given too.
    no_extents = one.lattice.extent is None and other.lattice.extent is None
    return one.lattice.gridsize is None or no_extents


def _plane(request: Request, frame: Frame) -> list[object]:
    """All but the size and the origin, that two lattices need to be the same."""
    axes = [
        (a.kind, a.scale, a.period, str(a.units), a.projection) for a in request.axes
    ]
    return [request.lattice.orientation, frame.limits is None, *axes]


def sets_like(request: Request, frame: Frame, axes: list[Axes]) -> list[Any]:
    """The `PanelSet` objects on shared Axes whose lattice a new call could take."""
    in_view = (other for ax in axes for other in _sharing_the_view(ax, request))
    drawn = (
        getattr(each, "_panels", None) for ax in in_view for each in ax.collections
    )
    return [
        panels
        for panels in dict.fromkeys(filter(None, drawn))
        for first in panels.members[:1]
        if _are_alike(first.request, first.initial.frame, request, frame)
    ]
