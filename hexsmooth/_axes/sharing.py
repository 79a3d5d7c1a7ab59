"""Give the Axes of some panels one view, as ``sharex`` and ``sharey`` do."""

import contextlib
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.geo import GeoAxes
from matplotlib.projections.polar import PolarAxes

from .._common import Pair
from .equal_aspect import allow_equal_aspect


def share_view(axes: Sequence[Axes]) -> None:
    """Share x and y between some Axes, unless they were given different limits."""
    axes = [ax for ax in axes if not isinstance(ax, GeoAxes)]  # whose limits are fixed
    if len(axes) < 2:
        return
    first = axes[0]
    for name in "xy":
        given = _given_limits(axes, name)
        if len(given) > 1:
            continue
        for ax in axes[1:]:
            _join(ax, first, name)
        if given:
            axis = getattr(first, f"{name}axis")
            was_inverted = axis.get_inverted()
            getattr(first, f"set_{name}lim")(*given)
            axis.set_inverted(was_inverted or axis.get_inverted())
    first.autoscale_view(tight=True)
    allow_equal_aspect(axes)


def have_different_limits(axes: Sequence[Axes]) -> bool:
    """Say whether the caller has given some Axes limits that disagree."""
    return any(len(_given_limits(axes, name)) > 1 for name in "xy")


def axes_to_suit(axes: Sequence[Axes], name: str) -> Axes:
    """The Axes whose x or y limits all will share; if they disagree, one without."""
    fixed = [ax for ax in axes if _was_given_limits(ax, name)]
    free = [ax for ax in axes if ax not in fixed]
    preferred = free if len(_given_limits(axes, name)) > 1 else fixed
    return (preferred or axes)[0]


def _given_limits(axes: Sequence[Axes], name: str) -> set[Pair]:
    fixed = [ax for ax in axes if _was_given_limits(ax, name)]
    return {getattr(ax, f"get_{name}lim")() for ax in fixed}


def _was_given_limits(ax: Axes, name: str) -> bool:
    if name == "x" and isinstance(ax, PolarAxes):  # whose angles are never autoscaled
        span = np.ptp(ax.get_xlim())
        return bool(span < 2 * np.pi and not np.isclose(span, 2 * np.pi))
    return not getattr(ax, f"get_autoscale{name}_on")()


def _join(ax: Axes, first: Axes, name: str) -> None:
    shared = getattr(ax, f"get_shared_{name}_axes")()
    # Of Axes that share already, only the one that the others follow can join more.
    for sibling in shared.get_siblings(ax):
        if not shared.joined(first, ax):
            with contextlib.suppress(ValueError):
                getattr(sibling, f"share{name}")(first)
