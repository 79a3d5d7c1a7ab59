"""Narrow an Axes for a legend beside it, as a colorbar does, but only once."""

import contextlib
from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.gridspec import GridSpec, GridSpecFromSubplotSpec, SubplotSpec


class _Split(GridSpecFromSubplotSpec):
    """The place of an Axes, divided between the Axes and its legend."""

    def __init__(self, whole: SubplotSpec, taken: float) -> None:
        super().__init__(1, 2, whole, wspace=0, width_ratios=(1 - taken, taken))
        self.whole = whole


def make_room(ax: Axes, taken: float) -> None:
    """Give up a share of the width, in place of any that an earlier legend took."""
    # A position alone would not last, since tight_layout goes back to the spec.
    ax.set_subplotspec(_Split(_whole_place(ax), taken)[0])


@contextlib.contextmanager
def at_full_width(ax: Axes) -> Iterator[None]:
    """Within a ``with`` block, give back the room that an earlier legend took."""
    spec = ax.get_subplotspec()
    if not (spec and isinstance(split := spec.get_gridspec(), _Split)):
        yield
        return
    ax.set_subplotspec(split.whole)
    try:
        yield
    finally:
        ax.set_subplotspec(spec)


def _whole_place(ax: Axes) -> SubplotSpec:
    if spec := ax.get_subplotspec():
        split = spec.get_gridspec()
        return split.whole if isinstance(split, _Split) else spec
    left, bottom, right, top = ax.get_position(original=True).extents
    figure: Any = ax.figure  # which may be a subfigure
    return GridSpec(1, 1, figure, left, bottom, right, top)[0]
