"""
A corner plot
=============

A simulated posterior, 89 mm wide in 7-point type. The lines enclose 68% and 95% of the
samples, and reach the hard edge where the scatter is 0.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hexsmooth as hs

a, b, c = np.random.default_rng(0).normal(size=(3, 30_000))
samples = pd.DataFrame({"slope": 2 + 0.3 * a, "offset": 0.3 * a**2 - a + 0.5 * b})
samples["scatter"] = np.abs(0.4 + 0.3 * b + 0.4 * c)

plt.rcParams.update({"font.size": 7, "figure.dpi": 200})
figure = plt.figure(figsize=(89 / 25.4, 89 / 25.4))
hs.pairplot(samples, truths=[2.1, -0.4, 0.5], show_titles=True, fig=figure)
plt.show()
