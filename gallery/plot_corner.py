"""
A corner plot
=============

A simulated posterior, 89 mm wide in 7-point type. The regions hold 68% and 95% of the
samples, and reach the hard edge where the scatter is 0.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import hexsmooth as hs

a, b, c = np.random.default_rng(0).normal(size=(3, 30_000))
samples = pd.DataFrame({"slope": 2 + 0.3 * a, "offset": 0.3 * a**2 - a + 0.5 * b})
samples["scatter"] = np.abs(0.4 + 0.3 * b + 0.4 * c)


def regions(x, y, color, **others):
    counts = hs.bin_points(x, y, auto=True, bw_adjust=1.5)
    counts.hex.contour(mass=[0.68, 0.95], fill=True, colors=color)


plt.rcParams.update({"font.size": 7, "figure.dpi": 200})
grid = sns.PairGrid(samples, corner=True, height=89 / 25.4 / 3)
grid.map_lower(regions, color="C0")
grid.map_diag(sns.histplot, bins=40, element="step", linewidth=0.5)
plt.show()
