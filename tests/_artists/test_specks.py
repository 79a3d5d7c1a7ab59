"""A few wild values of C do not take the whole colour scale of a map of means."""

import dask.array as da
import numpy as np
import pytest
from helpers import new_axes, pixels
from matplotlib.colors import Normalize

import hexsmooth as hs

BLUR = {"sigma_x": 0.01, "sigma_y": 0.02}


@pytest.fixture
def wind(rng):
    x, y = rng.uniform(0, 1, (2, 20_000))
    return x, y, rng.normal(5 + 3 * np.sin(20 * x), 1)


def spoiled(wind, *wild):
    x, y, speed = wind
    return x, y, np.concatenate([wild, speed[len(wild) :]])


@pytest.mark.parametrize("reducer", [np.mean, np.std])
@pytest.mark.parametrize(
    ("wild", "arrow"), [([3000], "max"), ([-999], "min"), ([900, -900, 500], "both")]
)
def test_the_scale_is_about_that_of_clean_data(wind, wild, arrow, reducer):
    clean, cells = (
        hs.hexbin(*points, ax=new_axes(), reduce_C_function=reducer, **BLUR)
        for points in (wind, spoiled(wind, *wild))
    )
    ratio = np.ptp(cells.get_clim()) / np.ptp(clean.get_clim())
    assert 0.9 < ratio < (1.2 if reducer is np.mean else 4)
    bar = cells.figure.colorbar(cells)
    assert bar.extend == (arrow if reducer is np.mean else "max")
    assert "off the scale" in cells.caption()


@pytest.mark.parametrize("form", [da.from_array, np.ma.masked_invalid, np.float32])
def test_rows_that_are_dropped_stay_dropped(wind, form):
    x, y, speed = spoiled(wind, 3000, *[np.inf] * 300, np.nan)
    x[1:300], y[1:300] = 0.5, 0.5
    cells = hs.hexbin(x, y, form(speed), ax=new_axes(), **BLUR)
    assert 7 < cells.norm.vmax < 10


def test_a_narrow_peak_of_many_points_stays_on_the_scale(ax, wind):
    x, y, speed = spoiled(wind, *np.linspace(280, 320, 30))
    x[:30], y[:30] = 0.5, 0.5
    cells = hs.hexbin(x, y, speed, ax=ax, **BLUR)
    assert cells.norm.vmax == cells.get_array().max() > 100
    assert ax.figure.colorbar(cells).extend == "neither"


@pytest.mark.parametrize("share", [0.003, 0.012, 0.05])
def test_rare_outcomes_are_no_specks(ax, wind, rng, share):
    x, y, _ = wind
    claims = (rng.uniform(size=len(x)) < share) * rng.uniform(1, 100, len(x))
    cells = hs.hexbin(x, y, claims, ax=ax, **BLUR)
    assert cells.norm.vmax == cells.get_array().max()


def test_panels_share_the_shorter_scale(wind):
    panels = hs.hexbin(*spoiled(wind, 3000), by=np.arange(20_000) % 2, **BLUR)
    assert panels[1].get_array().max() <= panels[0].norm.vmax < 12
    assert panels[0].colorbar.extend == "max"


@pytest.mark.parametrize("given", [{"norm": Normalize()}, {"auto": False}])
def test_a_scale_that_is_not_ours_is_whole(ax, wind, given):
    cells = hs.hexbin(*spoiled(wind, 3000), ax=ax, **BLUR, **given)
    assert cells.norm.vmax == cells.get_array().max()


def test_the_colorbar_stays_true_through_later_changes(ax, wind):
    cells = hs.hexbin(*spoiled(wind, 900), ax=ax, sigma_x=0.2, sigma_y=0.2, gridsize=60)
    assert ax.figure.colorbar(cells).extend == "neither"
    cells.set_sigma(0.012, 0.012)
    pixels(ax.figure)
    assert cells.norm.vmax == cells.get_array().max() > 20

    cells = hs.hexbin(*spoiled(wind, 3000), ax=new_axes(), vmin=0, **BLUR)
    assert cells.norm.vmin == 0 and cells.norm.vmax < 12
    cells.autoscale()
    assert cells.figure.colorbar(cells).extend == "neither"
