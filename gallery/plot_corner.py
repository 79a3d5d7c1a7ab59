"""
A corner plot
=============

Four properties of the NCI compounds, 89 mm wide in 7-point type. Two are whole numbers,
and all have outliers. Each panel finds its own blur, and its dots shrink with it.
"""

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns

import hexsmooth as hs

molecules = hs.load_molecules()
table = pd.DataFrame({"log P": molecules["logp"], "mass (Da)": molecules["mass"]})
for name, symbol in (("C atoms", "C"), ("H atoms", "H")):
    digits = molecules["formula"].str.extract(rf"{symbol}(?![a-z])(\d*)")[0]
    table[name] = digits.replace("", "1").fillna("0").astype(int)

plt.rcParams.update({"font.size": 7, "figure.dpi": 200})
grid = sns.PairGrid(table, corner=True, height=89 / 25.4 / 4)
grid.map_lower(hs.hexbin)
grid.map_diag(sns.histplot, element="step", linewidth=0.5)
plt.show()
