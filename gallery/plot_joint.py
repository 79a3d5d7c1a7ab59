"""
A joint plot
============

With ``hue``, each group gets a colour that fades out, a blur of its own, and a density
in each margin.
"""

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

molecules = hs.load_molecules().rename(columns={"logp": "log P", "mass": "mass (Da)"})
heavy = molecules["formula"].str.contains(r"(?:Br|I)(?![a-z])")
molecules["bromine or iodine"] = np.where(heavy, "with", "without")

hs.jointplot("log P", "mass (Da)", hue="bromine or iodine", data=molecules)
plt.show()
