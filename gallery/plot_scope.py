"""
A figure like the paper's
=========================

The paper's tool, SCOPE, writes tables with the columns ``logP``, ``Mass``, ``Count``,
``TFIDF``, ``Names`` and ``Class``. Read one with ``pd.read_table``. Here the molecules
stand in for it, with random weights. Each ``Class`` is a list of ChEBI numbers that was
saved as text. In the explorers, ``labels=classes`` lists those of each hexagon.
"""

import ast

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

table = hs.load_molecules().rename(columns={"logp": "logP", "mass": "Mass"})
table["TFIDF"] = np.random.default_rng(0).integers(1, 100, len(table))
table["Class"] = np.where(table["formula"].str.contains("I"), "['37142']", "[]")

classes = table["Class"].map(ast.literal_eval)
in_class = table[["37142" in numbers for numbers in classes]]

fig, panels = plt.subplots(1, 2, figsize=(7, 3.5), sharey=True, layout="constrained")
options = {"data": table, "weights": "TFIDF", "extent": (-5, 10, 0, 700)}
style = {"orientation": "flat", "gridsize": 30, "regular": True, "saturation": 2.5}
for ax, sigmas in zip(panels, [(0, 0), (2, 1)], strict=True):
    hs.blurred_hexbin(
        ax, "logP", "Mass", *sigmas, sigma_units="sides", **options, **style
    )
    ax.set(xlim=(-5, 10), ylim=(0, 700))
    ax.label_outer()
panels[1].scatter("logP", "Mass", data=in_class, s=4, c="red", label="with iodine")
panels[1].legend(loc="lower right")
plt.show()
