"""Split the points of a call into groups, for ``hue`` and for ``by``."""

import reprlib
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._axes.reading import read_on_axes
from .._axes.text import plain
from .._choosing.frame import Frame
from .._common import warn
from .._counting.survey import Survey
from .._input.arguments import Arguments, Values
from .._input.columns import is_lazy
from .._input.groups import write_label
from .._input.points import Points
from .._input.request import Request
from .._input.tables import look_up, name_of

TOO_FINE = "use a smaller gridsize, or fewer groups"


@dataclass(frozen=True)
class GroupedCall:
    """A call that has been read, and whose points have a label each."""

    request: Request  # for one group
    frame: Frame
    whole: Survey
    title: str  # of the labels, if they have one
    order: list[Any]  # in which to draw them; some may have no rows
    found: list[Any]  # in the order of their numbers

    @property
    def labels(self) -> list[Any]:
        """Those that have rows, in the order in which to draw them."""
        found = set(self.found)
        return [label for label in self.order if label in found]

    def written(self, label: Hashable) -> str:
        """The text for one label."""
        return write_label(label, self.found)

    @property
    def legend_texts(self) -> list[str]:
        """The labels as seaborn would write them, but a date without a time of 0:00."""
        return [
            plain(self.written(label) if isinstance(label, pd.Timestamp) else label)
            for label in self.labels
        ]

    def request_of(self, label: Hashable) -> Request:
        """The request for one group, whose arrays are to know its label."""
        attrs: dict[Hashable, object] = {
            "group": self.written(label),
            "grouped_by": self.title,
        }
        return replace(self.request, labels=self.request.labels.with_attrs(attrs))

    def points_of(self, label: Hashable) -> Points:
        """The points of one group."""
        points = self.whole.points
        own = points.where(points.columns["by"] == self.found.index(label))
        return replace(own.with_columns(by=None), layers=1, groups=1)


def read_groups(
    ax: Axes,
    arguments: Arguments,
    transform: object,
    keyword: str,
    given: Values,
    order: Collection[Hashable] | None,
) -> GroupedCall:
    """Read a call whose labels were given as ``keyword``."""
    column = look_up(keyword, given, arguments.data)
    grouped = replace(arguments, by=column)
    request, frame, whole = read_on_axes(ax, grouped, transform, by_name=keyword)
    found = pd.Index(next(iter(request.labels.coords.values())).values).tolist()
    if order is None:
        order = _usual_order(column, found, whole.points.columns["by"])
    elif found and not set(order := list(order)) & set(found):
        warn(
            f"hue_order={order!r} names none of the labels of {keyword}, so nothing "
            f"is drawn; they are {reprlib.repr(found)}"
        )
    request = replace(request, labels=replace(request.labels, sizes={}, coords={}))
    title = name_of(keyword, column, given)
    return GroupedCall(request, frame, whole, title, list(order), found)


def categories_of(column: Any) -> list[Any]:
    """The categories of a pandas Categorical or a polars Enum, in their order."""
    dtype: Any = getattr(column, "dtype", None)
    has_some = type(dtype).__name__ in ("CategoricalDtype", "Enum")
    return list(dtype.categories) if has_some else []


def _usual_order(column: Any, found: list[Any], numbers: Any) -> list[Any]:
    """As in seaborn: categories in order, numbers sorted, the rest as they come."""
    if is_lazy(column) or is_lazy(numbers):
        return found
    if categories := categories_of(column):
        return categories
    if pd.api.types.is_numeric_dtype(pd.Index(found)):
        return found
    return [found[number] for number in pd.unique(np.ma.compressed(numbers))]
