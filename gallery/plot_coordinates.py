"""
Coordinate systems
==================

One set of cells in offset, axial and Cartesian coordinates, after Figures 1 to 3 of
Vleugels and Palmblad. The shade is the hex distance from the middle cell.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

grid = hs.HexGrid(1, 1, "flat")
q, r = np.mgrid[-2:3, -2:3].reshape(2, -1)
q, r = q[grid.distance(q, r) <= 2], r[grid.distance(q, r) <= 2]
rings = hs.from_cells(q, r, 3 - grid.distance(q, r), grid)
x, y = grid.centers(q, r)
systems = {
    "Offset (column, row)": grid.to_offset(q, r),
    "Axial (q, r)": (q, r),
    "Cartesian (x, y)": (x, y),
}

fig, panels = plt.subplots(1, 3, figsize=(10, 4), sharey=True, layout="constrained")
for ax, (title, pairs) in zip(panels, systems.items(), strict=True):
    rings.where(rings > 0).hex.plot(
        ax, cmap="Blues", vmin=0, vmax=7, edgecolors="0.3", regular=True
    )
    for cx, cy, a, b in zip(x, y, *pairs, strict=True):
        label = f"{a:.3g},\n{b:.3g}" if ax is panels[2] else f"{a}, {b}"
        label = label.replace("-", "−")
        ax.text(
            cx,
            cy,
            label,
            ha="center",
            va="center",
            size=8,
        )
    ax.set(title=title, xlabel="x (sides)", xlim=(-4.3, 4.3), ylim=(-4.6, 4.6))
panels[0].set_ylabel("y (sides)")
plt.show()
