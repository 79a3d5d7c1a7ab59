"""Hold the curves against known quantiles, beside binned ones and splines.

Usage: python tests/benchmarks/curves.py [speed]
"""

import io
import sys
import time
import warnings

import numpy as np
import pandas as pd
import scipy
import statsmodels.formula.api as smf
from matplotlib.figure import Figure

import hexsmooth as hs

SHARES = np.array([0.1, 0.25, 0.5, 0.75, 0.9])
SEEDS = 4
# For each shape: how x is drawn, and y from x and a standard normal z.
SHAPES = {
    "a steep line": ("normal", lambda x, z: 5 * x + 0.3 * z),
    "a wave that fans out": ("uniform", lambda x, z: np.sin(7 * x) + (0.1 + x / 2) * z),
    "skewed growth": ("exponential", lambda x, z: np.sqrt(x) * np.exp(z / 2)),
    "a narrow bump": ("uniform", lambda x, z: np.exp(-200 * (x - 0.5) ** 2) + z / 3),
    "no trend": ("normal", lambda x, z: z + 0 * x),
}


def ours(x, y, at):
    lines = hs.hexbin(x, y, ax=Figure().subplots()).trend(SHARES)
    known = [line.get_xydata()[np.isfinite(line.get_ydata())] for line in lines]
    return np.array([np.interp(at, *each.T) for each in known])


def binned(count, x, y, at):
    bins = pd.DataFrame({"x": x, "y": y}).groupby(pd.qcut(x, count), observed=True)
    middles = bins["x"].median()
    return np.array([np.interp(at, middles, bins["y"].quantile(s)) for s in SHARES])


def spline(freedom, x, y, at):
    model = smf.quantreg(f"y ~ cr(x, df={freedom}) - 1", {"x": x, "y": y})
    return np.array([model.fit(q=share).predict({"x": at}) for share in SHARES])


def errors(shape, size, seed):
    """The mean error of each method, as a percentage of the interquartile range."""
    rng, (kind, function) = np.random.default_rng(seed), SHAPES[shape]
    x = getattr(rng, kind)(size=size)
    y, at = function(x, rng.normal(size=size)), np.quantile(x, np.arange(2, 99) / 100)
    truth = function(at, scipy.special.ndtri(SHARES)[:, None])
    fits = [
        ours(x, y, at),
        *(binned(count, x, y, at) for count in (10, 20, 50)),
        *(spline(freedom, x, y, at) for freedom in (4, 8, 16)),
    ]
    return [100 * (abs(fit - truth) / (truth[3] - truth[1])).mean() for fit in fits]


def accuracy():
    for shape in SHAPES:
        entries = []
        for size in (1000, 30_000):
            each = np.mean([errors(shape, size, seed) for seed in range(SEEDS)], axis=0)
            entries.append(
                f"{each[0]:.1f} / {each[1:4].min():.1f} / {each[4:].min():.1f}"
            )
        print("|", shape, "|", " | ".join(entries), "|", flush=True)


def speed():
    x, z = np.random.default_rng(0).normal(size=(2, 3_000_000))
    y, times = x + z, []
    for has_curves in (False, True) * 5:
        start, figure = time.perf_counter(), Figure()
        cells = hs.hexbin(x, y, ax=figure.subplots())
        if has_curves:
            cells.trend()
        figure.savefig(io.BytesIO())
        times.append(time.perf_counter() - start)
    plain, with_curves = np.reshape(times, (-1, 2)).min(axis=0)
    print(
        f"{plain:.2f} s, and {with_curves:.2f} s with curves: {with_curves / plain:.1f}"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of statsmodels, about its iterations
    speed() if "speed" in sys.argv else accuracy()
