"""
Many points, through dask
=========================

Twenty million simulated particles, made and binned one chunk at a time. With an
extent, nothing is computed until the result is asked for.
"""

import dask.array as da
import matplotlib.pyplot as plt
from dask.diagnostics import ProgressBar

import hexsmooth as hs

rng = da.random.default_rng(3)
a, b = (rng.standard_normal(20_000_000, chunks=1_000_000) for _ in "ab")
twist = 2.2 * da.hypot(3 * a, b / 2) ** 0.7
position = 3 * a * da.cos(twist) + b / 2 * da.sin(twist)
angle = b / 2 * da.cos(twist) - 3 * a * da.sin(twist)

lazy = hs.bin_points(position, angle, gridsize=120, extent=(-13, 13, -13, 13))
with ProgressBar(dt=1):
    counts = lazy.compute()

fig, ax = plt.subplots(figsize=(5.5, 4.4), layout="constrained")
cells = counts.hex.blur(0.12, 0.12, extend=False).hex.plot(
    ax, norm="log", cmap="magma_r"
)
fig.colorbar(cells, label="particles per hexagon")
ax.set(xlabel="position (mm)", ylabel="angle (mrad)")
plt.show()
