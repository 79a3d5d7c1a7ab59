"""The main rules of `_choosing`, each on plain arrays, to show what it is for."""

from dataclasses import replace

import numpy as np
import pytest

from hexsmooth._choosing import cleaning, populations
from hexsmooth._choosing.edges import find_edges
from hexsmooth._choosing.plug_in import choose_covariance
from hexsmooth._choosing.regression import choose_mean_blur
from hexsmooth._choosing.sigma_rules import scott
from hexsmooth._choosing.view import Body, closed
from hexsmooth._counting.sample import Sample
from hexsmooth._input.columns import Measure

PLAIN = Measure(), Measure()


def sample_of(x, y, C=0.0, weights=1.0):
    ones = np.ones(len(x))
    return Sample(
        np.array([x, y], float), weights * ones, C * ones, 0 * ones, 1
    ).ordered()


def box_of(sample):
    return np.array([sample.places.min(axis=1), sample.places.max(axis=1)])


def test_scotts_rule_narrows_with_the_sixth_root_of_the_size():
    assert scott(np.array([4, 100]), 1e6) == pytest.approx([0.2, 1], rel=1e-5)


def test_the_plug_in_rule_is_near_the_best_blur_for_a_gaussian(rng):
    covariance = np.array([[4, 12], [12, 100]])
    sample = sample_of(*rng.multivariate_normal([0, 0], covariance, 8000).T)
    best = covariance * 8000 ** (-1 / 3)
    np.testing.assert_allclose(choose_covariance(sample, tilted=True), best, rtol=0.3)


def test_it_narrows_for_two_clusters_where_scotts_rule_would_not(rng):
    x, y = rng.normal([[0], [0]], 1, (2, 4000)) + [[20], [0]] * rng.integers(
        2, size=4000
    )
    sigma = np.sqrt(choose_covariance(sample_of(x, y), tilted=False)[0, 0])
    assert sigma < scott(np.var([x, y], axis=1), 4000)[0] / 3


def test_a_blur_hides_the_rounding_of_its_axis(rng):
    x, y = rng.normal(0, 3, (2, 20_000))
    sample = sample_of(2 * np.rint(x / 2), y)
    assert cleaning.rounding_step(sample) == pytest.approx([2, 0], abs=0.01)
    sigma = np.sqrt(np.diag(choose_covariance(sample, tilted=False)))
    assert sigma[0] > 1 > sigma[1]


def test_the_blur_of_means_is_narrow_only_along_their_pattern(rng):
    x, y = rng.uniform(0, 1, (2, 4000))
    sample = sample_of(x, y, rng.normal(np.sin(25 * x), 0.5))
    sigma, _ = choose_mean_blur(sample, box_of(sample), np.full(2, 0.05), 0)
    assert sigma[0] < 0.03 and sigma[1] > 3 * sigma[0]


def test_an_edge_is_where_points_stop_abruptly(rng):
    sample = sample_of(rng.uniform(0, 100, 5000), rng.normal(size=5000))
    edges = find_edges(sample, np.array([4, 0.2]), box_of(sample), PLAIN)
    assert edges.T.tolist() == [[0, 100], [-np.inf, np.inf]]


def test_a_fill_value_repeats_far_from_the_rest(rng):
    values = rng.normal(20, 1, 500)
    assert cleaning.find_fill_values(np.append(values, [-9999] * 3)) == [-9999]
    assert not cleaning.find_fill_values(np.append(values, -9999))
    assert not cleaning.find_fill_values(np.append(values, np.zeros(900)))


def test_weights_on_a_lattice_are_the_counts_of_a_histogram(rng):
    x, y = np.mgrid[:30, :30].reshape(2, -1)
    counts = rng.integers(1, 50, 900)
    for places, is_one in (((x, y), True), (rng.normal(size=(2, 900)), False)):
        sample = replace(sample_of(*places, weights=counts), weight_unit=1)
        assert cleaning.is_histogram(sample) == is_one


def test_the_view_drops_outliers_and_keeps_a_cluster(rng):
    body, far = rng.normal(size=(2, 3000)), rng.normal([[60], [0]], 1, (2, 60))
    scattered = np.array([np.zeros(5), [100, 300, -200, 900, -70]])
    sample = sample_of(*np.hstack([body, far, scattered]))
    bulk, _ = Body(sample, [], PLAIN).box(np.zeros(2))
    parts = list(populations.clusters(sample, bulk))
    (_, low), (right, high) = Body(sample, parts, PLAIN).box(np.zeros(2))[0]
    assert bulk[1, 0] < 10 and right > 60 and -10 < low < high < 10


def test_the_open_ends_of_an_extent_are_chosen():
    given, chosen = np.array([[0, -np.inf], [np.inf, 5]]), np.array([[-1, 1], [8, 9]])
    assert closed(given, chosen).tolist() == [[0, 1], [8, 5]]
