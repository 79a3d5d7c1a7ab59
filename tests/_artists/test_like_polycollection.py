"""The cells look like a plain PolyCollection, whatever is set and on any axes."""

import io
import types

import cartopy.crs as ccrs
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pint
import pytest
from helpers import in_turn, mouse, new_axes, pixels
from matplotlib import patheffects
from matplotlib.collections import PolyCollection
from matplotlib.patches import Circle
from matplotlib.transforms import Affine2D, AffineDeltaTransform, Bbox
from scipy import ndimage

import hexsmooth as hs
from hexsmooth._cells import collection

pytestmark = pytest.mark.slow

AXES = ["linear", "log", "inverted", "polar", "map"]


def make_axes(kind):
    projection = {"polar": "polar", "map": ccrs.Mollweide()}.get(kind)
    # An odd size, so that no corner lies just between two pixels to snap to.
    ax = plt.figure(figsize=(4.013, 3.017)).add_subplot(projection=projection)
    if kind == "log":
        ax.set(xscale="log", yscale="log")
    if kind == "inverted":
        ax.invert_xaxis()
        ax.invert_yaxis()
    if kind == "map":
        ax.set_global()
    return ax


def properties(ax, count):
    """Choices for each property, as functions, since each figure needs its own."""
    choices = {
        "alpha": [0.5, np.linspace(0.1, 1, count)],
        "edgecolor": ["k", "none", "#ff000080"],
        "linewidth": [0, 2.5],
        "linestyle": ["--"],
        "hatch": ["//"],
        "antialiased": [False],
        "snap": [True],
        "joinstyle": ["miter"],
        "cmap": ["magma"],
        "clim": [(1, 4)],
        "clip_on": [False],
        "clip_box": [Bbox([[90, 70], [260, 200]])],
        "clip_path": [Circle((0.5, 0.5), 0.3, transform=ax.transAxes)],
        "path_effects": [[patheffects.withStroke(linewidth=3, foreground="r")]],
        "agg_filter": [lambda image, dpi: (image * [0.5, 1, 1, 1], 4, 0)],
        "rasterized": [True],
        "zorder": [-1],
        "visible": [False],
    }
    if hasattr(PolyCollection, "set_hatchcolor"):
        choices["hatchcolor"] = ["r"]
    return choices


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("kind", AXES)
def test_random_properties_look_as_on_a_polycollection(kind, seed):
    rng = np.random.default_rng([seed, AXES.index(kind)])
    x, y = rng.random((2, 300)) + 0.3
    x, y = {
        "log": (10**x, 10**y),
        "polar": (4 * x, y),
        "map": (4e7 * (x - 0.8), 2e7 * (y - 0.8)),
    }.get(kind, (x, y))
    options = {
        "gridsize": 7,
        "orientation": ("pointy", "flat")[seed % 2],
        "mincnt": seed % 3,
    }
    count = len(hs.blurred_hexbin(make_axes(kind), x, y, 0, 0, **options).get_array())
    ours, theirs = make_axes(kind), make_axes(kind)
    names = rng.choice(list(properties(ours, count)), rng.integers(5), replace=False)
    picks = {str(name): rng.integers(6) for name in names}
    chosen = [
        {k: (all_[k])[n % len(all_[k])] for k, n in picks.items()}
        for all_ in (properties(ours, count), properties(theirs, count))
    ]
    # At the call, add_collection would replace a clip box in matplotlib too.
    early = {
        k: v for k, v in chosen[0].items() if rng.random() < 0.5 and k != "clip_box"
    }
    cells = hs.blurred_hexbin(ours, x, y, 0, 0, **options, **early)
    cells.set(**{k: v for k, v in chosen[0].items() if k not in early})

    grid, centres = cells.raw.hex.grid, cells.get_offsets().T
    corners = grid.corners(*grid.cells(*(10**centres if kind == "log" else centres)))
    plain = PolyCollection(
        np.stack(corners, axis=-1), array=cells.get_array(), edgecolor="face"
    )
    plain.set(**{k: v for k, v in chosen[1].items() if k in early})
    theirs.add_collection(plain, autolim=False)
    plain.set(**{k: v for k, v in chosen[1].items() if k not in early})
    theirs.set(xlim=ours.get_xlim(), ylim=ours.get_ylim())

    got, wanted = pixels(ours.figure), pixels(theirs.figure)
    wrong = abs(got - wanted).max(axis=2) > 8
    edge, width = chosen[0].get("edgecolor", "face"), plain.get_linewidth()[0]
    outlined = edge != "none" and width > (edge == "face")
    if outlined or {"hatch", "linestyle", "path_effects", "agg_filter"} & set(picks):
        assert wrong.mean() < 0.01, chosen[0]
    else:  # only along edges, which we leave without outlines and seams
        assert not ndimage.binary_erosion(wrong, np.ones((5, 5))).any()
        assert abs(got - wanted).mean() < 6


@pytest.mark.parametrize(("gridsize", "alpha"), in_turn([6, 40, 90], [1, 0.4]))
def test_pixels_are_the_cells_averaged(rng, orientation, gridsize, alpha):
    ax = new_axes(figsize=(3, 3))
    ax.set(position=(0, 0, 1, 1))
    ax.set_axis_off()
    options = {
        "gridsize": gridsize,
        "orientation": orientation,
        "mincnt": 1,
        "alpha": alpha,
    }
    cells = hs.blurred_hexbin(ax, *rng.random((2, 3 * gridsize**2)), 0, 0, **options)
    fine = (np.arange(300 * 6) + 0.5) / 6
    x, y = ax.transData.inverted().transform(np.column_stack([fine, fine[::-1]])).T
    counts = cells.raw.hex.at(x[None], y[:, None]).values
    colors = np.where(counts[..., None] > 0, cells.to_rgba(counts)[..., :3], 1)
    wanted = 255 * (1 - alpha + alpha * colors).reshape(300, 6, 300, 6, 3).mean(
        axis=(1, 3)
    )
    gap = abs(pixels(ax.figure) - wanted)
    assert gap.mean() < 2.5 and gap.max() < 45


def test_a_property_that_matplotlib_adds_later_is_left_to_it(ax, cloud, monkeypatch):
    monkeypatch.setattr(
        PolyCollection,
        "set_glow",
        lambda self, v: setattr(self, "glow", v),
        raising=False,
    )
    monkeypatch.setattr(
        PolyCollection, "get_glow", lambda self: getattr(self, "glow", 0), raising=False
    )
    painted = []
    monkeypatch.setattr(collection, "paint", lambda *args: painted.append(True))
    cells = hs.blurred_hexbin(ax, *cloud, gridsize=9)
    assert pixels(ax.figure)[240, 320].min() == 255 and painted
    cells.set_glow(1)
    assert pixels(ax.figure)[240, 320].min() < 200 and len(painted) == 1


@pytest.mark.parametrize("edit", ["offset transform", "vertices"])
def test_edits_are_drawn_as_axes_hexbin_draws_them(cloud, edit):
    ours, theirs = new_axes(), new_axes()
    for cells in (
        hs.blurred_hexbin(ours, *cloud, 0, 0, gridsize=9),
        theirs.hexbin(*cloud, gridsize=9),
    ):
        if edit == "vertices":
            cells.get_paths()[0].vertices[:] *= 0.5
        else:
            cells.set_offset_transform(
                AffineDeltaTransform(Affine2D().scale(0.7, 1) + cells.axes.transData)
            )
    np.testing.assert_allclose(pixels(ours.figure), pixels(theirs.figure), atol=2)


def test_the_bad_colour_takes_alpha(ax):
    cmap = mpl.colormaps["viridis"].with_extremes(bad="k")
    hs.blurred_hexbin(ax, [0], [0], 1, 1, gridsize=20, bins="log", cmap=cmap, alpha=0.5)
    column, row = ax.transData.transform((2.5, 0)).astype(int)
    np.testing.assert_allclose(pixels(ax.figure)[-row, column], 128, atol=2)


@pytest.mark.parametrize("kind", ["linear", "polar"])
def test_picking_needs_no_canvas(kind, rng):
    ax = make_axes(kind)
    cells = hs.blurred_hexbin(
        ax, rng.uniform(-3, 3, 900), rng.uniform(1, 2, 900), 0, 0, gridsize=8
    )
    x, y = ax.transData.transform((-2, 1.5))
    inside, details = cells.contains(types.SimpleNamespace(x=x, y=y))
    assert (
        inside and cells.get_array()[details["ind"]] == cells.raw.hex.at(-2, 1.5).item()
    )
    assert not cells.contains(mouse(new_axes().figure, "motion_notify_event", (x, y)))[
        0
    ]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
@pytest.mark.parametrize(
    ("freq", "slack"), [("min", 1e-3), ("h", 1e-3), ("D", 1e-3), ("MS", 0.1)]
)
def test_over_a_pandas_plot(freq, slack, zone):
    when, ax = pd.date_range("2020-03-01", periods=200, freq=freq, tz=zone), plt.gca()
    places = pd.Series(np.arange(200.0), when).plot(ax=ax).lines[0].get_xydata()[:, 0]
    cells = hs.blurred_hexbin(ax, when, np.arange(200), 0, 0, gridsize=(199, 2))
    np.testing.assert_allclose(
        np.unique(cells.get_offsets()[:, 0])[::2], places, rtol=0, atol=slack
    )
    half = hs.hexbin(
        when, np.arange(200), extent=(places[0] - 0.5, places[99] + 0.5, -9, 209)
    )
    assert half.note.get_text() == "100 of 200 outside"


def test_hex_plot_sets_a_pint_axis(ax, cloud):
    units = pint.UnitRegistry()
    units.setup_matplotlib()
    try:
        hs.bin_points(cloud[0] * units.m, cloud[1]).hex.plot(ax)
        (line,) = ax.plot([0, 0.004] * units.km, [200, 300])
        np.testing.assert_allclose(line.get_xydata()[:, 0], [0, 4])
    finally:
        units.setup_matplotlib(False)


def test_a_log_scale_set_afterwards_shows_the_data(ax, cloud):
    hs.blurred_hexbin(ax, x := np.exp(cloud[0]), cloud[1])
    ax.set_xscale("log")
    assert 0 < ax.get_xlim()[0] < np.median(x) and ax.get_xlim()[1] > x.max()


@pytest.mark.parametrize("scale", ["symlog", "asinh", "logit", "function"])
def test_other_scales_warn(ax, rng, scale):
    ax.set_yscale(
        scale, **{"functions": (np.sinh, np.arcsinh)} if scale == "function" else {}
    )
    x, y = rng.uniform(0.3, 0.7, (2, 99))
    for draw in (
        lambda: hs.hexbin(x, y, ax=ax, sigma_y=0.1),
        lambda: hs.hexbin(x, y, ax=ax, projected=False),
        lambda: hs.blurred_hexbin(ax, x, y),
        lambda: hs.bin_points(x, y).hex.plot(ax),
    ):
        with pytest.warns(UserWarning, match=f"y axis has a {scale} scale.*log scale"):
            draw()


@pytest.mark.parametrize("projection", [ccrs.Robinson(), ccrs.Orthographic(20, 40)])
def test_a_map_has_cartopys_values(rng, projection):
    lon, lat, C = rng.uniform([[-180], [-85], [0]], [[180], [85], [1]], (3, 4000))
    _, (ours, theirs) = plt.subplots(2, subplot_kw={"projection": projection})
    for options in ({}, {"C": C, "extent": (-4e6, 4e6, -3e6, 5e6)}):
        options |= {"gridsize": 12, "transform": ccrs.PlateCarree()}
        a = hs.blurred_hexbin(ours, pd.Series(lon, name="lon"), lat, 0, 0, **options)
        b = theirs.hexbin(lon, lat, **options)
        np.testing.assert_allclose(a.get_array(), b.get_array())
        np.testing.assert_allclose(a.get_offsets(), b.get_offsets(), atol=1e-3)
    np.testing.assert_allclose(ours.axis(), theirs.axis())
    assert not ours.get_xlabel()
    auto = hs.hexbin(
        lon / 9, lat / 9, ax=ours, sigma_x=2e5, sigma_y=2e5, transform=ccrs.Geodetic()
    )
    assert auto.get_sigma() == (2e5, 2e5) and float(
        auto.blurred.sum()
    ) == pytest.approx(4000, rel=0.01)
    with pytest.raises(TypeError, match="ax is no map"):
        hs.hexbin(lon, lat, ax=new_axes(), transform=ccrs.PlateCarree())


@pytest.mark.parametrize("edges", ["face", "k"])
@pytest.mark.parametrize("turn", [0, 30])
def test_a_plain_transform_sets_the_limits(ax, rng, turn, edges):
    move = Affine2D().scale(3, 2).rotate_deg(turn).translate(100, -50)
    x, y = rng.random((2, 900))
    cells = hs.hexbin(
        x, y, ax=ax, transform=move + ax.transData, edgecolors=edges, linewidths=0.1
    )
    moved = move.transform(np.column_stack([x, y]))
    assert all(ax.viewLim.contains(*point) for point in moved) and ax.viewLim.width < 6
    column, row = ax.transData.transform(move.transform((0.5, 0.5))).astype(int)
    assert pixels(ax.figure)[-row, column].max() < 200 and cells.get_sigma()[0] < 0.2
    other = new_axes()
    hs.blurred_hexbin(other, 9 * x, y, transform=other.transAxes)
    assert other.axis() == (0, 1, 0, 1)


def test_one_shape_stands_for_the_lowest_colour(ax, rng):
    cells = hs.blurred_hexbin(ax, *rng.standard_t(2, (2, 3000)))
    ax.figure.savefig(file := io.StringIO(), format="svg")
    assert "<image" not in file.getvalue()
    assert file.getvalue().count("<use") < len(cells.get_array()) / 4


def test_the_array_that_matplotlib_keeps_its_colours_in_is_not_changed(ax, cloud):
    cells = hs.blurred_hexbin(ax, *cloud, bins="log")
    pixels(ax.figure)
    assert (
        cells.get_facecolors()[:, 3] < PolyCollection.get_facecolor(cells)[:, 3]
    ).any()
    np.testing.assert_array_equal(
        PolyCollection.get_facecolor(cells), cells.to_rgba(cells.get_array())
    )
