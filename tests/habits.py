"""Random tables with the habits of real ones: ridges, gaps, rounding and piles."""

import numpy as np


def pile(rng, points, weights):
    points[:, rng.random(len(weights)) < rng.uniform(0.1, 0.4)] = points[:, :1]


def ceiling(rng, points, weights):
    column = points[rng.integers(2)]
    column.clip(max=np.quantile(column, rng.uniform(0.5, 0.9)), out=column)


def gap(rng, points, weights):
    column = points[rng.integers(2)]
    column[column > np.quantile(column, rng.uniform(0.3, 0.7))] += 3 * column.std()


def rounding(rng, points, weights):
    column = points[rng.integers(2)]
    step = column.std() * rng.uniform(0.1, 0.4)
    column[:] = step * np.rint(column / step)


def ridge(rng, points, weights):
    points[1] = points[0] + rng.uniform(0.03, 0.2) * points[1]


def weighting(rng, points, weights):
    weights[:] = rng.lognormal(0, 0.7, len(weights))
    weights /= weights.mean()


HABITS = ridge, gap, rounding, ceiling, pile, weighting


def table(seed):
    """Each habit in turn, with others by chance."""
    rng = np.random.default_rng(seed)
    size = int(rng.choice([1500, 5000, 20_000]))
    draw = rng.choice([rng.normal, rng.uniform, rng.exponential])
    points, weights = draw(size=(2, size)), np.ones(size)
    for n, habit in enumerate(HABITS):
        if n == seed % len(HABITS) or rng.random() < 0.25:
            habit(rng, points, weights)
    return points, weights
