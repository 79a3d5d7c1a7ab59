"""
Where two groups really differ
==============================

One call gives two panels, the places where they differ by more than chance, and a
caption.
"""

import textwrap

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

molecules = hs.load_molecules().rename(columns={"logp": "log P", "mass": "mass (Da)"})
has_halogen = molecules["formula"].str.contains(r"(?:F|Cl|Br|I)(?![a-z])")
molecules["halogen"] = np.where(has_halogen, "yes", "no")

options = {"data": molecules, "extent": (-5, 10, 0, 650)}
result = hs.compare("log P", "mass (Da)", by="halogen", order=["yes", "no"], **options)

fig = plt.gcf()
fig.set_figheight(4.3)  # which makes room for the caption
fig.supxlabel(textwrap.fill(result.caption(), 175), x=0.01, ha="left", fontsize=8.5)
plt.show()
