"""
Cytometry on asinh axes
=======================

Simulated T cells, whose signals run from below 0 to tens of thousands. The points are
binned where the axes show them, so populations of equal size look equal. The small
double-positive population stays in view.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(0)
populations = {
    (15, 15): 14_000,
    (6000, 20): 12_000,
    (20, 12_000): 8000,
    (4000, 7000): 250,
}
brightness = np.repeat(list(populations), list(populations.values()), axis=0)
cd4, cd8 = (brightness * rng.lognormal(0, 0.4, brightness.shape)).T
cd4, cd8 = rng.normal([cd4, cd8], 70)  # the detector's noise

fig, ax = plt.subplots(figsize=(5.4, 4.3), layout="constrained")
ax.set_xscale("asinh", linear_width=150)
ax.set_yscale("asinh", linear_width=150)
cells = hs.hexbin(cd4, cd8, ax=ax)
ticks = [-100, 0, 100, 1000, 10_000]
ax.set_xticks(ticks, labels=map(str, ticks))
ax.set_yticks(ticks, labels=map(str, ticks))
ax.set(xlabel="CD4 fluorescence", ylabel="CD8 fluorescence")
fig.colorbar(cells, label="events per hexagon")
plt.show()
