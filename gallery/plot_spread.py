"""
The spread of y at each x
=========================

Most molecules have a middling log P, which hides how the masses are spread at either
end. The curves are quantiles of the points themselves, and stop where those run out.
"""

import matplotlib.pyplot as plt

import hexsmooth as hs

fig, ax = plt.subplots(layout="constrained")
cells = hs.hexbin("logp", "mass", data=hs.load_molecules())
fig.colorbar(cells, label="molecules per hexagon")
cells.trend(quantiles=[0.9, 0.5, 0.1])
ax.legend(loc="lower right")
ax.set(xlabel="log P", ylabel="mass (Da)")
plt.show()
