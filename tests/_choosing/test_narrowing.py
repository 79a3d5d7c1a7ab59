"""The picture is as sharp as the points can bear, and no sharper."""

import dask.array as da
import numpy as np
import pytest
from densities import FINE, as_drawn
from helpers import assert_same_cells, new_axes
from matplotlib.figure import Figure
from scipy import signal

import hexsmooth as hs

pytestmark = pytest.mark.slow


def sigmas(*points, **options):
    chosen = hs.bin_points(*points, auto=True, **options)
    return np.array([chosen.sigma_x, chosen.sigma_y])


def lines(rng, size=200_000):
    return FINE["thin lines"].rvs(size, rng).T


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("name", FINE)
def test_many_points_are_nearer_the_truth_than_plain_hexbin(name, adaptive):
    ours, plain = as_drawn(name, 0, 400_000, [{"adaptive": adaptive}, None])
    assert ours < plain


def test_more_points_give_a_sharper_picture():
    errors = [as_drawn("narrow banana", 0, n, [{}])[0] for n in (3000, 30_000, 300_000)]
    assert errors[0] > 1.3 * errors[1] > 1.5 * errors[2]


@pytest.mark.parametrize(
    "kind", ["chain", "copies", "shuffled copies", "weights", "clipped"]
)
def test_habits_of_tables_do_not_become_detail(rng, kind):
    x, y = points = rng.normal(size=(2, 100_000))
    options = {"weights": rng.pareto(1, len(x))} if kind == "weights" else {}
    if kind == "chain":
        points = signal.lfilter([np.sqrt(1 - 0.99**2)], [1, -0.99], points)
    elif "copies" in kind:
        points = points[:, :10_000].repeat(rng.geometric(0.1, 10_000), axis=1)
        points = rng.permutation(points, axis=1) if "shuffled" in kind else points
    elif kind == "clipped":
        points = x, y.clip(0)
    spread = np.std(points, axis=1)
    assert (sigmas(*points, **options) > 0.4 * spread * len(x) ** (-1 / 6)).all()


def test_a_slow_chain_gets_the_picture_of_its_rows(rng):
    chain = signal.lfilter([1], [1, -0.999], rng.normal(size=(2, 15_000)))
    assert (sigmas(*chain) == sigmas(*rng.permutation(chain, axis=1))).all()


def test_a_track_is_drawn_thin():
    turn = np.linspace(0, 2 * np.pi, 20_000)
    assert sigmas(np.sin(3 * turn), np.sin(4 * turn)).max() < 0.012


def test_sorted_rows_and_dask_lose_no_detail(rng):
    x, y = lines(rng)
    wanted, order = sigmas(x, y), np.argsort(x)
    np.testing.assert_allclose(sigmas(x[order], y[order]), wanted, rtol=0.35)
    np.testing.assert_allclose(sigmas(da.from_array(x, 70_000), y), wanted)
    assert wanted[0] < 0.04


@pytest.mark.parametrize("step", [0.03, 0.05, 0.2])
def test_rounded_values_get_no_plaid_beside_real_detail(rng, step):
    x, y = (lines(rng, 400_000) / step).round() * step
    assert (sigmas(x, y) >= 0.54 * step).all()


def test_a_narrow_peak_gets_finer_hexagons(rng):
    hump = rng.normal(size=(2, 200_000))
    peaked = np.hstack([hump, rng.normal(0.5, 0.05, (2, 20_000))])
    smooth, sharp = (hs.bin_points(*p, auto=True, density=True) for p in (hump, peaked))
    assert smooth.gridsize[0] == 64 and sharp.gridsize[0] > 100
    assert sharp.hex.at(0.5, 0.5) > 0.5 / 11 / (2 * np.pi * 0.05**2)


@pytest.mark.parametrize("size", [(2, 1.5), (6.4, 4.8), (20, 15)])
def test_hexagons_can_be_seen_and_thin_ground_is_paint(rng, size):
    cells = hs.hexbin(*lines(rng), ax=(ax := new_axes(figsize=size)))
    width = np.ptp(ax.transData.transform(cells.get_paths()[0].vertices)[:, 0])
    assert width * 72 / ax.figure.dpi > 2.5 and cells.blurred.gridsize[0] <= 150
    assert len(cells.dots.get_xdata()) < 300


def test_means_groups_and_zooms_are_sharpened_too(rng):
    x, y = rng.random((2, 200_000))
    checks = np.sin(120 * x) * np.sin(120 * y)
    means = hs.hexbin(x, y, checks + rng.normal(size=len(x)), ax=new_axes())
    a, b = means.get_offsets().T
    assert np.corrcoef(means.get_array(), np.sin(120 * a) * np.sin(120 * b))[0, 1] > 0.8

    x, y = np.hstack([lines(rng), rng.normal(size=(2, 200_000))])
    sharp, smooth = hs.hexbin(x, y, hue=np.arange(len(x)) >= 200_000, ax=new_axes())
    assert sharp.get_sigma()[0] < 0.04 < smooth.get_sigma()[0]
    cells = hs.hexbin(x, y, ax=new_axes(), follow_view=True)
    cells.axes.axis((-1.5, 0, -1, 1))
    beside, between = cells.blurred.hex.at([-0.8, -0.74], 0)
    assert beside > 3 * between


def test_the_sharpened_picture_can_be_pinned(rng):
    x, y = lines(rng)
    chosen = hs.bin_points(x, y, auto=True)
    names = "sigma_x", "sigma_y", "rho", "method", "extent", "gridsize", "bounds"
    assert_same_cells(
        hs.bin_points(x, y, **{k: chosen.attrs.get(k) for k in names}), chosen
    )


def test_a_panel_with_detail_gives_its_hexagons_to_the_others(rng):
    left, right = Figure(figsize=(12, 5)).subplots(1, 2, sharex=True, sharey=True)
    few, many = hs.hexbin(*lines(rng, 300), ax=left), hs.hexbin(*lines(rng), ax=right)
    assert few.raw.hex.grid == many.raw.hex.grid and many.raw.gridsize[0] > 100


def test_a_thin_curve_between_two_piles_stays_thin(ax, rng):
    tries = rng.integers(1, 14, 3000)
    share = rng.binomial(tries, rng.beta(0.3, 0.4, 3000)) / tries
    cells = hs.hexbin(share.round(2) ** 2, share.round(2), ax=ax)
    (x, y), levels = cells.get_offsets().T, cells.get_array()
    assert levels[abs(y**2 - x) > 0.15].sum() < 0.02 * levels.sum()


def test_tight_clusters_stay_apart(ax, rng):
    farm = 1e5 * rng.integers(1, 7, 1000) + rng.integers(1000, 9000, 1000)
    got = hs.hexbin(farm, rng.gamma(2, 8, 1000), ax=ax).blurred
    assert got.where(abs(got.x % 1e5 - 5e4) < 2e4).sum() < 1


def test_gaps_between_levels_do_not_narrow_the_other_sigma(rng):
    x, y = rng.exponential(size=20_000), rng.integers(3, size=20_000)
    assert sigmas(x, y)[0] > 0.05


def test_the_molecules_hide_nothing_and_keep_their_choices():
    chosen = hs.hexbin("logp", "mass", data=hs.load_molecules(), ax=new_axes()).blurred
    assert chosen.gridsize[0] == 64
    assert (chosen.sigma_x, chosen.sigma_y) == pytest.approx((0.459, 18.6), rel=0.01)


@pytest.mark.parametrize("heaped", [0.3, 0.6, 0.9])
def test_heaped_values_draw_no_streaks(rng, heaped):
    age, debt = rng.normal(40, 10, 5000), rng.lognormal(7, 0.8, 5000)
    debt = np.where(rng.random(5000) < heaped, debt.round(-3), debt.round())
    got = hs.bin_points(age, debt * (rng.random(5000) < 0.3), auto=True)
    wide, tall = got.sigma_x / got.hex.grid.size_x, got.sigma_y / got.hex.grid.size_y
    assert wide < 8 * tall
