"""
Periodic axes
=============

Simulated backbone torsion angles and simulated wind, 183 mm wide in 7-point type. With
``wrap``, the sheet region that crosses ±180° stays one cluster. On polar axes, the blur
goes round and stops at the pole unasked.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(1)
regions = [((-63, -43), (13, 13), 2500), ((-120, 145), (30, 22), 2500)]
regions += [((-68, 150), (13, 17), 900), ((58, 40), (11, 14), 300)]
phi, psi = np.vstack([rng.normal(mean, sd, (n, 2)) for mean, sd, n in regions]).T
direction = np.append(rng.vonmises(0, 4, 3000), rng.vonmises(4, 6, 1500))
speed = np.append(7 * rng.weibull(2.6, 3000), 4.5 * rng.weibull(2.2, 1500))

plt.rcParams["font.size"] = 7
fig = plt.figure(figsize=(183 / 25.4, 3), dpi=150, layout="constrained")
left, right = fig.add_subplot(1, 2, 1), fig.add_subplot(1, 2, 2, projection="polar")
cells = hs.hexbin(phi, psi, ax=left, wrap=((-180, 180), (-180, 180)))
fig.colorbar(cells, label="residues per hexagon")
ticks = range(-180, 181, 90)
left.set(xlabel="φ (°)", ylabel="ψ (°)", xticks=ticks, yticks=ticks)

right.set(theta_zero_location="N", theta_direction=-1, rlabel_position=115)
cells = hs.hexbin(direction, speed, ax=right)
fig.colorbar(cells, label="hours per hexagon")
right.set(xlabel="direction, and speed in m/s", yticks=[5, 10, 15])
right.grid(alpha=0.4)
plt.show()
