"""Points are binned again only if they are known to be the same."""

import dask.array as da
import numpy as np
import pytest
from helpers import new_axes, pixels

import hexsmooth as hs

CHANGES = {
    "sort x": lambda table: table["x"].sort(),
    "reverse y": lambda table: np.copyto(table["y"], table["y"][::-1].copy()),
    "scale C": lambda table: np.multiply(table["C"], 2, out=table["C"]),
    "sort weights": lambda table: table["weights"].sort(),
    "one outlier": lambda table: np.put(table["x"], 7, 1e9),
}


@pytest.fixture
def table(rng):
    x, y, C = rng.standard_t(3, (3, 5000))
    return {"x": x, "y": x + y, "C": x + C, "weights": rng.uniform(1, 2, 5000)}


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("groups", [None, "by"])
def test_the_first_picture_stays_and_set_sigma_refuses(table, change, groups):
    options = {groups: np.arange(5000) % 2} if groups else {}
    cells = np.atleast_1d(hs.hexbin(**table, **options))[-1]
    first, dots = cells.blurred, cells.dots.get_xydata()
    CHANGES[change](table)
    cells.axes.axis((-40, 40, -40, 40))
    pixels(cells.figure)
    with pytest.raises(ValueError, match="have been changed"):
        cells.set_sigma(0.3, 0.3)
    assert cells.blurred.identical(first)
    np.testing.assert_array_equal(cells.dots.get_xydata(), dots)


def test_a_zoom_into_many_changed_points_warns(ax, rng):
    x, y = rng.normal(size=(2, 300_000))
    cells = hs.hexbin(x, y, ax=ax, follow_view=True)
    first = cells.blurred
    x.sort()
    ax.axis((0, 0.3, 0, 0.3))
    with pytest.warns(UserWarning, match="have been changed"):
        assert cells.blurred.identical(first)


def test_a_grown_picture_keeps_the_points_beyond_it_as_dots(ax, rng):
    x, y = rng.standard_t(1.5, (2, 5000))
    cells = hs.hexbin(x, y, ax=ax)
    ax.axis((-40, 40, -40, 40))
    pixels(ax.figure)
    farthest = x.max()
    x.sort()
    ax.axis((-farthest, farthest, -40, 40))
    pixels(ax.figure)
    assert cells.dots.get_xdata().max() == pytest.approx(farthest)


def test_a_source_that_is_gone_raises_nothing(table):
    is_open = [True]

    def read(block):
        if not is_open:
            raise OSError("the file is closed")
        return block

    x, y = (da.from_array(table[k], 2500).map_blocks(read, dtype=float) for k in "xy")
    plain, following = (
        hs.hexbin(x, y, ax=new_axes(), follow_view=follow) for follow in (False, True)
    )
    first = plain.blurred
    is_open.clear()
    for cells in (plain, following):
        cells.axes.set_xlim(-15, 15)
    pixels(plain.figure)
    assert plain.blurred.identical(first) and "outside" in plain.caption()
    with pytest.warns(UserWarning, match="the file is closed"):
        pixels(following.figure)


def test_a_zoom_into_points_that_have_become_invalid_keeps_the_cells(ax, rng):
    x, y = rng.lognormal(size=(2, 5000))
    cells = hs.hexbin(x, y, xscale="log", ax=ax, follow_view=True)
    before = cells.get_array().copy()
    x[777] = 0
    ax.set_ylim(0, 2)
    with pytest.warns(UserWarning, match="could not follow"):
        np.testing.assert_array_equal(cells.get_array(), before)
