"""Draw hex DataArrays: on one Axes, or as facets."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arrays.convert import Frame
from .._arrays.parse import read_frame, to_bins
from .._numerics.bins import Bins
from . import axes
from .cells import HexCells, read_properties
from .colors import Colors

_COLOR_KEYWORDS = ("cmap", "norm", "vmin", "vmax", "colorizer", "saturation", "bins")
_WRAP = 4  # facets in a row, when only col is given


def one_layer(array: xr.DataArray) -> tuple[Bins, Frame]:
    """Read an array that has no dim to choose from but q and r."""
    bins, frame = to_bins(array)
    if len(bins.values) != 1:
        dim = next(dim for dim, n in frame.sizes.items() if n != 1)
        raise ValueError(
            f"this DataArray has a further dim, {dim!r}; select one layer, reduce over "
            f"it, or draw facets with .hex.plot(col={dim!r})"
        )
    return bins, frame


def diverging_limit(bins: Bins, frame: Frame) -> float | None:
    """Half the range of a scale centred on 0, for ratios and for differences."""
    values = bins.levels[np.isfinite(bins.levels)]
    signed = bins.weight is None and values.min(initial=0) < 0 < values.max(initial=0)
    if signed or "center" in frame.attrs:
        return float(np.abs(values).max(initial=0)) or 1.0
    return None


def plot(
    array: xr.DataArray, ax: Axes | None, regular: bool, **kwargs: Any
) -> HexCells:
    """Draw one layer."""
    bins, frame = one_layer(array)
    colors, properties = _read_style(bins, frame, kwargs)
    return _draw([axes.axes_or_current(ax)], bins, frame, colors, properties, regular)[
        0
    ]


def facets(
    array: xr.DataArray, col: Hashable, row: Hashable, regular: bool, **kwargs: Any
) -> Figure:
    """Draw a panel for each layer, with one colorbar."""
    array, _, frame = read_frame(array)
    dims = [dim for dim in (row, col) if dim is not None]
    for name, dim in (("col", col), ("row", row)):
        if dim is not None and (not frame.sizes.get(dim) or col == row):
            raise ValueError(
                f"{name}={dim!r} is no further dim with layers to draw; there are "
                f"{frame.sizes}, and col and row each take their own"
            )
    one_layer(array.isel(dict.fromkeys(dims, 0)))
    bins, frame = to_bins(array.transpose(*dims, ...))
    colors, properties = _read_style(bins, frame, kwargs)
    count = len(bins.values)
    columns = 1 if col is None else frame.sizes[col]
    if row is None:
        columns = math.ceil(count / math.ceil(count / _WRAP))
    rows = math.ceil(count / columns)

    import matplotlib.pyplot as plt  # only for those who use it

    figure = plt.figure(
        figsize=(2.8 * columns + 1.2, 2.6 * rows + 0.4), layout="constrained"
    )
    panels = figure.subplots(
        rows, columns, sharex=True, sharey=True, squeeze=False
    ).ravel()
    try:
        drawn = _draw(list(panels[:count]), bins, frame, colors, properties, regular)
    except Exception:
        plt.close(figure)
        raise
    for n, index in enumerate(np.ndindex(*(frame.sizes[dim] for dim in dims))):
        ax = panels[n]
        titles = (
            f"{d} = {_text(array[d].values[i])}"
            for d, i in zip(dims, index, strict=True)
        )
        ax.set_title(axes.plain("\n".join(titles)), fontsize="medium")
        lowest = n + columns >= count
        ax.xaxis.set_tick_params(labelbottom=lowest)
        ax.xaxis.label.set_visible(lowest)
        ax.xaxis.offsetText.set_visible(lowest)
        ax.yaxis.label.set_visible(n % columns == 0)
    for ax in panels[count:]:
        ax.remove()
    figure.colorbar(
        drawn[0], ax=panels[:count], label=axes.plain(frame.label), aspect=20 * rows
    )
    return figure


def _text(label: Any) -> str:
    if isinstance(label, np.datetime64):
        return str(pd.Timestamp(label)).removesuffix(" 00:00:00")
    return f"{label:.6g}" if isinstance(label, float | np.floating) else str(label)


def _read_style(
    bins: Bins, frame: Frame, kwargs: dict[str, Any]
) -> tuple[Colors, dict[str, Any]]:
    given = {k: v for k in _COLOR_KEYWORDS if (v := kwargs.pop(k, None)) is not None}
    limit = diverging_limit(bins, frame)
    if limit and not given.keys() - {"cmap", "vmin", "vmax"}:
        limit = abs(given.get("vmax", given.get("vmin", limit)))
        given = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit} | given
    return Colors(**given), read_properties(kwargs)


def _draw(
    panels: list[Axes],
    bins: Bins,
    frame: Frame,
    colors: Colors,
    properties: dict[str, Any],
    regular: bool,
) -> list[HexCells]:
    values = colors.discretize(bins.shown())
    drawn = [
        HexCells(
            ax, axes.lattice_on(ax, bins.grid, frame.axes), colors.colorizer, properties
        )
        for ax in panels
    ]
    drawn[0]._check_alpha(values[0])
    colors.rescale(colors.colorizer.norm, values, bins.count)
    for n, (ax, cells) in enumerate(zip(panels, drawn, strict=True)):
        cells._show(replace(bins, count=bins.count[n : n + 1]), values[n])
        cells._add_to(ax, frame.axes, bins.window, regular)
    return drawn
