"""
Physical bounds
===============

Rainfall cannot be negative, and humidity stops at 100%. A plain blur leaks past both
limits and moves the peak away from them. With bounds it reflects there.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(2)
rain, humidity = rng.exponential(5, 5000), 100 - abs(rng.normal(0, 14, 5000))

fig, panels = plt.subplots(1, 2, figsize=(8.5, 3.8), sharey=True, layout="constrained")
cases = {"No bounds": None, "Reflected at the bounds": ((0, None), (None, 100))}
for ax, (title, bounds) in zip(panels, cases.items(), strict=True):
    cells = hs.blurred_hexbin(
        ax,
        rain,
        humidity,
        1.5,
        4,
        bounds=bounds,
        gridsize=40,
        extent=(-5, 20, 55, 112),
        cmap="Blues",
        vmin=0,
        vmax=45,
    )
    ax.plot([0, 0, 20], [55, 100, 100], "k--", linewidth=0.8)
    ax.set(title=title, xlabel="rainfall (mm)", xlim=(-5, 20), ylim=(55, 112))
panels[0].set_ylabel("relative humidity (%)")
fig.colorbar(cells, ax=panels, label="simulated days per hexagon", pad=0.02)
plt.show()
