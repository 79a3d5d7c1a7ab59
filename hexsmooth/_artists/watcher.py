"""Have pictures bin again for their view before their figure is drawn."""

import weakref
from typing import Any, Protocol

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import Event, RendererBase


class Follower(Protocol):
    """What the watcher needs of a set of panels."""

    @property
    def is_in_its_axes(self) -> bool: ...

    def before_drawing(self) -> None: ...


class ViewWatcher(Artist):
    """The first artist that a figure draws, for as long as it has pictures that follow.

    So a change of both limits makes one new picture, a saved figure gets its own view,
    and every colorbar is drawn afterwards. It keeps no picture alive.
    """

    zorder = -np.inf

    def __init__(self) -> None:
        super().__init__()
        self._followers: list[weakref.ref[Follower]] = []
        self._button_is_down = self._put_off = False
        self.set_in_layout(False)

    @classmethod
    def of(cls, ax: Axes) -> "ViewWatcher | None":
        """The watcher of an Axes' figure, if it has one."""
        figure: Any = ax.get_figure(root=True)
        return next((a for a in figure.artists if isinstance(a, cls)), None)

    @classmethod
    def watch(cls, ax: Axes, follower: Follower) -> None:
        """Have the watcher of an Axes' figure, or a new one, call a follower."""
        figure: Any = ax.get_figure(root=True)
        if (watcher := cls.of(ax)) is None:
            figure.add_artist(watcher := cls())
        if weakref.ref(follower) not in watcher._followers:
            watcher._followers.append(weakref.ref(follower))
        watcher._listen()

    @property
    def is_dragging(self) -> bool:
        """Whether a mouse button is down, so that the view is still changing."""
        figure = self.get_figure(root=True)
        return bool(self._button_is_down and figure and not figure.canvas.is_saving())

    def draw(self, renderer: RendererBase) -> None:
        """Have each set of panels bin again if need be; nothing is drawn."""
        followers = self._remaining()
        self._followers = list(map(weakref.ref, followers))
        self._listen()
        self._put_off = self.is_dragging
        for follower in followers:
            follower.before_drawing()
        self.stale = False
        if not followers:
            self.remove()

    def _remaining(self) -> list[Follower]:
        alive = (reference() for reference in self._followers)
        return [follower for follower in alive if follower and follower.is_in_its_axes]

    def _listen(self) -> None:
        """Connect to the mouse's events, again each time since a pickle drops them."""
        figure: Any = self.get_figure(root=True)
        figure.canvas.mpl_connect("button_press_event", self._on_press)
        figure.canvas.mpl_connect("button_release_event", self._on_release)
        # A release outside the canvas never arrives, nor does that of a double click.
        figure.canvas.mpl_connect("motion_notify_event", self._on_motion)
        figure.canvas.mpl_connect("figure_leave_event", self._on_release)

    def _on_motion(self, event: Any) -> None:
        if event.buttons:
            self._button_is_down = True
        elif self._button_is_down:
            self._on_release(event)

    def _on_press(self, event: Event) -> None:
        self._button_is_down = True

    def _on_release(self, event: Event) -> None:
        self._button_is_down = False
        if self._put_off:
            self._put_off = False
            event.canvas.draw_idle()

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = super().__getstate__()  # type: ignore[assignment]
        return state | {"_followers": self._remaining(), "_button_is_down": False}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _followers=list(map(weakref.ref, state["_followers"])))
