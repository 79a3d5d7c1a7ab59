"""Choose the number of hexagons: about a sigma wide, and regular on the axes."""

import math

import numpy as np

from .._common import Array
from .._input.call import Call
from .._input.options import AxesInfo
from .._input.types import GridSize
from .._lattice.grid import HexGrid

_FEWEST = 24  # hexagons across the view, under which a picture is all tiles
_UNBLURRED = 40  # hexagons across, where there is no sigma to go by
_SMALLEST = 4.0  # points across a hexagon, where the axes are small
_CENTER_WIDEST = 1.5  # sigmas across a hexagon; the centre kernel needs about a side
_SHARED = 12, 128  # hexagons across, for which panels keep the lattice that they have
_MOST_SQUASHED = 1.5  # likewise, the width of a hexagon over its height, or the reverse
_COUNTS = 4, 400  # the fewest and the most across a box that is only part of the view


def choose_gridsize(call: Call, box: Array, sigma: Array) -> GridSize:
    """Count the hexagons over a box; a number that was given stays."""
    lattice, unset = call.lattice, call.unset
    view = _view(box, call.axes_info)
    scale = _points_per_unit(view, call.axes_info)
    size, pointy = (box[1] - box[0]) * scale, lattice.orientation == "pointy"
    # Pointy hexagons are counted along x, and flat ones along y.
    along, across = size if pointy else size[::-1]
    if unset.gridsize:
        width = _hexagon_width(call, sigma * scale, (view[1] - view[0])[0] * scale[0])
        pitch = width if pointy else width * 2 / math.sqrt(3)
        count = int(np.clip(round(along / pitch), *_COUNTS))
    elif isinstance(lattice.gridsize, int) and unset.regular:
        count = lattice.gridsize
    else:
        return lattice.gridsize
    shape = across / along if unset.regular or lattice.regular else 1
    rows = max(round(count / math.sqrt(3) * shape), 1)
    return (count, rows) if pointy else (rows, count)


def suits(grid: HexGrid, call: Call, box: Array) -> bool:
    """Say whether another panel's hexagons will do for the view with this box in it."""
    view = _view(box, call.axes_info)
    sides = np.array([grid.size_x, grid.size_y])
    across = (view[1] - view[0]) / sides / math.sqrt(3)
    if not call.unset.gridsize:
        return bool(across.max() <= _COUNTS[1])
    on_page = sides * _points_per_unit(view, call.axes_info)
    squashed = on_page.max() > _MOST_SQUASHED * on_page.min()
    return bool(_SHARED[0] <= across[0] <= _SHARED[1] and not squashed)


def _view(box: Array, axes_info: AxesInfo) -> Array:
    """What the axes will show: the box and what is drawn already, or fixed limits."""
    if (taken := axes_info.taken) is not None:
        box = np.array([np.fmin(box[0], taken[0]), np.fmax(box[1], taken[1])])
    if (limits := axes_info.limits) is not None:
        box = np.where(np.isnan(limits), box, limits)
    return box


def _points_per_unit(view: Array, axes_info: AxesInfo) -> Array:
    x, y = np.divide(axes_info.size, view[1] - view[0])
    if axes_info.aspect:
        x = min(x, y / axes_info.aspect)
        y = x * axes_info.aspect
    return np.array([x, y])


def _hexagon_width(call: Call, sigma: Array, view_width: float) -> float:
    """The width of a hexagon; all lengths here are in points on the page."""
    sigma = sigma[sigma > 0]
    width = call.axes_info.size[0] / _UNBLURRED
    if len(sigma):
        width = np.exp(np.log(sigma).mean())
    if call.blur.method == "center" and not call.unset.method:
        width = min([width, *_CENTER_WIDEST * sigma])
    count = np.clip(view_width / max(width, _SMALLEST), _FEWEST, call.axes_info.most)
    return float(view_width / count)
