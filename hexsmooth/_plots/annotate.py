"""``.hex.annotate``: print each cell's value on it."""

from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from .._axes.current import axes_or_current
from .._axes.projection import cell_transform
from .._axes.text import plain
from .._axes.units import lattice_on, prepare
from .._cells.collection import color_beneath
from .._common import Array
from .._lattice.grid import steps, to_data
from .plot import one_layer

MAX_LABELS = 5_000


class _CellLabel(Text):
    """Text that shrinks to fit its cell, at whatever size the axes end up."""

    span: Array  # two opposite corners of the room there is, in data coordinates
    longest: int
    largest: float

    def draw(self, renderer: RendererBase) -> None:
        corners = self.get_transform().transform(self.span)
        width, height = np.abs(corners[1] - corners[0]) / renderer.points_to_pixels(1)
        size = max(min(self.largest, width / (0.66 * self.longest), height), 1)
        if size != self.get_fontsize():
            self.set_fontsize(size)
        super().draw(renderer)


def annotate(
    array: xr.DataArray,
    ax: Axes | None,
    fmt: str | Callable[[float], str],
    **kwargs: Any,
) -> list[Text]:
    """Add the labels, in black or white to suit what is painted beneath."""
    cells, labels = one_layer(array)
    i, j = np.nonzero(np.isfinite(cells.values[0]))
    if len(i) > MAX_LABELS:
        raise ValueError(
            f"there are {len(i):,} cells, and over {MAX_LABELS:,} labels cannot be "
            "read; select some with .where, or use a smaller gridsize"
        )
    words = [_write(fmt, value) for value in cells.values[0, i, j].tolist()]
    longest = max(map(len, words), default=1)
    if mpl.rcParams["text.usetex"]:  # which parse_math does not switch off
        words = list(map(plain, words))
    ax = axes_or_current(ax)
    lattice = lattice_on(ax, cells.grid, labels.axes)
    u, v = i + cells.window.u0, j + cells.window.v0
    x, y = to_data(lattice, u, v)
    half = np.array([0.8, 0.4]) * (lattice.size_x, lattice.size_y) / steps(lattice)
    spans = np.transpose(
        [to_data(lattice, u + s * half[0], v + s * half[1]) for s in (-1, 1)], (2, 0, 1)
    )
    style: dict[str, Any] = {
        "horizontalalignment": "center",
        "verticalalignment": "center_baseline",
    }
    style |= {"clip_on": True, "parse_math": False, "in_layout": False}
    transform = cell_transform(ax, None, labels.axes, projected_here=False)
    style |= {"transform": transform}
    style |= mpl.cbook.normalize_kwargs(kwargs, Text)
    texts = []
    beneath = color_beneath(ax, transform.transform(np.column_stack([x, y])))
    kind = Text if "fontsize" in style else _CellLabel
    for n, dark in enumerate(_is_dark(beneath)):
        settings: dict[str, Any] = {"color": "white" if dark else "black"} | style
        label = kind(x[n], y[n], words[n], **settings)
        if isinstance(label, _CellLabel):
            label.span, label.longest = spans[n], max(longest, 1)
            label.largest = float(label.get_fontsize())
        texts.append(label)
    prepare(ax, labels.axes)
    for label in texts:
        ax.add_artist(label)
    return texts


def _write(fmt: str | Callable[[float], str], value: float) -> str:
    try:
        if callable(fmt):
            return str(fmt(value))
        return fmt.format(value) if "{" in fmt else fmt % value
    except (TypeError, ValueError, KeyError, IndexError) as error:
        raise ValueError(
            f"fmt={fmt!r} cannot write {value!r}; give a format such as '{{:.1f}}'"
        ) from error


def _is_dark(rgb: Array) -> Array:
    """Whether white has more contrast than black, by WCAG's measure."""
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return np.asarray((linear @ [0.2126, 0.7152, 0.0722] + 0.05) ** 2 < 1.05 * 0.05)
