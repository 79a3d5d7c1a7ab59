"""Measure the Axes that ``auto=True`` is to fill."""

import numpy as np
from matplotlib.axes import Axes

from .._common import Array
from .._input.columns import Axes2
from .._input.options import AxesInfo
from .._lattice.grid import scaled
from .units import conversion

# A colorbar that comes later leaves 0.8 of the width. Hexagons that are regular midway
# are within an eighth of regular both with it and without.
_MIDWAY_TO_COLORBAR = 0.8**0.5


def stands_alone(ax: Axes) -> bool:
    """Say whether the axes share no limits, and have no fixed shape."""
    groups = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    alone = all(len(group.get_siblings(ax)) == 1 for group in groups)
    return alone and ax.get_aspect() == "auto" and ax.get_box_aspect() is None


def box_size(ax: Axes) -> Array:
    """The width and height that the axes have been given, in points."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.asarray(np.array([box.width, box.height]) * 72 / ax.figure.dpi)


def measure(ax: Axes, measures: Axes2, *, colorbar: bool, own: bool) -> AxesInfo:
    """Describe the axes in the units of the points, if those are its ``own``.

    ``colorbar`` says that one may yet take some of their width.
    """
    width, height = box_size(ax).tolist()
    if shape := ax.get_box_aspect():
        width = min(width, height / shape)
        height = width * shape
    elif colorbar and stands_alone(ax):
        width *= _MIDWAY_TO_COLORBAR
    if ax.name == "polar":  # unrolled, at two thirds of its radius
        return AxesInfo((2.1 * min(width, height), min(width, height) / 2))
    if not own:
        return AxesInfo((width, height))
    limits, taken, steps = np.full((2, 2), np.nan), np.full((2, 2), np.nan), []
    for i, (name, axis) in enumerate(zip("xy", measures, strict=True)):
        zero, step = conversion(getattr(ax, f"{name}axis"), axis)
        steps.append(1 if axis.scale == "log" else step)
        siblings = getattr(ax, f"get_shared_{name}_axes")().get_siblings(ax)
        drawn = np.array([other.dataLim.get_points()[:, i] for other in siblings])
        ends = [(taken, np.array([drawn[:, 0].min(), drawn[:, 1].max()]))]
        if not getattr(ax, f"get_autoscale{name}_on")():
            ends.append((limits, np.sort(getattr(ax, f"get_{name}lim")())))
        for box, two in ends:
            if np.isfinite(two := scaled((two - zero) / step, axis.scale)).all():
                box[:, i] = two
    aspect = ax.get_aspect()
    ratio = None if aspect == "auto" else float(aspect) * steps[1] / steps[0]
    return AxesInfo((width, height), ratio, limits, taken)
