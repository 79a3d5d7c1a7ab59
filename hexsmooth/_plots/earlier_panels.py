"""Let a new call and the earlier pictures in the same view take one lattice."""

from dataclasses import replace

from matplotlib.axes import Axes

from .._artists.panel_set import sets_like
from .._artists.shared_lattice import lattice_to_share
from .._artists.style import Style
from .._choosing.frame import Frame
from .._common import warn
from .._counting.survey import Survey
from .._input.request import Request
from .._pipeline import Result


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
        except Exception as error:  # lazy points may fail in any way
            warn(
                "an earlier panel on these shared axes keeps hexagons of another size, "
                f"so their counts cannot be compared; give all one grid= ({error})"
            )
