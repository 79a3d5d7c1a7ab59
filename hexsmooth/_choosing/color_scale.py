"""``auto=True``: how far to deepen faint colours, and where to end their scale."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._blur.kernel import KERNEL_RADIUS
from .._common import Array
from .._lattice.cells import Cells
from .._lattice.grid import steps
from .cells_to_show import painted

_THINNEST = 0.1  # of the points, which are still to be seen
_PALE = 0.25, 0.18  # where those, and the faintest painted cell, lie on the colour map
_MOST_SATURATION = 3  # beyond it, the peak's colours run together
_BODY = 0.75, 0.5  # beside a pile, this share of the cells spans this part of the map
_PILE = 0.2  # of the map and of the peak, below which a pile leaves all the rest


@dataclass(frozen=True)
class ColorScale:
    """Colours follow ``value ** (1 / saturation)``, perhaps not up to the peak."""

    saturation: float = 1.0
    below_a_pile: bool = False


def choose_color_scale(
    panels: Sequence[Cells],
    sigma: Array,
    *,
    may_end_early: bool,
    is_a_pile: Callable[[], bool],
) -> ColorScale:
    """Deepen the colours so that the thinnest tenth of the points can still be seen.

    Where a pile would still take all the colours, end the scale below it, or else
    deepen them further. Among large hexagons any peak is narrow, so ``is_a_pile``
    is asked for a verdict that does not depend on the size of the panels.
    """
    if (levels := _read_levels(panels)) is None:
        return ColorScale()
    may_be_a_pile = levels.is_washed_out or levels.has_narrow_peak
    if not (may_be_a_pile and is_a_pile()):
        return ColorScale(levels.saturation)
    if may_end_early and top_below_a_pile(panels, levels.shown, sigma) < levels.peak:
        return ColorScale(_MOST_SATURATION, below_a_pile=True)
    if may_end_early or not levels.is_washed_out:
        return ColorScale(levels.saturation)
    return ColorScale(round(float(np.log(levels.body) / np.log(_PALE[0])), 1))


def has_a_pile(panels: Sequence[Cells]) -> bool:
    """Say whether a peak of a few hexagons leaves nearly all the others pale."""
    levels = _read_levels(panels)
    return bool(levels and levels.is_washed_out and levels.has_narrow_peak)


@dataclass(frozen=True)
class _Levels:
    """How the totals of some panels are spread."""

    shown: Array  # the sizes of the painted ones
    peak: float
    body: float  # the share of the peak that most painted cells stay under
    saturation: float  # under which the thinnest points can be seen
    has_narrow_peak: bool

    @property
    def is_washed_out(self) -> bool:
        return bool(self.body ** (1 / self.saturation) < _PILE)


def _read_levels(panels: Sequence[Cells]) -> _Levels | None:
    """Describe the totals; None for means, or if all are 0."""
    levels = np.abs(np.nan_to_num(_joined(cells.levels[0] for cells in panels)))
    nearby = _joined(cells.nearby[0] for cells in panels)
    if panels[0].weight is not None or not levels.any():
        return None
    peak, held = float(levels.max()), nearby > 0
    thin = np.quantile(
        levels[held], _THINNEST, weights=nearby[held], method="inverted_cdf"
    )
    shown = levels[_joined(map(painted, panels))]
    faint = np.maximum([thin / peak, shown.min() / peak], 1e-9)
    needed = np.log(faint) / np.log(_PALE)
    return _Levels(
        shown,
        peak,
        body=max(float(np.quantile(shown, _BODY[0])) / peak, 1e-9),
        saturation=round(float(np.clip(needed.min(), 1, _MOST_SATURATION)), 1),
        has_narrow_peak=max(map(_broad_peak, panels)) < _PILE * peak,
    )


def _joined(arrays: Iterable[Array]) -> Array:
    return np.concatenate([array.ravel() for array in arrays])


def _broad_peak(cells: Cells, least_steps: Array | float = 0) -> float:
    """The highest level that is kept up over a patch of four hexagons or more."""
    levels = np.where(cells.window.mask, np.nan_to_num(cells.levels[0]), np.inf)
    hexagons = (7, 5) if cells.grid.orientation == "pointy" else (5, 7)
    patch = np.maximum(np.minimum(least_steps, levels.shape), hexagons).astype(int)
    if (patch > levels.shape).any():
        return 0.0
    for axis, size in enumerate(patch):  # scipy.ndimage takes long to import
        levels = sliding_window_view(levels, size, axis).min(axis=-1)
    return float(levels.max())


def top_below_a_pile(panels: Sequence[Cells], shown: Array, sigma: Array) -> float:
    """The end of a scale that shows the body of the cells, and any broad peak."""
    body = np.quantile(np.abs(shown), _BODY[0]) / _BODY[1] ** _MOST_SATURATION
    kernel = 2 * KERNEL_RADIUS * sigma / steps(panels[0].grid)
    beyond_the_pile = max(_broad_peak(cells, kernel) for cells in panels)
    return max(float(body), beyond_the_pile / _BODY[1])
