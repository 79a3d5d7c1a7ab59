"""Let go of a widget when the release of the mouse button never arrives.

A browser sends none from outside the canvas, and none after a double click.
"""

from collections.abc import Callable, Iterable
from typing import Any

from matplotlib.widgets import Slider

from .panel import Panel


def let_go_when_released(
    panel: Panel, sliders: Callable[[], Iterable[Slider]], finish: Callable[[], None]
) -> None:
    """Call ``finish`` after letting go. This must precede the widgets' callbacks."""
    canvas = panel.figure.canvas

    def let_go(event: object) -> None:
        if canvas.mouse_grabber is None:
            return
        for widget in (*sliders(), *panel.widgets.values()):
            if isinstance(widget, Slider):
                widget.drag_active = False
        canvas.release_mouse(canvas.mouse_grabber)
        finish()

    def on_motion(event: Any) -> None:
        held = canvas.mouse_grabber
        # A script that drags a slider along its track need not have set the buttons.
        is_on_track = held is not None and held.bbox.containsy(event.y)
        if not (event.buttons or (event.guiEvent is None and is_on_track)):
            let_go(event)

    canvas.mpl_connect("motion_notify_event", on_motion)
    if panel.is_in_a_browser:  # a window goes on reporting a drag beyond its edge
        canvas.mpl_connect("figure_leave_event", let_go)
