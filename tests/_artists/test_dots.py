"""Dots suit the panel that they are drawn in."""

import numpy as np
import pytest
from helpers import new_axes, pixels

import hexsmooth as hs


def ink(cells):
    """The share of the panel that the dots would cover if they were solid black."""
    before = pixels(cells.figure)
    cells.dots.set_visible(False)
    darkening = (pixels(cells.figure) - before).mean(axis=2) / 255
    cells.dots.set_visible(True)
    return darkening.sum() / cells.axes.bbox.size.prod()


@pytest.mark.parametrize("with_values", [False, True])
def test_they_shrink_with_their_panel(rng, with_values):
    x, y = rng.standard_t(3, (2, 5000))
    cells = hs.hexbin(x, y, x if with_values else None, ax=new_axes(dpi=200))
    sizes = []
    for inches in (6, 3, 1.2):
        cells.figure.set_size_inches(inches, inches)
        assert 0 < ink(cells) < 0.015
        sizes.append(cells.dots.get_markersize())
    assert sizes[0] > sizes[1] > sizes[2] >= 0.5


def test_a_crowd_of_them_is_drawn_finer(rng):
    x, y = rng.uniform(size=(2, 3000))
    few, many = (
        hs.hexbin(x[:n], y[:n], ax=new_axes(figsize=(3, 3), dpi=400), mincnt=1e6)
        for n in (50, 3000)
    )
    assert ink(few) < ink(many) < 0.02
    assert many.dots.get_markersize() < 0.7 * few.dots.get_markersize()


def test_a_size_that_is_given_stays(rng):
    cells = hs.hexbin(*rng.standard_t(3, (2, 5000)), ax=new_axes(figsize=(1, 1)))
    cells.dots.set(ms=1.8)
    pixels(cells.figure)
    np.testing.assert_allclose(cells.dots.get_markersize(), 1.8)


@pytest.mark.parametrize("more", [{}, {"hue": np.arange(5000) % 2}])
def test_showfliers_leaves_out_the_dots_and_the_note_alone(rng, more):
    x, y = rng.standard_t(3, (2, 5000))
    bare = np.ravel(hs.hexbin(x, y, ax=new_axes(), showfliers=False, **more))
    usual = np.ravel(hs.hexbin(x, y, ax=new_axes(), **more))
    counted = usual[0].caption().rpartition("hexagon, and ")[2]
    for cells in usual:
        cells.dots.remove()
        cells.note.remove()
    for each in (bare, usual):
        each[0].axes.legend([], [])  # which would keep off the dots
    np.testing.assert_array_equal(pixels(bare[0].figure), pixels(usual[0].figure))
    assert bare[0].dots is bare[0].note is None
    assert bare[0].caption().endswith(f"are not drawn, and {counted}")


def test_showfliers_warns_if_it_leaves_nothing(ax, rng):
    with pytest.warns(UserWarning, match="leaves nothing to see"):
        hs.hexbin(*rng.normal(size=(2, 50)), ax=ax, mincnt=100, showfliers=False)


@pytest.mark.parametrize("extent", [(-3, 3, -3, 1), (None, None, None, 1)])
@pytest.mark.parametrize("follow_view", [False, True])
def test_nothing_is_drawn_beyond_a_given_extent(ax, rng, extent, follow_view):
    x, y = rng.normal(size=(2, 5000))
    cells = hs.hexbin(x, y, ax=ax, extent=extent, follow_view=follow_view)
    ax.axis((-6, 6, -6, 6))
    row = int(ax.transData.transform((0, 1.5))[1])
    assert pixels(ax.figure)[100:-row, 100:-100].min() == 255
    beyond = (y > 1) | (bool(extent[0]) & (np.maximum(abs(x), abs(y)) > 3))
    assert f"{beyond.sum()} points lie outside" in cells.caption()
    assert cells.note.get_text() == f"{beyond.sum()} of 5,000 not shown"
