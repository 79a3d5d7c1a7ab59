"""Find the Axes to draw on, and tell pyplot what was drawn."""

import sys
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection


def check_axes(ax: object, how: str = "first") -> None:
    """Refuse an ``ax`` argument that is no Axes; ``how`` says how to pass one."""
    if isinstance(ax, Axes):
        return
    several = np.array(ax, object) if isinstance(ax, list | tuple) else ax
    if isinstance(several, np.ndarray) and isinstance(next(several.flat, 0), Axes):
        first = ", ".join("0" * several.ndim)
        raise TypeError(
            f"ax must be a matplotlib Axes, not a {type(ax).__name__} of them; pick "
            f"one, as in axes[{first}]"
        )
    raise TypeError(
        f"ax must be a matplotlib Axes, not a {type(ax).__name__}; make one with "
        f"fig, ax = plt.subplots(), and pass it {how}"
    )


def axes_or_current(ax: object) -> Axes:
    """Give the Axes, or pyplot's current one."""
    if ax is None:
        import matplotlib.pyplot as plt  # only for those who use it

        return plt.gca()
    check_axes(ax, "as ax")
    return cast(Axes, ax)


def make_current(ax: Axes, mappable: Collection) -> None:
    """Let ``plt.colorbar()`` find a mappable, if pyplot manages its figure."""
    plt, figure = sys.modules.get("matplotlib.pyplot"), ax.get_figure(root=True)
    manager = figure and figure.canvas.manager
    if not (plt and figure and manager and plt.fignum_exists(manager.num)):
        return
    current = plt.gcf()
    if plt.figure(manager.num) is figure and ax in figure.axes:
        current_ax = figure.gca()
        figure.sca(ax)
        plt.sci(mappable)
        figure.sca(current_ax)
    plt.figure(current)
