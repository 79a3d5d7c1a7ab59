"""An untuned call leaves the figure to its user: colours, panels, boxes and marks."""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from helpers import new_axes, pixels
from matplotlib.colors import to_hex
from matplotlib.patches import Circle
from mpl_toolkits.axes_grid1 import make_axes_locatable

import hexsmooth as hs

pytestmark = pytest.mark.slow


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
    labels = np.array([float(label.get_text()) for label in bar.ax.get_yticklabels()])
    factor = float(bar.ax.yaxis.get_offset_text().get_text() or 1)
    np.testing.assert_allclose(factor * labels, bar.get_ticks(), rtol=1e-5)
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


@pytest.fixture
def tailed(rng):
    return rng.standard_t(2, (2, 3000))


def bare_pixels(ax):
    """The picture with the axes' limits as they are, and no cells, dots or note."""
    plain = new_axes()
    plain.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    return pixels(plain.figure)


def test_dots_and_the_note_are_hidden_covered_and_cut_with_the_cells(ax, tailed):
    cells = hs.hexbin(*tailed, ax=ax)
    whole, bare = pixels(ax.figure), bare_pixels(ax)
    assert cells.note.get_text() and len(cells.dots.get_xdata()) > 50
    cells.dots.set_visible(False)
    assert (pixels(ax.figure) != whole).any(axis=2).sum() > 200
    cells.dots.set_visible(True)
    cells.set_visible(False)
    np.testing.assert_array_equal(pixels(ax.figure), bare)
    cells.set_visible(True)
    np.testing.assert_array_equal(pixels(ax.figure), whole)

    cover = ax.add_artist(Circle((0.5, 0.5), 2, color="w", transform=ax.transAxes))
    cover.set_zorder(2)
    np.testing.assert_array_equal(pixels(ax.figure), bare)
    cells.set_zorder(2.2)
    np.testing.assert_array_equal(pixels(ax.figure), whole)

    cells.set_clip_path(Circle((0.5, 0.5), 0.1, transform=ax.transAxes))
    rows, columns = np.nonzero((pixels(ax.figure) != bare).any(axis=2))
    assert (
        np.ptp(columns) < 0.21 * ax.bbox.width and np.ptp(rows) < 0.21 * ax.bbox.height
    )


def test_an_animation_that_blits_the_cells_gets_their_dots(ax, tailed):
    cells, canvas = hs.hexbin(*tailed, ax=ax), ax.figure.canvas
    whole = pixels(ax.figure)
    cells.set_animated(True)
    np.testing.assert_array_equal(pixels(ax.figure), bare_pixels(ax))
    ax.draw_artist(cells)
    inner = np.s_[62:424, 84:572, :3]
    np.testing.assert_array_equal(np.array(canvas.buffer_rgba())[inner], whole[inner])


@pytest.mark.parametrize("early", [False, True])
def test_dots_show_on_a_dark_axes(ax, cloud, early):
    ax.set_facecolor("black" if early else "white")
    hs.hexbin(np.append(cloud[0], 6), np.append(cloud[1], 120), ax=ax)
    ax.set_facecolor("black")
    column, row = ax.transData.transform((6, 120)).astype(int)
    assert pixels(ax.figure)[-row - 1, column].min() > 100


def test_the_note_is_true_or_gone_after_new_limits(ax, tailed):
    cells, (x, y) = hs.hexbin(*tailed, ax=ax), tailed
    for xlim, said in (((0, 1), False), ((-20, 30), True), ((-30, 2), False)):
        ax.set_xlim(xlim)
        pixels(ax.figure)
        low, high = ax.get_ylim()
        outside = ((x < xlim[0]) | (x > xlim[1]) | (y < low) | (y > high)).sum()
        assert cells.note.get_text() == (f"{outside} of 3,000 outside" if said else "")


def test_points_too_many_to_keep_are_not_called_outside(ax, rng):
    cells = hs.hexbin(*rng.normal(size=(2, 80_000)), extent=(0, 1, 0, 1), ax=ax)
    pixels(ax.figure)
    assert cells.note.get_text().endswith("of 80,000 outside")
    ax.set(xlim=(-9, 9), ylim=(-9, 9))
    pixels(ax.figure)
    assert cells.note.get_text().endswith("of 80,000 not shown")


@pytest.mark.parametrize(
    "options", [{}, {"gridsize": 20}, {"hue": np.arange(4000) % 2}]
)
@pytest.mark.parametrize("widths", [(1, 0.6, 1.3), (0.1, 1, 8), (5, 0.2, 1)])
def test_panels_on_shared_axes_take_one_lattice(rng, options, widths):
    panels, drawn = plt.subplots(1, 3, sharex=True, sharey=True)[1], []
    if "gridsize" in options and widths[0] < 1:
        widths = (0.5, 1, 2)
    for ax, width in zip(panels, widths, strict=True):
        hs.hexbin(*rng.normal(0, width, (2, 4000)), ax=ax, **options)
        drawn += ax.collections
    (grid,) = {cells.blurred.hex.grid for cells in drawn}
    assert 12 <= np.ptp(ax.get_xlim()) / grid.size_x / 3**0.5 <= 128
    for cells in drawn:
        left, right = cells.blurred.extent[:2]
        across = (right - left) / grid.size_x / 3**0.5
        assert cells.blurred.gridsize[0] == pytest.approx(max(across, 1), abs=0.6)
    total = sum(float(cells.blurred.sum()) for cells in drawn)
    assert total == pytest.approx(12_000, rel=0.01)
    drawn[0].set_sigma(0.5, 0.5)
    assert drawn[0].blurred.hex.grid == grid


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_seaborns_facets_take_one_lattice(rng):
    kind = np.repeat([0, 1, 2], [300, 3000, 30_000])
    x, y = rng.normal(kind, 1 + kind / 2, (2, len(kind)))
    table = pd.DataFrame({"x": x, "y": y, "kind": kind, "half": x > y})
    facets = sns.FacetGrid(table, col="kind", hue="half").map(hs.hexbin, "x", "y")
    grids = [c.blurred.hex.grid for ax in facets.axes.flat for c in ax.collections]
    assert len(grids) == 6 and len(set(grids)) == 1


def test_what_was_given_and_unshared_panels_keep_their_lattices(cloud):
    (a, b, c), (x, y) = plt.subplots(1, 3, sharex=True, sharey=True)[1], cloud
    grid = hs.HexGrid(0.5, 20)
    given, plain = hs.hexbin(x, y, ax=a, grid=grid), hs.blurred_hexbin(b, x, y)
    before = plain.blurred.hex.grid
    assert hs.hexbin(9 * x, y, ax=c).blurred.hex.grid not in (grid, before)
    assert (given.blurred.hex.grid, plain.blurred.hex.grid) == (grid, before)
    left, right = plt.subplots(1, 2, sharey=True)[1]
    one, two = hs.hexbin(x, y, ax=left), hs.hexbin(1.2 * x, y, ax=right)
    assert two.raw.hex.grid.size_x > 1.1 * one.raw.hex.grid.size_x


def labels(bar):
    return [text.get_text() for text in bar.ax.get_yticklabels()]


@pytest.mark.parametrize("change", ["set_clim", "zoom", "set_sigma"])
def test_one_norm_lasts_so_that_panels_and_ticks_stay(ax, tailed, change):
    cells = hs.hexbin(*tailed, ax=ax, follow_view=True)
    other, norm = hs.hexbin(*tailed, ax=new_axes(), norm=cells.norm), cells.norm
    bar = ax.figure.colorbar(cells, ticks=[1, 2, 3], format="%g mol")
    if change == "zoom":
        ax.axis((-1, 1, -1, 1))
    else:
        getattr(cells, change)(0.5, 10)
    pixels(ax.figure)
    assert cells.norm is other.norm is norm
    assert labels(bar) == ["1 mol", "2 mol", "3 mol"]


@pytest.mark.parametrize("options", [{}, {"auto": False, "saturation": 2}])
def test_what_is_read_or_set_on_a_colorbar_is_drawn(ax, tailed, options):
    cells = hs.hexbin(*tailed, ax=ax, **options)
    read, fewer = (ax.figure.colorbar(cells) for _ in "12")
    before = list(read.get_ticks()), labels(read)
    fewer.ax.locator_params(nbins=2)
    pixels(ax.figure)
    assert (list(read.get_ticks()), labels(read)) == before
    assert 2 <= len(fewer.get_ticks()) <= 3 < len(read.get_ticks())


def test_dots_among_means_are_hollow_and_grey(ax, rng):
    x, y, noise = rng.normal(size=(3, 3000))
    cells = hs.hexbin(
        np.append(x, 9), np.append(y, 9), np.append(noise, 0), ax=ax, extent=None
    )
    ax.figure.set_dpi(400)
    column, row = ax.transData.transform((9, 9)).round().astype(int)
    around = pixels(ax.figure)[-row - 12 : -row + 12, column - 12 : column + 12]
    assert [9, 9] in cells.dots.get_xydata().round(6).tolist()
    assert around[12, 12].min() == 255 and 100 < around.min() < 160


def test_hues_lie_over_earlier_markers_and_under_later_ones(rng):
    x, y = rng.normal(size=(2, 3000))
    centres = []
    for marker_first in (False, True):
        ax = new_axes()
        if marker_first:
            ax.scatter(0, 0, c="red", s=200)
        hs.hexbin(x, y, hue=np.arange(3000) % 3, ax=ax)
        if not marker_first:
            ax.scatter(0, 0, c="red", s=200)
        image = pixels(ax.figure)
        column, row = ax.transData.transform((0, 0)).astype(int)
        centres.append(image[-row, column].tolist())
    assert centres[0] == [255, 0, 0] != centres[1]
    assert [text.get_text() for text in ax.legend().get_texts()] == ["0", "1", "2"]
