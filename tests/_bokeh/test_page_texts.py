"""What the page says of a cell and of the picture, in Chromium, against Python."""

import re

import numpy as np
import pytest
from browser import hover
from helpers import new_axes
from page_helpers import click, column

import hexsmooth as hs

pytestmark = pytest.mark.slow


def number_after(words, text):
    found = re.search(rf"{re.escape(words)} (-?[\d,]*\.?\d+)", text)
    return float(found[1].replace(",", ""))


def test_a_cut_hexagon_explains_its_colour(open_page, rng):
    x, y = rng.random((2, 9000))
    options = {"sigma_x": 0.1, "sigma_y": 0.1, "bounds": ((0, 1), (0, 1))}
    options |= {"gridsize": 8, "method": "center"}
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    page, centres = open_page(hs.explore_bokeh(x, y, **options)), cells.get_offsets()
    n = np.hypot(*(centres - [0, 0.5]).T).argmin()
    value, level = float(cells.blurred.hex.at(*centres[n])), cells.get_array()[n]
    assert level > 1.5 * value
    place = centres[n] + [0.02, 0]
    for text in (hover(page, *place), " ".join(click(page, *place))):
        assert number_after("count:", text) == pytest.approx(value, rel=0.01)
        assert number_after("leaves", text) == round(100 * value / level)
        assert number_after("a whole one:", text) == pytest.approx(level, rel=0.01)
    assert "edge" not in hover(page, 0.5, 0.5)
