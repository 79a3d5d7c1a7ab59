"""The list that by and hue return has one caption for the whole figure."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import new_axes
from matplotlib.figure import Figure

import hexsmooth as hs


@pytest.fixture
def table(rng):
    site = np.repeat(["Leiden", "Delft", "Gouda"], [700, 900, 1100])
    x, y = rng.normal(size=(2, 2700)) * np.where(site == "Delft", 0.3, 1)
    x[[0, 800, 801]] = np.nan
    return pd.DataFrame({"x": x, "y": y, "site": site})


@pytest.mark.parametrize("keyword", ["by", "hue"])
def test_each_group_is_counted_and_shared_things_are_said_once(table, keyword):
    groups = hs.hexbin("x", "y", data=table, extent=(-2, 2, -2, 2), **{keyword: "site"})
    caption = groups.caption()
    assert isinstance(groups, list) and "of 2,697 points" in caption
    assert "site: Leiden (699 points), Delft (898) and Gouda (1,100)." in caption
    for once in ("Gaussian", "hexagons that span", "shows", "3 further rows"):
        assert caption.count(once) == 1
    outside = (table[["x", "y"]].dropna().abs() > 2).any(axis=1).sum()
    assert f" {outside} points lie outside" in caption
    assert pickle.loads(pickle.dumps(groups)).caption() == caption


def test_the_blur_of_each_hue_is_given_unless_they_share_one(table):
    groups = hs.hexbin("x", "y", hue="site", data=table, ax=new_axes())
    for cells in groups:
        sigma_x, sigma_y = cells.get_sigma()
        assert f"{sigma_x:.3g} in x and {sigma_y:.3g} in y" in groups.caption()
    for cells in groups:
        cells.set_sigma(0.25, 0.5)
        cells.set_clim(0, 5)
    assert groups.caption().count("0.25 in x and 0.5 in y") >= 1
    assert "alike" in groups.caption() and "above 5 are off" in groups.caption()
    groups[1].remove()
    assert "Delft" not in groups.caption()


def test_an_axis_is_named_by_whichever_panel_shows_its_label(table):
    axes = Figure().subplots(3, sharex=True, sharey=True)
    panels = hs.hexbin("x", "y", by="site", data=table, ax=axes)
    axes[2].set_xlabel("easting")
    axes[1].set_ylabel("northing")
    for caption in (panels.caption(), panels[0].caption()):
        assert " in easting and " in caption and " in northing" in caption


@pytest.mark.parametrize("keyword", ["by", "hue"])
def test_rows_without_a_label_are_counted_as_dropped(table, keyword):
    table.loc[10:19, "site"] = None
    caption = hs.hexbin("x", "y", data=table, **{keyword: "site"}).caption()
    assert "of 2,687 points" in caption and "13 further rows" in caption
