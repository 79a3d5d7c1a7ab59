"""Calls that cover what commit fc29b62 added, and what they give.

`record.py` ran them on that commit. Add to them, but never edit one.
"""

import numpy as np
from auto_calls import of_untuned
from calls import KIND, C, X, Y, binned, new_axes, of_cells
from matplotlib.figure import Figure

import hexsmooth as hs


def commonest_class():
    classes = hs.hexbin(X, Y, hue=KIND, multiple="majority", ax=new_axes())
    return {str(n): of_untuned(cells) for n, cells in enumerate(classes)}


def regions():
    counts = binned({})
    filled = counts.hex.contour(new_axes(), mass=[0.5, 0.9], fill=True)
    return {
        "region": counts.hex.region(mass=0.6).values,
        "boxes": [path.get_extents().bounds for path in filled.get_paths()],
    }


def without_dots():
    cells = hs.hexbin(np.append(X[1:], 900), Y, ax=new_axes(), showfliers=False)
    return of_cells(cells) | {"marks": len(cells.axes.lines) + len(cells.axes.texts)}


def drawn_again():
    arrays = {
        "counts": hs.hexbin(X, Y, ax=new_axes()).blurred,
        "means": hs.hexbin(X, Y, C, ax=new_axes()).blurred,
    }
    return {k: of_cells(a.hex.plot(new_axes(), auto=True)) for k, a in arrays.items()}


def wrapped_facets():
    groups = hs.bin_points(X, Y, by=np.arange(120) % 3, gridsize=7)
    figure = groups.hex.plot(col="group", col_wrap=2, figsize=(6, 5))
    shape = figure.axes[0].get_subplotspec().get_geometry()[:2]
    return {"shape": shape, "size": figure.get_size_inches()}


def caption_of_panels():
    panels = hs.hexbin(X, Y, by=KIND, ax=Figure().subplots(1, 2))
    return {"words": [panels.caption()]}


def exact_comparison():
    options = {"sigma_x": 0.7, "sigma_y": 40, "n_resamples": 99}
    result = hs.compare(X, Y, by=X > 2, **options)
    assert result.caption().startswith("Comparison of")
    return {"p": result.p_value, "panels": len(result.axes)}


_ARRAYS = regions, drawn_again, wrapped_facets
_PICTURES = commonest_class, without_dots, caption_of_panels, exact_comparison
CALLS = {f.__name__: f for f in (*_ARRAYS, *_PICTURES)}
