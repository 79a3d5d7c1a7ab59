"""The automatic choices follow the data's weights, populations, values and edges."""

import dask.array as da  # noqa
import numpy as np
import pytest
from helpers import assert_same_cells, new_axes, pixels  # noqa

import hexsmooth as hs

pytestmark = pytest.mark.slow


def nested_samples(rng, size=8000):
    """A unit Gaussian from nested sampling, where most points weigh next to nothing."""
    volume = np.exp(-np.cumsum(rng.exponential(16 / size, size)))
    radius, angle = 100 * np.sqrt(volume), rng.uniform(0, 2 * np.pi, size)
    return (
        radius * np.cos(angle),
        radius * np.sin(angle),
        volume * np.exp(-(radius**2) / 2),
    )


@pytest.mark.parametrize("form", ["weights", "density", "sum"])
def test_weighted_points_look_like_the_points_they_stand_for(ax, rng, form):
    x, y, w = nested_samples(rng)
    options = {"weights": w, "density": form == "density"}
    if form == "sum":
        options = {"C": w, "reduce_C_function": np.sum}
    cells = hs.hexbin(x, y, ax=ax, **options)
    plain = hs.hexbin(
        *rng.normal(size=(2, round(w.sum() ** 2 / (w @ w)))), ax=new_axes()
    )
    np.testing.assert_allclose(cells.get_sigma(), plain.get_sigma(), rtol=0.2)
    np.testing.assert_allclose(ax.axis(), plain.axes.axis(), atol=1.3)
    assert 3 < np.hypot(*cells.get_offsets().T).max() < 4.2
    assert len(cells.dots.get_xdata()) < 50
    assert cells.note.get_text().endswith("of 8,000 outside (under 0.1% of the weight)")


@pytest.mark.parametrize("size", [3000, 300_000])
def test_the_view_holds_the_weight_and_the_note_gives_the_rest(ax, rng, size):
    sales, y = np.exp(2 * rng.normal(size=size)), rng.normal(size=size)
    cells = hs.hexbin(sales, y, weights=sales, ax=ax)
    (x0, x1), (y0, y1) = ax.get_xlim(), ax.get_ylim()
    lost = sales[(sales < x0) | (sales > x1) | (y < y0) | (y > y1)].sum() / sales.sum()
    assert lost < 0.06
    assert lost < 0.001 or f"({lost:.1%} of the weight)" in cells.note.get_text()


def test_a_few_rows_with_much_of_the_weight_are_not_missed(ax, rng):
    x, y, w = rng.normal(size=400_000), rng.normal(size=400_000), rng.random(400_000)
    x[[7, 99, 1234]], w[[7, 99, 1234]] = (20, 22, 25), 30_000
    cells = hs.hexbin(x, y, weights=w, ax=ax)
    assert float(cells.blurred.sum()) > 0.99 * w.sum()


def share_in_view(ax, x, y):
    (x0, x1), (y0, y1) = ax.get_xlim(), ax.get_ylim()
    return np.mean((x >= x0) & (x <= x1) & (y >= y0) & (y <= y1))


@pytest.mark.parametrize(("size", "few"), [(1000, 15), (10_000, 270), (500_000, 1000)])
@pytest.mark.parametrize("kind", ["tight", "wide", "on one axis", "below"])
def test_a_cluster_stays_in_view(ax, rng, size, few, kind):
    cluster = {
        "tight": rng.normal(850, 25, (2, few)),
        "wide": rng.lognormal(9, 0.4 if few > 99 else 0.1, (2, few)),
        "on one axis": rng.normal([[60], [3000]], [[30], [200]], (2, few)),
        "below": rng.normal([[-500], [400]], 20, (2, few)),
    }[kind]
    points = rng.permutation(
        np.hstack([rng.normal(60, 30, (2, size)), cluster]), axis=1
    )
    hs.hexbin(*points, ax=ax)
    assert share_in_view(ax, *cluster) > 0.9


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["t", "log-normal", "scattered", "wrong units"])
def test_tails_and_scattered_outliers_are_still_cropped(ax, seed, kind):
    rng = np.random.default_rng(seed)
    x, y = {
        "t": rng.standard_t(2, (2, 20_000)),
        "log-normal": rng.lognormal(0, 1, (2, 20_000)),
        "scattered": np.hstack(
            [rng.normal(size=(2, 9800)), rng.uniform(-300, 300, (2, 200))]
        ),
        "wrong units": rng.normal(size=(2, 5000)) * np.repeat([1, 1000], [4900, 100]),
    }[kind]
    hs.hexbin(x, y, ax=ax)
    assert np.ptp(np.quantile(x, [0.05, 0.95])) > 0.29 * np.ptp(ax.get_xlim())


@pytest.mark.parametrize(("size", "few"), [(3000, 5), (600_000, 40)])
def test_the_body_of_every_group_stays_in_view(ax, rng, size, few):
    rare = rng.normal([[300], [0]], [[90], [1]], (2, few))
    points, kind = (
        np.hstack([rng.normal(size=(2, size)), rare]),
        np.repeat([0, 1], [size, few]),
    )
    hs.hexbin(*points, hue=kind, ax=ax)
    assert share_in_view(ax, *rare) > 0.9
    assert hs.bin_points(*points, by=kind, auto=True)[1].sum() > 0.9 * few


@pytest.mark.parametrize("wet", [0.02, 0.08, 0.3])
def test_the_rain_stays_in_view(ax, rng, wet):
    rain = (rng.gamma(0.6, 2, 20_000) * (rng.random(20_000) < wet)).round(2)
    hs.hexbin(rng.normal(size=20_000), rain, ax=ax)
    assert rain[rain <= ax.get_ylim()[1]].sum() > 0.9 * rain.sum()


EDGED = {
    "waiting times": (lambda rng, n: rng.exponential(3, n), (0, np.inf)),
    "shares": (lambda rng, n: rng.beta(1, 0.8, n), (0, 1)),
    "far from 0": (lambda rng, n: rng.uniform(1990, 2020, n), (1990, 2020)),
    "whole numbers": (lambda rng, n: rng.geometric(0.1, n) - 1.0, (-0.5, np.inf)),
}


@pytest.mark.parametrize("size", [3000, 100_000])
@pytest.mark.parametrize("kind", EDGED)
def test_hard_edges_are_found_and_can_be_passed_back(ax, rng, kind, size):
    draw, (low, high) = EDGED[kind]
    x, y = draw(rng, size), rng.normal(size=size)
    cells = hs.hexbin(x, y, ax=ax)
    chosen = cells.blurred.attrs
    assert chosen["bounds"] == f"{low:.1f} {high:.1f} -inf inf"
    assert ax.get_xlim()[0] == pytest.approx(low, abs=1e-6)
    names = "sigma_x", "sigma_y", "rho", "method", "extent", "gridsize", "bounds"
    again = hs.bin_points(x, y, **{name: chosen[name] for name in names})
    assert_same_cells(again, cells.blurred)
    for sigmas in (
        (0, 0),
        (np.full(size, 0.1) if size < 9999 else 0.1, 0.2),
        ("scott", "cv"),
    ):
        cells.set_sigma(*sigmas)
        assert float(cells.blurred.sum()) == pytest.approx(float(again.sum()), rel=0.02)


def test_a_uniform_square_is_flat_to_its_rim(ax, rng):
    cells = hs.hexbin(*rng.random((2, 200_000)), ax=ax)
    levels = cells.get_array() / (200_000 * cells.blurred.hex.grid.cell_area)
    assert ax.axis() == pytest.approx((0, 1, 0, 1), abs=1e-6)
    assert levels.min() > 0.8 and levels.max() < 1.2


@pytest.mark.parametrize("size", [50, 300, 3000, 30_000])
def test_smooth_humps_get_no_edges(size):
    for seed in range(8):
        x, y = np.random.default_rng(seed).normal(size=(2, size))
        for points in ((x, x + y), (np.round(4 * x), y), (x / (1 + y**2), y)):
            assert "bounds" not in hs.bin_points(*points, auto=True).attrs


def test_known_errors_and_bounds_that_are_given_get_no_edges(rng):
    x, y = rng.random((2, 3000))
    for options in ({"sigma_x": 0.1, "sigma_y": 0.1}, {"bounds": None}):
        assert "bounds" not in hs.bin_points(x, y, auto=True, **options).attrs
    assert hs.bin_points(x, y, auto=True, sigma_x=0.1).bounds == "-inf inf 0.0 1.0"
    with pytest.raises(ValueError, match="not '0 1'"):
        hs.bin_points(x, y, bounds="0 1")


@pytest.mark.parametrize("seed", range(5))
def test_a_constant_rate_has_no_hot_spots(ax, seed):
    rng = np.random.default_rng(seed)
    x, y = np.hstack([rng.normal(0, 13, (2, 500)), rng.uniform(-240, 240, (2, 1000))])
    rates = hs.hexbin(x, y, rng.random(1500) < 0.4, ax=ax).get_array()
    assert len(rates) > 500 and np.mean(abs(rates - 0.4) > 0.15) < 0.02


@pytest.mark.parametrize("copies", [1, 5])
@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("kind", ["checks", "stripes", "slope"])
def test_a_real_pattern_survives(ax, rng, kind, noise, copies):
    truth = {
        "checks": lambda x, y: np.sin(25 * x) * np.sin(25 * y),
        "stripes": lambda x, y: np.sin(50 * x),
        "slope": lambda x, y: x + y,
    }[kind]
    x, y = rng.random((2, 20_000 // copies))
    C = truth(x, y) + noise * rng.normal(size=len(x)) / copies**0.5
    cells = hs.hexbin(*np.repeat([x, y, C], copies, axis=1), ax=ax)
    got, wanted = cells.get_array(), truth(*cells.get_offsets().T)
    assert np.std(got - wanted) < 0.4 * np.std(wanted)
    assert len(got) > 0.95 * cells.blurred.count()


@pytest.mark.parametrize("gap", [0, 5])
def test_separate_clusters_of_means_stay_separate(ax, rng, gap):
    side = np.repeat([0, 1], 1000)
    x, y, noise = rng.normal(size=(3, 2000))
    cells = hs.hexbin(x + 12 * side, y, gap * side + noise, ax=ax)
    across, got = cells.get_offsets()[:, 0], cells.get_array()
    assert not (abs(across - 6) < 1).any()
    assert np.mean(abs(got - gap * (across > 6)) > 0.5 + gap / 10) < 0.05


def test_means_keep_a_sigma_that_is_given(cloud):
    attrs = hs.bin_points(*cloud, C=cloud[0], sigma_x=0.3, auto=True).attrs
    density = hs.bin_points(*cloud, sigma_x=0.3, auto=True).attrs
    assert (attrs["sigma_x"], attrs["sigma_y"]) == (0.3, density["sigma_y"])


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize(("size", "bins"), [(3000, 30), (400_000, 40), (400_000, 300)])
def test_a_filled_histogram_looks_like_its_repeated_rows(rng, size, bins, adaptive):
    points = np.hstack(
        [rng.normal(size=(2, size)), rng.normal(1, 0.1, (2, size // 19))]
    )
    counts, edges, _ = np.histogram2d(*points, bins, [[-4, 4]] * 2)
    x, y = np.meshgrid(*[(edges[1:] + edges[:-1]) / 2] * 2, indexing="ij")
    filled = hs.hexbin(x, y, weights=counts, ax=new_axes(), adaptive=adaptive)
    rows = np.repeat([x.ravel(), y.ravel()], counts.astype(int).ravel(), axis=1)
    rows = hs.hexbin(*rng.permutation(rows, axis=1), ax=new_axes(), adaptive=adaptive)
    np.testing.assert_allclose(filled.get_sigma(), rows.get_sigma(), rtol=0.35)
    ours, wanted = (
        cells.blurred.hex.at(*points[:, ::50]) / cells.blurred.hex.grid.cell_area
        for cells in (filled, rows)
    )
    assert abs(ours / wanted - 1).mean() < 0.1
    assert len(filled.dots.get_xdata()) < 2 * len(rows.dots.get_xdata()) + 20


def test_whole_weights_on_scattered_points_are_no_histogram(rng):
    x, y = (rng.normal(size=(2, 1000)) * 100).round()
    weights = rng.integers(1, 900, 1000)
    whole, parts = (
        hs.bin_points(x, y, weights=w, auto=True) for w in (weights, weights / 7)
    )
    assert whole.sigma_x == pytest.approx(parts.sigma_x, rel=0.01)


def test_an_edge_is_found_though_the_last_values_are_thinner(ax, rng):
    age = (18 + rng.gamma(1.6, 12, 5000)).astype(int)
    assert hs.hexbin(age, rng.normal(size=5000), ax=ax).axes.get_xlim()[0] > 17


def test_heavy_rows_near_zero_put_no_weight_below_it(rng):
    mass = 5 + rng.gamma(2, 150, 160)
    got = hs.bin_points(mass, rng.normal(size=160), weights=1e6 / mass**2, auto=True)
    assert got.where(got.x < -got.hex.grid.size_x).sum() == 0


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize(("size", "slope"), [(1000, 1), (300, -1), (30_000, 1)])
def test_a_parity_plot_grows_no_hooks(ax, rng, size, slope, adaptive):
    x = rng.random(size)
    cells = hs.hexbin(x, rng.normal(slope * x, 0.02), ax=ax, adaptive=adaptive)
    a, b = cells.get_offsets().T
    assert abs(b - slope * a).max() < 0.14 and a.min() > -0.05


def count_edges(draw):
    samples = (draw(np.random.default_rng(seed)) for seed in range(20))
    return sum("bounds" in hs.bin_points(**each, auto=True).attrs for each in samples)


def test_a_steep_tail_or_a_heavy_row_is_no_edge():
    def ridge(rng):
        x = rng.lognormal(0, 0.4, 3000)
        return {"x": x, "y": x * rng.lognormal(0, 0.03, 3000)}

    def weighted(rng):
        x, y, log_weight = rng.normal(size=(3, 1500))
        return {"x": x, "y": x + 0.2 * y, "weights": np.exp(1.5 * log_weight)}

    assert count_edges(ridge) <= 1 and count_edges(weighted) <= 1


def test_a_ceiling_is_an_edge_in_every_sample():
    def humidity(rng):
        return {"x": rng.normal(size=400), "y": rng.normal(75, 15, 400).clip(max=100)}

    assert count_edges(humidity) == 20


@pytest.mark.parametrize("sign", [1, -1])
def test_few_masses_near_zero_get_no_paint_past_it(ax, rng, sign):
    cells = hs.hexbin(sign * rng.gamma(1.5, 150, 80), rng.normal(size=80), ax=ax)
    assert min(sign * np.array(ax.get_xlim())) == pytest.approx(0, abs=1e-6)
    assert float(cells.blurred.sum()) == pytest.approx(80, rel=0.04)


def test_a_survey_of_adults_stops_at_18_though_few_are_that_young(rng):
    age = rng.integers(18, 60, 50_000)
    age = age[(age > 18) | (rng.random(50_000) < 0.3)]
    got = hs.bin_points(age, rng.normal(size=len(age)), auto=True)
    assert got.bounds.startswith("17.5 59.5")


def test_two_rows_of_very_different_weights(ax):
    cells = hs.hexbin(
        [34.4, 25.2], [81.2, 80.2], weights=[20.4, 4.1], ax=ax, extent=None
    )
    assert float(cells.blurred.sum()) == pytest.approx(24.5, rel=1e-3)
