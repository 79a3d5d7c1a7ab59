"""
The paper's kernels
===================

What one cell sends to the others, as a percentage of what it keeps, after Figures 4
and 5 of Vleugels and Palmblad, with their eight misprinted numbers corrected.
"""

import matplotlib.pyplot as plt

import hexsmooth as hs

grid = hs.HexGrid(1, 1, "flat")

fig, panels = plt.subplots(1, 2, figsize=(10, 3.3), sharey=True, layout="constrained")
for ax, (sigma_x, sigma_y) in zip(panels, [(2, 1), (4, 2)], strict=True):
    kernel = hs.gaussian_kernel(grid, sigma_x, sigma_y)
    percent = (100 * kernel / kernel.max()).where(
        (abs(kernel.x) < 8) & (abs(kernel.y) < 4)
    )
    cells = percent.hex.plot(
        ax, cmap="Greys", vmin=0, edgecolors="0.6", linewidths=0.5, regular=True
    )
    percent.where(percent >= 0.05).hex.annotate(ax, "{:.1f}", fontsize=7.5)
    ax.set(
        title=f"σx = {sigma_x}, σy = {sigma_y}",
        xlabel="x (sides)",
        xlim=(-8.8, 8.8),
        ylim=(-4.6, 4.6),
    )
panels[0].set_ylabel("y (sides)")
fig.colorbar(cells, ax=panels, label="% of the middle cell", shrink=0.75, pad=0.02)
plt.show()
