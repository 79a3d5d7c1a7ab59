"""A reducer that runs on each cell gives what it says."""

import numpy as np
import pytest
import scipy
from helpers import new_axes

import hexsmooth as hs


def high(values):
    return np.percentile(values, 95)


def spread(values):
    return scipy.stats.iqr(values)


@pytest.mark.parametrize("reducer", [np.max, max, np.nanmin, np.min])
def test_an_extreme_is_not_blurred_unless_that_is_asked_for(rng, reducer):
    x, y, C = rng.normal(size=(3, 5000))
    options = {"C": C, "reduce_C_function": reducer}
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    assert reducer(np.asarray(cells.get_array())) == reducer(C)
    assert cells.get_sigma() == (0, 0) and not len(cells.dots.get_xdata())
    assert reducer(hs.bin_points(x, y, auto=True, **options).hex.at(x, y)) == reducer(C)
    cells.set_sigma(0.3, 0.3)
    asked = [{"sigma_x": 0.3}, {"bw_adjust": 2}, {"auto": False}]
    for each in (
        cells,
        *(hs.hexbin(x, y, ax=new_axes(), **options | a) for a in asked),
    ):
        assert all(each.get_sigma())


@pytest.mark.parametrize("size", [3000, 50_000])
def test_a_percentile_of_noise_is_flat(ax, rng, size):
    x, y, noise = rng.normal(size=(3, size))
    cells = hs.hexbin(x, y, noise, reduce_C_function=high, ax=ax)
    radius, values = np.hypot(*cells.get_offsets().T), cells.get_array()
    assert values[radius > np.quantile(radius, 0.8)].mean() > 1.1  # truly 1.645
    assert len(cells.dots.get_xdata()) < 0.12 * size


def test_thin_cells_get_a_warning_if_they_are_all_there_is(cloud):
    options = {"C": cloud[0], "reduce_C_function": spread, "gridsize": 60}
    with pytest.warns(UserWarning, match="smaller gridsize"):
        cells = hs.hexbin(*cloud, ax=new_axes(), **options)
    assert len(cells.get_array()) == cells.raw.count()
    assert hs.hexbin(*cloud, ax=new_axes(), mincnt=1, **options).get_array().size


@pytest.mark.parametrize("given", [{"gridsize": 25}, {"grid": hs.HexGrid(0.2, 0.2)}])
def test_hexagons_that_were_given_are_all_painted(ax, rng, given):
    x, y, C = rng.standard_t(4, (3, 5000))
    cells = hs.hexbin(x, y, C, reduce_C_function=spread, ax=ax, **given)
    assert (
        len(cells.get_array()) == cells.raw.count() > 2 * (cells.raw.weight > 9).sum()
    )


def commonest(values):
    return max(set(values), key=values.count)


@pytest.mark.parametrize(
    ("reducer", "words"),
    [
        (commonest, "codes"),
        (lambda v: scipy.stats.mode(v).mode, "codes"),
        (lambda v: 2 * (np.mean(v) > 1), "codes"),
        (lambda v: commonest(v) if len(v) >= 5 else -1, "codes"),
        (lambda v: max(v), "maxima"),
        (lambda v: round(sum(v) / 7, 1) if len(v) >= 5 else 0, "add up"),
        (lambda v: sum(v), "add up"),
        (lambda v: len(v) / 7, "add up"),
        (np.count_nonzero, "add up"),
    ],
)
def test_results_that_cannot_be_averaged_are_matplotlibs(rng, reducer, words):
    x, y = rng.normal(size=(2, 4000))
    C = np.where(y > 2, 1, 2 * (x > 0))
    options = {
        "gridsize": (14, 8),
        "extent": (-4, 4, -4, 4),
        "reduce_C_function": reducer,
    }
    cells = hs.hexbin(x, y, C, ax=new_axes(), **options)
    theirs = new_axes().hexbin(x, y, C, **options)
    np.testing.assert_allclose(cells.get_array(), theirs.get_array())
    assert "no blur, since" in cells.caption() and words in cells.caption()
    assert all(hs.hexbin(x, y, C, ax=new_axes(), bw_adjust=2, **options).get_sigma())


@pytest.mark.parametrize(
    "reducer",
    [
        lambda v: np.percentile(v, 90),
        lambda v: np.quantile(v, 0.5),
        lambda v: np.mean(v) if len(v) > 5 else np.nan,
        lambda v: np.mean(np.array(v) > 1),
        lambda v: np.percentile(v, 25) if len(v) >= 10 else np.nan,
    ],
)
def test_percentiles_and_shares_of_a_few_whole_numbers_are_still_averaged(
    ax, rng, reducer
):
    x, y = rng.normal(size=(2, 4000))
    cells = hs.hexbin(
        x, y, rng.integers(5, size=4000), ax=ax, reduce_C_function=reducer
    )
    assert all(cells.get_sigma())


def test_a_rare_rate_with_a_least_count_is_still_averaged(ax, rng):
    def rate(values):
        return np.mean(values) if len(values) >= 30 else np.nan

    x, y = rng.normal(size=(2, 10_000))
    cells = hs.hexbin(x, y, rng.random(10_000) < 0.01, ax=ax, reduce_C_function=rate)
    assert all(cells.get_sigma())


@pytest.mark.parametrize(
    "reducer", [np.ptp, lambda v: v[0], lambda v: round(np.mean(v))]
)
def test_whole_numbers_are_codes_only_if_they_are_the_commonest(ax, rng, reducer):
    x, y = rng.normal(size=(2, 4000))
    cells = hs.hexbin(
        x, y, rng.integers(30, size=4000), ax=ax, reduce_C_function=reducer
    )
    assert all(cells.get_sigma()) and "codes" not in cells.caption()
