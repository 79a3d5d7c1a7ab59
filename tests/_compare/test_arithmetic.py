"""The parts of compare's test, each against plain sums or a known distribution."""

import numpy as np
import pytest
import scipy

from hexsmooth._compare import shuffled_sums
from hexsmooth._compare.contrasts import Densities, Means, Rows
from hexsmooth._compare.design import is_beyond_chance, make_design
from hexsmooth._compare.difference import _width_to_show
from hexsmooth._compare.permutation import Outcome, permutation_test
from hexsmooth._compare.smoothing import Smoother, Trend

SHAPE, OPEN = np.array([14, 10]), np.array([False, False])
EVERY_CELL = np.argwhere(np.ones(SHAPE))


def design_of(kind, units, resamples=999):
    first = np.arange(units) % 2 == 0 if kind == "pairs" else np.arange(units) % 3 == 0
    subject = np.arange(units) // (1 + (kind == "pairs"))
    return make_design(first, None if kind == "rows" else subject, resamples)


def gaussian(sigma, targets, places):
    return np.exp(-(((targets[:, None] - places) / sigma) ** 2).sum(axis=2) / 2)


def rows_of(rng, size, weights=1.0):
    cell = np.append(range(len(EVERY_CELL)), rng.integers(70, size=size - 140))
    return Rows(cell, EVERY_CELL, weights * np.ones(size), rng.random(size) < 0.35)


@pytest.mark.parametrize("kind", ["rows", "subjects", "pairs"])
@pytest.mark.parametrize("units", [8, 32])
def test_shuffles_start_with_the_truth_and_are_fair(kind, units):
    design = design_of(kind, units)
    labels = np.hstack(list(design.shuffles()))
    few = 16 if kind == "pairs" else 56
    assert labels.shape == (units, design.count) == (units, 1000 if units > 8 else few)
    np.testing.assert_array_equal(labels[:, 0], design.in_first)
    assert (labels.sum(axis=0) == design.in_first.sum()).all()
    assert len(np.unique(labels, axis=1).T) > 0.98 * design.count
    np.testing.assert_allclose(labels.mean(axis=1), design.in_first.mean(), atol=0.06)
    if kind == "pairs":
        assert (labels[::2] != labels[1::2]).all()


@pytest.mark.parametrize(
    ("kind", "units", "least"),
    [("pairs", 8, 2 / 16), ("rows", 8, 1 / 56), ("rows", 99, 0.001)],
)
def test_the_least_p(kind, units, least):
    assert design_of(kind, units).least_p == pytest.approx(least)


def test_subjects_weigh_equally_and_count_as_independent_points():
    subject = np.repeat([0, 1, 2], [1, 10, 100])
    weights = make_design(subject == 0, subject, 999).weights
    assert np.ptp(np.bincount(subject, weights)) < 1e-9
    assert weights.sum() == pytest.approx(weights @ weights)


@pytest.mark.parametrize("size", [30, 3000])
def test_counts_are_drawn_as_if_labels_were_dealt(size):
    """Half of all the rows lie out of view, and a third are in the first group."""
    counts = np.array([1, 3, 1, 0, 2, 8]) * size // 30
    places = np.array([[0, 0], [1, 1], [2, 0]])
    rows = Rows(np.arange(6) // 2, places, counts * 1.0, np.arange(6) % 2 == 0)
    sums = np.concatenate(list(shuffled_sums.by_counts(design_of("rows", size), rows)))
    assert sums.shape == (1000, 1, 3) and (sums[0, 0] == counts[::2]).all()
    true = scipy.stats.hypergeom(size, counts[::2] + counts[1::2], size // 3)
    np.testing.assert_allclose(sums[1:, 0].mean(axis=0), true.mean(), rtol=0.12)
    np.testing.assert_allclose(sums[1:, 0].std(axis=0), true.std(), rtol=0.08)


@pytest.mark.parametrize("wraps", [False, True])
def test_the_smoother_is_a_tilted_gaussian_that_wraps_only_if_told(rng, wraps):
    sums, (sx, sy, rho) = rng.random(len(EVERY_CELL)), (1.2, 1.5, 0.5)
    blur = Smoother(SHAPE, np.array([wraps, False]), np.array([sx, sy]), rho)
    du, dv = (EVERY_CELL[:, None] - EVERY_CELL).transpose(2, 0, 1)
    a, b = ((du + 7) % 14 - 7 if wraps else du) / sx, dv / sy
    kernel = np.exp(-(a**2 - 2 * rho * a * b + b**2) / (2 * (1 - rho**2)))
    np.testing.assert_allclose(blur(sums, EVERY_CELL, EVERY_CELL), kernel @ sums, 2e-3)


def test_the_trend_is_a_weighted_local_mean_that_is_taken_out_twice(rng):
    places = (rng.integers(400, size=(200, 2)) + 0.5) / 400
    weights, left = rng.uniform(0.2, 2, 200), rng.normal(size=200)
    found = Trend(places, weights, OPEN, np.array([0.1, 0.05])).removed_from(left)
    kernel = gaussian([0.1, 0.05], places, places) * weights
    for _ in range(2):
        left = left - kernel @ left / kernel.sum(axis=1)
    np.testing.assert_allclose(found, left, atol=2e-3)


def test_densities_follow_the_formulas_of_the_manual(rng):
    rows, totals = rows_of(rng, 400), np.array([150, 300])
    contrast, blur = Densities(rows, totals), Smoother(SHAPE, OPEN, np.ones(2), 0)
    kernel = gaussian(1, EVERY_CELL, EVERY_CELL[rows.cell])
    a, b = kernel @ rows.in_first / 150, kernel @ ~rows.in_first / 300
    sums = rows.total(rows.in_first * 1.0)[None, None]
    found = contrast.statistic(contrast.prepare(sums), blur, EVERY_CELL)
    expected = np.sqrt(a + 0.5 / 450) - np.sqrt(b + 0.5 / 450)
    np.testing.assert_allclose(found[0], expected, atol=1e-4)
    estimate, is_enough = contrast.estimate(blur, EVERY_CELL)
    floor = 0.5 / 150
    np.testing.assert_allclose(
        estimate, np.log2(a.clip(floor) / b.clip(floor)), atol=0.01
    )
    assert np.mean(is_enough == (np.maximum(a, b) >= 3 / 150)) > 0.98
    assert contrast.counting_noise == pytest.approx(np.sqrt((1 / 150 + 1 / 300) / 8))


@pytest.mark.parametrize("kind", ["even", "rare", "constant"])
def test_means_follow_the_formulas_of_the_manual(rng, kind):
    rows = rows_of(rng, 1000, rng.uniform(0.5, 1.5, 1000))
    C = {"even": rng.uniform(size=1000), "rare": rng.random(1000) < 0.02}.get(kind, 0)
    C, w, places = 7 + 5.0 * C + np.zeros(1000), rows.weights, EVERY_CELL[rows.cell]
    trend = Trend((places + 0.5) / SHAPE, w, OPEN, np.full(2, 0.3))
    blur, fit = (Smoother(SHAPE, OPEN, np.full(2, sigma), 0) for sigma in (1.5, 2.0))
    contrast = Means(rows, C, fit, trend, wide=fit)
    sums = np.array([[rows.total(each * rows.in_first) for each in contrast.amounts]])
    found = contrast.statistic(contrast.prepare(sums), blur, EVERY_CELL)[0]

    g, to_fit = rows.in_first * 1.0, gaussian(2, places, places) * w
    for _ in range(2):
        g = g - to_fit @ g / to_fit.sum(axis=1)
    gaps = np.abs(C - np.median(C))
    r = trend.removed_from(C) / (np.quantile(gaps, 0.68) or gaps.mean() or 1)
    floor = 0.03
    if kind == "rare":
        around, overall = gaussian(2, places, places), np.mean(r**2)
        regional = (around @ r**2 + 5 * overall) / (around.sum(axis=1) + 5)
        floor = 0.3 * np.sqrt(regional * (1 - np.quantile(r**2, 0.68) / overall))
    k = gaussian(1.5, EVERY_CELL, places)
    noise = np.sqrt(k @ ((w * g) ** 2 * (r**2 + floor**2)) + 0.03**2)
    np.testing.assert_allclose(found, k @ (w * g * r) / noise, atol=0.02)


@pytest.mark.parametrize(("kind", "noise"), [("rows", 1), ("pairs", 1), ("pairs", 0.2)])
def test_p_is_the_share_of_shuffles_with_as_large_a_maximum(rng, kind, noise):
    """Each cell's statistic is given, and cells with too few points must not count."""
    design = design_of(kind, 40, 199)
    rows = Rows(np.arange(60), EVERY_CELL[:60], np.full(60, 3.0), np.ones(60, bool))
    given = noise * rng.normal(3, rng.uniform(0.7, 2, 140), (200, 140))
    given[0, 25] += 6 * noise
    blurs = [Smoother(SHAPE, OPEN, np.full(2, sigma), 0) for sigma in (0.8, 3.0)]

    def at(tested, blur):
        return given[:, tested @ [10, 1]] * (1 + blurs.index(blur) * tested[:, 1])

    class Given:
        counting_noise, prepare = 1.0, staticmethod(lambda sums: sums)
        statistic = staticmethod(lambda batch, blur, tested: at(tested, blur)[batch])
        estimate = staticmethod(lambda blur, tested: (np.zeros(len(tested)), None))

    batches = np.split(np.arange(200), 4)
    outcomes = permutation_test(design, batches, rows, Given, blurs, EVERY_CELL)
    near, far = (3 * gaussian(s, EVERY_CELL, rows.places).sum(axis=1) for s in (0.8, 3))
    distances = []
    for outcome, blur, nearby in zip(outcomes, blurs, (near, far), strict=True):
        tested = EVERY_CELL[(near >= 0.5) & (nearby >= 5)]
        np.testing.assert_array_equal(outcome.places, tested)
        values = at(tested, blur)
        is_alike = kind == "pairs" and np.median(values.std(axis=0)) < 1
        deviation = values.std(axis=0).clip(0.1 if is_alike else 1)
        distances.append(abs(values - values.mean(axis=0)) / deviation)
    largest = np.hstack(distances).max(axis=1)
    for outcome, distance in zip(outcomes, distances, strict=True):
        expected = (largest[:, None] >= distance[0] - 1e-3).mean(axis=0)
        np.testing.assert_allclose(outcome.p_values, expected)


def test_means_need_points_of_both_groups(rng):
    rows = rows_of(rng, 1000)
    rows.in_first[EVERY_CELL[rows.cell, 0] < 6] = False
    trend = Trend(
        (EVERY_CELL[rows.cell] + 0.5) / SHAPE, rows.weights, OPEN, np.full(2, 0.1)
    )
    blur = Smoother(SHAPE, OPEN, np.ones(2), 0)
    means = Means(rows, rng.normal(size=1000), blur, trend, blur)
    is_enough = means.estimate(blur, np.array([[3, 5], [6, 5], [12, 5]]))[1]
    assert is_enough.tolist() == [False, True, False]


def test_a_p_at_the_level_is_beyond_chance():
    assert is_beyond_chance(0.1, 0.9) and not is_beyond_chance(0.1001, 0.9)


def test_of_widths_that_outline_alike_one_that_leaves_only_specks_is_not_shown():
    p_values, few, all_cells = np.full(10, 0.5), np.arange(10) < 2, np.ones(10, bool)
    outcomes = [
        Outcome(None, None, each, p_values) for each in (few, all_cells, all_cells)
    ]
    assert _width_to_show(outcomes, 0.95) == 1
