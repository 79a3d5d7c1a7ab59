"""The bars of ``marginals=True`` leave the points in sight."""

import numpy as np
import pytest
from helpers import new_axes, pixels

import hexsmooth as hs


@pytest.mark.parametrize("kind", ["plain", "log", "inverted", "follow_view", "hue"])
def test_the_bars_lie_beside_a_hard_edge(ax, rng, kind):
    x, y = rng.exponential(size=(2, 3000))
    options = {"follow_view": kind == "follow_view"}
    if kind == "log":
        x, options["xscale"] = np.exp(x), "log"
    if kind == "inverted":
        y = -y
        ax.yaxis.set_inverted(True)
    if kind == "hue":
        options["hue"] = x > y
    hs.hexbin(x, y, marginals=True, ax=ax, **options)
    pixels(ax.figure)
    bars = ax.collections[1].get_paths()[0].vertices
    places = (ax.transData - ax.transAxes).transform(np.c_[x, y])
    assert bars[:, 1].max() < places.min() < 0.1


def test_the_room_changes_no_cell_and_no_view_that_was_given(rng):
    x, y = rng.exponential(size=(2, 3000))
    plain, barred = (hs.hexbin(x, y, marginals=m, ax=new_axes()) for m in (False, True))
    assert barred.blurred.identical(plain.blurred)
    given = hs.hexbin(x, y, marginals=True, extent=(0, 3, 0, 4), ax=new_axes())
    assert given.axes.axis() == pytest.approx((0, 3, 0, 4))
    fixed = new_axes()
    fixed.set_xlim(0, 3)
    hs.hexbin(x, y, marginals=True, ax=fixed)
    assert fixed.get_xlim() == (0, 3) and fixed.get_ylim()[0] < 0
