"""Colours that the user has set stay, in a figure with a toolbar and a colorbar."""

import numpy as np
import pytest
from helpers import new_axes, pixels
from matplotlib.backend_bases import NavigationToolbar2
from matplotlib.colors import BoundaryNorm, to_hex

import hexsmooth as hs


def in_a_window(*points, **options):
    cells = hs.hexbin(*points, ax=new_axes(), follow_view=True, **options)
    cells.figure.colorbar(cells)
    NavigationToolbar2(cells.figure.canvas).push_current()
    return cells


def test_limits_may_be_dataarrays_or_return_to_earlier_ones(cloud):
    cells = in_a_window(*cloud)
    top = cells.get_array().max()
    cells.set_clim(0, cells.blurred.max() / 2)
    assert cells.get_clim() == pytest.approx((0, top / 2))
    cells.set_clim(0, 3)
    cells.set_clim(0, 5)
    cells.norm.vmax = 3
    cells.set_sigma(0.3, 9)
    assert cells.get_clim() == (0, 3)
    cells.autoscale()
    limits = cells.get_array().min(), cells.get_array().max()
    cells.set_sigma(1, 40)
    assert cells.get_clim() == limits


def test_limits_that_equal_ours_stay_if_they_were_given(cloud):
    limits = in_a_window(*cloud).get_clim()
    given, later = in_a_window(*cloud, vmin=0, vmax=limits[1]), in_a_window(*cloud)
    later.set_clim(*limits)
    for cells in (given, later):
        cells.axes.axis((1, 3, 200, 300))
        pixels(cells.figure)
        cells.figure.canvas.toolbar.home()
        cells.set_sigma(0.2, 9)
        assert cells.get_clim() == limits


@pytest.mark.parametrize("kind", ["counts", "vmin", "means below the first range"])
def test_home_gives_the_first_picture_and_the_colours_go_on_following(rng, kind):
    x, y = rng.normal(size=(2, 20_000))
    options = {"vmin": 0.01} if kind == "vmin" else {}
    if "means" in kind:  # a dip that the first picture blurs away
        options = {"C": np.where(np.hypot(x, y) < 0.1, x - 9, x), "gridsize": 9}
        options |= {"sigma_x": "scott", "sigma_y": "scott"}
    cells = in_a_window(x, y, **options)
    first, limits = pixels(cells.figure), cells.get_clim()
    for _ in range(2):
        cells.axes.axis((-0.05, 0.05, -0.05, 0.05))
        pixels(cells.figure)
        assert cells.norm.vmax == cells.get_array().max()
        assert "means" not in kind or cells.norm.vmax < limits[0]
        cells.figure.canvas.toolbar.home()
        np.testing.assert_array_equal(pixels(cells.figure), first)


@pytest.mark.parametrize("limits", [(0, 10), (None, 10), (1, None)])
def test_clim_acts_as_vmin_and_vmax_do(cloud, limits):
    wanted = in_a_window(*cloud, vmin=limits[0], vmax=limits[1])
    given, later = in_a_window(*cloud, clim=limits), in_a_window(*cloud)
    later.set(clim=limits)
    for cells in (wanted, given, later):
        cells.set_sigma(0.2, 9)
        np.testing.assert_array_equal(pixels(cells.figure), pixels(wanted.figure))
    with pytest.raises(ValueError, match="swap them"):
        in_a_window(*cloud, clim=(5, 1))


@pytest.fixture
def signed(rng):
    x, y = rng.normal(size=(2, 1500))
    return {"x": x, "y": y, "weights": np.where(x > 0.5, -1, 1)}


@pytest.mark.parametrize("steps", [[-10, -5, 0, 5, 10, 20], [0, 1, 5], [-9, -1, 0, 9]])
def test_steps_of_colour_are_red_just_below_zero(signed, steps):
    cells = in_a_window(**signed, norm=BoundaryNorm(steps, 256))
    middles = np.convolve(steps, [0.5, 0.5], "valid")
    red, green, _, _ = cells.to_rgba(middles).T
    np.testing.assert_array_equal(red > green + 0.05, middles < 0)


@pytest.mark.parametrize("shared", ["colorizer", "norm"])
def test_a_later_panel_leaves_the_colours_of_the_first(signed, shared):
    first = in_a_window(**signed)
    before = pixels(first.figure)
    later = in_a_window(signed["x"], signed["y"], **{shared: getattr(first, shared)})
    later.set_sigma(0.1, 0.1)
    np.testing.assert_array_equal(pixels(first.figure), before)


@pytest.mark.filterwarnings("ignore:The set_over function")
@pytest.mark.parametrize("way", ["set_cmap", "attribute", "in place"])
def test_a_colour_map_that_the_user_has_set_is_the_users(signed, way):
    cells = in_a_window(**signed)
    cmap = cells.cmap if way == "in place" else cells.cmap.with_extremes(over="k")
    if way == "set_cmap":
        cells.set_cmap(cmap)
    elif way == "attribute":
        cells.cmap = cmap
    else:
        cmap.set_over("k")
    cells.set_clim(-2, 4)
    cells.set_sigma(0.5, 0.5)
    assert cells.cmap is cmap and to_hex(cells.to_rgba(50.0)) == "#000000"


@pytest.mark.parametrize(
    "limit", [{"vmin": 1}, {"clim": (1, 5)}, {"vmin": 1, "norm": "log"}]
)
def test_a_vmin_above_most_of_the_blurred_counts_warns(ax, cloud, limit):
    with pytest.warns(UserWarning, match="vmin=1 is above the hexagons"):
        hs.hexbin(*cloud, gridsize=150, ax=ax, **limit)
    for harmless in ({"gridsize": 12}, {"gridsize": 150, "sigma_x": 0, "sigma_y": 0}):
        assert hs.hexbin(*cloud, ax=new_axes(), **harmless, **limit).norm.vmin == 1
