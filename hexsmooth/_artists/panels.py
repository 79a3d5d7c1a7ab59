"""Give the panels of a figure one lattice, so that their counts can be compared."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from .._common import Array, warn
from .._input.call import Call
from .._lattice.grid import HexGrid
from .._rerun import on_grid
from .blurred_collection import BlurredHexbin, result_of, show_result


def with_shared_grid(ax: Axes, call: Call) -> Call:
    """Offer a call the lattice of the panels that share both limits with its axes."""
    panels = _comparable(ax, call)
    if not panels:
        return call
    grid = result_of(panels[-1]).layout.grid
    return replace(call, axes_info=replace(call.axes_info, shared_grid=grid))


def shared_grid(
    ax: Axes, call: Call, other_than: BlurredHexbin, extent: Array
) -> HexGrid | None:
    """The lattice of any other panel that has been binned for this extent already."""
    for panel in _comparable(ax, call):
        result = result_of(panel)
        theirs = result.call.lattice.extent
        if panel is other_than or theirs is None:
            continue
        if np.allclose(theirs, extent, 0, 1e-9 * np.ptp(extent, axis=0)):
            return result.layout.grid
    return None


def share_grid(ax: Axes, cells: BlurredHexbin) -> None:
    """Bin the earlier panels again, if their hexagons did not suit the wider view."""
    result = result_of(cells)
    if not result.call.unset.gridsize:
        return
    for panel in _comparable(ax, result.call):
        if result_of(panel).layout.grid == result.layout.grid:
            continue
        try:
            show_result(panel, on_grid(result_of(panel), result.layout.grid))
        except ValueError as error:
            warn(
                "an earlier panel on these shared axes keeps hexagons of another size, "
                f"so their counts cannot be compared; give all one grid= ({error})"
            )


def _comparable(ax: Axes, call: Call) -> list[BlurredHexbin]:
    """The cells in the same view whose lattice was left to us in the same way."""
    if not (call.auto and call.unset.grid):
        return []
    along_x, along_y = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    siblings = [a for a in along_x.get_siblings(ax) if a is ax or along_y.joined(a, ax)]
    if not call.unset.gridsize:  # on one Axes, a gridsize means hexagons of its own
        siblings.remove(ax)
    return [
        cells
        for sibling in siblings
        for cells in sibling.collections
        if isinstance(cells, BlurredHexbin) and _alike(result_of(cells).call, call)
    ]


def _alike(earlier: Call, call: Call) -> bool:
    if not (earlier.auto and earlier.unset.grid and _frame(earlier) == _frame(call)):
        return False
    if call.unset.gridsize or earlier.unset.gridsize:
        return call.unset.gridsize and earlier.unset.gridsize
    # A gridsize that is given counts across the view, unless an extent is given too.
    given, used = np.ravel(call.lattice.gridsize), np.ravel(earlier.lattice.gridsize)
    return call.unset.extent and earlier.unset.extent and set(given) <= set(used)


def _frame(call: Call) -> list[object]:
    """All but the size and the origin, that two lattices need to be the same."""
    axes = [
        (a.kind, a.scale, a.period, str(a.units), a.projection)
        for a in call.points.axes
    ]
    return [call.lattice.orientation, call.axes_info.limits is None, *axes]
