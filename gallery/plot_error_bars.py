"""
An error bar for each point
===========================

Simulated stars, of which the faint ones are measured worst. Each is spread by its own
errors, so that precise stars stay sharp and doubtful ones fade.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

rng = np.random.default_rng(1)
magnitude = rng.uniform(14, 21, 250)
error = 0.03 * 10 ** (0.14 * (magnitude - 14)) * rng.uniform(0.6, 1.4, 250)
color = 0.4 + 0.022 * (magnitude - 14) ** 2 + rng.normal(0, error)
magnitude += rng.normal(0, 3 * error)

fig, (left, right) = plt.subplots(
    1, 2, figsize=(8.5, 4), sharex=True, sharey=True, layout="constrained"
)
left.errorbar(
    color, magnitude, 3 * error, error, "k.", ecolor="0.6", markersize=3, linewidth=0.6
)
cells = hs.blurred_hexbin(
    right,
    color,
    magnitude,
    error,
    3 * error,
    gridsize=60,
    extent=(0, 2.4, 13, 23),
    cmap="Blues",
    saturation=1.5,
)
fig.colorbar(cells, label="stars per hexagon")
left.set(title="Error bars", xlabel="colour B − V (mag)", ylabel="brightness V (mag)")
right.set(
    title="Each star's own Gaussian",
    xlabel="colour B − V (mag)",
    xlim=(0, 2.4),
    ylim=(23, 13),
)
plt.show()
