"""
Centre against average
======================

The paper takes the Gaussian at each cell's centre. Here that kernel is checked
against the Gaussian integrated over each hexagon by scipy's cubature.
"""

import matplotlib.pyplot as plt

import hexsmooth as hs

result = hs.check_kernel(hs.HexGrid(1, 1, "flat"), sigma_x=2, sigma_y=1)

fig = hs.plot_kernel_check(result)
for ax in fig.axes[:3]:
    ax.set_xlabel("x (sides)")
fig.axes[0].set_ylabel("y (sides)")
plt.show()
