"""
Points coloured by their density
================================

``bin_points`` gives the numbers without a picture, and ``.hex.at`` reads them at any
places. Small hexagons make the colours smooth, and ``extent=None`` covers every point.
Unlike a count, a density is also right in a hexagon that an edge cuts.
"""

import matplotlib.pyplot as plt

import hexsmooth as hs

logp, mass = hs.load_molecules()[["logp", "mass"]].to_numpy().T
density = hs.bin_points(logp, mass, density=True, auto=True, extent=None, gridsize=200)
crowding = density.hex.at(logp, mass).values
order = crowding.argsort()  # the densest on top

fig, ax = plt.subplots(layout="constrained")
dots = ax.scatter(logp[order], mass[order], c=crowding[order], s=5)
fig.colorbar(dots, label="probability density")
ax.set(xlabel="log P", ylabel="mass (Da)")
plt.show()
