"""
Panels in one call
==================

With ``by``, each group gets a panel. They all share their view, hexagons, blur and
colours, so one colorbar is true for all of them. The figure is 183 mm wide, in 7-point
type, and the list of panels writes its caption.
"""

import matplotlib.pyplot as plt
import pandas as pd

import hexsmooth as hs

molecules = hs.load_molecules().rename(columns={"logp": "log P", "mass": "mass (Da)"})
oxygens = molecules["formula"].str.extract(r"(O)(?![a-z])(\d*)")[1].replace("", "1")
molecules["oxygens"] = pd.cut(
    pd.to_numeric(oxygens).fillna(0),
    [-1, 0, 1, 2, 3, 4, 99],
    labels=["0", "1", "2", "3", "4", "5 or more"],
)

plt.rcParams["font.size"] = 7
options = {"sharex": True, "sharey": True, "dpi": 150, "layout": "constrained"}
fig, axes = plt.subplots(2, 3, figsize=(183 / 25.4, 4.2), **options)
panels = hs.hexbin("log P", "mass (Da)", by="oxygens", data=molecules, ax=axes)
fig.colorbar(panels[0], ax=axes, label="molecules per hexagon", aspect=40, pad=0.02)
print(panels.caption())
plt.show()
