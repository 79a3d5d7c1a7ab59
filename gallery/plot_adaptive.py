"""
Sharp peaks and smooth tails
============================

One width cannot suit both a narrow peak and thin tails. With ``adaptive=True``, the
simulated spike is nearer its true height, and the tails lose their holes.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(2)
hump, spike = rng.standard_t(4, (2, 4000)), rng.normal([[1], [0.8]], 0.12, (2, 500))
x, y = np.hstack([hump, spike])

fig, panels = plt.subplots(
    1, 2, figsize=(8, 3.7), sharex=True, sharey=True, layout="constrained"
)
for ax, adaptive in zip(panels, (False, True), strict=True):
    cells = hs.hexbin(
        x, y, ax=ax, adaptive=adaptive, density=True, vmax=1.2, saturation=3
    )
    ax.set(title=f"adaptive={adaptive}", xlabel="x")
panels[0].set_ylabel("y")
fig.colorbar(cells, ax=panels, label="density")
plt.show()
