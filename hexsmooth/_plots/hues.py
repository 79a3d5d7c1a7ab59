"""Draw groups over each other, as seaborn's grids ask with ``hue``."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd

from .._artists import colormaps
from .._artists.blurred_collection import BlurredHexbin
from .._artists.picture import Picture
from .._axes.reading import read
from .._axes.units import plain
from .._input.columns import is_lazy
from .._input.keywords import Arguments
from .._input.tables import look_up, name_of
from .._pipeline import run

_MOST = 20  # groups


def draw(given: Arguments, hue: Any, order: Any, palette: Any) -> list[BlurredHexbin]:
    """Draw each group with a blur of its own, on the lattice of all together."""
    column = look_up("hue", hue, given["data"])
    try:
        call = read({**given, "by": column})
    except (TypeError, ValueError) as error:
        if not str(error).startswith("by "):
            raise
        raise type(error)(f"hue{str(error)[2:]}") from None
    found = pd.Index(next(iter(call.labels.coords.values())).values).tolist()
    names = list(_usual_order(column, found) if order is None else order)
    if len(names) > _MOST:
        raise ValueError(
            f"hue has {len(names):,} labels, and over {_MOST} cannot be told apart; "
            "for a number, pass it as C"
        )
    points = replace(call.points.with_columns(by=None), layers=1)
    whole = run(replace(call, points=points))
    lattice = replace(whole.call.lattice, grid=whole.layout.grid)
    labels = replace(whole.call.labels, sizes={}, coords={})
    call = replace(call, lattice=lattice, labels=labels, unset=call.unset - {"extent"})
    pictures = []
    for name, color in zip(names, _colors(names, palette), strict=True):
        if name in found:
            members = points.where(call.points.columns["by"] == found.index(name))
            style = {
                "cmap": colormaps.fading(color),
                "kwargs": {**given["kwargs"], "label": plain(name)},
            }
            pictures.append(Picture({**given, **style}, replace(call, points=members)))
    drawn = list(map(BlurredHexbin, pictures))
    if drawn:
        given["ax"].legend(title=plain(name_of("hue", column, hue)) or None)
    return drawn


def _usual_order(column: Any, found: list[Any]) -> list[Any]:
    """As in seaborn: categories in order, numbers sorted, the rest as they come."""
    if isinstance(getattr(column, "dtype", None), pd.CategoricalDtype) and not is_lazy(
        column
    ):
        return list(column.dtype.categories)
    if is_lazy(column) or pd.api.types.is_numeric_dtype(pd.Index(found)):
        return found
    return [name for name in pd.Index(np.ravel(column)).unique() if name in found]


def _colors(names: list[Any], palette: Any) -> list[Any]:
    if isinstance(palette, Mapping):
        if missing := [name for name in names if name not in palette]:
            raise ValueError(f"palette has no colour for {missing[0]!r}; add one")
        return [palette[name] for name in names]
    if palette is None:
        palette = [f"C{n}" for n in range(len(names))]
    elif isinstance(palette, str) and (seaborn := sys.modules.get("seaborn")):
        palette = seaborn.color_palette(palette, len(names))
    elif isinstance(palette, str):
        cmap = mpl.colormaps.get_cmap(palette)
        palette = cmap(
            np.arange(len(names))
            if cmap.N <= _MOST
            else np.linspace(0, 1, len(names) + 2)[1:-1]
        )
    return [palette[n % len(palette)] for n in range(len(names))]
