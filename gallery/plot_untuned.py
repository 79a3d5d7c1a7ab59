"""
One untuned call
================

``hs.hexbin`` chooses the blur, the view, the hexagons and the colours. Lone molecules
are dots, and a note counts those outside the view.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import hexsmooth as hs

molecules = pd.read_csv(Path(sys.argv[0]).with_name("molecules.csv"))

plt.figure(figsize=(5.2, 3.9))
plt.colorbar(hs.hexbin("logp", "mass", data=molecules))
plt.show()
