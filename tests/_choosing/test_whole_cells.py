"""A reducer that runs on each cell gives what it says."""

import numpy as np
import pytest
from helpers import new_axes

import hexsmooth as hs


def high(values):
    return np.percentile(values, 95)


@pytest.mark.parametrize("reducer", [np.max, max, np.nanmin, np.min])
def test_an_extreme_is_not_blurred_unless_that_is_asked_for(rng, reducer):
    x, y, C = rng.normal(size=(3, 5000))
    options = {"C": C, "reduce_C_function": reducer}
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    assert reducer(np.asarray(cells.get_array())) == reducer(C)
    assert cells.get_sigma() == (0, 0) and not len(cells.dots.get_xdata())
    assert reducer(hs.bin_points(x, y, auto=True, **options).hex.at(x, y)) == reducer(C)
    cells.set_sigma(0.3, 0.3)
    asked = [{"sigma_x": 0.3}, {"bw_adjust": 2}, {"auto": False}]
    for each in (
        cells,
        *(hs.hexbin(x, y, ax=new_axes(), **options | a) for a in asked),
    ):
        assert all(each.get_sigma())


@pytest.mark.parametrize("size", [3000, 50_000])
def test_a_percentile_of_noise_is_flat(ax, rng, size):
    x, y, noise = rng.normal(size=(3, size))
    cells = hs.hexbin(x, y, noise, reduce_C_function=high, ax=ax)
    radius, values = np.hypot(*cells.get_offsets().T), cells.get_array()
    assert values[radius > np.quantile(radius, 0.8)].mean() > 1.1  # truly 1.645
    assert len(cells.dots.get_xdata()) < 0.12 * size


def test_thin_cells_get_a_warning_if_they_are_all_there_is(cloud):
    options = {"C": cloud[0], "reduce_C_function": high, "gridsize": 60}
    with pytest.warns(UserWarning, match="smaller gridsize"):
        cells = hs.hexbin(*cloud, ax=new_axes(), **options)
    assert len(cells.get_array()) == cells.raw.count()
    assert hs.hexbin(*cloud, ax=new_axes(), mincnt=1, **options).get_array().size


@pytest.mark.parametrize("given", [{"gridsize": 25}, {"grid": hs.HexGrid(0.2, 0.2)}])
def test_hexagons_that_were_given_are_all_painted(ax, rng, given):
    x, y, C = rng.standard_t(4, (3, 5000))
    cells = hs.hexbin(x, y, C, reduce_C_function=high, ax=ax, **given)
    assert (
        len(cells.get_array()) == cells.raw.count() > 2 * (cells.raw.weight > 9).sum()
    )
