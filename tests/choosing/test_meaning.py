"""The automatic choices follow the data's weights, populations, values and edges."""

import dask.array as da  # noqa
import numpy as np
import pytest
from helpers import assert_same_cells, new_axes, pixels  # noqa

import hexsmooth as hs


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
