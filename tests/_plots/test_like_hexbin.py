""".hex.plot(auto=True) draws a saved array as hs.hexbin drew its points."""

import numpy as np
import pytest
import xarray as xr
from helpers import new_axes, pixels

import hexsmooth as hs


def samples(rng):
    x, y = rng.standard_t(4, (2, 6000))
    wild = np.append(900, 20 + np.tanh(x[1:]) + rng.normal(0, 0.1, 5999))
    on_a_line = np.where(rng.uniform(size=6000) < 0.3, x, y)
    return {
        "counts": (x, y, {}),
        "edges": (abs(x), abs(y), {"density": True}),
        "narrowed": (x, on_a_line, {}),
        "log": (np.exp(x), y, {"xscale": "log"}),
        "periodic": (x * 60, y, {"wrap": ((0, 360), None)}),
        "pile": (np.append(x, [0] * 90_000), np.append(y, [0] * 90_000), {}),
        "means": (x, y, {"C": 20 + np.tanh(x) + rng.normal(size=6000)}),
        "speck": (x, y, {"C": wild, "sigma_x": 0.1, "sigma_y": 0.1}),
    }


@pytest.mark.parametrize("name", samples(np.random.default_rng(0)))
def test_a_saved_array_gives_the_same_picture(rng, tmp_path, name):
    x, y, options = samples(rng)[name]
    cells = hs.hexbin(x, y, ax=new_axes(), showfliers=False, **options)
    cells.blurred.to_netcdf(tmp_path / "cells.nc")
    again = xr.load_dataarray(tmp_path / "cells.nc").hex.plot(new_axes(), auto=True)
    differs = np.abs(pixels(again.figure) - pixels(cells.figure)).max(axis=2) > 8
    assert differs.mean() < 0.002
    arrows = [each.figure.colorbar(each).extend for each in (cells, again)]
    assert arrows == ["max" if name in ("pile", "speck") else "neither"] * 2


def test_facets_look_like_the_panels_of_by(cloud):
    by = np.arange(600) % 2
    panels = hs.hexbin(*cloud, by=by)
    layers = xr.concat([cells.blurred for cells in panels], "half")
    figure = layers.hex.plot(col="half", auto=True)
    for ax, cells in zip(figure.axes, panels, strict=False):
        again = ax.collections[0]
        np.testing.assert_allclose(again.get_clim(), cells.get_clim())
        assert again.norm.gamma == pytest.approx(cells.norm.gamma, rel=0.1)
        assert len(again.get_array()) == pytest.approx(len(cells.get_array()), rel=0.1)
        np.testing.assert_allclose(ax.axis(), cells.axes.axis())


@pytest.mark.parametrize("keyword", ["weights", "C"])
def test_both_signs_diverge_from_zero(cloud, keyword):
    array = hs.hexbin(*cloud, ax=new_axes(), **{keyword: cloud[0] - 1}).blurred
    cells = array.hex.plot(new_axes(), auto=True)
    low, high = cells.get_array().min(), cells.get_array().max()
    lightness = cells.to_rgba(np.array([low, 0, high]))[:, :3].mean(axis=1)
    assert low < 0 < high and lightness.argmax() == 1


def test_what_is_given_stays_and_no_point_is_lost_without_a_blur(cloud):
    raw = hs.hexbin(*cloud, ax=new_axes(), extent=None).raw
    cells = raw.hex.plot(new_axes(), auto=True, cmap="magma", vmax=3)
    assert cells.get_array().sum() == 600 and cells.get_array().min() == 1
    assert (cells.get_cmap().name, cells.get_clim()) == ("magma", (0, 3))


def test_the_painted_means_are_found_in_any_order_and_only_for_their_points(cloud):
    drawn = hs.hexbin(*cloud, cloud[1], by=cloud[0] > 2)
    one, other = (cells.blurred for cells in drawn)
    again = one.sortby("r", ascending=False).T.hex.plot(new_axes(), auto=True)
    np.testing.assert_allclose(again.get_offsets(), drawn[0].get_offsets())
    second = xr.concat([one, other], "side", coords="all", join="outer")[1]
    assert second.hex.plot(new_axes(), auto=True).get_offsets()[:, 0].mean() > 2
