"""A release of the mouse button may never arrive."""

import numpy as np
import pytest
from explorer_helpers import drag
from helpers import mouse, pixels
from matplotlib.backend_bases import LocationEvent, NavigationToolbar2

import hexsmooth as hs

pytestmark = [
    pytest.mark.filterwarnings("ignore:the agg backend"),
]


@pytest.mark.parametrize("buttons", [[], [1]])
def test_a_slider_follows_the_mouse_only_while_a_button_is_down(cloud, buttons):
    explorer = hs.explore(*cloud, auto=True)
    slider = explorer.sliders["gridsize"]
    drag(explorer, "gridsize", 0.1, 0.2, release=False)
    value, box = slider.val, slider.ax.bbox
    place = box.x1 - 9, box.y0 + 5
    mouse(explorer.figure, "motion_notify_event", place, buttons=buttons, guiEvent={})
    assert (slider.val != value) == slider.drag_active == bool(buttons)
    assert explorer.collection.colorbar.ax.yaxis.get_visible() != bool(buttons)
    if not buttons:
        drag(explorer, "sigma_x", 0.5)  # which a grab that was left over would refuse
        assert explorer.sliders["sigma_x"].val == pytest.approx(
            explorer.collection.get_sigma()[0]
        )


@pytest.mark.parametrize("then", ["motion", "leave", "home"])
def test_a_view_is_followed_again(ax, rng, then):
    cells = hs.hexbin(*rng.normal(size=(2, 20_000)), ax=ax, follow_view=True)
    canvas, first = ax.figure.canvas, pixels(ax.figure)
    toolbar = NavigationToolbar2(canvas)
    toolbar.push_current()
    ax.axis((1, 2, 1, 2))
    pixels(ax.figure)
    mouse(ax.figure, "button_press_event", (300, 300))
    ax.axis((0, 0.5, 0, 0.5))
    pixels(ax.figure)
    assert cells.get_offsets().min() > 0.8
    if then == "home":
        toolbar.home()
        np.testing.assert_array_equal(pixels(ax.figure), first)
        return
    if then == "motion":
        mouse(ax.figure, "motion_notify_event", (310, 300), buttons=[])
    else:
        event = LocationEvent("figure_leave_event", canvas, 0, 0)
        canvas.callbacks.process(event.name, event)
    assert cells.get_offsets().max() < 0.7
