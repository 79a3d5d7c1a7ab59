"""Set the limits and the aspect of an Axes to suit some cells."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.projections.geo import GeoAxes
from matplotlib.transforms import Bbox, Transform

from .._common import Array
from .._lattice.grid import HexGrid, steps, to_data

_PROBES = 101  # along each side of a box


def transform_of(ax: Axes, transform: Any) -> Transform:
    """The transform that an artist with this ``transform`` argument has on the axes."""
    probe = Collection(transform=transform or ax.transData)
    probe.axes = ax  # which turns a map's coordinate system into a transform
    return probe.get_transform()


def look_at(
    ax: Axes,
    artist: Collection,
    limits: Array,
    lattice: HexGrid,
    *,
    snug: bool,
    projected: bool,
) -> None:
    """Autoscale an Axes to include some limits; ``snug`` leaves no margin."""
    # A log scale that is set later starts at the least positive value it was told of.
    inner = limits[:, 0]
    if (inner <= 0).any():
        inner = np.clip(np.divide(steps(lattice), 2), *limits.T)
    points = np.array([inner, *Bbox(limits.T).corners()])
    transform = artist.get_transform()
    # matplotlib 3.11 mended the spelling.
    branches = getattr(transform, "contains_branch_separately", None)
    on_x, on_y = (branches or transform.contains_branch_seperately)(ax.transData)
    if projected and transform is not ax.transData:
        if isinstance(ax, GeoAxes):  # whose limits are fixed
            return
        on_x = on_y = True
        points = _unprojected(ax, transform, Bbox(limits.T))
        if snug:  # a margin may lie where the scale cannot be undone
            ax.set(xmargin=0, ymargin=0)
    elif transform is not ax.transData:
        points = (transform - ax.transData).transform(points)
    for axis, edges in enumerate(artist.sticky_edges):
        if snug and (on_x, on_y)[axis] and len(points):
            edges[:] = points[:, axis].min(), points[:, axis].max()
    ax.update_datalim(points, on_x, on_y)
    ax.autoscale_view(tight=True, scalex=on_x, scaley=on_y)


def _unprojected(ax: Axes, to_display: Transform, box: Bbox) -> Array:
    """Data points that fill a projected box, as far as the scales can reach it."""
    shares = np.linspace(0, 1, _PROBES)
    probes = (
        box.min + np.stack(np.meshgrid(shares, shares), -1).reshape(-1, 2) * box.size
    )
    with np.errstate(all="ignore"):
        shown = to_display.transform(probes)
        points = ax.transData.inverted().transform(shown)
        back = ax.transData.transform(points)
    # A root has no negative values, and its inverse would fold them onto the others.
    true = np.abs(back - shown) <= 1e-3 * np.ptp(shown, axis=0)
    return np.asarray(points[true.all(axis=1)])


def make_regular(
    ax: Axes, lattice: HexGrid, to_display: Transform, projected: bool
) -> None:
    """Hold the aspect at which the hexagons are regular, whatever the layout does."""
    # The step from cell to cell, as each axis's scale measures it.
    ends = np.transpose(to_data(lattice, *[np.arange(2)] * 2))
    on_page = (
        ax.transData.get_affine().inverted().transform(to_display.transform(ends))
        if projected
        else ax.transScale.transform(ends)
    )
    width, height = np.diff(on_page, axis=0)[0] / steps(lattice)
    ax.set_aspect(width * lattice.size_x / (height * lattice.size_y))
