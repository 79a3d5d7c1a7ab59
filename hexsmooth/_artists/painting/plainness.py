"""Say whether a collection has only properties that our own painting honours."""

import functools
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import PolyCollection

# Honoured, or without effect on cells that have no outline, or checked by the artist.
_KNOWN = """
aa alpha animated antialiased antialiaseds array capstyle clim clip_box clip_on
clip_path cmap color dashes ec edgecolor edgecolors facecolor facecolors fc figure gid
hatch_linewidth hatchcolor in_layout joinstyle label linestyle linestyles linewidth
linewidths ls lw mouseover norm offset_transform offsets paths picker pickradius
rasterized sizes transOffset transform verts verts_and_codes visible zorder
"""
_SETTERS = {f"set_{name}" for name in _KNOWN.split()}


def is_plain(cells: PolyCollection) -> bool:
    """Any other property, also one that matplotlib adds later, must be as new."""
    edges = np.asarray(cells.get_edgecolor(), float).reshape(-1, 4)
    width = np.max(cells.get_linewidth(), initial=0)
    # An outline in a cell's own colour is there to close seams, unless it is widened.
    for_seams = has_own_edges(cells) and width <= mpl.rcParams["patch.linewidth"]
    if edges[:, 3].any() and width and not for_seams:
        return False
    if (
        len(set(np.ravel(cells.get_antialiased()))) > 1
        or cells.get_path_effects()
        or cells.get_sketch_params()
    ):
        return False
    for setter in dir(PolyCollection):
        if setter.startswith("set_") and setter not in _SETTERS:
            getter = getattr(PolyCollection, f"g{setter[1:]}", None)
            if getter is None or repr(getter(cells)) != _as_new(getter):
                return False
    return True


@functools.cache
def _as_new(getter: Callable[[PolyCollection], object]) -> str:
    return repr(getter(PolyCollection([])))


def has_own_edges(cells: PolyCollection) -> bool:
    """Say whether each cell's edge has the colour of its face, and no dashes."""
    styles: Any = cells.get_linestyle()
    solid = all(style[1] is None for style in styles)
    return solid and np.array_equal(cells.get_edgecolor(), cells.get_facecolor())
