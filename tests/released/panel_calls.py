"""Calls that cover what commit 35a3ba0 added, and what they give.

`record.py` ran them on that commit. Add to them, but never edit one.
"""

import numpy as np
from auto_calls import of_untuned
from calls import KIND, TABLE, C, X, Y, binned, new_axes, of_array, of_cells
from matplotlib.figure import Figure
from view_calls import HUMP

import hexsmooth as hs

SKEWED = np.exp([HUMP[0, :4000], HUMP[0, :4000] + 0.3 * HUMP[1, :4000]])


def by_in_its_own_figure():
    panels = hs.hexbin("a", "b", by="kind", data=TABLE, density=True)
    result = {cells.axes.get_title(): of_untuned(cells) for cells in panels}
    return result | {"bar": panels[0].figure.axes[-1].get_ylabel()}


def by_on_given_axes():
    axes = Figure().subplots(1, 2)
    a, b = hs.hexbin(X, Y, C, by=KIND, hue_order=["b", "a"], ax=axes)
    a.set_sigma(0.8, 30)
    axes[0].set_xlim(1, 3)
    return {"a": of_untuned(a), "b": of_untuned(b)}


def facets():
    figure = binned({"by": KIND}).hex.plot(col="group", col_wrap=1, figsize=(4, 6))
    return {
        "size": figure.get_size_inches(),
        "titles": [ax.get_title() for ax in figure.axes],
    }


def captions():
    drawn = {
        "untuned": hs.hexbin("a", "b", data=TABLE, ax=new_axes()),
        "means": hs.hexbin("a", "b", "c", data=TABLE, ax=new_axes()),
        "log colours": hs.blurred_hexbin(new_axes(), X, Y, 0.5, 20, bins="log"),
        "cropped": hs.hexbin(*SKEWED, ax=new_axes(), bounds=None),
    }
    return {name: cells.caption() for name, cells in drawn.items()}


def growing():
    cells, result = hs.hexbin(*SKEWED, ax=(ax := new_axes())), {}
    home = np.array(ax.axis())
    for name, limits in {
        "wider": 1.2 * home,
        "far": (0, 40, 0, 40),
        "home": home,
    }.items():
        ax.axis(limits)
        result[name] = of_untuned(cells)
    return result


def beyond_chance():
    x, y = HUMP[:, :6000]
    in_first = np.arange(6000) % 2
    both = hs.bin_points(x + 0.5 * in_first, y, by=in_first, auto=True)
    tested = hs.log_ratio(both[1], both[0], confidence=0.95)
    return {
        "plain": hs.log_ratio(both[1], both[0]).values,
        "tested": tested.hex.at([-1, 0.25, 1.5], 0).values,
    }


def colours_set_later():
    cells = hs.hexbin(X, Y, ax=new_axes())
    cells.set_cmap(cmap="magma")
    cells.autoscale()
    cells.set_sigma(0.8, 30)
    return of_cells(cells) | {"blurred": of_array(cells.blurred)}


_PANELS = by_in_its_own_figure, by_on_given_axes, facets
CALLS = {
    f.__name__: f
    for f in (*_PANELS, captions, growing, beyond_chance, colours_set_later)
}
