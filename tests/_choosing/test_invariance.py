"""What should not matter does not change the choices."""

import numpy as np
import pytest
from habits import table
from helpers import assert_same_cells, new_axes

import hexsmooth as hs

pytestmark = pytest.mark.slow

KINDS = "totals", "means", "adaptive"


def chosen(points, weights, C, kind):
    options = {"C": C} if kind == "means" else {"adaptive": kind == "adaptive"}
    return hs.bin_points(*points, weights=weights, auto=True, **options)


def numbers(array):
    """A row each for the sigmas, the ends of the view, and the bounds."""
    bounds = np.array(array.attrs.get("bounds", "-inf inf -inf inf").split(), float)
    ends = np.reshape([array.extent, bounds], (2, 2, 2)).transpose(0, 2, 1)
    return np.array([[array.sigma_x, array.sigma_y], *ends[0], *ends[1]])


def assert_alike(got, wanted):
    np.testing.assert_allclose(got[0], wanted[0], rtol=0.2)
    span = wanted[2] - wanted[1]
    np.testing.assert_allclose(got[1:] / span, wanted[1:] / span, atol=0.05)


@pytest.fixture(params=range(6))
def rows(request):
    points, weights = table(request.param)
    noise = np.random.default_rng(request.param).normal(size=len(weights))
    return points, weights, np.sin(2 * points[0] / points[0].std()) + noise


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_the_rows_and_the_unit_of_the_weights(rows, rng, kind):
    points, weights, C = rows
    wanted = chosen(*rows, kind)
    for order in (np.lexsort(points), rng.permutation(len(C))):
        got = chosen(points[:, order], weights[order], C[order], kind)
        np.testing.assert_allclose(numbers(got), numbers(wanted), rtol=0.01)
        if kind == "adaptive":
            assert_same_cells(got, wanted, rtol=1e-2)
    got = chosen(points, weights / 777, C, kind)
    np.testing.assert_allclose(numbers(got), numbers(wanted), rtol=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_a_swap_a_flip_and_a_change_of_unit(rows, kind):
    points, *others = rows
    wanted, unit = numbers(chosen(*rows, kind)), np.array([2.54e-4, 3600])
    assert_alike(numbers(chosen(points[::-1], *others, kind))[:, ::-1], wanted)
    assert_alike(numbers(chosen(points * unit[:, None], *others, kind)) / unit, wanted)
    sigma, left, right, low, high = numbers(chosen(-points, *others, kind))
    assert_alike(np.array([sigma, -right, -left, -high, -low]), wanted)


@pytest.mark.parametrize("size", [100_000, 1_500_000])
@pytest.mark.parametrize("digits", [1, 2, 9])
def test_sorting_makes_no_more_difference_than_another_sample(rng, size, digits):
    cluster = rng.integers(9, size=size)
    centres, widths = rng.uniform(0, 30, (2, 9)), np.geomspace(0.3, 3, 9)
    points = rng.normal(centres[:, cluster], widths[cluster]).round(digits)
    arrays = (
        hs.bin_points(*p, auto=True) for p in (points[:, np.lexsort(points)], points)
    )
    assert_alike(*map(numbers, arrays))


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize(("size", "bins"), [(2000, 60), (10**6, 12), (300_000, 300)])
def test_the_unit_of_a_filled_histogram(rng, size, bins, adaptive):
    counts, edges, _ = np.histogram2d(*rng.normal(size=(2, size)), bins, [[-3, 3]] * 2)
    x, y = np.meshgrid(*[(edges[1:] + edges[:-1]) / 2] * 2, indexing="ij")
    plain, *others = (
        hs.hexbin(x, y, weights=unit * counts, adaptive=adaptive, ax=new_axes())
        for unit in (1, 1000, 1 / size)
    )
    for cells in others:
        assert cells.get_sigma() == pytest.approx(plain.get_sigma(), rel=0.02)
        assert len(cells.get_array()) == pytest.approx(len(plain.get_array()), rel=0.02)
