"""An untuned call leaves the figure to its user: colours, panels, boxes and marks."""

import numpy as np
import pytest
from helpers import new_axes

import hexsmooth as hs


@pytest.mark.parametrize("when", ["call", "later"])
def test_equal_limits_give_equal_colours(rng, when):
    drawn = []
    for points in (rng.uniform(size=(2, 9000)), rng.standard_t(2, (2, 9000))):
        limits = {"vmin": 0, "vmax": 100} if when == "call" else {}
        drawn.append(hs.hexbin(*points, ax=new_axes(), **limits))
        if when == "later":
            drawn[-1].set_clim(0, 100)
    np.testing.assert_array_equal(*(cells.to_rgba(np.arange(100)) for cells in drawn))
    lifted = hs.hexbin(*points, ax=new_axes(), vmax=100, saturation=2)
    lifted.set_clim(0, 64)
    assert lifted.norm(16) == 0.5
