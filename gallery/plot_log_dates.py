"""
Date and log axes
=================

Shares of Google traded each day. Sigma is a timedelta on the date axis, and in
decades on the log axis.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cbook import get_sample_data

import hexsmooth as hs

prices = get_sample_data("goog.npz")["price_data"]

fig, ax = plt.subplots(figsize=(8, 3.6), layout="constrained")
cells = hs.blurred_hexbin(
    ax,
    prices["date"],
    prices["volume"],
    sigma_x=np.timedelta64(20, "D"),
    sigma_y=0.05,
    yscale="log",
    gridsize=80,
    regular=True,
    cmap="Blues",
)
fig.colorbar(cells, label="trading days per hexagon", pad=0.02)
ax.set(xlabel="date", ylabel="volume (shares per day)")
plt.show()
