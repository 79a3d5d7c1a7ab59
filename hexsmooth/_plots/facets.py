"""Lay out a figure of panels, with outer labels only and one colorbar."""

import contextlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._axes.text import plain
from .._common import Pair, warn
from .colorbar import add_colorbar
from .fitting import fit_text

MOST_PANELS = 36  # that can be read in one figure
_WRAP = 4  # panels in a row, unless that is given
_PANEL = 2.8, 2.6  # inches, with its labels
_BESIDE = 1.2, 0.4  # inches for the colorbar and the outer labels


@dataclass(frozen=True)
class Arrangement:
    """xarray's keywords for the figure of some facets."""

    col_wrap: int | None
    figsize: Pair | None

    def __post_init__(self) -> None:
        wrap = self.col_wrap
        if not (wrap is None or (isinstance(wrap, int | np.integer) and wrap > 0)):
            raise ValueError(f"col_wrap must be a whole number from 1 up, not {wrap!r}")


def columns_for(count: int) -> int:
    """The number of panels in a row, so that the rows are about as long."""
    return math.ceil(count / math.ceil(count / _WRAP))


def stand_in_panel() -> Axes:
    """Axes of the size that a panel will have, for use before their number is known."""
    # Wider, since Axes that stand alone are expected to lose some width to a colorbar.
    return Figure(figsize=(2.95, 2.42)).add_axes((0, 0, 1, 1))


@contextlib.contextmanager
def new_panels(
    count: int, columns: int, label: str, figsize: Pair | None = None
) -> Iterator[list[Axes]]:
    """Give Axes to draw cells on, and then finish their figure, or else close it."""
    import matplotlib.pyplot as plt  # only for those who use it

    if count > MOST_PANELS:
        warn(
            f"col and row ask for {count:,} panels, and over {MOST_PANELS} are slow to "
            "draw and hard to read; select some layers with .sel, or reduce over a dim"
        )
    rows = math.ceil(count / columns)
    may_grow = figsize is None
    if figsize is None:
        figsize = _PANEL[0] * columns + _BESIDE[0], _PANEL[1] * rows + _BESIDE[1]
    figure = plt.figure(figsize=figsize, layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    panels = list(grid.flat[:count])
    try:
        yield panels
    except BaseException:
        plt.close(figure)
        raise
    for ax in grid.flat[count:]:
        ax.remove()
    for n, ax in enumerate(panels):
        is_lowest = n + columns >= count
        ax.xaxis.set_tick_params(labelbottom=is_lowest)
        ax.xaxis.label.set_visible(is_lowest)
        ax.xaxis.offsetText.set_visible(is_lowest)
        ax.yaxis.label.set_visible(n % columns == 0)
    cells = panels[0].collections[0]
    add_colorbar(cells, panels, label, aspect=20 * rows)
    fit_text(figure, panels, may_grow=may_grow)


def set_title(ax: Axes, labels: Mapping[object, str]) -> None:
    """Title a panel by its label in each dim, which may have no name."""
    lines = (f"{dim} = " * bool(dim) + label for dim, label in labels.items())
    ax.set_title(plain("\n".join(lines)), fontsize="medium")
