"""The frame: what an Axes offers the cells. `_axes` measures it."""

from dataclasses import dataclass, field
from enum import Enum, auto

from .._common import Array, Pair
from .._lattice.boxes import EVERYWHERE
from .._lattice.grid import HexGrid
from .._plan import Inside


class Mode(Enum):
    """Whether a picture has its initial view, a widened one, or follows a zoom."""

    INITIAL = auto()  # it is as the call made it
    GROWN = auto()  # it keeps the call's choices, and fills a wider view
    FOLLOWING = auto()  # it is chosen afresh for the view


@dataclass(frozen=True)
class Frame:
    """The size and limits of an Axes, by default those in a default figure.

    Boxes are [[xmin, ymin], [xmax, ymax]].
    """

    size: Pair = (357.12 * 0.8**0.5, 266.112)  # points
    shape: float | None = None  # the height over the width, for regular=True
    aspect: float | None = None  # the length of 1 in y over 1 in x, if that is fixed
    limits: Array | None = None  # NaN unless they were fixed before the call
    taken: Array | None = None  # likewise, the range of what was drawn already
    mode: Mode = Mode.INITIAL
    view: Array = field(default_factory=EVERYWHERE.copy)  # to bin, unless it is initial
    grid: HexGrid | None = None  # that panels or groups share
    extent: Array | None = None  # that groups share
    least_points: int = 0  # in a group, under which an automatic blur paints no cell
    pole: Array | None = None  # of polar axes, as bounds
    rim: Inside | None = None  # of a map
