"""Colours that diverge from a given value."""

import matplotlib as mpl
import numpy as np
import pytest
from helpers import new_axes
from matplotlib.colors import to_hex, to_rgba

import hexsmooth as hs

X, Y = np.random.default_rng(0).normal(size=(2, 2000))
C = 10 + np.exp(X / 2)
MIDDLE = mpl.colormaps["RdBu_r"](0.5)
DRAW = {
    "hexbin": lambda **k: hs.hexbin(X, Y, C, ax=new_axes(), **k),
    "blurred_hexbin": lambda **k: hs.blurred_hexbin(new_axes(), X, Y, C=C, **k),
    "by": lambda **k: hs.hexbin(X, Y, C, by=Y > 0, **k)[1],
    "sums": lambda **k: hs.hexbin(X, Y, weights=C, ax=new_axes(), **k),
    "array": lambda **k: hs.bin_points(X, Y, C=C, auto=True).hex.plot(new_axes(), **k),
    "array, auto": lambda **k: hs.bin_points(X, Y, C=C, auto=True).hex.plot(
        new_axes(), auto=True, **k
    ),
    "explore": lambda **k: hs.explore(X, Y, C=C, gridsize=20, **k).collection,
}


def is_white_at(cells, value):
    return np.allclose(cells.to_rgba(np.array([value]))[0], MIDDLE, atol=0.04)


@pytest.mark.filterwarnings("ignore:.*cannot interact")
@pytest.mark.parametrize("entry", DRAW)
def test_the_center_is_white_between_equal_limits_on_a_grey_ground(entry):
    cells = DRAW[entry](center=11)
    assert np.mean(cells.get_clim()) == pytest.approx(11) and is_white_at(cells, 11)
    assert cells.cmap.name == "RdBu_r"
    assert cells.axes.get_facecolor() == to_rgba("0.8")


@pytest.mark.parametrize("entry", ["hexbin", "array"])
@pytest.mark.parametrize(
    ("options", "limits"),
    [
        ({"vmax": 12}, (10, 12)),
        ({"vmin": 9}, (9, 13)),
        ({"vmin": 10.5, "vmax": 14}, (10.5, 14)),
        ({"vmin": 10.5, "vmax": 14, "saturation": 2}, (10.5, 14)),
        ({"vmin": 11}, (11, None)),
    ],
)
def test_the_center_stays_white_whatever_the_limits(entry, options, limits):
    cells = DRAW[entry](center=11, **options)
    assert cells.get_clim() == (limits[0], limits[1] or cells.get_array().max())
    assert is_white_at(cells, 11)


def test_it_stays_white_after_a_new_blur_new_limits_and_a_new_map():
    cells = DRAW["hexbin"](center=11)
    bar = cells.figure.colorbar(cells)
    cells.set_sigma(1, 1)
    assert cells.norm.vmax == cells.get_array().max() == pytest.approx(22 - bar.vmin)
    cells.set_clim(10.8, 15)
    assert is_white_at(cells, 11) and bar.cmap == cells.cmap
    cells.set_cmap("RdBu")
    assert is_white_at(cells, 11) and cells.to_rgba(15)[2] > cells.to_rgba(15)[0]


def test_bokeh_gets_equal_limits_too():
    figure = hs.bin_points(X, Y, C=C, gridsize=9).hex.plot_bokeh(center=11)
    mapper = figure.right[0].color_mapper
    assert mapper.low + mapper.high == pytest.approx(22)
    assert mapper.palette[128].startswith(to_hex(MIDDLE))


def test_false_keeps_signed_totals_from_diverging(ax):
    cells = hs.bin_points(X, Y, weights=X, gridsize=9).hex.plot(ax, center=False)
    assert cells.cmap.name == "viridis" and cells.norm.vmin == cells.get_array().min()


@pytest.mark.parametrize(
    "options",
    [{"center": True}, {"center": "0"}, {"norm": "log"}, {"bins": 4}, {"hue": X > 0}],
)
def test_what_contradicts_a_center_is_refused(ax, options):
    with pytest.raises(ValueError, match="center"):
        hs.hexbin(X, Y, ax=ax, **{"center": 0} | options)
    assert not ax.collections


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("limit", [-30, -1, 0, 2])
def test_a_lone_limit_on_signed_values_hides_nothing_at_the_other_end(ax, sign, limit):
    array = sign * hs.from_cells([0, 1, 2], [0, 0, 0], [-4, 1, 20], hs.HexGrid(1, 1))
    cells = array.hex.plot(ax, **{"vmin" if sign > 0 else "vmax": sign * limit})
    assert sorted(np.multiply(sign, cells.get_clim())) == [limit, max(20, -limit)]
    assert limit > 0 or is_white_at(cells, 0)


def test_a_lone_limit_on_a_ratio_holds_for_both_sides(ax):
    ratio = hs.log_ratio(*hs.bin_points(X, Y, by=X > 0, gridsize=9))
    assert ratio.hex.plot(ax, vmax=1).get_clim() == (-1, 1)
    assert ratio.hex.plot(ax, vmin=0).get_clim() == (0, ratio.max())


def test_marginals_of_means_diverge_from_it_too():
    cells = DRAW["hexbin"](center=11, marginals=True)
    assert is_white_at(cells.hbar, 11) and is_white_at(cells.vbar, 11)


def test_a_map_that_is_given_keeps_its_colours_beside_a_lone_limit(ax):
    array = hs.from_cells([0, 1, 2], [0, 0, 0], [-4, 1, 20], hs.HexGrid(1, 1))
    assert array.hex.plot(ax, vmin=0, cmap="Reds").cmap == mpl.colormaps["Reds"]
    marked = mpl.colormaps["RdBu_r"].with_extremes(over="black")
    for options in ({"vmax": 1}, {"center": 0, "vmin": -6, "vmax": 2}):
        cells = array.hex.plot(ax, cmap=marked, **options)
        assert cells.to_rgba(20) == to_rgba("black")
        cells.set_clim(-1, 4)
        assert is_white_at(cells, 0)
