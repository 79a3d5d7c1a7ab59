"""A value that repeats far from the rest is left out of view, or gets a warning."""

import dask.array as da
import numpy as np
import pytest

import hexsmooth as hs


@pytest.mark.parametrize("share", [0.01, 0.55, 0.97])
@pytest.mark.parametrize("fill", [-9999, 65535])
def test_in_x_or_y_it_stays_out_of_view_however_common(ax, rng, share, fill):
    x, y = rng.normal(500, 100, (2, 30_000))
    cells = hs.hexbin(x, np.where(rng.random(len(x)) < share, fill, y), ax=ax)
    assert -300 < ax.get_ylim()[0] < 300 and 700 < ax.get_ylim()[1] < 1300
    assert "outside" in cells.note.get_text()


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(("size", "filled"), [(50, 2), (400_000, 2), (9000, 8000)])
def test_in_c_it_gets_one_warning_and_changes_no_number(rng, size, filled, lazy):
    x, y, C = rng.normal(290, 5, (3, size))
    C[rng.permutation(size)[:filled]] = -9999
    with pytest.warns(UserWarning, match=r"np.where\(C == -9999") as caught:
        means = hs.bin_points(x, y, C=da.from_array(C, size // 7) if lazy else C)
    assert len(caught) == 1
    assert float((means * means.weight).sum()) == pytest.approx(C.sum())


@pytest.mark.parametrize("size", [300, 300_000])
def test_ordinary_columns_get_no_warning(rng, size):
    x, y, z = rng.normal(size=(3, size))
    income = np.exp(2 * z)
    capped = income.clip(max=np.sort(income)[-max(size // 5000, 9)])
    for C in (
        z > 2,
        income,
        capped,
        income * (x > 1.5),
        income.round(),
        0 * z,
        z.round(),
    ):
        assert hs.bin_points(x, y, C=C, gridsize=5).count()


@pytest.mark.parametrize(("share", "is_shown"), [(0.02, False), (0.7, True)])
def test_zeros_are_true_if_they_are_most_of_a_column(ax, rng, share, is_shown):
    x, watts = rng.normal((15, 2000), (5, 50), (5000, 2)).T
    watts[rng.random(5000) < share] = 0
    cells = hs.hexbin(x, watts, C=watts, ax=ax)  # and C gets no warning
    assert (ax.get_ylim()[0] <= 0) == is_shown
    assert (cells.raw.weight.sum() > 4950) == is_shown
