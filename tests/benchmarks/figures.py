"""Time joint plots and pair plots, from the call to a saved PNG, beside their peers.

Usage: python tests/benchmarks/figures.py
"""

import contextlib
import io
import time

import corner
import getdist.plots
import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns

import hexsmooth as hs

RUNS = 3


def posterior(rows):
    """Six columns: correlated, curved, skewed and with a hard edge."""
    a, b, c, d, e, f = np.random.default_rng(0).normal(size=(6, rows))
    columns = a, a + b / 2, a**2 / 3 + c, np.abs(d), np.exp(e / 2), f + np.sign(b)
    return np.transpose(columns).copy()


def by_getdist(samples):
    with contextlib.redirect_stdout(io.StringIO()):
        chain = getdist.MCSamples(samples=samples, names=list("abcdef"))
        getdist.plots.get_subplot_plotter().triangle_plot(chain, filled=True)


def seconds(draw, samples):
    start = time.perf_counter()
    draw(samples)
    plt.savefig(io.BytesIO(), dpi=100)
    taken = time.perf_counter() - start
    plt.close("all")
    return taken


def row(work, rows, ours, name, peer):
    samples = posterior(rows)
    times = [[seconds(draw, samples) for draw in (ours, peer)] for _ in range(RUNS)]
    own, theirs = np.min(times, axis=0)
    print(f"| {work} | {own:.2f} s | {name} | {theirs / own:.1f} |", flush=True)


if __name__ == "__main__":
    plt.switch_backend("agg")
    row("6 columns of 1e6 rows", 10**6, hs.pairplot, "corner.py", corner.corner)
    row("6 columns of 30,000 rows", 30_000, hs.pairplot, "GetDist", by_getdist)
    row(
        "a joint plot of 1e6 rows",
        10**6,
        lambda samples: hs.jointplot(*samples.T[:2]),
        'seaborn, `kind="hex"`',
        lambda samples: sns.jointplot(x=samples[:, 0], y=samples[:, 1], kind="hex"),
    )
