"""blurred_hexbin against Axes.hexbin, and each case of its meaning."""

import inspect
import subprocess
import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import assert_same_cells, mouse, new_axes, pixels, real
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colorizer import Colorizer
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from scipy.stats import gaussian_kde

import hexsmooth as hs


@pytest.mark.parametrize("seed", range(150))
def test_no_blur_equals_axes_hexbin(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    x, y, C = rng.normal(size=(3, pick(40, 300, 1500)))
    options = {
        "gridsize": pick(2, 7, 30, (5, 9), (12, 1)),
        "extent": pick(None, None, (-1, 1.5, -0.5, 4)),
        "xscale": pick("linear", "log"),
        "yscale": pick("linear", "log"),
        "C": pick(None, C),
        "reduce_C_function": pick(np.mean, np.sum, np.max, min, np.median, len),
        "mincnt": pick(None, 1, 2),
        "bins": pick(None, None, "log", 5, [0, 1, 3]),
    }
    if options["reduce_C_function"] in (np.sum, len):
        options["mincnt"] = pick(None, 0, 2)
    x, y = (
        10**a if options[k] == "log" else a for a, k in ((x, "xscale"), (y, "yscale"))
    )
    ours, theirs = new_axes(), new_axes()
    a, b = (
        hs.blurred_hexbin(ours, x, y, 0, 0, **options),
        theirs.hexbin(x, y, **options),
    )
    np.testing.assert_allclose(a.get_offsets(), b.get_offsets(), rtol=1e-12, atol=1e-13)
    np.testing.assert_allclose(a.get_array(), b.get_array(), rtol=1e-12, atol=1e-13)
    np.testing.assert_allclose(
        a.get_paths()[0].vertices, b.get_paths()[0].vertices, atol=1e-13
    )
    np.testing.assert_allclose(ours.axis(), theirs.axis(), rtol=1e-12)
    if b.norm.vmin < b.norm.vmax:
        np.testing.assert_allclose(a.get_clim(), b.get_clim(), rtol=1e-12)


def test_takes_every_keyword_of_axes_hexbin(ax, cloud):
    ours = inspect.signature(hs.blurred_hexbin).parameters
    properties = {"alpha": 0.5, "linewidths": 2, "edgecolors": "red"}
    assert set(inspect.signature(Axes.hexbin).parameters) - set(ours) == {
        "self",
        *properties,
    }
    data = dict(zip("ab", cloud, strict=True))
    cells = hs.blurred_hexbin(
        ax, "a", "b", data=data, cmap="magma", vmax=3, zorder=7, **properties
    )
    assert isinstance(cells, PolyCollection)
    assert (cells.cmap.name, cells.norm.vmax, cells.zorder) == ("magma", 3, 7)
    assert cells.get_edgecolor().tolist() == [[1, 0, 0, 0.5]]
    assert list(cells.get_linewidth()) == [2]


def test_norms_and_colorizers_are_used_as_given(ax, cloud):
    colorizer, norm = Colorizer("magma"), Normalize(0, 5)
    cells = hs.blurred_hexbin(ax, *cloud, colorizer=colorizer)
    assert cells.colorizer is colorizer and colorizer.vmax == cells.get_array().max()
    assert hs.blurred_hexbin(ax, *cloud, norm=norm).norm is norm and norm.vmax == 5
    cells = hs.blurred_hexbin(ax, *cloud, C=cloud[0] - 3, norm=CenteredNorm())
    cells.set_sigma(1, 40)
    assert cells.norm.vmax == -cells.norm.vmin == abs(cells.get_array()).max()
    with pytest.warns(UserWarning, match="ignoring bins"):
        hs.blurred_hexbin(ax, *cloud, norm=norm, bins="log")


def test_without_extent_hexagons_are_added(ax, cloud):
    cells = hs.blurred_hexbin(ax, *cloud, 0.4, 15, gridsize=20)
    theirs = new_axes().hexbin(*cloud, gridsize=20).get_offsets()
    assert {*map(tuple, theirs.round(7))} < {*map(tuple, cells.get_offsets().round(7))}
    assert cells.get_array().sum() == pytest.approx(600, rel=1e-12)


@pytest.mark.parametrize("method", ["center", "average", "exact"])
@pytest.mark.parametrize("bounds", [None, ((-5, None), (0, 500))])
def test_extent_is_a_window_onto_the_full_result(ax, cloud, method, bounds):
    options = {"method": method, "density": True, "gridsize": 12, "bounds": bounds}
    window = hs.blurred_hexbin(ax, *cloud, extent=(-4, 1, 10, 240), **options)
    full = hs.blurred_hexbin(ax, *cloud, grid=window.raw.hex.grid, **options)
    theirs = new_axes().hexbin(*cloud, extent=(-4, 1, 10, 240), gridsize=12)
    np.testing.assert_allclose(window.get_offsets(), theirs.get_offsets())
    x, y, values = real(window.blurred)
    stored = full.blurred.rename("as stored")  # a density's cut cells are read as whole
    np.testing.assert_allclose(values, stored.hex.at(x, y).fillna(0), rtol=1e-9)


def test_weights_count_like_repeats_and_density_integrates_to_1(ax, cloud, rng):
    (x, y), w = cloud, rng.integers(1, 4, 600)
    weighted = hs.blurred_hexbin(ax, x, y, 0.4, 15, weights=w).blurred
    assert_same_cells(
        weighted, hs.blurred_hexbin(ax, x.repeat(w), y.repeat(w), 0.4, 15).blurred
    )
    density = hs.blurred_hexbin(ax, x, y, 0.4, 15, weights=w, density=True).blurred
    assert_same_cells(density, weighted / w.sum() / weighted.hex.grid.cell_area)


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize("weighted", [False, True])
def test_scott_is_scipys(ax, rng, weighted, offset):
    x, y = rng.normal(size=(2, 110_000)) * [[1], [30]]
    x, w = np.sort(x), rng.exponential(size=len(x)) if weighted else None
    wanted = np.sqrt(np.diag(gaussian_kde([x, y], weights=w).covariance))
    cells = hs.blurred_hexbin(ax, x + offset, y, weights=w)
    np.testing.assert_allclose(
        cells.get_sigma(), wanted, rtol=1e-6 if offset else 1e-12
    )
    assert cells.blurred.attrs["sigma_y"] == cells.get_sigma()[1]
    assert cells.raw.hex.blur().attrs["sigma_y"] == pytest.approx(wanted[1], rel=2e-3)


def test_C(ax, cloud):
    (x, y), C = cloud, np.sin(cloud[0]) + 2

    def blurred(**options):
        return hs.blurred_hexbin(ax, x, y, 0.4, 15, gridsize=20, **options)

    sums, counts = blurred(C=C, reduce_C_function=np.sum), blurred()
    assert_same_cells(sums.blurred, blurred(weights=C).blurred)
    assert sums.get_array().sum() == pytest.approx(C.sum(), rel=1e-12)
    assert_same_cells(blurred(C=C).blurred, sums.blurred / counts.blurred)
    ranges = blurred(C=C, reduce_C_function=np.ptp)
    top = (ranges.raw.fillna(0) * counts.raw).assign_attrs(statistic="total")
    assert_same_cells(ranges.blurred, top.hex.blur(0.4, 15) / counts.blurred)


@pytest.mark.parametrize("gridsize", [20, 250])
@pytest.mark.parametrize("method", ["center", "average", "exact"])
def test_constant_C_stays_constant_up_to_the_rim(ax, cloud, method, gridsize):
    options = {"method": method, "gridsize": gridsize, "rho": 0.6}
    cells = hs.blurred_hexbin(ax, *cloud, 0.4, 15, C=np.full(600, 3.7), **options)
    np.testing.assert_allclose(real(cells.blurred)[2], 3.7, rtol=1e-12)
    assert len(np.unique(cells.to_rgba(cells.get_array()).round(1), axis=0)) == 1


@pytest.mark.parametrize("method", ["center", "average", "exact"])
def test_mincnt_never_hides_what_axes_hexbin_shows(ax, cloud, method):
    options = {"gridsize": 25, "mincnt": 1}
    ours = hs.blurred_hexbin(
        ax, *cloud, 0.15, 8, weights=np.full(600, 1e-3), method=method, **options
    )
    theirs = new_axes().hexbin(*cloud, **options).get_offsets()
    assert {*map(tuple, theirs.round(7))} <= {*map(tuple, ours.get_offsets().round(7))}


def test_mincnt_is_compared_with_the_points_in_reach(ax):
    cells = hs.blurred_hexbin(
        ax, [0] * 3, [0] * 3, 9, 5, grid=hs.HexGrid(1, 1), mincnt=0.4
    )
    x, y, _ = real(cells.blurred)
    assert (
        len(cells.get_array()) == (3 * np.exp(-(x**2) / 162 - y**2 / 50) >= 0.4).sum()
    )


def test_log_colours_start_at_a_lone_points_2_sigma(ax, cloud):
    cells = hs.blurred_hexbin(ax, *cloud, 0.4, 15, bins="log")
    lone = float(hs.gaussian_kernel(cells.raw.hex.grid, 0.4, 15).max()) * np.exp(-2)
    assert cells.norm.vmin == pytest.approx(lone, rel=0.02)
    assert cells.blurred.hex.plot(ax, norm="log").norm.vmin == pytest.approx(
        cells.norm.vmin
    )
    scaled = (cells.blurred / 600).assign_attrs(cells.blurred.attrs)
    assert scaled.hex.plot(ax, norm="log").norm.vmin == pytest.approx(
        lone / 600, rel=0.02
    )
    assert hs.blurred_hexbin(ax, *cloud, norm=LogNorm(1e-6)).norm.vmin == 1e-6


def test_saturation_changes_colours_and_not_values(ax, cloud):
    plain, vivid = (hs.blurred_hexbin(ax, *cloud, saturation=s) for s in (1, 2.5))
    values = plain.get_array()
    np.testing.assert_array_equal(vivid.get_array(), values)
    np.testing.assert_allclose(vivid.norm(values), (values / values.max()) ** 0.4)


def test_marginals(ax, cloud, orientation):
    cells = hs.blurred_hexbin(
        ax, *cloud, 0.4, 15, marginals=True, orientation=orientation
    )
    for sigma_x in (0.4, 0.9):
        cells.set_sigma(sigma_x)
        for axis, (bar, sigma) in enumerate(((cells.hbar, sigma_x), (cells.vbar, 15))):
            places = [path.vertices[:4, axis].mean() for path in bar.get_paths()]
            spread = np.cov(places, aweights=bar.get_array(), ddof=0)
            assert bar.get_array().sum() == pytest.approx(600)
            assert spread == pytest.approx(cloud[axis].var() + sigma**2, rel=0.01)
    cells.set_cmap("magma")
    assert cells.hbar.cmap.name == cells.vbar.cmap.name == "magma"
    cells.remove()
    assert not ax.collections
    means = hs.blurred_hexbin(ax, *cloud, C=np.full(600, 4.0), marginals=True)
    np.testing.assert_allclose(means.hbar.get_array(), 4)
    assert len(means.hbar.get_array()) == len(np.unique(means.get_offsets()[:, 0]))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"extent": (0, 3, 200, 300)},
        {"method": "exact"},
        {"mincnt": 2},
        {"bins": "log"},
    ],
)
def test_set_sigma_equals_a_fresh_call(ax, cloud, options):
    options = {"gridsize": 25} | options
    cells = hs.blurred_hexbin(ax, *cloud, 0.3, 12, **options)
    view, colorbar = ax.axis(), ax.figure.colorbar(cells)
    for sigmas in (
        (1.5, 70),
        (0, 0),
        ("scott", "cv"),
        (0.3, np.full(600, 9.0)),
        (0.5, 0),
    ):
        cells.set_sigma(*sigmas)
        if np.ndim(sigmas[1]):
            options["method"] = "exact"
        fresh = hs.blurred_hexbin(
            new_axes(), *cloud, *sigmas, grid=cells.raw.hex.grid, **options
        )
        np.testing.assert_allclose(cells.get_offsets(), fresh.get_offsets())
        np.testing.assert_allclose(cells.get_array(), fresh.get_array(), rtol=1e-10)
        assert colorbar.ax.get_ylim() == pytest.approx(fresh.get_clim())
        assert ax.axis() == view


def test_set_sigma_works_from_the_bins(ax, cloud):
    x, y = cloud[0].copy(), cloud[1]
    whole = hs.blurred_hexbin(ax, x, y, 0.3, 12)
    window = hs.blurred_hexbin(ax, x, y, 0.05, 2, extent=(0, 3, 200, 300))
    x[:] = 0
    whole.set_sigma("scott", 20)
    window.set_sigma(0.1, 4)
    assert_same_cells(whole.blurred, hs.blurred_hexbin(ax, *cloud, "scott", 20).blurred)
    before = window.get_array().copy()
    with pytest.raises(ValueError, match="have been changed"):
        window.set_sigma(1, 40)
    np.testing.assert_array_equal(window.get_array(), before)


def test_set_sigma_keeps_limits_that_the_user_set(ax, cloud):
    cells = hs.blurred_hexbin(ax, *cloud, 0.3, 12)
    cells.set_clim(vmax=9)
    cells.set_sigma(1, 30)
    assert cells.get_clim() == (0, 9)


def test_tiny_sigma_warns(ax, cloud):
    with pytest.warns(UserWarning, match='sigma_y is only.*method="average"') as caught:
        hs.blurred_hexbin(ax, *cloud, 0.5, 0.3)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        hs.blurred_hexbin(ax, *cloud, 0.5, 0.3, method="average")
        hs.blurred_hexbin(ax, *cloud, 0.5, 0)
        hs.blurred_hexbin(ax, *cloud, gridsize=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sigmas", "bins"),
    [
        ((), None),
        ((), "log"),
        ((0.5, 15), "log"),
        (("cv", "cv"), None),
        ((0, 0), None),
        ((0, 0), "log"),
    ],
)
@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([], []),
        ([3], [0]),
        ([0.1] * 7, [200] * 7),
        ([1, 2, 4], [5] * 3),
        ([1, 2, 4], [2, 4, 8]),
    ],
    ids=["none", "one", "identical", "level", "diagonal"],
)
def test_degenerate_points_give_a_picture(ax, x, y, sigmas, bins):
    with warnings.catch_warnings(action="error"):
        # matplotlib 3.10.0 calls names that pyparsing has deprecated.
        warnings.filterwarnings(
            "ignore", "", DeprecationWarning, "matplotlib|pyparsing"
        )
        cells = hs.blurred_hexbin(ax, x, y, *sigmas, gridsize=30, bins=bins)
        ax.figure.colorbar(cells)
        image = pixels(ax.figure)
    assert cells.get_array().sum() == pytest.approx(len(x))
    assert cells.norm.vmin < cells.norm.vmax
    for point in zip(x, y, strict=True):
        column, row = ax.transData.transform(point).astype(int)
        assert ax.viewLim.contains(*point)
        assert cells.blurred.hex.at(*point) > 0 and image[-row - 1, column].min() < 200


def test_a_lone_point_fills_8_sigma(ax):
    hs.blurred_hexbin(ax, [3], [200], 0.5, 15)
    np.testing.assert_allclose(ax.axis(), (1, 5, 140, 260), rtol=0.06)


def test_picking_and_the_toolbar(ax, cloud, orientation):
    x, y = cloud
    cells = hs.blurred_hexbin(
        ax, x, y, gridsize=15, yscale="log", picker=True, orientation=orientation
    )
    picked = []
    ax.figure.canvas.mpl_connect("pick_event", picked.append)
    event = mouse(ax.figure, "button_press_event", ax.transData.transform((2.2, 260)))
    value = float(cells.blurred.hex.at(event.xdata, event.ydata))
    assert cells.get_array()[picked[0].ind].tolist() == [value]
    assert cells.get_mouseover() and cells.get_cursor_data(event) == value
    assert float(cells.format_cursor_data(value).strip("[]")) == pytest.approx(
        value, rel=1e-5
    )
    assert not cells.contains(mouse(ax.figure, "motion_notify_event", (1, 1)))[0]


def test_pyplot_colorbar_finds_the_cells(cloud):
    _, (left, right) = plt.subplots(1, 2)
    cells = hs.blurred_hexbin(left, *cloud)
    assert plt.gca() is right
    assert plt.colorbar().mappable is cells


@pytest.mark.slow
def test_imports_stay_light():
    script = """
import sys, hexsmooth as hs
heavy = "matplotlib.pyplot dask bokeh scipy.stats scipy.signal scipy.integrate".split()
assert not [name for name in heavy if name in sys.modules]
from matplotlib.figure import Figure
ax = Figure().subplots()
import numpy as np
hs.hexbin(*np.random.default_rng(0).normal(size=(2, 5000)), ax=ax)
assert not {"scipy.special", "scipy.ndimage"} & set(sys.modules)
hs.blurred_hexbin(ax, [1, 2], [3, 5]).blurred.hex.plot(ax)
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
