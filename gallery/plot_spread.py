"""
The spread of y at each x
=========================

Most molecules have a middling log P, which hides how the masses are spread at either
end. Weighting each point by one over the count of its column scales every column to its
own total. That looks much better than dividing the array afterwards.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hexsmooth as hs

molecules = hs.load_molecules().query("-2 <= logp < 8")
columns = molecules.groupby(
    pd.cut(molecules["logp"], np.arange(-2.0, 8.1, 0.5), right=False), observed=True
)
weights = 1 / columns["logp"].transform("size")

fig, ax = plt.subplots(layout="constrained")
options = {"extent": (-2, 8, 0, 700), "bounds": ((-2, 8), None), "saturation": 1}
cells = hs.hexbin("logp", "mass", weights=weights, data=molecules, **options)
fig.colorbar(cells, label="share of a column of 0.5 in log P, per hexagon")

middles = columns["logp"].median()
ax.plot(middles, columns["mass"].median(), color="crimson", label="median")
quartiles = columns["mass"].quantile([0.25, 0.75]).unstack()
ax.plot(middles, quartiles, "--", color="crimson", label=["quartiles", None])
ax.legend(loc="upper left")
ax.set(xlabel="log P", ylabel="mass (Da)")
plt.show()
