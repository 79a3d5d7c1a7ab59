"""adaptive=True, against known densities and against the fixed blur."""

import cartopy.crs as ccrs
import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pytest
from densities import DENSITIES, ESTIMATES, WITH_EDGES, adaptive, misplaced
from helpers import assert_same_cells, new_axes, pixels

import hexsmooth as hs

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", [*DENSITIES, *WITH_EDGES])
def test_it_misplaces_less_than_one_gaussian(name):
    mine, fixed = misplaced(name, 0, [adaptive, ESTIMATES["`auto=True`"]], gridsize=70)
    assert (
        mine
        < (0.7 if name in ("one Gaussian", "spike on a hump", "uniform") else 1) * fixed
    )


@pytest.mark.parametrize(
    "case",
    [
        "plain",
        "weights",
        "sum",
        "bounds",
        "wrap",
        "log",
        "dates",
        "by",
        "grid",
        "sides",
    ],
)
def test_the_total_is_kept_and_no_cell_is_negative(cloud, orientation, case):
    x, y = cloud
    options = {
        "weights": {"weights": y},
        "sum": {"C": y, "reduce_C_function": np.sum},
        "bounds": {"bounds": ((x.min(), None), (0, y.max()))},
        "wrap": {"wrap": ((0, 5), None)},
        "log": {"yscale": "log"},
        "dates": {"x": np.datetime64("2024-01-01") + (1e6 * x).astype("m8[s]")},
        "by": {"by": x > 2},
        "grid": {"grid": hs.HexGrid(1.5, 3, orientation)},
        "sides": {"sigma_units": "sides"},
    }.get(case, {})
    options = {"x": x, "y": y, "gridsize": 25, "orientation": orientation} | options
    got, raw = hs.bin_points(adaptive=True, **options), hs.bin_points(**options)
    np.testing.assert_allclose(got.sum(["q", "r"]), raw.sum(["q", "r"]), rtol=1e-9)
    assert got.min() >= 0 and got.attrs["method"] == "adaptive"
    for name in "y" if case in ("wrap", "dates") else "xy":
        means = [float((a * a[name]).sum() / a.sum()) for a in (got, raw)]
        assert means[0] == pytest.approx(means[1], rel=0.05)
    if case == "bounds":
        assert got.where(got.x < x.min() - got.hex.grid.size_x).sum() == 0


def test_an_extent_is_a_window_onto_a_density(rng):
    x, y = rng.normal(size=(2, 200_000))
    got = hs.bin_points(
        x, y, extent=(0, 1, -1, 0.5), gridsize=12, density=True, adaptive=True
    )
    truth = np.exp(-(got.x**2 + got.y**2) / 2) / (2 * np.pi)
    assert abs(got / truth - 1).max() < 0.08


def test_it_goes_round_a_period(rng):
    hour, y = rng.normal([[24], [0]], [[2], [1]], (2, 20_000))
    got = hs.bin_points(hour, y, wrap=((0, 24), None), adaptive=True, density=True)
    wanted = np.exp(-(np.array([1, 0.1, 0.1, 1]) ** 2) / 8) / (4 * np.pi)
    np.testing.assert_allclose(got.hex.at([23, 23.9, 0.1, 1], 0), wanted, rtol=0.08)


def test_copies_of_points_and_their_order_change_little(rng):
    x, y = rng.normal(size=(2, 2000))
    options = {"grid": hs.HexGrid(0.1, 0.1), "extent": (-4, 4, -4, 4), "density": True}
    once = hs.bin_points(x, y, adaptive=True, **options)
    assert_same_cells(hs.bin_points(x[::-1], y[::-1], adaptive=True, **options), once)
    copies = rng.geometric(0.2, 2000)  # as a Markov chain makes them
    chain = hs.bin_points(x.repeat(copies), y.repeat(copies), adaptive=True, **options)
    assert abs(chain - once).sum() < 0.1 * once.sum()


@pytest.mark.parametrize("size", [2000, 300_000])
@pytest.mark.parametrize("rounded", ["x", "both", "most of x"])
def test_rounded_values_give_no_comb(rng, size, rounded):
    x, y = rng.normal(0, 3, (2, size))
    x = np.where(
        (np.arange(size) % 30 == 0) & (rounded == "most of x"), x.round(1), x.round()
    )
    got = hs.bin_points(
        x, y.round() if rounded == "both" else y, adaptive=True, auto=True, density=True
    )
    truth = np.exp(-(got.x**2 + got.y**2) / 18.2) / (18.2 * np.pi)
    ratio = (got / truth).where(truth > 0.5 * truth.max())
    assert abs(ratio - 1).max() < (0.2 if size < 9999 else 0.06)


def test_dask_gives_the_same_cells(rng):
    x, y = rng.standard_t(4, (2, 30_000)).round(1)
    lazy = hs.bin_points(da.from_array(x, 7000), y, by=x > y, adaptive=True, auto=True)
    assert_same_cells(lazy, hs.bin_points(x, y, by=x > y, adaptive=True, auto=True))


@pytest.mark.parametrize("projection", ["mollweide", ccrs.Mollweide()])
def test_a_uniform_sky_stays_uniform(rng, projection):
    lon, lat = rng.uniform(-np.pi, np.pi, 30_000), np.arcsin(rng.uniform(-1, 1, 30_000))
    plt.subplot(projection=projection)
    if projection == "mollweide":
        cells = hs.hexbin(lon, lat, adaptive=True)
    else:
        cells = hs.hexbin(
            *np.degrees([lon, lat]), adaptive=True, transform=ccrs.PlateCarree()
        )
    levels = cells.get_array() / cells.get_array().mean()
    assert levels.min() > 0.85 and levels.max() < 1.15
    assert float(cells.blurred.sum()) == pytest.approx(30_000)


def test_hue_a_zoom_and_a_later_sigma(ax, cloud):
    groups = hs.hexbin(*cloud, hue=cloud[0] > 2, adaptive=True, ax=ax, follow_view=True)
    ax.set(xlim=(1, 3), ylim=(200, 300))
    pixels(ax.figure)
    assert [cells.blurred.method for cells in groups] == ["adaptive"] * 2
    cells = hs.blurred_hexbin(new_axes(), *cloud, adaptive=True, gridsize=20)
    cells.set_sigma(0.5, 15)
    options = {
        "grid": cells.raw.hex.grid,
        "method": "subcell",
        "rho": cells.blurred.rho,
    }
    assert_same_cells(
        cells.blurred, hs.bin_points(*cloud, sigma_x=0.5, sigma_y=15, **options)
    )


@pytest.mark.parametrize("auto", [False, True])
@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([], []),
        ([3], [2]),
        ([1, 2], [1, 3]),
        (range(10), [5] * 10),
        (range(200), range(200)),
        ([0] * 99 + [1], [0] * 99 + [1]),
    ],
)
def test_odd_points(ax, x, y, auto):
    cells = hs.hexbin(x, y, ax=ax, adaptive=True, auto=auto)
    assert float(cells.blurred.sum()) == pytest.approx(
        len(x), rel=0.25 if auto else 1e-9
    )


@pytest.mark.parametrize(
    "options",
    [
        {"sigma_x": 0.5},
        {"sigma_y": "scott"},
        {"rho": 0.3},
        {"method": "center"},
        {"C": np.ones(600)},
        {"weights": -np.ones(600)},
    ],
)
def test_errors_and_means_are_refused_by_name(ax, cloud, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} .*adaptive=True"):
        hs.hexbin(*cloud, ax=ax, adaptive=True, **options)
    assert not ax.collections


def total(cells, where):
    array = cells.blurred
    return float(array.where(where(array.x, array.y)).sum())


@pytest.mark.parametrize(
    ("size", "piled"), [(2000, 0.2), (20_000, 0.2), (50_000, 0.02)]
)
def test_a_pile_keeps_its_count(ax, rng, size, piled):
    x, y = rng.normal(size=(2, size)) * (np.arange(size) >= piled * size)
    cells = hs.hexbin(x, y, ax=ax, adaptive=True)
    for where in (lambda x, y: np.hypot(x, y) < 0.8, lambda x, y: np.hypot(x, y) > 2):
        assert total(cells, where) == pytest.approx(where(x, y).sum(), rel=0.15)


def test_the_tails_beside_a_ceiling_stay_thin(ax, rng):
    x, y = rng.normal(size=(2, 20_000))
    cells = hs.hexbin(x, y.clip(None, 0), ax=ax, adaptive=True)
    assert total(cells, lambda x, y: (abs(x) > 3) & (y < -0.3)) < 50


def test_an_empty_corner_stays_empty(ax, rng):
    i, j = np.triu_indices(300)
    weights = rng.gamma(9, 3 + 3e3 / (1 + j - i) ** 1.5)
    a, b = hs.hexbin(i, j, weights=weights, ax=ax, adaptive=True).get_offsets().T
    assert (a - b).max() < 60


@pytest.mark.parametrize("swap", [1, -1])
def test_a_pile_paints_no_band_across_the_view(ax, rng, swap):
    x = rng.normal(rng.integers(1, 9, 60_000), 0.01)  # lines, for a narrow blur
    points = np.array([x, rng.uniform(3, 9, len(x))]) * (rng.random(len(x)) < 0.5)
    cells = hs.hexbin(*points[::swap], ax=ax, adaptive=True)
    x, y = cells.get_offsets().T[::swap]
    assert x[y < 1].max() < 0.6
