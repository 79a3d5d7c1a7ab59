"""Bin where the reader looks, on any scale or projection.

matplotlib splits each transform into a non-affine part and an affine one. The points
go through the first as they are read, and the cells are drawn through the second.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.path import Path
from matplotlib.projections.geo import GeoAxes
from matplotlib.transforms import Affine2DBase, BlendedGenericTransform, Transform

from .._common import Array, Pair, check_switch, pair
from .._input.arguments import Arguments, is_unset, value_of
from .._input.checks import read_wrap
from .._input.columns import Measure, Measures, wrapped
from .._input.request import Projection
from .units import conversion, has_other_scale, shows_projection
from .view import transform_of

_BY_TRANSFORM = "transform"  # the name of a projection that the axes do not have
_CHORDS = 0.01  # of a map's size: room for the curves that its outline cuts short


class AffinePart(Affine2DBase):
    """The affine part of a transform, which follows it through zooms and resizing."""

    pass_through = True

    def __init__(self, whole: Transform) -> None:
        super().__init__()
        self._whole = whole
        self.set_children(whole)

    def get_matrix(self) -> Array:
        """Give the matrix as it now is."""
        return np.asarray(self._whole.get_affine().get_matrix())


class _OneAxisProjected(BlendedGenericTransform):
    """The affine part for a projected axis, and the whole transform for the other."""

    def transform_non_affine(self, values: Any) -> Any:
        """Silence the scale about the projected column, whose result is dropped."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return super().transform_non_affine(values)


@dataclass(frozen=True)
class Rim:
    """The outline of a map."""

    corners: Array

    def __call__(self, rows: Array, *, roughly: bool = False) -> Array:
        """Say which rows (x, y) lie on the map."""
        contains = partial(Path(self.corners).contains_points, rows)
        if not roughly:
            return np.asarray(contains())
        slack = _CHORDS * np.ptp(self.corners, axis=0).max()
        # Which sign widens a path depends on the way round that it goes.
        return np.asarray(contains(radius=slack) | contains(radius=-slack))


@dataclass(frozen=True)
class _ThroughScale:
    """An axis's scale, after any wrapping and the change to the units it counts in."""

    scale: Transform
    units: Pair
    measure: Measure
    rises: bool

    def __call__(self, values: Array) -> Array:
        return self._scaled(wrapped(values, self.measure))

    def of_limits(self, limits: Array) -> Array:
        """Project a low and a high limit; one that does not project is no limit."""
        limits = limits if self.rises else limits[::-1]
        ends = self._scaled(limits)
        known = np.isfinite(limits) & np.isfinite(ends)
        return np.where(known, ends, [-np.inf, np.inf])

    def _scaled(self, values: Array) -> Array:
        zero, one = self.units
        with np.errstate(all="ignore"):
            return np.ma.filled(self.scale.transform(zero + one * values), np.nan)


@dataclass(frozen=True)
class _ThroughScales:
    """The scale of each axis, or None where it stays as it is."""

    scales: tuple[_ThroughScale | None, _ThroughScale | None]

    def __call__(self, x: Array, y: Array) -> Array:
        each = zip(self.scales, (x, y), strict=True)
        return np.column_stack([scale(a) if scale else a for scale, a in each])

    def of_box(self, box: Array) -> Array:
        """Project a box of limits."""
        each = zip(self.scales, box.T, strict=True)
        return np.transpose([scale.of_limits(a) if scale else a for scale, a in each])


@dataclass(frozen=True)
class _ThroughTransform:
    """The non-affine part of a transform."""

    whole: Transform
    of_the_sphere: bool  # whether it takes longitude and latitude in radians

    def __call__(self, x: Array, y: Array) -> Array:
        rows = np.column_stack(_on_the_sphere(x, y) if self.of_the_sphere else (x, y))
        return np.ma.filled(self.whole.transform_non_affine(rows), np.nan)


def find_projection(
    ax: Axes, arguments: Arguments, transform: Any, measures: Measures
) -> Projection | None:
    """The projection to bin in, if one was asked for or suits a call with auto=True."""
    whole = transform_of(ax, transform)
    asked = check_switch("projected", value_of(arguments.projected))
    if transform is not None and not isinstance(transform, Transform):  # Cartopy's
        return _by_transform(whole, _BY_TRANSFORM)
    by_scales = whole is ax.transData and whole.is_separable
    if not (asked or _is_chosen(ax, arguments, whole, by_scales)) or whole.is_affine:
        return None
    if by_scales:
        return _by_scales(ax, arguments, measures)
    if whole is not ax.transData:
        return _by_transform(whole, _BY_TRANSFORM)
    return _by_transform(whole, ax.name, of_the_sphere=isinstance(ax, GeoAxes))


def find_rim(
    ax: Axes, arguments: Arguments, transform: Any, measures: Measures
) -> Rim | None:
    """The outline of the map that the points were projected onto, if it is to count."""
    if transform is not None and not isinstance(transform, Transform):  # Cartopy's
        if not (value_of(arguments.projected) or arguments.auto):
            return None
        boundary = ax.projection.boundary  # type: ignore[attr-defined]
        return Rim(np.asarray(boundary.coords)[:, :2])
    if not (isinstance(ax, GeoAxes) and measures[0].projection == ax.name):
        return None
    on_page = ax.patch.get_path().to_polygons(ax.patch.get_transform())[0]
    return Rim(AffinePart(ax.transData).inverted().transform(on_page))


def cell_transform(
    ax: Axes, transform: Any, measures: Measures, *, projected_here: bool
) -> Transform:
    """The way from the lattice's coordinates to the display.

    A stored array was not ``projected_here``, and is taken for the axes' own if it has
    the name of their projection.
    """
    whole = transform_of(ax, transform)
    if projected_here and measures[0].projection == _BY_TRANSFORM:
        return ax.transData if _ends_in_the_data(ax, whole) else AffinePart(whole)
    projected = [
        shows_projection(ax, name, measure)
        for name, measure in zip("xy", measures, strict=True)
    ]
    x, y = (AffinePart(whole) if each else whole for each in projected)
    return x if projected[0] == projected[1] else _OneAxisProjected(x, y)


def _is_chosen(
    ax: Axes, arguments: Arguments, whole: Transform, by_scales: bool
) -> bool:
    """Whether auto=True projects: not if anything was given in the data's units."""
    unset = arguments.projected, arguments.sigma_x, arguments.sigma_y
    in_data_units: list[object] = [arguments.grid, value_of(arguments.extent)]
    if not by_scales:
        in_data_units += [arguments.wrap, value_of(arguments.bounds)]
    if not (arguments.auto and all(map(is_unset, unset))):
        return False
    is_given = any(value is not None for value in in_data_units)
    if is_given or not whole.contains_branch(ax.transData):
        return False
    if whole is not ax.transData and not (whole - ax.transData).is_affine:
        return True
    if ax.transData.is_separable:
        return has_other_scale(ax.xaxis) or has_other_scale(ax.yaxis)
    return ax.name != "polar"


def _by_scales(ax: Axes, arguments: Arguments, measures: Measures) -> Projection | None:
    scales, axes = list[_ThroughScale | None](), (ax.xaxis, ax.yaxis)
    given = arguments.xscale, arguments.yscale
    measures = read_wrap(arguments.wrap, measures)
    for axis, measure, scale in zip(axes, measures, given, strict=True):
        projected = has_other_scale(axis) and scale is None and measure.kind != "date"
        scales.append(_through_scale(axis, measure) if projected else None)
    if not any(scales):
        return None
    names = (a.get_scale() if s else "" for a, s in zip(axes, scales, strict=True))
    forward = _ThroughScales(pair(scales))
    return Projection(forward, pair(names), of_box=forward.of_box)


def _through_scale(axis: Axis, measure: Measure) -> _ThroughScale | None:
    """An axis's scale as a projection, or None if it cannot show a whole period."""
    transform = axis.get_transform()
    with np.errstate(all="ignore"):
        low, high = transform.transform(np.sort(axis.get_view_interval()))
    # An axis without data has a view from 0, where a falling scale is infinite.
    scale = _ThroughScale(transform, conversion(axis, measure), measure, not low > high)
    if measure.period and np.isinf(scale.of_limits(np.array(measure.period))).any():
        return None
    return scale


def _by_transform(
    whole: Transform, name: str, *, of_the_sphere: bool = False
) -> Projection:
    return Projection(_ThroughTransform(whole, of_the_sphere), (name, name))


def _ends_in_the_data(ax: Axes, whole: Transform) -> bool:
    """Whether the non-affine part gives data coordinates, as on maps and sky images."""
    same = np.allclose(
        whole.get_affine().get_matrix(), ax.transData.get_matrix(), 1e-12, 0
    )
    return bool(ax.transData.is_affine and same)


def _on_the_sphere(longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Bring longitudes round to within ±π, and refuse degrees."""
    beyond = (np.abs(latitude) > 1.000001 * math.pi / 2) & np.isfinite(latitude)
    if beyond.any():
        raise ValueError(
            f"y holds {latitude[beyond][0]:g}, but these axes take latitudes from -π/2 "
            "to π/2; convert degrees with np.radians"
        )
    round_the_back = (longitude + math.pi) % (2 * math.pi) - math.pi
    return np.where(np.abs(longitude) > math.pi, round_the_back, longitude), latitude
