"""
A parity plot
=============

Predicted against measured values, 89 mm wide in 7-point type. ``axline`` draws the 1:1
line and leaves the view as it is. Set an equal aspect before the call, so that the
hexagons are made to suit it.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(0)
measured = rng.gamma(3, 5, 40_000)
predicted = (1.5 + 0.88 * measured) * rng.lognormal(0, 0.13, len(measured))
error = np.sqrt(np.mean((predicted - measured) ** 2))

plt.rcParams["font.size"] = 7
fig, ax = plt.subplots(figsize=(89 / 25.4, 2.85), dpi=200, layout="compressed")
ax.set_aspect("equal")
cells = hs.hexbin(measured, predicted, ax=ax, extent=(0, 80, 0, 80))
ax.axline((0, 0), slope=1, color="0.15", linewidth=0.8, linestyle="--", label="1:1")
ax.legend(loc="lower right", frameon=False, title=f"RMSE {error:.1f} µg/m³")
ax.set(xlabel="measured PM2.5 (µg/m³)", ylabel="predicted PM2.5 (µg/m³)")
fig.colorbar(cells, label="simulated hours per hexagon")
plt.show()
