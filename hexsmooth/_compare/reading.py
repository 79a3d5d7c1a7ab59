"""Read a call of `compare` into the rows of two groups, in an order of their own."""

import reprlib
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from .._common import pair
from .._counting.survey import make_survey
from .._input.arguments import Arguments, Values
from .._input.columns import as_floats, is_lazy, unwrap
from .._input.groups import factorize
from .._input.points import Points, flatten
from .._input.request import SIGMAS
from .._input.tables import line_up, look_up
from .._plots.groups import GroupedCall, categories_of, read_groups
from .design import Design, make_design

_REFUSED = {
    "weights": "shuffled weights give false alarms; use hs.log_ratio without a test",
    "adaptive": "it tries several widths of one Gaussian; leave adaptive out",
    "reduce_C_function": "it compares the means of C; leave that out",
    "density": "it always compares densities, or else the means of C",
    "hue": "give the labels as by",
    "hue_order": "give the two labels as order",
    "color": "give the colours of the two panels as cmap",
    "follow_view": "a test holds for one view; call it again with an extent",
    "auto": "it always chooses what you leave out",
}
# Rows, beyond which sorting would take most of the time for densities. Their shuffles
# need only counts, so the order then plays no more part than it does in `hexbin`.
_MOST_SORTED = 2_000_000
_HARMLESS = {"weights": None, "adaptive": False, "reduce_C_function": np.mean}


@dataclass(frozen=True)
class Pairing:
    """The two groups. The design's first is the one whose label sorts first."""

    call: GroupedCall
    design: Design
    dropped: int  # rows of these groups, or of none, for a missing value


def check_keywords(keywords: Mapping[str, object]) -> None:
    """Refuse the keywords of `hexbin` that a comparison cannot honour."""
    for name in filter(_REFUSED.__contains__, keywords):
        if name not in _HARMLESS or keywords[name] is not _HARMLESS[name]:
            raise ValueError(f"{name} cannot be used with compare: {_REFUSED[name]}")


def read_pairing(
    ax: Axes,
    arguments: Arguments,
    transform: object,
    by: Values,
    subjects: Values | None,
    order: Collection[Hashable] | None,
    resamples: float,
) -> Pairing:
    """Read the call as one with ``by``, and keep the complete rows of two groups."""
    given = {"x": arguments.x, "y": arguments.y, "C": arguments.C, "by": by}
    given |= {"subjects": subjects}
    found = {k: look_up(k, value, arguments.data) for k, value in given.items()}
    for name in (name for name in found if is_lazy(unwrap(found[name])[0])):
        raise TypeError(f"{name} is lazy, but compare needs it in memory; compute it")
    if isinstance(transform, Transform):
        raise TypeError("transform must be a map's coordinate system; leave it out")
    if by is None:
        raise TypeError("by is None; give a label for each point")
    call = read_groups(ax, arguments, transform, "by", by, None)
    points = call.whole.points
    for name in points.columns.keys() & {*SIGMAS, "rho"}:
        raise ValueError(f"{name} has a value for each point; compare needs one number")
    labels = _two_labels(order, categories_of(found["by"]) or call.found, call.found)
    numbers = sorted(map(call.found.index, labels))
    if subjects is not None:
        codes = factorize(line_up(found)["subjects"], "subjects").codes
        points = points.with_columns(subjects=flatten("subjects", codes, points.shape))

    group = points.columns["by"]
    is_ours = np.ma.filled((group == numbers[0]) | (group == numbers[1]), False)
    candidates = int(is_ours.sum() + np.ma.getmaskarray(group).sum())
    columns = _complete_rows(points.where(is_ours))
    if subjects is not None or "C" in columns or len(columns["x"]) <= _MOST_SORTED:
        _sort(columns)
    in_first = columns["by"] == numbers[0]
    for number in (n for n in numbers if not (columns["by"] == n).any()):
        raise ValueError(f"by={call.found[number]!r} has no complete row to compare")
    design = make_design(in_first, columns.pop("subjects", None), resamples)
    columns["by"] = (~in_first).astype(np.int8)
    # The panels count subjects equally too.
    if subjects is not None and np.ptp(weights := design.weights):
        columns["weights"] = weights
    points = replace(points, columns=columns, shape=in_first.shape, layers=2, groups=2)
    whole = make_survey(points, call.whole.extent)
    two = [call.found[number] for number in numbers]
    dropped = candidates - len(in_first)
    return Pairing(
        replace(call, whole=whole, order=[*labels], found=two), design, dropped
    )


def _two_labels(order: Any, usual: list[Any], found: list[Any]) -> tuple[Any, Any]:
    if order is None:
        present = set(found)
        order = [label for label in usual if label in present]
        if len(order) != 2:
            way_out = "pick two with order=" if len(order) > 2 else "compare needs two"
            raise ValueError(f"by has the labels {reprlib.repr(order)}; {way_out}")
    labels = [] if isinstance(order, str) or not np.iterable(order) else list(order)
    if (
        len(labels) != 2
        or labels[0] == labels[1]
        or any(a not in found for a in labels)
    ):
        raise ValueError(
            f"order={order!r} must be two different labels of by, which has "
            f"{reprlib.repr(found)}"
        )
    return pair(found[found.index(label)] for label in labels)


def _complete_rows(points: Points) -> dict[str, Any]:
    """Copy the rows that have no missing value."""
    complete = [block["row"] for block in points.blocks(rows=True)]
    rows = np.concatenate([np.empty(0, np.intp), *complete])
    return {name: as_floats(column[rows]) for name, column in points.columns.items()}


def _sort(columns: dict[str, Any]) -> None:
    """Sort the rows, so that their first order plays no part."""
    order = np.argsort(columns["x"])
    if not np.diff(columns["x"][order]).all():  # ties need the slower sort
        order = np.lexsort(list(columns.values())[::-1])
    for name in columns:
        columns[name] = columns[name][order]
