"""Choose the lattice and the window of cells, as ``Axes.hexbin`` does."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._blur.kernel import KERNEL_RADIUS
from .._common import Array, CannotBin, pair
from .._counting.summary import Summary
from .._counting.survey import Survey
from .._input.arguments import GridSize
from .._input.columns import Measures, period_ends, with_periods
from .._lattice import doubled
from .._lattice.boxes import padded
from .._lattice.grid import HexGrid, steps
from .._lattice.periods import periods_of
from .._lattice.window import Window
from .._plan import Layout


@dataclass(frozen=True)
class LatticeSpec:
    """What a layout is made from."""

    gridsize: GridSize
    extent: Array | None  # [[xmin, ymin], [xmax, ymax]], scaled; None holds all points
    orientation: str
    grid: HexGrid | None = None
    aspect: float | None = None  # height / width of the axes, for regular hexagons


def choose_layout(lattice: LatticeSpec, survey: Survey, sigma: Array) -> Layout:
    """Lay cells over the extent, or else over all the points and room for a blur."""
    layout = place(lattice, survey.points.axes, survey.summary, sigma)
    if lattice.extent is None:
        occupied = survey.occupied(layout.grid) or layout.core
        layout = replace(layout, core=layout.core.union(occupied))
    layout.core.check_size(
        "use a smaller gridsize or fewer groups, check the units of grid, or leave "
        "outliers out with extent",
        survey.points.layers,
    )
    return layout


def place(asked: LatticeSpec, axes: Measures, summary: Summary, sigma: Array) -> Layout:
    """Choose the lattice. With an extent, the summary and the sigmas play no part."""
    shown = box = summary.box if asked.extent is None else asked.extent
    wraps = np.array([bool(axis.period) for axis in axes])
    if grid := asked.grid:
        if not np.isfinite(box).all():
            window, across = Window(-1, 1, -1, 1), np.ones(2)
        else:
            window = Window.covering(grid, *box)
            across = np.rint((box[1] - box[0]) / steps(grid) / 2).clip(1)
        window = periods_of(grid, period_ends(axes)).window(window)
        return Layout(grid, window, pair(map(int, across)), asked.extent)
    if asked.extent is None:
        box, view = _frame(with_periods(box, axes), sigma * ~wraps)
        shown = box = with_periods(box, axes)
    else:
        view = box[1] - box[0]
    counts = _counts(asked, view / (box[1] - box[0]))
    # The cells cover a whole period, also where an extent shows only a part.
    box = with_periods(box, axes)
    more = np.where(wraps, (box[1] - box[0]) / (shown[1] - shown[0]), 1)
    counts = pair(max(round(n), 1) for n in more * counts)
    window = Window(0, 2 * counts[0] - int(wraps[0]), 0, 2 * counts[1] - int(wraps[1]))
    window.check_size(f"use less than gridsize={asked.gridsize}")
    ulp = np.spacing(np.abs(box).max(axis=0))
    least = 16 * ulp * counts  # floats must tell the cells apart
    if asked.extent is not None and (box[1] - box[0] < least).any():
        raise CannotBin(
            f"extent={tuple(box.T.ravel().tolist())} is too narrow for floats to "
            "tell its cells apart; subtract an offset from the data"
        )
    low, high = _widen(box, least)
    # Padding keeps the outermost points off the upright edges of the cells.
    along = int(asked.orientation == "flat")
    pad = max(1e-9 * (high - low)[along], 4 * ulp[along]) * (not wraps[along])
    low[along] -= pad
    high[along] += pad
    sizes = pair((high - low) / counts / 2 / doubled.STEPS[asked.orientation])
    scales = pair(axis.scale for axis in axes)
    grid = HexGrid(*sizes, asked.orientation, pair(low), *scales)
    return Layout(grid, window, asked.gridsize, asked.extent)


def _counts(asked: LatticeSpec, zoom: Array) -> tuple[int, int]:
    """Count hexagons along x and y; ``zoom`` is the view over the box."""
    if isinstance(asked.gridsize, tuple):
        return asked.gridsize
    pointy = asked.orientation == "pointy"
    other = asked.gridsize / math.sqrt(3)
    if asked.aspect:
        shape = asked.aspect * zoom[0] / zoom[1]
        other = round(other * (shape if pointy else 1 / shape))
    counts = asked.gridsize, max(int(other), 1)
    return counts if pointy else (counts[1], counts[0])


def _frame(box: Array, sigma: Array) -> tuple[Array, Array]:
    """Give the range of the points some width, and say how wide the view will be."""
    if not np.isfinite(box).all():
        box = np.array([[0.0, 0.0], [1.0, 1.0]])
    with np.errstate(over="ignore"):
        view = box[1] - box[0] + 2 * KERNEL_RADIUS * sigma
    if not (view < 1e300).all():
        raise CannotBin(
            f"x and y range from {box[0].tolist()} to {box[1].tolist()} with sigmas "
            f"{sigma.tolist()}, which overflows; leave outliers out with extent"
        )
    box = _widen(box, 2 * KERNEL_RADIUS * sigma)
    # A single value gets matplotlib's ±10%.
    size = np.abs(box).max(axis=0)
    single = box[1] - box[0] <= np.maximum(1e-15 * size, 1e-290)
    box = _widen(box, single * np.where(size > 1e-280, 0.2 * size, 0.2))
    return box, np.maximum(view, box[1] - box[0])


def _widen(box: Array, span: Array) -> Array:
    missing = np.maximum(span - (box[1] - box[0]), 0)
    return padded(box, missing / 2)
