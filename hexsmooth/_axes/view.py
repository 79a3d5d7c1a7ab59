"""Set the limits and the aspect of an Axes to suit some cells."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.transforms import Bbox, Transform

from .._common import Array
from .._lattice.grid import HexGrid, steps, to_data


def transform_of(ax: Axes, transform: Any) -> Transform:
    """The transform that an artist with this ``transform`` argument has on the axes."""
    probe = Collection(transform=transform or ax.transData)
    probe.axes = ax  # which turns a map's coordinate system into a transform
    return probe.get_transform()


def look_at(
    ax: Axes,
    artist: Collection,
    transform: Transform,
    limits: Array,
    lattice: HexGrid,
    *,
    snug: bool,
) -> None:
    """Take limits into the autoscaled view; ``snug`` leaves no margin round them."""
    # A log scale that is set later starts at the least positive value it was told of.
    inner = (
        np.clip(np.divide(steps(lattice), 2), *limits.T)
        if (limits[:, 0] <= 0).any()
        else limits[:, 0]
    )
    points = np.array([inner, *Bbox(limits.T).corners()])
    # matplotlib 3.11 mended the spelling.
    branches = getattr(transform, "contains_branch_separately", None)
    on_x, on_y = (branches or transform.contains_branch_seperately)(ax.transData)
    if transform is not ax.transData:
        points = (transform - ax.transData).transform(points)
    for axis, edges in enumerate(artist.sticky_edges):
        if snug and (on_x, on_y)[axis]:
            edges[:] = points[:, axis].min(), points[:, axis].max()
    ax.update_datalim(points, on_x, on_y)
    ax.autoscale_view(tight=True, scalex=on_x, scaley=on_y)


def make_regular(ax: Axes, lattice: HexGrid) -> None:
    """Hold the aspect at which the hexagons are regular, whatever the layout does."""
    # The step from cell to cell, as each axis's scale measures it.
    ends = np.transpose(to_data(lattice, *[np.arange(2)] * 2))
    width, height = np.diff(ax.transScale.transform(ends), axis=0)[0] / steps(lattice)
    ax.set_aspect(width * lattice.size_x / (height * lattice.size_y))
