"""A caption says what was done, and nothing that the arrays contradict."""

import pickle
import re

import cartopy.crs as ccrs
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import check_caption, new_axes
from matplotlib.colors import CenteredNorm, LogNorm, SymLogNorm
from matplotlib.figure import Figure

import hexsmooth as hs


def test_a_plain_picture_gets_two_plain_sentences(ax):
    mass = xr.DataArray([100, 300], name="mass", attrs={"units": "Da"})
    table = {"logp": [1, 3], "mass": mass}
    grid = hs.HexGrid(0.2, 10)
    cells = hs.blurred_hexbin(ax, "logp", "mass", 0.5, 15, data=table, grid=grid)
    assert cells.caption() == (
        "Hexagonal histogram of 2 points, with hexagons that span 0.35 in logp and 20 "
        "Da in mass, smoothed by a Gaussian with standard deviations of 0.5 in logp "
        "and 15 Da in mass. Colour shows the number of points per hexagon."
    )
    assert re.fullmatch(
        r"<BlurredHexbin of 2 points in [\d,]+ hexagons, sigma_x=0.5, sigma_y=15>",
        repr(cells),
    )


ONES = np.ones(600)
PHRASES = [
    ({"rho": -0.4}, "(correlation -0.40)"),
    ({"bounds": ((-9, None), (0, 1990))}, "reflected at x = -9, y = 0 and y = 1990."),
    ({"wrap": ((0, 9), None)}, "wraps round in x"),
    ({"adaptive": True}, "adapts to the local density"),
    ({"weights": 2 * ONES}, "weighted points"),
    ({"weights": 2 * ONES}, "the sum of weights per hexagon"),
    ({"density": True}, "probability density"),
    ({"C": ONES, "reduce_C_function": np.std}, "the standard deviation of C"),
    ({"C": ONES, "reduce_C_function": max}, "averaged over its neighbours"),
    ({"sigma_x": 0, "sigma_y": 0}, "and no blur"),
    ({"sigma_x": ONES / 2}, "each point's own error in x"),
    ({"yscale": "log", "sigma_y": 0.05}, "0.05 decades in y"),
    ({"bins": "log"}, "logarithmic scale"),
    ({"bins": 5}, "in steps"),
    ({"saturation": 2}, "power scale with exponent 0.5"),
    ({"norm": SymLogNorm(0.1, vmin=0, vmax=9)}, "not linear"),
    ({"vmax": 0.125}, "values above 0.125 are off the scale"),
    ({"extent": (0, 3, 200, 300)}, "outside the picture"),
]


@pytest.mark.parametrize(("options", "phrase"), PHRASES)
def test_a_phrase_stands_only_where_it_applies(cloud, options, phrase):
    cells = hs.blurred_hexbin(new_axes(), *cloud, gridsize=20, **options)
    assert phrase in cells.caption()
    check_caption(cells, *cloud)
    for norm in (None, CenteredNorm()):
        plain = hs.blurred_hexbin(new_axes(), *cloud, gridsize=20, norm=norm)
        assert phrase not in plain.caption()


@pytest.mark.parametrize("follow", [False, True])
def test_it_is_true_of_the_picture_as_it_now_stands(ax, rng, follow):
    x, y = rng.standard_t(2, (2, 20_000))
    cells = hs.hexbin(x, y, ax=ax, follow_view=follow)
    assert cells.note.get_text().split()[0] + " points lie outside" in cells.caption()
    for limits in ((0, 1, 0, 1), (-50, 50, -50, 50), (900, 901, 0, 1), (-9, 9, -9, 9)):
        ax.axis(limits)
        check_caption(cells, x, y)
    cells.set_sigma(0.125, 2)
    ax.set_xlabel("cost ($)")
    assert "0.125 in cost ($)" in cells.caption() and "Dots mark" in cells.caption()
    cells.dots.remove()
    assert "Dots" not in cells.caption()


def test_dates_and_points_that_are_gone(ax, cloud):
    days = pd.Timestamp("2024") + pd.to_timedelta(np.arange(600), "D")
    options = {"bounds": (("2024-01-01", None), None), "gridsize": 200}
    cells = hs.blurred_hexbin(ax, days, cloud[1], pd.Timedelta(9, "D"), 9, **options)
    assert "9 days in x" in cells.caption() and "x = 2024-01-01." in cells.caption()
    ax.set_ylim(200, 300)
    assert "may lie outside" in pickle.loads(pickle.dumps(cells)).caption()


@pytest.mark.parametrize("location", ["right", "bottom"])
def test_the_label_of_a_colorbar_says_what_the_colour_is(cloud, location):
    one, other = hs.hexbin(*cloud, cloud[0], by=np.arange(600) % 2)
    assert "shows the mean of C" in other.caption()
    one.figure.colorbar(one, label="cost (\\$)", location=location)
    assert "Colour shows cost ($)" in other.caption()


def test_no_meaning_is_claimed_that_is_not_known(cloud):
    cells = hs.hexbin(*cloud, ax=new_axes())
    cells.set_array(1000 * cells.get_array())
    assert "set separately" in cells.caption() and "off the scale" in cells.caption()
    assert "numbered classes" in hs.hexbin(*cloud, ax=new_axes(), bins=5).caption()
    cells = hs.hexbin(*cloud, ONES, ax=new_axes(), reduce_C_function=lambda v: v[0])
    assert "custom statistic of C" in cells.caption()


def test_a_norm_that_has_no_limits_yet(ax, cloud):
    cells = hs.hexbin(*cloud, ax=ax)
    cells.set_norm(LogNorm())
    assert "logarithmic scale." in cells.caption()


@pytest.mark.parametrize("keyword", ["hue", "by"])
def test_groups_are_named_and_dropped_rows_counted(cloud, keyword):
    table = pd.DataFrame({"x": cloud[0], "y": cloud[1], "arm": ["on", "off"] * 300})
    table.loc[:99, "x"] = np.nan
    whole = hs.hexbin("x", "y", data=table, ax=new_axes())
    assert "100 further rows had a missing or infinite value" in whole.caption()
    first, _ = hs.hexbin("x", "y", data=table, **{keyword: "arm"})
    caption, is_hue = first.caption(), keyword == "hue"
    assert "250 points for arm = on (" in caption
    assert ("50 further rows of this group" if is_hue else "100 further") in caption
    assert ("its own colour scale" in caption) == is_hue
    check_caption(first)


def test_hue_claims_no_difference_that_was_ruled_out(cloud):
    options = {"hue": np.arange(600) % 2, "sigma_x": 0.3, "sigma_y": 9}
    caption = hs.hexbin(*cloud, **options, ax=new_axes())[0].caption()
    assert "(each group has its own colour scale)" in caption
    caption = hs.hexbin(*cloud, **options, vmin=0, vmax=5, ax=new_axes())[0].caption()
    assert "its own" not in caption


def test_cells_without_values_get_no_words_on_colour(ax, cloud):
    cells = hs.blurred_hexbin(ax, *cloud)
    cells.set(array=None, facecolor="red")
    assert "olour" not in cells.caption()


def test_a_few_rows_that_carry_the_weight(rng):
    x, y, weights = rng.uniform(size=(3, 20_000))
    assert "effective" not in hs.hexbin(x, y, weights=weights, ax=new_axes()).caption()
    weights[:10] = 3000
    with pytest.warns(UserWarning, match="count as about 18"):
        cells = hs.hexbin(x, y, weights=weights, ax=new_axes())
    assert "(their effective number is 18)" in cells.caption()


def test_edges_are_named_as_an_author_would(ax, rng):
    x, y = rng.geometric(0.2, 5000) - 1, rng.uniform(0, 100, 5000)
    words = "; the blur is reflected just below x = 0, at y = 0 and at y = 100."
    assert words in hs.hexbin(x, y, ax=ax).caption()


@pytest.mark.parametrize(
    ("projection", "sigma", "words"),
    [
        ("polar", 0.2, "0.2 radians in angle and 0.2 in radius"),
        ("hammer", np.radians(5), "5 degrees in longitude and 5 degrees in latitude"),
        (ccrs.PlateCarree(), 0.5, "0.5 degrees in longitude"),
        (ccrs.Mercator(), 30_000, "30,000 m in map easting and 30,000 m in map north"),
    ],
)
def test_maps_and_polar_axes_have_units(rng, projection, sigma, words):
    ax = Figure().add_subplot(projection=projection)
    options = {"sigma_x": sigma, "sigma_y": sigma, "projected": projection != "polar"}
    if not isinstance(projection, str):
        options["transform"] = ccrs.PlateCarree()
    assert words in hs.hexbin(*rng.uniform(0, 1, (2, 500)), ax=ax, **options).caption()


def test_two_periods_are_named_together(ax, rng):
    table = {"day": rng.uniform(0, 7, 500), "hour": rng.uniform(0, 24, 500)}
    cells = hs.hexbin("day", "hour", data=table, wrap=((0, 7), (0, 24)), ax=ax)
    assert "the blur wraps round in day and hour." in cells.caption()


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo", "America/New_York"])
def test_an_edge_at_a_date_is_in_the_columns_zone(ax, rng, zone):
    time = pd.Series(pd.date_range("2024-03-01 06:00", periods=900, freq="h", tz=zone))
    bounds = (time[0], None), (None, None)
    caption = hs.hexbin(time, rng.normal(size=900), bounds=bounds, ax=ax).caption()
    assert "reflected at x = 2024-03-01 06:00." in caption
