"""
Which class is where?
=====================

A simulated map of 40,000 blood cells, as UMAP would draw it. Each hexagon has the
colour of its commonest class, and is paler where the classes mix.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

# Each class lies along an arc, which is given by its start, its bend and its end.
arcs = {
    "stem cells": [(-1, 0), (0, 0.5), (0.5, 1.5)],
    "erythroblasts": [(-1.5, -0.7), (-3, -4), (-7, -3.5)],
    "monocytes": [(1, 2), (2, 5.5), (-2, 6.5)],
    "dendritic cells": [(2.2, 3.5), (4, 4), (5, 6)],
    "B cells": [(-7, 2), (-6, 5), (-5, 3)],
    "CD4 T cells": [(2, -5), (3, -3), (4.5, -4)],
    "CD8 T cells": [(5.3, -4.2), (7.5, -4), (7, -1.5)],
    "NK cells": [(7, -0.6), (7, 1), (8.5, 1.5)],
}
rng = np.random.default_rng(0)
kind = rng.choice(list(arcs), 40_000)
start, bend, end = np.moveaxis([arcs[name] for name in kind], 0, -1)
t = rng.random(len(kind))
x, y = rng.normal((1 - t) ** 2 * start + 2 * t * (1 - t) * bend + t**2 * end, 0.45)

fig, ax = plt.subplots(figsize=(6.4, 4), layout="constrained")
hs.hexbin(x, y, hue=kind, multiple="majority")
ax.set(xlabel="UMAP 1", ylabel="UMAP 2")
plt.show()
