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
        assert len(again.get_array()) == pytest.approx(len(cells.get_array()), rel=0.3)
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


@pytest.mark.parametrize("inches", [1, 2, 3])
def test_the_peak_of_a_small_panel_is_no_pile_when_it_is_drawn_again(rng, inches):
    ax = new_axes(figsize=(inches, inches))
    cells = hs.hexbin(*rng.standard_t(3, (2, 80_000)), ax=ax, extent=(-15, 15) * 2)
    again = cells.blurred.hex.plot(new_axes(), auto=True)
    np.testing.assert_allclose(again.get_clim(), cells.get_clim())


@pytest.mark.parametrize("order", [[False, True], [True, False]])
def test_joined_densities_of_unequal_groups_lose_next_to_nothing(rng, order):
    x, y = rng.lognormal(size=(2, 20_000))
    panels = hs.hexbin(x, y, by=np.arange(20_000) < 200, hue_order=order, density=True)
    joined = xr.concat([cells.blurred for cells in panels], "side", join="outer")
    ax = joined.hex.plot(col="side", auto=True).axes[1]
    held = joined[1].rename("held")  # so that a cut cell is read as what it holds
    painted = held.hex.at(*ax.collections[0].get_offsets().T).sum()
    assert 0.97 < painted / joined[1].sum() < 0.999


def test_joined_means_leave_the_speck_of_any_panel_off_the_scale(rng):
    x, y = rng.uniform(size=(2, 8000))
    C, options = np.append(x[1:] + 1, 900), {"sigma_x": 0.02, "sigma_y": 0.02}
    panels = hs.hexbin(x, y, C, by=np.arange(8000) % 2, **options)
    joined = xr.concat([cells.blurred for cells in panels], "side", coords="all")
    again = joined.hex.plot(col="side", auto=True).axes[0].collections[0]
    assert again.norm.vmax == pytest.approx(panels[0].norm.vmax) and again.norm.vmax < 4


@pytest.mark.parametrize("compute", [np.divide, np.subtract, lambda a, b: np.log10(a)])
def test_results_of_arithmetic_keep_all_their_cells(cloud, compute):
    a, b = (cells.blurred for cells in hs.hexbin(*cloud, by=cloud[0] > 2))
    with np.errstate(all="ignore"):
        array = compute(a, b)
    cells = array.hex.plot(new_axes(), auto=True)
    assert len(cells.get_array()) == np.isfinite(array).sum()
