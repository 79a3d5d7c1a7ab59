"""Let ``axis("equal")`` work on panels that share both axes.

That call keeps the aspect by changing the limits, which matplotlib refuses to draw if
both axes are shared. Changing the shape of the box keeps the same aspect. There is
no event for a new aspect, so this is the package's one hook, on ``stale_callback``.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import Collection


def allow_equal_aspect(panels: Sequence[Axes]) -> None:
    """Watch the aspect of some panels, for as long as their collections are there."""
    for ax in panels:
        earlier = ax.stale_callback
        if isinstance(earlier, _AspectByBox):
            earlier = earlier.earlier_callback
        ax.stale_callback = _AspectByBox(earlier, list(ax.collections))
        ax.stale = True  # for an aspect that was set before the call


@dataclass
class _AspectByBox:
    earlier_callback: Callable[[Any, bool], None] | None
    collections: list[Collection]

    def __call__(self, ax: Any, is_stale: bool) -> None:
        changes_limits = ax.get_adjustable() == "datalim" and ax.get_aspect() != "auto"
        if not any(each.axes is ax for each in self.collections):  # as after clear()
            ax.stale_callback = self.earlier_callback
        elif changes_limits and _shares_both(ax):
            ax.set_adjustable("box")
        if self.earlier_callback:
            self.earlier_callback(ax, is_stale)


def _shares_both(ax: Axes) -> bool:
    return ax in ax.get_shared_x_axes() and ax in ax.get_shared_y_axes()
