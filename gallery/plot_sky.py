"""
The whole sky
=============

Simulated sources: an even background, a tilted disc and a small cluster. The hexagons
are regular on the map and of equal area, and the background does not fade at the rim.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial.transform import Rotation

import hexsmooth as hs

rng = np.random.default_rng(0)
background = rng.normal(size=(60_000, 3))
disc = Rotation.from_euler("x", 55, degrees=True).apply(
    rng.normal([0.4, 0, 0], [1, 1, 0.12], (30_000, 3))
)
cluster = rng.normal([-0.2, 0.8, -0.55], 0.05, (900, 3))
x, y, z = np.vstack([background, disc, cluster]).T
longitude, latitude = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))

fig = plt.figure(figsize=(7.5, 4.3), layout="constrained")
ax = fig.add_subplot(projection="mollweide")
cells = hs.hexbin(longitude, latitude, ax=ax)
ax.set_longitude_grid(60)
ax.set_latitude_grid(30)
ax.tick_params(labelbottom=False)
ax.grid(color="0.3", linewidth=0.4)
ax.set(xlabel="longitude (lines 60° apart)", ylabel="latitude")
fig.colorbar(cells, location="bottom", shrink=0.6, label="sources per hexagon")
plt.show()
