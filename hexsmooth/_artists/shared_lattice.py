"""Which panels of a figure take one lattice, so that their counts can be compared."""

from matplotlib.axes import Axes

from .._choosing.frame import Frame
from .._choosing.gridsize import suits
from .._choosing.make_plan import lay_out
from .._counting.survey import Survey
from .._input.request import Request
from .._lattice.grid import HexGrid


def sharing_the_view(ax: Axes, request: Request) -> list[Axes]:
    """The axes whose pictures may share a lattice with a request's."""
    if not request.auto or request.lattice.grid:
        return []
    along_x, along_y = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    siblings = [a for a in along_x.get_siblings(ax) if a is ax or along_y.joined(a, ax)]
    if request.lattice.gridsize:  # on one Axes, a gridsize means hexagons of its own
        siblings.remove(ax)
    return siblings


def are_alike(one: Request, its_frame: Frame, other: Request, frame: Frame) -> bool:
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


def lattice_to_share(
    offered: HexGrid | None, request: Request, frame: Frame, points: Survey
) -> HexGrid:
    """Return ``offered`` if it suits a new panel, or else the panel's own lattice."""
    own = lay_out(request, frame, points)
    if offered and suits(offered, request, frame, points, own):
        return offered
    return own.grid


def _plane(request: Request, frame: Frame) -> list[object]:
    """All but the size and the origin, that two lattices need to be the same."""
    axes = [
        (a.kind, a.scale, a.period, str(a.units), a.projection) for a in request.axes
    ]
    return [request.lattice.orientation, frame.limits is None, *axes]
