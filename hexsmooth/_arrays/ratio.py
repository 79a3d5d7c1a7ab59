"""Compare two samples on one lattice."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import xarray as xr

from .._common import Array, check_number, divide, pair, range_of, warn
from .._input.groups import write_label
from .._input.labels import Labels
from .._input.request import SIGMAS
from .._lattice.cells import Cells
from .._lattice.window import Window
from .._plan import Blur
from . import history, stored_lattice
from .from_xarray import to_cells
from .means import holds_means
from .significance import NOT_TESTABLE, beyond_chance, why_not_testable
from .to_xarray import to_array

ENOUGH = 3  # points nearby
_UNEVEN = 1.1  # times as much of one sample as of the other, from which a cut shows
_LEAST = 0.5  # points nearby that an empty side counts as


def log_ratio(
    a: xr.DataArray, b: xr.DataArray, *, confidence: float | None = None
) -> xr.DataArray:
    """Compare two samples: log2 of a's share of its total over b's, in each cell.

    A cell is NaN where there are too few points to say: where even the larger of the
    two densities would give the smaller sample under 3 points nearby. Where only one
    sample has no points, it is given half a point, so that the ratio stays finite.
    The totals are those of the arrays, without any points beyond their ``extent``.

    Parameters
    ----------
    a, b : xarray.DataArray
        Counts or densities on one lattice, blurred alike or not at all. Their
        extents may differ. Further dims are broadcast.
    confidence : float, optional
        Set the cells whose difference could be chance to 0. With 0.95, two samples of
        one population show any difference in at most about one map in twenty. It needs
        independent, unweighted points and one Gaussian blur, or none.

    Returns
    -------
    xarray.DataArray
        A hex array, which ``.hex.plot`` draws on a diverging scale centred on 0. Its
        ``long_name`` names the two groups, if the arrays came from ``by`` or ``hue``
        and have not been changed.

    See Also
    --------
    compare : Draw and test two groups from their points, also with subjects.

    Notes
    -----
    The manual has more under :ref:`comparing:Two arrays that you already have`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> grid = hs.HexGrid(1, 1)
    >>> a = hs.from_cells([0, 1, 2], [0, 0, 0], [80, 19, 1], grid)
    >>> b = hs.from_cells([0, 1, 2], [0, 0, 0], [20, 79, 1], grid)
    >>> hs.log_ratio(a, b).values.ravel().round(1)
    array([ 2. , -2.1,  nan])
    """
    for name, array in (("a", a), ("b", b)):
        if not isinstance(array, xr.DataArray):
            raise TypeError(f"{name} is a {type(array).__name__}; give a hex DataArray")
        if holds_means(array) or (array < 0).any() or np.isinf(array).any():
            raise ValueError(f"{name} holds means, negative values or inf; give counts")
        if "method" in array.attrs and "lone_point" not in array.attrs:
            warn(
                f"{name} no longer says how many points it holds, so the cells that "
                "have too few points to compare may be misjudged; combine the counts "
                "first and blur afterwards"
            )
    if stored_lattice.decode(a) != stored_lattice.decode(b):
        raise ValueError(
            f"a and b are on different lattices, {stored_lattice.decode(a)} and "
            f"{stored_lattice.decode(b)}; bin both on one, with grid=a.hex.grid or by="
        )
    if difference := _difference_in_blur(a, b):
        message = (
            f"a and b were blurred differently ({difference}), which alone makes their "
            "ratio vary; bin both in one call with by=, or give both the same blur"
        )
        if confidence is not None:
            raise ValueError(message)
        warn(message)
    elif _method(a) != _method(b):
        warn(
            f"a and b were blurred differently (method is {a.attrs.get('method')!r} "
            f"and {b.attrs.get('method')!r}), which alone can make them differ beyond "
            "chance, as on rounded values; give both the same method"
        )
    name = _name(a, b)
    a, b = xr.align(a, b, join="inner", exclude=("q", "r"))
    (one, labels), (two, other) = (
        to_cells(wide.assign_attrs(array.attrs).transpose(*_further(a, b), ...))
        for array, wide in zip(
            (a, b), xr.broadcast(a, b, exclude=("q", "r")), strict=True
        )
    )
    if history.is_still_a_density(a) and history.is_still_a_density(b):
        _warn_if_cut_unevenly(one, two)
    window = one.window.union(two.window)
    window.check_size("a and b lie too far apart on their lattice", len(one.values))
    (p, p_point) = _shares("a", one.on(window))
    (q, q_point) = _shares("b", two.on(window))
    ratio, is_enough = ratio_of_shares(p, q, np.maximum(p_point, q_point))
    ratio[~is_enough] = np.nan
    attrs: dict[Hashable, object] = {"long_name": name, "center": 0.0}
    if "gridsize" in a.attrs:  # which says that the lattice was chosen for a view
        attrs["gridsize"] = a.attrs["gridsize"]
    if "gridsize" in a.attrs or confidence is not None:
        whole = window.box(one.grid).T.ravel()
        xmin, xmax, ymin, ymax = zip(
            *(s.attrs.get("extent", whole) for s in (a, b)), strict=True
        )
        attrs["extent"] = list(map(float, (min(xmin), max(xmax), min(ymin), max(ymax))))
    if confidence is not None:
        attrs["confidence"] = confidence = read_confidence(confidence)
        counts = _as_counts("a", a, one, window), _as_counts("b", b, two, window)
        tested = np.isfinite(ratio)
        # A small group's chance clumps bring cells into the test, so the threshold
        # allows for all the cells where the two groups together have enough points.
        together = np.nansum([cells.nearby for cells in counts], axis=0) >= ENOUGH
        differs = beyond_chance(*counts, _blur_of(a), tested | together, confidence)
        ratio[tested & ~differs] = 0
    # Scalar coordinates that differ, such as the two groups' names, describe neither.
    coords = {
        name: coord
        for name, coord in (other.coords | labels.coords).items()
        if coord.equals(other.coords.get(name, coord))
    }
    labels = Labels(labels.axes, "log_ratio", attrs, labels.sizes, coords)
    cells = replace(
        one,
        window=window,
        values=ratio,
        nearby=np.isfinite(ratio) * 1.0,
        bounds=None,
        point_value=None,
    )
    return comparison_array(cells, labels)


def comparison_array(cells: Cells, labels: Labels) -> xr.DataArray:
    """Make an array that is not to be spread, and whose range reveals any change."""
    attrs = {"statistic": "mean", "actual_range": range_of(cells.values)}
    # xarray's own plots would read a pair of dollars in the groups' names as mathtext.
    attrs["long_name"] = str(labels.attrs["long_name"]).replace("$", r"\$")
    return to_array(cells, labels).assign_attrs(attrs)


def ratio_of_shares(a: Array, b: Array, point: Array) -> tuple[Array, Array]:
    """Give log2 of a over b, and say where that stands on enough points.

    ``point`` is the share that one point of the smaller sample makes.
    """
    ratio = np.log2(np.maximum(a, _LEAST * point) / np.maximum(b, _LEAST * point))
    return ratio, np.maximum(a, b) >= ENOUGH * point * (1 - 1e-9)


def _name(a: xr.DataArray, b: xr.DataArray) -> str:
    """Name the ratio after the groups of its arrays, if they know them."""
    one, other = _groups_of(a), _groups_of(b)
    differing = [by for by in one if one[by] != other.get(by, one[by])]
    if not differing:
        return "log₂ ratio"
    top, bottom = (", ".join(each[by] for by in differing) for each in (one, other))
    by = ", ".join(by for by in differing if by not in ("", "group"))
    return name_of_ratio(by, top, bottom)


def name_of_ratio(by: str, top: str, bottom: str) -> str:
    """Write the label of a log ratio of two groups."""
    return f"log₂ ({top} / {bottom})" if not by else f"log₂ ({by}: {top} / {bottom})"


def _groups_of(array: xr.DataArray) -> dict[str, str]:
    """The label of a panel's array, or those by which a layer was selected."""
    cells, labels = to_cells(array)
    if history.is_a_changed_layer(cells, array.attrs):
        return {}
    groups = {
        str(name): write_label(coord.values[()])
        for name, coord in array.coords.items()
        if not coord.ndim and name not in ("q", "r", "x", "y")
    }
    if "group" in labels.attrs:
        groups[str(labels.attrs.get("grouped_by", ""))] = str(labels.attrs["group"])
    return groups


def read_confidence(confidence: float) -> float:
    """Check a level of confidence."""
    if check_number("confidence", confidence) >= 1:
        raise ValueError(f"confidence={confidence!r} must be below 1, such as 0.95")
    return float(confidence)


def _as_counts(name: str, array: xr.DataArray, cells: Cells, window: Window) -> Cells:
    """Give cells in numbers of points, on the window of both arrays."""
    if cells.point_value is None:
        raise ValueError(
            f"confidence needs to know how many points each cell stands for, but "
            f"{name} {NOT_TESTABLE.get(why_not_testable(array), 'does not say')}"
        )
    values = cells.values / cells.point_value[:, None, None]
    all_points = array.attrs.get("effective_size", 0)
    if cells.window != window and np.nansum(values) < 0.999 * all_points:
        raise ValueError(
            f"{name} is a slice, or covers less of the plane than the other array, "
            "and may have points beyond it; give both the same extent, or bin both in "
            "one call with by="
        )
    return replace(cells, values=values).on(window)


def _blur_of(array: xr.DataArray) -> Blur:
    sigma = pair(array.attrs.get(name, 0.0) for name in SIGMAS)
    return Blur(sigma, array.attrs.get("rho", 0.0), array.attrs.get("method", "center"))


def _difference_in_blur(a: xr.DataArray, b: xr.DataArray) -> str:
    """Name the first way in which two blurs differ, if there is one."""
    for name in (*SIGMAS, "rho", "bounds"):
        usual = "none" if name == "bounds" else 0.0
        one, other = a.attrs.get(name, usual), b.attrs.get(name, usual)
        as_text = isinstance(one, str) or isinstance(other, str)
        if one != other if as_text else not math.isclose(one, other, rel_tol=0.01):
            return f"{name} is {one} and {other}"
    return ""


def _warn_if_cut_unevenly(a: Cells, b: Cells) -> None:
    """Densities are shares of whole samples, and the ratio is of those in view."""
    in_view = np.array([c.mass.sum(axis=(1, 2)) * c.grid.cell_area for c in (a, b)])
    is_uneven = in_view.max(axis=0) > _UNEVEN * in_view.min(axis=0)
    for of_a, of_b in in_view.T[in_view.all(axis=0) & is_uneven][:1]:
        warn(
            f"a holds {of_a:.0%} of its sample and b {of_b:.0%}, and the ratio is of "
            f"shares of what they hold, so it differs by {math.log2(of_b / of_a):+.2g} "
            "from that of the densities; bin both with extent=None"
        )


def _method(array: xr.DataArray) -> object:
    """The method, as far as it matters; "subcell" gives what "exact" does."""
    method = array.attrs.get("method") if any(_blur_of(array).sigma) else None
    return "exact" if method == "subcell" else method


def _further(a: xr.DataArray, b: xr.DataArray) -> list[str]:
    return [str(dim) for dim in dict.fromkeys(a.dims + b.dims) if dim not in ("q", "r")]


def _shares(name: str, cells: Cells) -> tuple[Array, Array]:
    """Each cell's share of the total, and the share that one point nearby makes."""
    total = cells.mass.sum(axis=(1, 2), keepdims=True)
    if not total.any():
        raise ValueError(f"{name} holds no points; there is nothing to compare")
    points = np.nansum(cells.nearby, axis=(1, 2), keepdims=True)
    return divide(cells.values, total), divide(np.ones_like(points), points)
