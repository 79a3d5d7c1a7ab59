"""Set the limits and the aspect of an Axes to suit some cells."""

import contextlib
import itertools
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.projections.geo import GeoAxes
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox, Transform

from .._common import Array, Pair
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
    """Take limits into the autoscaled view; ``snug`` leaves no margin round them."""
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


def link_views(axes: Sequence[Axes]) -> list["Link"]:
    """Let some Axes take each other's limits, unless they were given different ones.

    ``sharex`` and ``sharey`` would do the same, but forbid a later ``axis("equal")``.
    Polar Axes have no use for that, so they do share.
    """
    axes = [ax for ax in axes if not isinstance(ax, GeoAxes)]  # whose limits are fixed
    links = []
    for name in "xy" if len(axes) > 1 else "":
        fixed = [ax for ax in axes if _was_given_limits(ax, name)]
        if len({getattr(ax, f"get_{name}lim")() for ax in fixed}) > 1:
            continue
        leader = (fixed or axes)[0]
        if all(isinstance(ax, PolarAxes) for ax in axes):
            _share(axes, name, leader)
        else:
            links.append(link := Link(axes, name))
            link(leader)
            link.connect()
    return links


def _was_given_limits(ax: Axes, name: str) -> bool:
    if name == "x" and isinstance(ax, PolarAxes):  # whose angles are never autoscaled
        return not np.allclose(ax.get_xlim(), (0, 2 * np.pi))
    return not getattr(ax, f"get_autoscale{name}_on")()


def _share(axes: Sequence[Axes], name: str, leader: Axes) -> None:
    shared = getattr(leader, f"get_shared_{name}_axes")()
    # Of Axes that share already, only the one that the others follow can join more.
    for sibling in [sibling for ax in axes for sibling in shared.get_siblings(ax)]:
        if sibling is not leader and not shared.joined(leader, sibling):
            with contextlib.suppress(ValueError):
                getattr(sibling, f"share{name}")(leader)
    leader.autoscale_view(tight=True, scalex=name == "x", scaley=name == "y")


class Link:
    """Passes new limits in x or in y from one Axes on to the others."""

    # For all links, since each call on the same Axes adds its own. Setting x may
    # settle a y that was waiting to be autoscaled, which must be passed on too.
    _busy: ClassVar[set[str]] = set()

    def __init__(self, axes: Sequence[Axes], name: str) -> None:
        self._axes, self._name = axes, name
        self._limits: Pair | None = None  # that were last passed on
        self._was_automatic = False

    def connect(self) -> None:
        """Have the Axes tell of new limits; a copy of a figure has no callbacks."""
        for ax in self._axes:
            ax.callbacks.connect(f"{self._name}lim_changed", self)

    def catch_up(self, axes: Sequence[Axes], is_a_copy: bool) -> None:
        """Pass on limits that came unannounced: by ticks, or in a copy of a figure.

        Others, as of ``emit=False``, are meant for one Axes alone.
        """
        getter = f"get_{self._name}lim"
        changed = [ax for ax in axes if getattr(ax, getter)() != self._limits]
        if is_a_copy:
            self.connect()
            if len(changed) == 1:  # several have each been given their own
                self(changed[0])
        if widened := list(filter(self._is_widened_by_ticks, changed)):
            self._widen(widened[0], [getattr(ax, getter)() for ax in widened])

    def _is_widened_by_ticks(self, ax: Axes) -> bool:
        # Matplotlib 3.10 does not announce this itself.
        axis = getattr(ax, f"{self._name}axis")
        held = list(self._limits or ())
        for locator in axis.get_major_locator(), axis.get_minor_locator():
            if isinstance(locator, FixedLocator):
                held.extend(locator())
        return bool(held) and {min(held), max(held)} == set(axis.get_view_interval())

    def _widen(self, ax: Axes, limits: list[Pair]) -> None:
        ends = [getattr(ax, f"get_{self._name}lim")(), *limits]
        getattr(ax, f"set_{self._name}bound")(np.min(ends), np.max(ends))

    def __call__(self, source: Axes) -> None:
        if self._name in self._busy or _sets_its_own_limits(source):
            return
        self._busy.add(self._name)
        try:
            self._pass_on(source)
        finally:
            self._busy.remove(self._name)

    def _pass_on(self, source: Axes) -> None:
        name = self._name
        shared = getattr(source, f"get_shared_{name}_axes")().get_siblings(source)
        others = [ax for ax in self._axes if ax.figure and ax not in shared]
        if self._is_automatic(source):
            frozen = [ax for ax in others if not self._is_automatic(ax)]
            if frozen and self._was_automatic:
                self._freeze(source, like=frozen[0])
            else:
                self._make_room(source, others)
        self._was_automatic = self._is_automatic(source)
        self._limits = limits = getattr(source, f"get_{name}lim")()
        for ax in itertools.filterfalse(_sets_its_own_limits, others):
            getattr(ax, f"set_{name}lim")(limits, auto=self._was_automatic)

    def _is_automatic(self, ax: Axes) -> bool:
        return bool(getattr(ax, f"get_autoscale{self._name}_on")())

    def _make_room(self, source: Axes, others: list[Axes]) -> None:
        """Autoscale to what any panel holds."""
        is_x = self._name == "x"
        announced = getattr(source, f"get_{self._name}lim")()
        held = source.dataLim.get_points().copy()
        for ax in others:
            source.update_datalim(ax.dataLim.get_points(), is_x, not is_x)
        if not np.array_equal(held, source.dataLim.get_points()):
            source.autoscale_view(scalex=is_x, scaley=not is_x)
            self._widen(source, [announced])  # which may have come from ticks

    def _freeze(self, source: Axes, like: Axes) -> None:
        """Undo autoscaling, since the caller has turned it off in another panel."""
        name = self._name
        bounds = getattr(source, f"get_{name}bound")()
        source.autoscale_view(scalex=name == "x", scaley=name == "y")
        if bounds == getattr(source, f"get_{name}bound")():  # and not set by ticks
            bounds = getattr(like, f"get_{name}bound")()
        getattr(source, f"set_{name}bound")(bounds)
        source.autoscale(False, axis="x" if name == "x" else "y")


def _sets_its_own_limits(ax: Axes) -> bool:
    return ax.get_adjustable() == "datalim" and ax.get_aspect() != "auto"
