"""Tables with the habits of real ones, whose pictures are held against their points."""

import numpy as np
import pytest
from habits import table
from helpers import new_axes
from scipy.spatial import KDTree

import hexsmooth as hs

pytestmark = pytest.mark.slow


def most_excess(these, those, radius, slack):
    """The most that a box holds of these, over what it holds of those when grown."""
    (places, amounts), (others, theirs) = these, those
    centres = places[np.random.default_rng(0).permutation(len(places))[:150]]

    def within(places, amounts, size):
        boxes = KDTree(places).query_ball_point(centres, size, p=np.inf)
        return np.array([amounts[rows].sum() for rows in boxes])

    around = within(others, theirs, radius + slack)
    return max(within(places, amounts, radius) / (around + 3 * np.sqrt(around) + 5))


def faults(seed, **options):
    """How far the picture invents, and how far it loses; an honest one is under 1."""
    points, weights = table(seed)
    cells = hs.hexbin(*points, weights=weights, ax=new_axes(), **options)
    low, high = np.transpose([cells.axes.get_xlim(), cells.axes.get_ylim()])
    grid, frame = cells.blurred.hex.grid, cells.blurred.hex.to_dataframe().dropna()
    seen = ((low <= points.T) & (high >= points.T)).all(axis=1)
    rows = (points.T - low) / (high - low), weights
    painted = (cells.get_offsets() - low) / (high - low), np.asarray(cells.get_array())
    blurred = (frame[["x", "y"]].values - low) / (high - low), frame.values[:, -1]
    # About two of Scott's sigmas, a hexagon, and what a rounded value stands for.
    step = max([np.diff(np.unique(column)).min() for column in points] / (high - low))
    slack = (
        step / 2
        + 0.2 * len(weights) ** (-1 / 6)
        + max([grid.size_x, grid.size_y] / (high - low))
    )
    return [
        max(most_excess(these, those, radius, slack) for radius in (0.02, 0.1))
        for these, those in ((painted, rows), ((rows[0][seen], weights[seen]), blurred))
    ]


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_the_picture_neither_invents_nor_loses(seed, adaptive):
    invents, loses = faults(seed, adaptive=adaptive)
    assert invents < 1.5
    assert loses < 1.25


def test_a_blur_that_is_too_wide_is_caught():
    assert faults(4, sigma_x=1, sigma_y=1)[1] > 1.25
    assert faults(1, sigma_x=1.5, sigma_y=1.5)[0] > 1.5
