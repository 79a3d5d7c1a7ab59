"""
Rows and columns for two factors
================================

Join the two factors into one label, and give ``by`` a grid of Axes in the same order.
One colorbar is then true for all the panels. That is not so with seaborn's
``FacetGrid``, which gives each panel its own colours. A pair that has no rows gets no
panel, so leave its Axes out of ``ax``.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

molecules = hs.load_molecules().rename(columns={"logp": "log P", "mass": "mass (Da)"})
nitrogen = molecules["formula"].str.contains(r"N(?![a-z])")
oxygen = molecules["formula"].str.extract(r"(O)(?![a-z])(\d*)")[1].replace("", "1")
rows, columns = (
    ["no nitrogen", "nitrogen"],
    ["0–1 oxygens", "2–3 oxygens", "more oxygens"],
)
molecules["row"] = np.take(rows, nitrogen.astype(int))
molecules["column"] = np.take(
    columns, np.digitize(oxygen.fillna("0").astype(int), [2, 4])
)

fig, axes = plt.subplots(
    2, 3, figsize=(9, 5.4), sharex=True, sharey=True, layout="constrained"
)
panels = hs.hexbin(
    "log P",
    "mass (Da)",
    by=molecules["row"] + ", " + molecules["column"],
    hue_order=[f"{row}, {column}" for row in rows for column in columns],
    data=molecules,
    extent=(-5, 10, 0, 700),
    ax=axes,
)
fig.colorbar(panels[0], ax=axes, label="molecules per hexagon", aspect=40)
for ax in axes.flat:
    ax.label_outer()
plt.show()
