"""Calls that cover what commit ae3ac0a added, and what they give.

`record.py` ran them on that commit. Add to them, but never edit one.
"""

import numpy as np
from calls import (
    KIND,
    TABLE,
    C,
    W,
    X,
    Y,
    binned,
    new_axes,
    of_array,
    of_cells,
    of_stored,
)

import hexsmooth as hs

HOURS = ((0, 4), None)
COUNTING = {
    "subcell": {"method": "subcell"},
    "tilted subcell": {"method": "subcell", "rho": 0.5, "weights": W},
    "subcell means": {"method": "subcell", "C": C},
    "wrap": {"wrap": HOURS},
    "wrap subcell": {"wrap": HOURS, "method": "subcell"},
    "wrap rules": {"wrap": HOURS, "sigma_x": "scott", "sigma_y": "cv"},
}
UNTUNED = {
    "hump": {},
    "fixed lattice": {"gridsize": (20, 12)},
    "errors": {"sigma_x": 0.5, "sigma_y": 20, "gridsize": (20, 12)},
    "log": {"x": 10**X, "xscale": "log", "gridsize": (20, 12)},
    "colour": {"color": "red", "gridsize": (20, 12)},
    "outlier": {"x": np.append(X[1:], 900), "gridsize": (20, 12)},
    "weights": {"weights": W, "gridsize": (20, 12)},
    "means": {"C": C, "gridsize": (20, 12)},
    "plain": {"auto": False, "gridsize": 7},
}
STORED = {
    "wrap": {"wrap": HOURS},
    "wrapped means": {"wrap": HOURS, "C": C},
    "bounded groups": {"by": KIND, "bounds": ((X.min(), None), None)},
    "subcell": {"method": "subcell"},
    "sharp means": {"C": C, "weights": W, "sigma_x": 0, "sigma_y": 0},
}


def of_untuned(cells):
    attrs = cells.blurred.attrs
    result = {name: attrs[name] for name in ("sigma_x", "sigma_y", "rho", "method")}
    result["view"] = cells.axes.axis()
    result["cells"] = of_cells(cells) | {"blurred": of_array(cells.blurred)}
    if cells.dots is not None:
        result["cells"]["dots"] = np.sort(cells.dots.get_xydata(), axis=0)
        result["note"] = cells.note.get_text()
    return result


def untuned(options):
    return of_untuned(hs.hexbin(**{"x": X, "y": Y} | options, ax=new_axes()))


def hues():
    options = {"hue_order": ["b", "a"], "palette": "Set1", "gridsize": (20, 12)}
    groups = hs.hexbin("a", "b", hue="kind", data=TABLE, ax=new_axes(), **options)
    return {cells.get_label(): of_untuned(cells) for cells in groups}


def chosen():
    attrs = hs.bin_points(X, Y, auto=True).attrs
    return {name: attrs[name] for name in ("sigma_x", "sigma_y", "rho", "extent")}


def wrapped_later():
    counts = hs.bin_points(X, Y, wrap=HOURS, gridsize=7)
    return of_array(counts.hex.blur(0.7, 40, wrap=HOURS))


def page():
    options = {"weights": W, "by": KIND, "labels": KIND, "highlight": X > 3}
    layout = hs.explore_bokeh(X, Y, 0.7, 40, auto=False, gridsize=7, **options)
    sliders = [layout.select_one({"name": f"sigma_{name}"}) for name in "xy"]
    return {"sigmas": [slider.value for slider in sliders]}


CALLS = {
    **{f"bin {k}": lambda v=v: of_array(binned(v)) for k, v in COUNTING.items()},
    **{f"untuned {k}": lambda v=v: untuned(v) for k, v in UNTUNED.items()},
    **{f"file {k}": lambda v=v: of_stored(binned(v)) for k, v in STORED.items()},
    **{f.__name__: f for f in (hues, chosen, wrapped_later, page)},
}
