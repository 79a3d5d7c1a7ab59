"""Calls that cover what commit 77c6ab3 added, and what they give.

`record.py` ran them on that commit. Add to them, but never edit one.
"""

import numpy as np
from auto_calls import of_untuned
from calls import KIND, X, Y
from matplotlib.figure import Figure
from view_calls import HUMP

import hexsmooth as hs

A, B = HUMP[:, :3000]
ARM = np.where(np.arange(3000) % 2, "treated", "control")
TRIAL = {"a": A + 0.8 * (ARM == "treated"), "b": B, "arm": ARM}


def of_comparison(result):
    """The p of a map may move by its Monte Carlo error, so these are clear cases."""
    difference = result.difference
    return {
        "p": result.p_value,
        "difference": difference.hex.at([-1, 0.5, 1.5], 0).values,
        "is beyond chance": result.p_values.hex.at([-1, 1.5], 0).values <= 0.05,
        "words": [difference.name, difference.long_name],
        "panels": {str(n): of_untuned(cells) for n, cells in enumerate(result.panels)},
    }


def compared_densities():
    options = {"order": ["treated", "control"], "sigma_x": 0.4, "sigma_y": 0.4}
    result = hs.compare("a", "b", by="arm", data=TRIAL, confidence=0.99, **options)
    return of_comparison(result)


def compared_means():
    C = np.sin(37.0 * np.arange(3000)) + 2 * (ARM == "treated")
    axes = Figure().subplots(1, 3)
    return of_comparison(hs.compare(A, B, C, by=ARM, ax=axes, sigma_x=0.5, sigma_y=0.5))


def compared_subjects():
    """So few that all their shuffles are taken."""
    options = {"by": "arm", "data": TRIAL, "sigma_x": 0.5, "sigma_y": 0.5}
    subjects = {"apart": np.arange(3000) % 10, "paired": np.arange(3000) // 2 % 7}
    return {
        name: of_comparison(hs.compare("a", "b", subjects=who, **options))
        for name, who in subjects.items()
    }


def named_ratio():
    a, b = hs.hexbin(X, Y, by=KIND, hue_order=["a", "b"], ax=Figure().subplots(1, 2))
    cells = hs.log_ratio(a.blurred, b.blurred).hex.plot(Figure().subplots())
    return {"title": cells.axes.get_title(), "view": cells.axes.axis()}


CALLS = {
    f.__name__: f
    for f in (compared_densities, compared_means, compared_subjects, named_ratio)
}
