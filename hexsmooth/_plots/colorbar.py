"""The colorbars that we make, whose small numbers share a power of ten."""

import re
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.colorizer import ColorizingArtist
from matplotlib.ticker import ScalarFormatter

from .._axes.text import plain
from .._colors.saturation import ShortFormatter

_SMALL = -3  # the power of ten from which down the ticks have a common factor
_FACTOR = re.compile(r"^1e(\N{MINUS SIGN}|-)?(\d+)$")


class _WithFactor(ShortFormatter):
    """Writes a common factor as a power of ten, where matplotlib has "1e-4"."""

    def get_offset(self) -> str:
        factor = super().get_offset()
        if match := _FACTOR.match(factor):
            sign = "-" if match[1] else ""
            return rf"$\times\mathdefault{{10^{{{sign}{match[2]}}}}}$"
        return factor


def add_colorbar(
    cells: ColorizingArtist,
    ax: Axes | list[Axes],
    label: str,
    **options: Any,
) -> Colorbar:
    """Add a colorbar beside one panel or several; ``options`` are matplotlib's."""
    figure = (ax[0] if isinstance(ax, list) else ax).figure
    bar = figure.colorbar(cells, ax=ax, label=plain(label), **options)
    bar.ax.yaxis.label.set_wrap(True)  # rather than run off a low figure
    if isinstance(bar.formatter, ScalarFormatter):
        bar.formatter = formatter = _WithFactor(cells.norm)
        small, large = mpl.rcParams["axes.formatter.limits"]
        formatter.set_powerlimits((max(small, _SMALL), large))
        bar.ax.yaxis.offsetText.set_parse_math(True)
        bar.ax.yaxis.set_offset_position("left")  # so that it runs over the ticks
    return bar
