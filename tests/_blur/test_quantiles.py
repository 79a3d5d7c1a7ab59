"""Under a blur, a quantile is that of the points, each weighted by the blur."""

import pickle
import statistics

import dask.array as da
import numpy as np
import pytest
import scipy
from helpers import assert_same_cells, new_axes, real

import hexsmooth as hs

GRID, SIGMA = hs.HexGrid(0.01, 0.01), 0.06
BLUR = {"grid": GRID, "sigma_x": SIGMA, "sigma_y": SIGMA}
KINDS = {
    "skewed": lambda x, z: np.exp(2 * x + z),
    "a steep trend": lambda x, z: 1e9 + 1000 * x + z,
    "a few codes": lambda x, z: np.rint(2 * x + z),
    "mostly zeros": lambda x, z: np.maximum(z + 3 * x - 2, 0),
    "wild values": lambda x, z: np.where(z > 2.7, 1e12 * z, x + z),
}


def at_share(share):
    return lambda values: np.quantile(values, share)


def kernel_at(px, py, x, y, period=np.inf):
    cx, cy = GRID.centers(*GRID.cells(x, y))
    dx = np.minimum(abs(cx - px), period - abs(cx - px))
    return np.exp(-(dx**2 + (cy - py) ** 2) / (2 * SIGMA**2))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("share", "lazy"), [(0.1, False), (0.5, True), (0.9, False)])
def test_it_agrees_with_brute_force(rng, kind, share, lazy):
    x, y, w = rng.random((3, 6000))
    C = KINDS[kind](x, rng.normal(size=6000))
    a, b, c, d = (da.from_array(each, 2500) if lazy else each for each in (x, y, C, w))
    got = hs.bin_points(a, b, C=c, weights=d, reduce_C_function=at_share(share), **BLUR)
    px, py, values = real(
        got.where((abs(got.x - 0.5) < 0.5) & (abs(got.y - 0.5) < 0.5))
    )
    errors = []
    for n in range(0, len(values), 40):
        weights = w * kernel_at(px[n], py[n], x, y)
        weights /= weights.sum()
        below, up_to = weights[values[n] > C].sum(), weights[values[n] >= C].sum()
        errors.append(max(below - share, share - up_to, 0))
    assert np.mean(errors) < 0.01 and max(errors) < 0.06


@pytest.mark.parametrize("method", ["subcell", "exact"])
def test_the_methods_that_blur_the_points_themselves_give_it_too(rng, method):
    x, y, z = *rng.random((2, 1500)), rng.normal(size=1500)
    C, options = np.exp(2 * x + z), BLUR | {"grid": hs.HexGrid(0.02, 0.02)}
    got = hs.bin_points(
        x, y, C=C, reduce_C_function=np.median, method=method, **options
    )
    for px, py in np.transpose(got.hex.grid.centers(np.arange(12, 28), -10)):
        weights = np.exp(-((x - px) ** 2 + (y - py) ** 2) / (2 * SIGMA**2))
        below = np.average(got.hex.at(px, py).item() > C, weights=weights)
        assert below == pytest.approx(0.5, abs=0.04)


def test_codes_stay_codes_and_a_constant_stays_constant(rng):
    x, y = rng.random((2, 500))
    for C in (rng.choice([-3, 0.1, 7], 500), np.full(500, 0.1)):
        got = hs.bin_points(x, y, C=C, reduce_C_function=np.median, **BLUR)
        assert set(real(got)[2]) <= set(C)


def test_it_goes_round_a_period_and_keeps_groups_apart(rng):
    x, y = rng.random((2, 8000))
    side = np.arange(8000) % 2
    C = np.where(x > 0.9, 5, 1) + 10 * side
    options = {"sigma_x": 0.03, "sigma_y": 0.2, "wrap": ((0, 1), None), "by": side}
    got = hs.bin_points(x, y, C=C, reduce_C_function=at_share(0.9), **options)
    np.testing.assert_array_equal(got.hex.at([0.01, 0.5], 0.5), [[5, 1], [15, 11]])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reducer", "words"),
    [
        (np.nanmedian, "median"),
        (statistics.median_low, "median_low"),
        (lambda v: sorted(v)[len(v) // 2], "median"),
        (lambda v: np.percentile(v, 50) if len(v) > 9 else np.nan, "median"),
        (lambda v: np.percentile(v, 91), "91st percentile"),
    ],
)
def test_any_function_that_gives_a_quantile_is_treated_alike(ax, rng, reducer, words):
    (x, y), C = rng.random((2, 5000)), rng.lognormal(size=5000)
    cells = hs.hexbin(x, y, C, reduce_C_function=reducer, gridsize=80, ax=ax)
    truth = 3.82 if "91" in words else 1
    assert np.median(np.asarray(cells.get_array())) == pytest.approx(truth, rel=0.08)
    assert f"{words} of C, among the points weighted by the blur" in cells.caption()


@pytest.mark.parametrize(
    "reducer",
    [
        lambda v: scipy.stats.trim_mean(v, 0.25),
        lambda v: np.median(np.abs(v)),
        lambda v: np.median([each for each in v if each != 0] or 0),
        lambda v: v[len(v) // 2],
        scipy.stats.iqr,
    ],
)
def test_other_functions_are_still_run_on_each_hexagon(ax, rng, reducer):
    x, y, C = rng.random((3, 2000))
    C[:600] = 0
    cells = hs.blurred_hexbin(
        ax, x, y, 0.1, 0.1, C=C, reduce_C_function=reducer, gridsize=8
    )
    assert "averaged over its neighbours" in cells.caption()
    assert_same_cells(cells.blurred, cells.raw.hex.blur(0.1, 0.1))


def test_without_a_blur_a_function_gets_only_the_hexagons(ax, cloud):
    lists = []
    options = {"C": cloud[0], "reduce_C_function": lambda v: lists.append(v) or 0}
    hs.blurred_hexbin(ax, *cloud, 0, 0, **options)
    assert sum(map(len, lists)) == 600


@pytest.mark.parametrize("size", [900, 120_000])
def test_a_later_sigma_and_a_pickle_give_the_same(rng, size):
    x, y, C = rng.random((3, size))
    options = {
        "C": C,
        "reduce_C_function": at_share(0.8),
        "grid": hs.HexGrid(0.05, 0.05),
    }
    wanted = hs.blurred_hexbin(new_axes(), x, y, 0.1, 0.1, **options)
    sharp = hs.blurred_hexbin(new_axes(), x, y, 0, 0, **options)
    other = hs.blurred_hexbin(new_axes(), x, y, 0.2, 0.2, **options)
    for cells in (sharp, pickle.loads(pickle.dumps(other))):
        cells.set_sigma(0.1, 0.1)
        assert_same_cells(cells.blurred, wanted.blurred)
        assert_same_cells(cells.raw, hs.bin_points(x, y, **options))


def test_a_high_percentile_shows_a_change_in_the_spread_alone(ax, rng):
    x, y = rng.random((2, 20_000))
    C = rng.normal(0, np.where(abs(x - 0.5) < 0.1, 3, 1))
    got = hs.hexbin(x, y, C, reduce_C_function=at_share(0.9), ax=ax).blurred
    np.testing.assert_allclose(got.hex.at([0.5, 0.15], 0.5), [3.84, 1.28], rtol=0.15)


def test_lazy_points_and_no_points_can_be_drawn(rng):
    x, y, C = (da.from_array(each, 700) for each in rng.random((3, 2000)))
    cells = hs.hexbin(x, y, C, reduce_C_function=np.median, ax=new_axes())
    assert np.asarray(cells.get_array()) == pytest.approx(0.5, abs=0.15)
    with pytest.raises(ValueError, match="blurred cells of a quantile"):
        _ = cells.raw
    none = hs.bin_points([], [], C=[], reduce_C_function=np.median, **BLUR)
    assert not none.count()


@pytest.mark.parametrize("otherwise", [np.nan, 0])
def test_a_least_count_in_the_function_holds_for_the_points_nearby(rng, otherwise):
    def median(values):
        return np.median(values) if len(values) >= 30 else otherwise

    x, y, C = rng.normal(size=(3, 3000))
    options = {"C": C, "sigma_x": 0.2, "sigma_y": 0.2, "gridsize": 30}
    got = hs.hexbin(x, y, reduce_C_function=median, ax=new_axes(), **options)
    options |= {"reduce_C_function": np.median, "mincnt": 30}
    wanted = hs.hexbin(x, y, ax=new_axes(), **options)
    np.testing.assert_array_equal(got.get_array(), wanted.get_array())


def test_a_percentile_of_too_few_points_gets_a_warning(ax, cloud):
    with pytest.warns(UserWarning, match="0.99 quantile needs about 100 points"):
        hs.hexbin(*cloud, cloud[0], reduce_C_function=at_share(0.99), ax=ax)


def test_a_narrow_blur_knows_where_in_their_hexagons_the_points_are(ax, rng):
    x, y = rng.random((2, 20_000))
    options = {"C": np.exp(9 * x), "reduce_C_function": at_share(0.95), "gridsize": 25}
    got = hs.hexbin(x, y, sigma_x=0.01, sigma_y=0.03, ax=ax, **options).blurred
    options |= {"grid": got.hex.grid, "method": "exact"}
    wanted = hs.bin_points(x, y, sigma_x=0.01, sigma_y=0.03, **options)
    np.testing.assert_allclose(got.hex.at(x, y), wanted.hex.at(x, y), rtol=0.02)
