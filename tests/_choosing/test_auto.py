"""What auto=True chooses, on known densities and on real tables."""

import tracemalloc
import warnings

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr
from densities import DENSITIES, ESTIMATES, misplaced
from helpers import ORIENTATIONS, assert_same_cells, in_turn, new_axes, pixels
from sklearn import datasets
from vega_datasets import local_data

import hexsmooth as hs

pytestmark = pytest.mark.slow


def blur_of(*points, **options):
    attrs = hs.bin_points(*points, auto=True, **options).attrs
    return np.array([attrs[name] for name in ("sigma_x", "sigma_y", "rho")])


@pytest.mark.parametrize("name", list(DENSITIES)[:6])
def test_the_blur_is_as_good_as_cv_or_scipy(name):
    ours, *others = misplaced(name, 0, list(ESTIMATES.values())[:3], gridsize=70)
    assert ours <= 1.15 * min(others)


def test_the_blur_is_proof_against_bad_rows(rng):
    x, y = rng.normal(size=(2, 3000))
    clean, few = blur_of(x, y), np.arange(3000) < 60
    for spoiled in (
        blur_of(np.where(few, -999, x), y),
        blur_of(np.where(np.arange(3000) % 7, x, 9999), y),
        blur_of(np.where(few, x * 1e4, x), np.where(few, y * 1e200, y)),
        blur_of(x, y, weights=np.where(np.arange(3000) < 3, 1e4, 1)),
        blur_of(x.repeat(8), y.repeat(8)),
        blur_of(x.round(1), y.round(1)),
    ):
        np.testing.assert_allclose(spoiled, clean, atol=0.06)


def test_a_ridge_stays_narrow(rng):
    x, noise = rng.normal(size=(2, 3000))
    sx, sy, rho = blur_of(x, x + 0.1 * noise)
    assert np.sqrt(sx**2 + sy**2 - 2 * rho * sx * sy) < 0.04


def test_rounded_data_give_no_plaid(rng):
    x, y = rng.normal(0, [[3], [10]], (2, 400_000))
    got = hs.bin_points(x.round(), y.round(), auto=True, density=True)
    variance = np.square([got.sigma_x, got.sigma_y]) + [9, 100] + 1 / 12
    truth = np.exp(-(got.x**2 / variance[0] + got.y**2 / variance[1]) / 2)
    ratio = (got / truth * 2 * np.pi * np.sqrt(variance.prod())).where(truth > 0.4)
    assert ratio.min() > 0.95 and ratio.max() < 1.05


def molecules():
    return hs.load_molecules()


def sklearn(name):
    return lambda: getattr(datasets, f"load_{name}")(as_frame=True).frame


def statsmodels(name):
    return lambda: getattr(sm.datasets, name).load_pandas().data


TABLES = [
    (molecules, "logp", "mass"),
    (local_data.airports, "longitude", "latitude"),
    (local_data.seattle_weather, "temp_max", "precipitation"),
    (local_data.cars, "Horsepower", "Miles_per_Gallon"),
    (local_data.iris, "petalLength", "sepalWidth"),
    (statsmodels("engel"), "income", "foodexp"),
    (statsmodels("randhie"), "disea", "mdvis"),
    (sklearn("breast_cancer"), "area error", "mean concavity"),
    (sklearn("diabetes"), "bmi", "target"),
    (sklearn("wine"), "alcohol", "proline"),
]


@pytest.mark.parametrize(
    ("source", "orientation"),
    in_turn(TABLES, ORIENTATIONS),
    ids=[x for _, x, _ in TABLES],
)
def test_real_tables(ax, orientation, source):
    load, x, y = source
    points = load()[[x, y]].dropna().values
    cells = hs.hexbin(*points.T, ax=ax, orientation=orientation)
    ax.figure.colorbar(cells)
    pixels(ax.figure)
    low, high = ax.viewLim.get_points()
    seen = ((points >= low) & (points <= high)).all(axis=1)
    middle = np.diff(np.quantile(points, [0.05, 0.95], axis=0), axis=0)
    assert seen.mean() >= 0.95 and (middle >= 0.3 * (high - low)).all()

    grid = cells.raw.hex.grid
    corners = ax.transData.transform(np.transpose(grid.corners(0, 0)))
    radii = np.hypot(*(corners - corners.mean(axis=0)).T)
    pitch = radii.mean() * (3**0.5 if orientation == "pointy" else 1.5)
    most = 150 if x == "longitude" else 70  # where 64 would merge cities and coasts
    assert radii.max() < 1.15 * radii.min() and 20 <= ax.bbox.width / pitch <= most

    # Each point is in a painted cell, or is a dot, or is counted in the note.
    painted = {*zip(*grid.cells(*cells.get_offsets().T), strict=True)}
    covered = [cell in painted for cell in zip(*grid.cells(*points.T), strict=True)]
    dots = cells.dots.get_xydata()
    dots = dots[((dots >= low) & (dots <= high)).all(axis=1)]
    np.testing.assert_allclose(
        np.sort(dots, 0), np.sort(points[seen & ~np.array(covered)], 0), atol=1e-9
    )
    outside = f"{(~seen).sum()} of {len(points):,} outside"
    assert cells.note.get_text() == ("" if seen.all() else outside)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([], []),
        ([3], [200]),
        ([0] * 5, [0] * 5),
        ([1, 2], [1, 3]),
        (range(10), [5] * 10),
        (range(200), range(200)),
        ([0] * 99 + [1], [0] * 99 + [1]),
        (1e15 + np.arange(50), np.arange(50) % 7 * 1e-200),
        (
            np.datetime64("2020-01-01") + np.arange(90).astype("m8[D]"),
            np.arange(90) % 7,
        ),
        ([np.datetime64("2020-01-01")], [1]),
    ],
)
def test_odd_points_give_a_picture(ax, x, y):
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        cells = hs.hexbin(x, y, ax=ax)
        ax.figure.colorbar(cells)
        pixels(ax.figure)
    assert float(cells.blurred.sum()) == pytest.approx(len(x), rel=0.02)
    assert bool(len(cells.get_array())) == bool(len(x)) and not cells.note.get_text()


@pytest.mark.parametrize("case", ["plain", "log", "dates", "means", "sides"])
def test_the_choices_can_be_passed_back(cloud, case):
    x, y = cloud
    options = {
        "log": {"yscale": "log"},
        "means": {"C": y},
        "sides": {"sigma_units": "sides"},
    }.get(case, {})
    x = (
        np.datetime64("2020-01-01") + (x * 1e6).astype("m8[s]")
        if case == "dates"
        else x
    )
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    chosen = {
        k: cells.blurred.attrs[k] for k in ("rho", "method", "extent", "gridsize")
    }
    again = hs.blurred_hexbin(new_axes(), x, y, *cells.get_sigma(), **chosen, **options)
    assert_same_cells(again.blurred, cells.blurred)
    xr.testing.assert_identical(
        hs.bin_points(x, y, auto=True, **options), cells.blurred
    )


def test_what_is_given_wins_even_if_it_is_the_default(cloud):
    def draw(*sigmas, **options):
        return hs.blurred_hexbin(new_axes(), *cloud, *sigmas, auto=True, **options)

    plain, auto = hs.blurred_hexbin(new_axes(), *cloud), draw()
    assert auto.blurred.rho > 0.3 and auto.blurred.method == "subcell"
    assert draw("scott", "scott").get_sigma() == plain.get_sigma() != auto.get_sigma()
    assert draw(0.5).blurred.rho == draw(rho=0.0).blurred.rho == 0
    assert draw(0.5, rho=0.2).blurred.rho == 0.2
    assert draw(gridsize=100).blurred.gridsize[0] == 100
    assert draw(method="center").blurred.method == "center"
    assert draw(abs(cloud[0]) / 9).blurred.method == "exact"
    assert draw(C=cloud[0], reduce_C_function=np.median).blurred.method == "average"
    assert draw(extent=(0, 3, 200, 300)).axes.axis() == pytest.approx((0, 3, 200, 300))
    assert (
        draw(saturation=1).norm(auto.norm.vmax / 2)
        == 0.5
        < auto.norm(auto.norm.vmax / 2)
    )
    assert draw(cmap="viridis").cmap.name == "viridis" != auto.cmap.name
    assert draw(regular=False).axes.get_box_aspect() is None
    assert (
        len(draw(mincnt=None).get_array())
        == auto.blurred.count()
        > len(auto.get_array())
    )
    assert hs.bin_points(*cloud, auto=True, sigma_x=0, sigma_y=0).sum() == 600
    assert draw(bounds=((-3, None), None)).axes.get_xlim()[0] >= -3
    with pytest.raises(TypeError, match="auto must be"):
        hs.hexbin(*cloud, auto="yes")


def test_dask_gives_the_same_choices_each_time(rng):
    x, y = rng.standard_t(5, (2, 90_000))
    wanted = hs.bin_points(x, y, auto=True)
    assert_same_cells(hs.bin_points(da.from_array(x, 7001), y, auto=True), wanted)
    frame = dd.from_pandas(pd.DataFrame({"x": x, "y": y, "k": (x * 99).astype(int)}), 5)
    one, two = (
        hs.hexbin("x", "y", data=frame.shuffle("k"), ax=new_axes()) for _ in "12"
    )
    assert_same_cells(one.blurred, two.blurred)
    assert one.get_sigma()[0] == pytest.approx(wanted.sigma_x, rel=0.15)


def test_memory_stays_flat_and_raw_cells_come_later(rng):
    peaks = []
    for size in (1_200_000, 3_600_000):
        x, y = rng.normal(size=(2, size))
        tracemalloc.start()
        cells = hs.hexbin(x, y, ax=new_axes())
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert max(peaks) < 40e6 and peaks[1] < 1.5 * peaks[0]
    chosen = {k: cells.blurred.attrs[k] for k in ("extent", "gridsize")}
    assert_same_cells(cells.raw, hs.bin_points(x, y, **chosen))


@pytest.mark.parametrize("factor", [0.5, 2])
@pytest.mark.parametrize(
    "case", ["auto", "scott", "cv", "adaptive", "means", "one given", "sides", "zoom"]
)
def test_bw_adjust_multiplies_what_was_chosen(cloud, case, factor):
    options = {
        "scott": {"auto": False},
        "cv": {"sigma_x": "cv", "sigma_y": "cv", "grid": hs.HexGrid(0.2, 8)},
        "adaptive": {"adaptive": True},
        "means": {"C": np.sin(cloud[0])},
        "one given": {"sigma_x": 0.5},
        "sides": {"sigma_units": "sides"},
        "zoom": {"follow_view": True},
    }.get(case, {})
    arrays = []
    for adjust in (1, factor):
        cells = hs.hexbin(*cloud, ax=new_axes(), bw_adjust=adjust, **options)
        cells.axes.axis((1, 3, 200, 300))
        arrays.append(cells.blurred)
    usual, got = arrays
    ratios = got.sigma_x / usual.sigma_x, got.sigma_y / usual.sigma_y
    assert ratios == pytest.approx(
        (1 if case == "one given" else factor, factor), rel=0.01
    )
    if case in ("auto", "adaptive"):
        peaks = [float(a.max()) / a.hex.grid.cell_area for a in arrays]
        assert (peaks[1] / peaks[0] - 1) * (1 - factor) > 0.02
        assert float(got.sum()) == pytest.approx(600, rel=0.02)


def test_bw_adjust_needs_a_sigma_to_adjust(cloud):
    for options in ({"sigma_x": 1, "sigma_y": 9}, {"bw_adjust": 0}, {"bw_adjust": "2"}):
        with pytest.raises(ValueError, match=r"^bw_adjust"):
            hs.hexbin(*cloud, ax=new_axes(), **{"bw_adjust": 2} | options)
    with pytest.warns(UserWarning, match="cannot interact"):
        explorer = hs.explore(*cloud, auto=True, bw_adjust=2)
    scope = {"hs": hs, "ax": new_axes(), "x": cloud[0], "y": cloud[1]}
    exec(explorer.code(), scope)
    assert_same_cells(scope["cells"].blurred, explorer.collection.blurred)


@pytest.mark.parametrize("case", ["auto", "plain", "sharp", "adaptive", "dask", "hue"])
def test_the_open_ends_of_an_extent_are_chosen(ax, rng, case):
    x, y = rng.normal(size=(2, 3000))
    options = {
        "plain": {"auto": False},
        "sharp": {"auto": False, "sigma_x": 0, "sigma_y": 0},
        "adaptive": {"auto": False, "adaptive": True},
        "hue": {"hue": x > y},
    }.get(case, {})
    columns = (da.from_array(x), y) if case == "dask" else (x, y)
    drawn = hs.hexbin(*columns, ax=ax, extent=(0, None, None, 1), **options)
    left, right, bottom, top = ax.axis()
    assert (left, top) == pytest.approx((0, 1), abs=0.3 if case == "sharp" else 1e-6)
    assert 2.5 < right < 5.5 and -5.5 < bottom < -2.5
    total = sum(cells.raw.sum() for cells in np.atleast_1d(drawn))
    assert total == pytest.approx(np.sum((x > 0) & (y < 1)), rel=0.08)


@pytest.mark.parametrize("auto", [False, True])
def test_open_ends_with_no_point_between_them_or_with_no_other_end(cloud, auto):
    assert hs.bin_points(*cloud, extent=(99, None, None, -9), auto=auto).sum() == 0
    left_out = hs.bin_points(*cloud, auto=auto)
    assert hs.bin_points(*cloud, extent=[None] * 4, auto=auto).identical(left_out)
    lazy = hs.bin_points(*map(da.from_array, cloud), extent=(-9, None, 0, None))
    assert lazy.sum() == 600
