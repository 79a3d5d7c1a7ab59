"""An untuned call leaves the figure to its user: colours, panels, boxes and marks."""

import sys

import numpy as np
import pytest
from helpers import new_axes
from matplotlib.colors import to_hex
from mpl_toolkits.axes_grid1 import make_axes_locatable

import hexsmooth as hs


@pytest.mark.parametrize("when", ["call", "later"])
def test_equal_limits_give_equal_colours(rng, when):
    drawn = []
    for points in (rng.uniform(size=(2, 9000)), rng.standard_t(2, (2, 9000))):
        limits = {"vmin": 0, "vmax": 100} if when == "call" else {}
        drawn.append(hs.hexbin(*points, ax=new_axes(), **limits))
        if when == "later":
            drawn[-1].set_clim(0, 100)
    np.testing.assert_array_equal(*(cells.to_rgba(np.arange(100)) for cells in drawn))
    lifted = hs.hexbin(*points, ax=new_axes(), vmax=100, saturation=2)
    lifted.set_clim(0, 64)
    assert lifted.norm(16) == 0.5


@pytest.mark.parametrize(
    "options", [{}, {"density": True}, {"saturation": 4, "vmin": 3}, {"weights": 1e9}]
)
def test_a_lifted_colorbar_has_ticks_along_its_length(ax, rng, options):
    cells = hs.hexbin(*rng.standard_t(2, (2, 30_000)), ax=ax, **options)
    bar = ax.figure.colorbar(cells)
    pixels(ax.figure)
    gaps = np.diff([0, *cells.norm(bar.get_ticks()), 1])
    assert cells.norm.gamma < 0.6 and gaps.max() < 0.3 and gaps[1:-1].min() > 0.1
    labels = [float(label.get_text()) for label in bar.ax.get_yticklabels()]
    np.testing.assert_allclose(labels, bar.get_ticks(), rtol=1e-5)
    given = ax.figure.colorbar(cells, ticks=[4, 5])
    pixels(ax.figure)
    assert given.get_ticks().tolist() == [4, 5]


@pytest.mark.parametrize("with_seaborn", [False, True])
def test_twelve_hues_get_twelve_colours(ax, cloud, monkeypatch, with_seaborn):
    if not with_seaborn:
        monkeypatch.delitem(sys.modules, "seaborn")
    groups = hs.hexbin(*cloud, hue=np.arange(600) % 12, ax=ax)
    assert len({to_hex(cells.cmap(0.5)) for cells in groups}) == 12
    with pytest.warns(UserWarning, match="2 colours for 3 labels"):
        hs.hexbin(*cloud, hue=np.arange(600) % 3, palette=["r", "b"], ax=ax)


def irregularity(cells):
    pixels(cells.figure)
    corners = np.transpose(cells.blurred.hex.grid.corners(0, 0))
    width, height = np.ptp(cells.axes.transData.transform(corners), axis=0)
    return max(stretch := width / height / 0.75**0.5, 1 / stretch)


def test_the_box_of_the_axes_is_left_alone(ax, cloud):
    before = ax.get_position().bounds
    cells = hs.hexbin(*cloud, ax=ax)
    assert irregularity(cells) < 1.16 and ax.get_position().bounds == before
    for other in (ax.twinx(), make_axes_locatable(ax).append_axes("top", "20%")):
        pixels(ax.figure)
        assert other.get_position().x1 == pytest.approx(ax.get_position().x1)
        other.remove()
    cells = hs.hexbin(*cloud, ax=(ax := new_axes()))
    ax.figure.colorbar(cells)
    assert irregularity(cells) < 1.16
    ax.set(xlim=(0, 9), ylim=(240, 249), aspect="equal")
    pixels(ax.figure)
    assert ax.axis() == (0, 9, 240, 249)
    cells = hs.hexbin(*cloud, ax=new_axes(), regular=True)
    cells.figure.colorbar(cells)
    assert irregularity(cells) == pytest.approx(1)
