"""
Colour for the rate, and size for the count
===========================================

A simulated shot chart. The colour of each hexagon is the share of the shots that were
made, and its area shows how many shots that share stands on.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(0)
at_the_rim, mid_range = rng.exponential(1.1, 7000), rng.uniform(1, 6.5, 5000)
distance = np.concatenate([at_the_rim, mid_range, 7.3 + rng.exponential(0.4, 8000)])
angle = rng.uniform(-1.6, 1.6, len(distance))
x, y = distance * np.sin(angle), distance * np.cos(angle)
made = rng.random(len(distance)) < 0.35 + 0.35 * np.exp(-distance / 1.5) + 0.005 * x

fig, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
options = {"sigma_x": 0.35, "sigma_y": 0.35, "extent": (-10, 10, -0.5, 11)}
rates = hs.bin_points(x, y, C=100 * made, gridsize=(36, 12), **options)
cells = rates.hex.plot(area="weight", cmap="plasma", vmin=25, vmax=65, regular=True)
fig.colorbar(cells, label="shots made (%)", extend="both")
ax.legend(*cells.legend_elements(), title="shots", loc="upper right")
ax.set(xlabel="across the court (m)", ylabel="from the basket (m)")
plt.show()
