"""Draw a comparison: the two groups as ``by`` does, and their difference."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes

from .._arrays.from_xarray import to_cells
from .._artists.blurred_collection import BlurredHexbin
from .._axes.sharing import share_view
from .._cells.collection import HexCells, Properties
from .._plots.colorbar import add_colorbar
from .._plots.plot import Look, plot_layer
from .difference import Difference
from .key import Key, PaleHalf, TestedCells

_FIGURE = 11, 3.3  # inches
_WIDE_BAR = 14  # its length over its width, which has two halves
_ON_THE_SCALE = 0.99  # of the cells, so that a few noisy ones do not pale the rest


def new_axes() -> list[Axes]:
    """Make a figure with three panels in a row."""
    import matplotlib.pyplot as plt  # only for those who use it

    figure = plt.figure(figsize=_FIGURE, layout="constrained")
    axes = list(figure.subplots(1, 3, sharex=True, sharey=True))
    axes[1].yaxis.label.set_visible(False)
    axes[2].tick_params(labelleft=True)  # or a colorbar's label would seem its own
    return axes


def add_difference(
    ax: Axes,
    panels: list[BlurredHexbin],
    found: Difference,
    properties: Properties,
    regular: bool,
) -> HexCells:
    """Draw the difference in the view of its panels, with its key and colorbar."""
    sizes = np.abs(found.estimate.values[np.isfinite(found.estimate.values)])
    limit = np.quantile(sizes, _ON_THE_SCALE) if sizes.any() else 1.0
    keywords = {**properties, "vmax": limit or sizes.max()}
    keywords.pop("clim", None)  # which is for the panels
    keywords.pop("transform", None)  # the points have been through it
    cells = cast(
        TestedCells,
        plot_layer(found.estimate, ax, Look(keywords, regular), TestedCells),
    )
    outline = cells.mark(to_cells(found.p_values)[0], found.confidence)
    ax.add_collection(outline, autolim=False)
    share_view([*(cast(Axes, panel.axes) for panel in panels), ax])
    cells.key = Key(ax, cells.get_cmap(), found)
    is_cut = (sizes > keywords["vmax"]).any()
    label = to_cells(found.estimate)[1].title
    extend = "both" if is_cut else "neither"
    PaleHalf(add_colorbar(cells, ax, label, extend=extend, aspect=_WIDE_BAR))
    return cells
