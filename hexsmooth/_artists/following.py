"""``follow_view=True``: bin again when the axes' limits or size have changed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import Event, RendererBase

from .._axes.units import lattice_on
from .._common import Array, warn
from .._input.columns import with_periods
from .._input.options import AxesInfo
from .._lattice.grid import from_scaled, scaled, to_scaled
from .._pipeline import Result
from .._rerun import for_view
from .blurred_collection import BlurredHexbin, before_reading, result_of, show_result
from .panels import shared_grid

_RESIZED = 0.05  # the change in width or height that is worth new hexagons


class ViewWatcher(Artist):
    """Calls back when the view of some cells has changed, just before they are needed.

    It is the first artist that its figure draws. So a change of both limits makes one
    call, a saved figure gets its own view, and every colorbar is drawn afterwards.
    """

    zorder = -np.inf

    def __init__(self, cells: BlurredHexbin, on_change: Callable[[bool], None]) -> None:
        """``on_change`` is told whether this is the first view again."""
        super().__init__()
        assert isinstance(cells.axes, Axes)
        self._cells, self._ax, self._on_change = cells, cells.axes, on_change
        self._limits = self._first_limits = self._ax.axis()
        self._size: Array | None = None  # known once the layout has been drawn
        self._first_size: Array | None = None
        self._dragging = self._busy = False
        self.set_in_layout(False)
        figure = self._ax.get_figure(root=True)
        assert figure
        figure.add_artist(self)
        figure.canvas.mpl_connect("button_press_event", self._on_press)
        figure.canvas.mpl_connect("button_release_event", self._on_release)
        before_reading(cells, self.catch_up)

    def draw(self, renderer: RendererBase) -> None:
        """Catch up; there is nothing to see."""
        if self._size is None:
            self._size = self._first_size = _size_of(self._ax)
        if not self._dragging or self._ax.figure.canvas.is_saving():
            self.catch_up()
        self.stale = False

    def catch_up(self) -> None:
        """Call back, if the view is no longer the one that was binned for."""
        if self._busy or self._cells not in self._ax.collections:
            return
        if self._is_view(self._limits, self._size):
            return
        first = self._is_view(self._first_limits, self._first_size)
        self._limits, self._busy = self._ax.axis(), True
        self._size = None if self._size is None else _size_of(self._ax)
        try:
            self._on_change(first)
        except ValueError as error:  # an event loop would hide it
            warn(f"the cells could not follow the view, and stay as they were: {error}")
        finally:
            self._busy = False

    def _is_view(self, limits: tuple[float, ...], size: Array | None) -> bool:
        same_size = size is None or np.allclose(_size_of(self._ax), size, _RESIZED, 0)
        return same_size and self._ax.axis() == limits

    def _on_press(self, event: Event) -> None:
        self._dragging = True

    def _on_release(self, event: Event) -> None:
        self._dragging = False
        if not self._is_view(self._limits, self._size):
            self._ax.figure.canvas.draw_idle()


class Follower:
    """Keeps some cells binned for their view, and their first picture for Home."""

    def __init__(self, cells: BlurredHexbin, *, given_extent: bool) -> None:
        self._cells = cells
        self._first: Result | None = result_of(cells)
        self._shown, self._at_first = result_of(cells), True
        self._extent = self._shown.call.lattice.extent if given_extent else None
        ViewWatcher(cells, self.follow)

    def follow(self, first_view: bool) -> None:
        """Show the result for the view as it now is."""
        current = result_of(self._cells)
        if current is not self._shown:  # as after set_sigma
            self._first = current if self._at_first else None
        result = self._first if first_view else None
        result = result or for_its_view(self._cells, current, self._extent)
        show_result(self._cells, result)
        self._shown, self._at_first = result, first_view

    def __getstate__(self) -> dict[str, object]:
        """Leave out the results, which hold the caller's tables."""
        return vars(self) | {"_first": None, "_shown": None}


def for_its_view(cells: BlurredHexbin, result: Result, extent: Array | None) -> Result:
    """Bin the points of a result for the view of some cells, within any extent."""
    ax, call = cells.axes, result.call
    assert isinstance(ax, Axes)
    whole_view = view = _view(ax, cells, result)
    if extent is not None:
        view = view.clip(*extent)
    if not (np.isfinite(view).all() and (view[1] > view[0]).all()):
        return result
    width, height = _size_of(ax)
    axes_info = AxesInfo((width, height), limits=whole_view)
    if ax.name == "polar" and not call.points.project:
        axes_info = AxesInfo(call.axes_info.size)
    grid = shared_grid(ax, call, other_than=cells, extent=view)
    return for_view(result, view, replace(axes_info, shared_grid=grid))


def _view(ax: Axes, cells: BlurredHexbin, result: Result) -> Array:
    """The box of all that the axes show, in the units of the result's lattice."""
    grid, axes = result.layout.grid, result.call.points.axes
    with np.errstate(all="ignore"):
        if cells.get_transform() is ax.transData:
            x, y = np.array([ax.get_xlim(), ax.get_ylim()])
        else:
            x, y = cells.get_transform().inverted().transform(ax.bbox.corners()).T
        x, y = scaled(x, grid.xscale), scaled(y, grid.yscale)
    if (lattice := lattice_on(ax, grid, axes)) != grid:
        x, y = to_scaled(grid, *from_scaled(lattice, x, y))
    box = np.array([[x.min(), y.min()], [x.max(), y.max()]])
    if ax.name == "polar" and not result.call.points.project:
        return with_periods(box, axes)
    return box.clip(*with_periods(box, axes))


def _size_of(ax: Axes) -> Array:
    """The width and height of the axes, in points."""
    return np.asarray(np.multiply(ax.bbox.size, 72 / ax.figure.dpi))
