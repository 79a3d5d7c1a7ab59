"""Cells that a hard edge cuts, against densities that are known."""

import numpy as np
import pytest
import xarray as xr
from helpers import new_axes

import hexsmooth as hs

SQUARE = {"sigma_x": 0.06, "sigma_y": 0.06, "gridsize": 20, "bounds": ((0, 1), (0, 1))}

EDITS = {
    "sum": lambda a, b: a + b,
    "negative difference": lambda a, b: b - 3 * a,
    "mask": lambda a, b: a.where(a.y > 0.5),
    "slice": lambda a, b: a.isel(r=slice(6)),
    "sum of layers": lambda a, b: xr.concat([a, b], "n").sum("n"),
    "ratio": lambda a, b: a / b,
    "fraction": lambda a, b: a / (a + b),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_even_sample_has_no_rim_after_an_edit(ax, rng, orientation, edit):
    options = SQUARE | {"extent": (0, 1, 0, 1), "orientation": orientation}
    a, b = (hs.bin_points(*rng.random((2, 50_000)), **options) for _ in "ab")
    shown = np.abs(edit(a, b).hex.plot(ax).get_array())
    assert shown.max() < 1.5 * shown.min()


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_a_slope_at_the_edge_is_drawn_as_hexbin_drew_it(ax, rng, orientation, shape):
    options = {"bounds": ((0, None), (0, None)), "orientation": orientation}
    options |= {"sigma_x": 1, "sigma_y": 1, "sigma_units": "sides", "gridsize": 25}
    cells = hs.blurred_hexbin(ax, *rng.gamma(shape, size=(2, 5000)), **options)
    again = cells.blurred.hex.plot(new_axes())
    np.testing.assert_allclose(again.get_array(), cells.get_array())


def test_a_wild_tail_gives_a_ratio_no_rim(ax, rng):
    x, y = rng.exponential(size=(2, 5000))
    a, b = hs.bin_points(x, y, by=np.arange(5000) % 2, auto=True)
    ratio = a / b
    drawn = ratio.hex.plot(ax)
    assert "bounds" in ratio.attrs
    assert np.isin(drawn.get_array(), ratio.values).all()


def test_values_beyond_the_bounds_are_not_hidden(ax, rng):
    moved = hs.bin_points(*rng.random((2, 5000)), **SQUARE).shift(q=3)
    assert len(moved.hex.plot(ax).get_array()) == moved.count()


def test_at_an_edge_a_density_is_whole_and_a_count_is_cut(rng, orientation):
    x, y = rng.random((2, 50_000))
    options = SQUARE | {"extent": (0, 1, 0, 1), "orientation": orientation}
    counts, density = (hs.bin_points(x, y, density=d, **options) for d in (False, True))
    places = [0.001, 0.5, 0.999, 0.5], [0.001, 0.001, 0.5, 0.5]
    for array in (density, (density + density[::-1]) / 2, density / density):
        np.testing.assert_allclose(array.hex.at(*places), 1, rtol=0.15)
    np.testing.assert_array_equal(counts.hex.at(counts.x, counts.y), counts)
