"""Choose the number of hexagons: about a sigma wide, and regular on the axes."""

import math

import numpy as np

from .._common import Array
from .._counting.survey import Survey
from .._input.arguments import Arguments, GridSize, value_of
from .._input.columns import with_periods
from .._input.request import Request
from .._lattice.boxes import enclosing
from .._lattice.grid import HexGrid
from .._plan import Layout
from .blur_and_view import Choices
from .frame import Frame, Mode

_FEWEST = 24  # hexagons across the view, under which a picture is all tiles
_UNBLURRED = 40  # hexagons across, where there is no sigma to go by
_SMOOTH = 64, 4.0  # the most hexagons across a smooth picture, and their least points
_STEEP = 150, 2.5  # likewise where it is steep; smaller ones would not show in print
_STEPS = 0.3, 1.0  # the change from cell to cell: not worth less, and never more
_CLEARLY_MORE = 4 / 3  # times as many hexagons; a smaller gain shows nothing new
_CENTER_WIDEST = 1.5  # sigmas across a hexagon; the centre kernel needs about a side
_MOST_SQUASHED = 1.5  # width over height, or the reverse, of hexagons that are kept
_COUNTS = 4, 400  # the fewest and the most across a box that is only part of the view


def choose_gridsize(
    request: Request, frame: Frame, points: Survey, choices: Choices
) -> GridSize:
    """Return the number of hexagons along x and y; a number that was given stays."""
    asked, box = request.lattice, _box(points, choices.extent)
    if not request.auto or box is None:
        return asked.gridsize or value_of(Arguments.gridsize)
    view = _view(box, frame)
    scale = _points_per_unit(view, frame)
    size, pointy = (box[1] - box[0]) * scale, asked.orientation == "pointy"
    # Pointy hexagons are counted along x, and flat ones along y.
    along, across = size if pointy else size[::-1]
    if asked.gridsize is None:
        view_width = (view[1] - view[0])[0] * scale[0]
        width = _hexagon_width(request, frame, choices, scale, view_width)
        pitch = width if pointy else width * 2 / math.sqrt(3)
        count = int(np.clip(round(along / pitch), *_COUNTS))
    elif isinstance(asked.gridsize, int) and asked.regular is None:
        count = asked.gridsize
    else:
        return asked.gridsize
    shape = 1 if asked.regular is False else across / along
    rows = max(round(count / math.sqrt(3) * shape), 1)
    return (count, rows) if pointy else (rows, count)


def rescaled(gridsize: GridSize, across: int) -> GridSize:
    """Give a gridsize another first number, and keep its shape."""
    if isinstance(gridsize, int):
        return across
    return across, max(round(across * gridsize[1] / gridsize[0]), 1)


def suits(
    grid: HexGrid, request: Request, frame: Frame, points: Survey, own: Layout
) -> bool:
    """Say whether another panel's hexagons will do in place of a panel's own."""
    if (box := _box(points, own.extent)) is None:
        return False
    view = _view(box, frame)
    across = _across(grid, view)
    if request.lattice.gridsize is not None:
        return bool(across.max() <= _COUNTS[1])
    wanted = _across(own.grid, view)[0]
    hides_detail = wanted > _CLEARLY_MORE * max(across[0], _SMOOTH[0])
    can_be_seen = _FEWEST / 2 <= across[0] <= _STEEP[0] + 1  # which was rounded
    return bool(can_be_seen and not (hides_detail or _is_squashed(grid, view, frame)))


def still_suits(grid: HexGrid, request: Request, frame: Frame, view: Array) -> bool:
    """Say whether a picture's hexagons will do for a wider view than its first."""
    asked, across = request.lattice, _across(grid, view)
    if asked.gridsize or asked.grid:
        return bool(asked.grid or across.max() <= _COUNTS[1])
    most = min(_STEEP[0], frame.size[0] / _STEEP[1])
    is_squashed = asked.regular is None and _is_squashed(grid, view, frame)
    return bool(across[0] <= _CLEARLY_MORE * max(most, _FEWEST) and not is_squashed)


def _across(grid: HexGrid, view: Array) -> Array:
    return np.asarray((view[1] - view[0]) / (grid.size_x, grid.size_y) / math.sqrt(3))


def _is_squashed(grid: HexGrid, view: Array, frame: Frame) -> bool:
    on_page = _points_per_unit(view, frame) * [grid.size_x, grid.size_y]
    return bool(on_page.max() > _MOST_SQUASHED * on_page.min())


def _box(points: Survey, extent: Array | None) -> Array | None:
    """The extent, or else the range of the points; None if that has no area."""
    box = (
        with_periods(points.summary.box, points.points.axes)
        if extent is None
        else extent
    )
    return box if np.isfinite(box).all() and (box[1] > box[0]).all() else None


def _view(box: Array, frame: Frame) -> Array:
    """What the axes will show: the box and what is drawn already, or fixed limits."""
    if frame.mode is Mode.FOLLOWING:
        return frame.view
    if (taken := frame.taken) is not None:
        box = enclosing(box, taken)
    if (limits := frame.limits) is not None:
        box = np.where(np.isnan(limits), box, limits)
    return box


def _points_per_unit(view: Array, frame: Frame) -> Array:
    x, y = np.divide(frame.size, view[1] - view[0])
    if frame.aspect:
        x = min(x, y / frame.aspect)
        y = x * frame.aspect
    return np.array([x, y])


def _hexagon_width(
    request: Request, frame: Frame, choices: Choices, scale: Array, view_width: float
) -> float:
    """The width of a hexagon; all lengths here are in points on the page."""
    sigma = (choices.detail * scale)[choices.detail > 0]
    width = frame.size[0] / _UNBLURRED
    if len(sigma):
        width = np.exp(np.log(sigma).mean())
    if request.blur.method == "center":
        width = min([width, *_CENTER_WIDEST * sigma])
    smooth, steep = (min(n, view_width / least) for n, least in (_SMOOTH, _STEEP))
    change = (choices.slope / scale).max() * view_width  # across the whole view
    worth, needed = np.minimum(change / np.array(_STEPS), steep)
    usual = max(min(view_width / width, smooth), _FEWEST)
    finer = max(min(view_width / width, worth), needed)
    width = view_width / (finer if finer > _CLEARLY_MORE * usual else usual)
    full = math.sqrt(choices.least_area * scale.prod() * 2 / math.sqrt(3))
    return float(max(width, min(full, 2 * view_width / _FEWEST)))
