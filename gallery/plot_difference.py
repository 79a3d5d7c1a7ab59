"""
Where two groups really differ
==============================

Two panels, the places where they differ by more than chance, and a caption that the
cells write themselves.
"""

import textwrap

import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

molecules = hs.load_molecules().rename(columns={"logp": "log P", "mass": "mass (Da)"})
has_halogen = molecules["formula"].str.contains(r"(?:F|Cl|Br|I)(?![a-z])")
molecules["halogen"] = np.where(has_halogen, "yes", "no")

fig, axes = plt.subplots(
    1, 3, figsize=(10.5, 5), sharex=True, sharey=True, layout="constrained"
)
axes[0].set(xlim=(-5, 10), ylim=(0, 650))
without, halogenated = hs.hexbin(
    "log P",
    "mass (Da)",
    by="halogen",
    hue_order=["no", "yes"],
    data=molecules,
    ax=axes,
    density=True,
)
ratio = hs.log_ratio(halogenated.blurred, without.blurred, confidence=0.95)
differences = ratio.hex.plot(axes[2])
axes[2].set_title("differences beyond chance", fontsize="medium")

bottom = {"location": "bottom", "pad": 0.02}
fig.colorbar(without, ax=axes[:2], label="probability density", aspect=50, **bottom)
fig.colorbar(differences, ax=axes[2], label="log₂ (yes / no)", aspect=24, **bottom)
caption = (
    f"Middle: {halogenated.caption()} Right: the ratio of the two densities, white "
    "where it could be chance (95% confidence) and grey where there are too few points."
)
for ax in axes:
    ax.label_outer()
fig.supxlabel(textwrap.fill(caption, 165), x=0.01, ha="left", fontsize=8.5)
plt.show()
