"""Calls that cover every name and keyword of commit 2bdf31f, and what they give.

`record.py` ran them on that commit. Add to them, but never edit one.
"""

import re

import numpy as np
import pandas as pd
from matplotlib.backend_bases import MouseEvent
from matplotlib.colorizer import Colorizer
from matplotlib.colors import LogNorm, to_rgba
from matplotlib.figure import Figure

import hexsmooth as hs

# No random generator, whose stream numpy may change.
_U = (np.arange(1, 121)[:, None] * np.sqrt([2, 3, 5, 7]) % 1).T
_Z = np.log(_U / (1 - _U)) / 1.8
X, Y, C, W = 2 + _Z[0], 250 + 30 * _Z[0] + 40 * _Z[1], _Z[2] + _Z[0], 0.5 + _U[3]
KIND = np.where(_U[2] > 0.4, "a", "b")
DAYS = np.datetime64("2024-01-01") + (X * 864_000).astype("m8[s]")
TOKYO = pd.Series(DAYS).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
TABLE = {"a": X, "b": Y, "c": C, "w": W, "kind": KIND}
GRID = hs.HexGrid(0.5, 25, orientation="flat", origin=(1, 3))
BLUR = {"x": X, "y": Y, "sigma_x": 0.7, "sigma_y": 40, "gridsize": 7}

# Keywords that blurred_hexbin and bin_points share.
COUNTING = {
    "plain": {},
    "sharp": {"sigma_x": 0, "sigma_y": 0},
    "rules": {"sigma_x": "scott", "sigma_y": "cv", "gridsize": 12},
    "average": {"method": "average", "rho": 0.4},
    "exact": {"method": "exact", "C": C},
    "own": {"sigma_x": W / 2, "rho": W / 3},
    "sides": {"sigma_x": 1.5, "sigma_y": 1, "sigma_units": "sides"},
    "bounds": {"bounds": ((X.min(), None), (0, Y.max()))},
    "extent": {"extent": (0, 4, 150, 350), "gridsize": (5, 4)},
    "log": {"x": 10**X, "xscale": "log", "yscale": "log", "sigma_y": 0.1},
    "flat": {"orientation": "flat"},
    "grid": {"grid": GRID},
    "density": {"weights": W, "density": True},
    "mean": {"x": "a", "y": "b", "C": "c", "weights": "w", "data": TABLE},
    "sum": {"C": C, "reduce_C_function": np.sum},
    "max": {"C": C, "reduce_C_function": np.max},
    "median": {"C": C, "reduce_C_function": np.median},
    "std": {"C": C, "reduce_C_function": np.std},
    "sharp std": {"C": C, "reduce_C_function": np.std, "sigma_x": 0, "sigma_y": 0},
    "dates": {"x": TOKYO, "sigma_x": np.timedelta64(7, "D")},
}
DRAWING = {
    "regular": lambda: {"regular": True},
    "mincnt": lambda: {"mincnt": 1.5},
    "marginals": lambda: {"marginals": True},
    "log colours": lambda: {"bins": "log"},
    "steps": lambda: {"bins": 4},
    "saturation": lambda: {"saturation": 2, "cmap": "magma", "alpha": 0.5},
    "limits": lambda: {"vmin": 1, "vmax": 3, "edgecolors": "k", "linewidths": 2},
    "norm": lambda: {"norm": LogNorm(vmax=9)},
    "colorizer": lambda: {"colorizer": Colorizer("Reds")},
}
STORED = {
    "counts": {"sigma_x": 0, "sigma_y": 0},
    "means": {"C": C, "weights": W},
    "groups": {"by": KIND, "density": True},
    "dates": COUNTING["dates"],
    "log": COUNTING["log"],
    "bounds": COUNTING["bounds"],
}


def new_axes():
    return Figure().subplots()


def of_array(array):
    result = {"values": array.values, "q": array.q.values, "r": array.r.values}
    grid, attrs = array.hex.grid, array.attrs
    result["grid"] = [grid.size_x, grid.size_y, *grid.origin]
    words = [array.name, *array.dims, grid.orientation, grid.xscale, grid.yscale]
    words += [attrs.get(name) for name in ("statistic", "method", "long_name")]
    result["words"] = list(map(str, words))
    centres = [array[name].values[0] for name in "xy"]
    centres = [c.astype("M8[us]") if c.dtype.kind == "M" else c for c in centres]
    result["first centres"] = [c.astype(float) for c in centres]
    for name in ("sigma_x", "sigma_y", "rho", "effective_size"):
        if name in attrs:
            result[name] = attrs[name]
    if "weight" in array.coords:
        result["weight"] = array.weight.values
    return result


def of_cells(cells):
    ax, values = cells.axes, cells.get_array()
    return {
        "array": values,
        "offsets": cells.get_offsets(),
        "hexagon": cells.get_paths()[0].vertices,
        "limits": ax.axis(),
        "clim": cells.get_clim(),
        "colour": cells.to_rgba(values).sum(axis=0),
        "words": [ax.get_xlabel(), ax.get_ylabel(), ax.get_xscale(), ax.get_yscale()],
        "aspect": float(ax.get_aspect()) if ax.get_aspect() != "auto" else 0,
    }


def of_stored(array):
    """All that a file should still give."""
    layer = array.isel(group=1) if "group" in array.dims else array
    return {
        "array": of_array(array),
        "plot": of_cells(layer.hex.plot(new_axes())),
        "log": of_cells(layer.hex.plot(new_axes(), norm="log")),
        "blur": of_array(array.hex.blur(1, 1, sigma_units="sides")),
    }


def drawn(**options):
    cells = hs.blurred_hexbin(ax=new_axes(), **BLUR | options)
    result = of_cells(cells) | {"raw": of_array(cells.raw)}
    if options.get("marginals"):
        result["bars"] = np.append(cells.hbar.get_array(), cells.vbar.get_array())
    return result


def methods():
    cells = hs.blurred_hexbin(ax := new_axes(), X, Y)
    assert isinstance(cells, hs.BlurredHexbin)
    result = {"sigma": cells.get_sigma(), "limits": ax.axis(), "clim": cells.get_clim()}
    cells = hs.blurred_hexbin(ax := new_axes(), X, Y, 0.7, 40, gridsize=7)
    cells.set_sigma(sigma_x=1, sigma_y="scott")
    result |= {"again": of_cells(cells), "blurred": of_array(cells.blurred)}
    cells.remove()
    return result | {"left": len(ax.collections)}


def accessor():
    counts, means = (hs.bin_points(X, Y, C=c, gridsize=7) for c in (None, C))
    groups = hs.bin_points(X, Y, by=KIND, gridsize=7).hex.blur()
    options = {"method": "average", "sigma_units": "sides", "rho": 0.3}
    limits = {"vmin": -1, "vmax": 4, "cmap": "magma", "saturation": 2}
    blurred = counts.hex.blur(sigma_x=0.7, sigma_y=40)
    lines = blurred.hex.contour(ax=new_axes(), mass=[0.3, 0.8], colors="r")
    counts.hex.plot(ax := new_axes())
    labels = counts.hex.annotate(ax=ax, fmt="{:.0f}", fontsize=5)
    both = groups.expand_dims(n=[0]).hex.plot(col="group", row="n")
    tiles = blurred.hex.plot_bokeh(figure=None).renderers[0].data_source.data
    return {
        "blur": of_array(blurred),
        "groups": of_array(groups),
        "options": of_array(means.hex.blur(1, 2, extend=False, **options)),
        "bounds": of_array(counts.hex.blur(0.7, 40, bounds=(None, (Y.min(), None)))),
        "rings": of_array(counts.hex.blur_rings(weights=(9, 2), extend=False)),
        "at": groups.hex.at(x=X[:9], y=Y[:9]).values,
        "table": means.hex.to_dataframe().values,
        "plot": of_cells(blurred.hex.plot(ax=new_axes(), regular=True, **limits)),
        "log": of_cells(blurred.hex.plot(new_axes(), bins="log")),
        "means": of_cells(means.hex.blur(0.7, 40).hex.plot(new_axes())),
        "difference": of_cells((groups[0] - groups[1]).hex.plot(new_axes())),
        "facets": of_cells(both.axes[1].collections[0]),
        "contour": [path.get_extents().bounds for path in lines.get_paths()],
        "labels": [text.get_text() for text in labels],
        "label colours": [to_rgba(text.get_color()) for text in labels],
        "bokeh": [tiles[name] for name in ("x", "y", "value")],
    }


def ratios():
    result = {}
    for name, options in (("raw", {}), ("blurred", {"sigma_x": 0.7, "sigma_y": 40})):
        a, b = hs.bin_points(X, Y, by=KIND, gridsize=5, **options)
        ratio = hs.log_ratio(a=a, b=b)
        result[name] = of_array(ratio) | {"plot": of_cells(ratio.hex.plot(new_axes()))}
    cells = hs.from_cells(q=[0, 2, 1], r=[0, -1, 1], values=[5, 7, 2], grid=GRID)
    return result | {"from_cells": of_array(cells)}


def kernels():
    options = {"sigma_x": 1, "sigma_y": 0.8, "sigma_units": "sides", "rho": 0.2}
    check = hs.check_kernel(grid=GRID, **options)
    figure = hs.plot_kernel_check(result=check)
    return {
        "center": of_array(hs.gaussian_kernel(GRID, 0.5, 30)),
        "average": of_array(hs.gaussian_kernel(grid=GRID, method="average", **options)),
        "check": [check.center, check.average.round(9)],
        "errors": [check.peak_error, check.misplaced],
        "title": figure.get_suptitle(),
        "clim": figure.axes[2].collections[0].get_clim(),
    }


def lattice():
    grid = hs.HexGrid(size_x=0.5, size_y=0.1, xscale="linear", yscale="log")
    q, r = grid.cells(x=X[:9], y=Y[:9])
    column, row = grid.to_offset(q=q, r=r)
    return {
        "cells": [q, r, column, row, *grid.from_offset(column=column, row=row)],
        "centers": grid.centers(q=q, r=r),
        "corners": grid.corners(q=q, r=r),
        "cube": [*grid.to_cube(q=q, r=r), *grid.from_cube(q=q, r=r, s=-q - r)],
        "distance": grid.distance(q1=q, r1=r, q2=1, r2=2),
        "area": grid.cell_area,
    }


def explorer():
    options = {"weights": {"w": "w", "one": None}, "by": "kind", "labels": "kind"}
    options |= {"highlight": X > 3, "data": TABLE, "gridsize": 7}
    explorer = hs.explore(x="a", y="b", sigma_x=0.7, sigma_y=40, **options)
    assert isinstance(explorer, hs.Explorer)
    explorer.sliders["sigma_x"].set_val(0.9)
    canvas, cells = explorer.figure.canvas, explorer.collection
    place = cells.axes.transData.transform((2, 250))
    name = "button_press_event"
    canvas.callbacks.process(name, MouseEvent(name, canvas, *place, button=1))
    return of_cells(cells) | {
        "sliders": list(explorer.sliders),
        "ranges": [(s.valmin, s.val, s.valmax) for s in explorer.sliders.values()],
        "selection": explorer.selection,
        "code": re.findall(r"sigma_\w=[\d.]+", explorer.code()),
    }


def binned(options):
    return hs.bin_points(**BLUR | options)


CALLS = {
    **{f"draw {k}": lambda v=v: drawn(**v) for k, v in COUNTING.items()},
    **{f"draw {k}": lambda v=v: drawn(**v()) for k, v in DRAWING.items()},
    **{f"bin {k}": lambda v=v: of_array(binned(v)) for k, v in COUNTING.items()},
    **{f"file {k}": lambda v=v: of_stored(binned(v)) for k, v in STORED.items()},
    **{f.__name__: f for f in (methods, accessor, ratios, kernels, lattice, explorer)},
}


def flatten(result, prefix):
    """Give nested results as arrays under names such as 'draw plain/clim'."""
    if not isinstance(result, dict):
        return {prefix: np.asarray(result)}
    parts = (flatten(value, f"{prefix}/{key}") for key, value in result.items())
    return {name: array for part in parts for name, array in part.items()}
