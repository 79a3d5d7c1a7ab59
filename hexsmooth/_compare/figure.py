"""Draw a comparison: the two groups as ``by`` does, and their difference."""

from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from .._arrays.from_xarray import to_cells
from .._artists.blurred_collection import BlurredHexbin
from .._artists.collection import HexCells
from .._artists.style import Properties
from .._axes.sharing import share_view
from .._common import Array
from .._lattice import doubled
from .._lattice.cells import Cells
from .._lattice.grid import to_data
from .._plots.colorbar import add_colorbar
from .._plots.plot import Look, plot_layer
from .design import is_beyond_chance
from .difference import Difference

_FIGURE = 11, 3.3  # inches
PANEL = 2.6, 2.8  # likewise, about as for ``by``
_STRENGTH = 0.4  # that a colour keeps where it could be chance
_ON_THE_SCALE = 0.99  # of the cells, so that a few noisy ones do not pale the rest
_OUTLINE = 0.7  # points


class _TestedCells(HexCells):
    """Hexagons that are paler where they could be chance."""

    is_marked = np.zeros(0, bool)

    def update_scalarmappable(self) -> None:
        super().update_scalarmappable()
        faces = np.asarray(self.get_facecolor())
        if len(faces) == len(self.is_marked):
            faces[~self.is_marked, :3] = _paler(faces[~self.is_marked, :3])

    def mark(self, p_values: Cells, confidence: float) -> LineCollection:
        """Keep the colours that are beyond chance, and give the outline round them."""
        mesh, is_beyond = self._mesh, is_beyond_chance(p_values.values[0], confidence)

        def is_marked(places: Array) -> Array:
            return p_values.window.read(is_beyond, *mesh.periods.fold(*places.T), False)

        self.is_marked = is_marked(np.column_stack([mesh.u, mesh.v]))
        index, window = mesh.unrolled()
        centres = np.argwhere(index >= 0) + window.ends[:, 0]
        centres, sides = centres[is_marked(centres)], []
        corners = doubled.CORNERS[mesh.lattice.orientation]
        for n, step in enumerate(doubled.neighbours(mesh.lattice.orientation)):
            side = corners[[n, (n + 1) % 6]]
            sides.append(centres[~is_marked(centres + step), None] + side)
        ends = np.concatenate(sides)
        if mesh.limits is not None:
            ends = ends.clip(*mesh.limits)
        lines: Any = np.stack(to_data(mesh.lattice, ends[..., 0], ends[..., 1]), -1)
        return LineCollection(
            lines,
            colors="black",
            linewidths=_OUTLINE,
            capstyle="round",
            transform=self.get_transform(),
            zorder=self.get_zorder(),
        )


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
        _TestedCells,
        plot_layer(found.estimate, ax, Look(keywords, regular), _TestedCells),
    )
    outline = cells.mark(to_cells(found.p_values)[0], found.confidence)
    ax.add_collection(outline, autolim=False)
    share_view([*(cast(Axes, panel.axes) for panel in panels), ax])
    _add_key(ax, cells, found)
    is_cut = (sizes > keywords["vmax"]).any()
    label = to_cells(found.estimate)[1].title
    add_colorbar(cells, ax, label, extend="both" if is_cut else "neither")
    return cells


def _paler(colors: Array) -> Array:
    return np.asarray(1 - _STRENGTH * (1 - colors))


def _add_key(ax: Axes, cells: HexCells, found: Difference) -> None:
    color = np.array(cells.get_cmap()(0.8)[:3])
    hexagon: Any = {"marker": "h", "markersize": 9, "ls": "", "mew": _OUTLINE}
    ax.legend(
        [
            Line2D([], [], mfc=tuple(color), mec="black", **hexagon),
            Line2D([], [], mfc=tuple(_paler(color)), mec="none", **hexagon),
        ],
        [f"p ≤ {1 - found.confidence:.3g}", "could be chance"],
        loc="lower center",
        bbox_to_anchor=(0.5, 1.1 if ax.name == "polar" else 1),  # over the angles
        ncols=2,
        fontsize="small",
        frameon=False,
        borderaxespad=0,
        handletextpad=0,
        columnspacing=0.8,
    )
