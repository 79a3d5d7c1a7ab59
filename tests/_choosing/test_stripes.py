"""Ties in x or y draw no stripes, and real detail beside them stays."""

import numpy as np
import pytest
from scipy import ndimage, special, stats

import hexsmooth as hs
from hexsmooth._choosing.leave_one_out import LeaveOneOutBlur


def sigmas(x, y):
    chosen = hs.bin_points(x, y, auto=True)
    return np.array([chosen.sigma_x, chosen.sigma_y])


def reported(rng, wages, share):
    """Some people round their pay by the week, and some by the month or the year."""
    step = rng.choice([50, 200 * 12 / 52, 5000 / 52], len(wages))
    rounds = rng.random(len(wages)) < share
    return np.where(rounds, (wages / step).round() * step, wages)


AGES, WAGES = stats.norm(45, 12), stats.norm(1500, 500)


@pytest.mark.parametrize("share", [0.4, 0.6, 0.8])
@pytest.mark.parametrize("order", [1, -1])
def test_round_numbers_get_about_the_blur_of_the_true_ones(rng, order, share):
    age, wage = AGES.rvs(20_000, rng), WAGES.rvs(20_000, rng)
    true, heaped = (age, wage)[::order], (age, reported(rng, wage, share))[::order]
    assert (sigmas(*heaped) > 0.6 * sigmas(*true)).all()


def test_heaped_wages_by_whole_ages_are_near_the_true_density(rng):
    age, wage = AGES.rvs(20_000, rng), WAGES.rvs(20_000, rng)
    got = hs.bin_points(age.round(), reported(rng, wage, 0.7), auto=True, density=True)
    truth = AGES.pdf(got.x) * WAGES.pdf(got.y)
    assert abs(got - truth).sum() * got.hex.grid.cell_area / 2 < 0.05


def test_the_means_of_schools_draw_no_line_for_each_school(rng):
    school = rng.normal(size=150).repeat(50)
    assert sigmas(school + rng.normal(size=len(school)), school)[1] > 0.06


def test_identifiers_in_blocks_keep_their_gaps(rng):
    farms = 1e5 * rng.integers(1, 7, 170) + rng.integers(1000, 3000, 170)
    got = hs.bin_points(farms.repeat(6), rng.gamma(2, 8, 1020), auto=True)
    assert got.where(abs(got.x % 1e5 - 5e4) < 3e4).sum() < 1


def test_streets_that_do_not_cross_the_whole_view_stay_sharp(rng):
    street = rng.integers(60, size=30_000)
    across, start = rng.random((2, 60))[:, street]
    along = 0.8 * start + 0.2 * rng.random(len(street))
    x, y = np.where(street % 2, [across, along], [along, across])
    assert sigmas(x, y).max() < 0.005


def test_a_thin_curve_through_heaped_values_stays_thin(rng):
    x = reported(rng, rng.uniform(0, 3000, 20_000), 0.5)
    assert sigmas(x, np.sin(x / 300) + rng.normal(0, 0.01, len(x)))[1] < 0.02


@pytest.mark.parametrize("lines", [(0,), (1,), (0, 1)])
@pytest.mark.parametrize("shape", [(32, 40), (31, 37)])
def test_the_blur_without_lines_is_a_direct_convolution(rng, shape, lines):
    values, sigma = rng.random(shape), np.array([1.5, 2.0])
    # The Gaussian's analogue on a lattice (Lindeberg, 1990).
    kernel = np.outer(*(special.ive(np.arange(-12, 13), s**2) for s in sigma))
    for axis in lines:
        np.moveaxis(kernel, axis, 0)[12] = 0
    wanted = ndimage.convolve(values, kernel / kernel.sum(), mode="wrap")
    got = LeaveOneOutBlur(values[None])(sigma, 0, lines)[0]
    np.testing.assert_allclose(got, wanted, atol=1e-4)


@pytest.mark.parametrize("axis", [0, 1])
def test_under_a_tilted_blur_a_square_predicts_nothing_of_its_line(axis):
    one = np.zeros((1, 32, 32))
    one[0, 16, 16] = 1
    got = LeaveOneOutBlur(one)(np.array([1.5, 2.0]), 0.7, (axis,))[0]
    np.testing.assert_allclose(got.take(16, axis), 0, atol=1e-6)
    assert got.sum() == pytest.approx(1, rel=1e-4)
