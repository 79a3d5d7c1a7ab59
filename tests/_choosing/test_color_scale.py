"""One pile does not take all the colours, and the colorbar stays true."""

import numpy as np
import pytest
from helpers import new_axes, pixels

import hexsmooth as hs


def piled(rng, size, where):
    x, y = rng.normal(size=(2, 20_000))
    along = np.full(size, 3.0) if where == "corner" else rng.normal(size=size)
    return np.append(x, along).clip(max=3), np.append(y, np.full(size, 3)).clip(max=3)


@pytest.mark.parametrize("size", [100_000, 2_000_000])
@pytest.mark.parametrize("where", ["corner", "ceiling"])
def test_the_body_spans_the_map_however_tall_the_pile_is(ax, rng, size, where):
    cells = hs.hexbin(*piled(rng, size, where), ax=ax, extent=(-4, 3, -4, 3))
    bar = ax.figure.colorbar(cells)
    for _ in range(2):
        rim, middle = cells.norm(cells.blurred.hex.at([-2.5, 0], [0, 0]).values)
        assert rim + 0.25 < middle <= 1.02
        assert bar.extend == "max" and cells.norm.vmax < cells.get_array().max()
        cells.set_sigma(0.15, 0.15)


@pytest.mark.parametrize("draw", ["normal", "exponential", "lognormal"])
def test_a_tall_but_broad_peak_is_no_pile(ax, rng, draw):
    cells = hs.hexbin(*getattr(rng, draw)(size=(2, 500_000)), ax=ax)
    assert cells.norm.vmax == cells.get_array().max()
    assert ax.figure.colorbar(cells).extend == "neither"


def test_a_colorbar_without_an_arrow_keeps_the_peak(ax, rng):
    x, y = piled(rng, 100_000, "corner")
    ax.axis((-2, 2, -2, 2))
    cells = hs.hexbin(x, y, ax=ax, follow_view=True)
    assert ax.figure.colorbar(cells).extend == "neither"
    ax.axis((-4, 4, -4, 4))
    pixels(ax.figure)
    assert cells.norm.vmax == cells.get_array().max()
    assert np.mean(cells.norm(cells.get_array()) < 0.2) < 0.7


def test_a_scale_that_the_user_sets_has_no_arrow(rng):
    points = piled(rng, 100_000, "corner")
    given = hs.hexbin(*points, ax=new_axes(), saturation=2)
    later = hs.hexbin(*points, ax=new_axes())
    later.autoscale()
    for cells in (given, later):
        assert cells.norm.vmax == cells.get_array().max()
        assert cells.figure.colorbar(cells).extend == "neither"


@pytest.mark.parametrize("way", ["vmin", "set_clim", "norm", "with a colorbar"])
def test_a_lower_limit_above_our_end_takes_the_scale_to_the_peak(ax, rng, way):
    given = {"vmin": 500} if way == "vmin" else {}
    cells = hs.hexbin(*piled(rng, 100_000, "corner"), ax=ax, **given)
    if way == "with a colorbar":
        ax.figure.colorbar(cells)
    if way == "norm":
        cells.norm.vmin = 500
    elif not given:
        cells.set_clim(vmin=500)
    for _ in range(2):
        pixels(ax.figure)
        assert cells.get_clim() == (500, cells.get_array().max())
        cells.set_sigma(0.15, 0.15)


def test_our_end_keeps_its_arrow_when_the_user_sets_it_again(ax, rng):
    cells = hs.hexbin(*piled(rng, 100_000, "corner"), ax=ax)
    cells.set_clim(*cells.get_clim())
    assert ax.figure.colorbar(cells).extend == "max"
    cells.set_clim(0, cells.get_array().max())
    assert ax.figure.colorbar(cells).extend == "neither"


@pytest.mark.parametrize("inches", [0.8, 1.5, 3, 12])
def test_a_pile_does_not_depend_on_the_size_of_the_panel(rng, inches):
    smooth = rng.standard_t(3, (2, 80_000))
    ax = new_axes(figsize=(inches, inches))
    cells = hs.hexbin(*smooth, ax=ax, extent=(-10, 10, -10, 10))
    assert cells.norm.vmax == cells.get_array().max()
    assert cells.norm.extend == "neither"
    ax = new_axes(figsize=(inches, inches))
    cells = hs.hexbin(*piled(rng, 500_000, "corner"), ax=ax, extent=(-4, 3, -4, 3))
    assert cells.norm.vmax < cells.get_array().max() and cells.norm.extend == "max"
