"""The keywords about how cells look: as the caller gave them, and checked."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

import numpy as np
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection

from .._cells.collection import Properties
from .._colors.colors import ColorArguments, Colors
from .._common import check_number, check_switch
from .._input.arguments import Arguments, default, is_unset, value_of
from .._input.mistakes import instead_of_keyword
from .._plan import Support
from .._showing.classes import Classes

MinCount: TypeAlias = float | Sequence[float]


@dataclass(frozen=True, kw_only=True)
class StyleArguments(ColorArguments):
    """The keywords as they were given; `blurred_hexbin` documents them."""

    mincnt: MinCount | None = default(None)
    marginals: bool = False
    follow_view: bool = False
    showfliers: bool = True
    properties: Properties = field(default_factory=dict)


_OURS = [field.name for field in (*fields(Arguments), *fields(StyleArguments))]
_OURS.remove("properties")


@dataclass(frozen=True)
class Style:
    """The checked keywords of one collection."""

    colors: Colors
    mincnt: float | None
    auto_mincnt: bool  # whether the cells to paint are chosen automatically
    support: Support | None  # by which to choose them, in place of the plan's
    marginals: bool
    follow_view: bool
    showfliers: bool
    properties: Properties
    has_far_dots: bool = True  # beyond the view, in case a wider one cannot be binned
    classes: Classes | None = None  # among which cells are drawn only where they win

    @property
    def transform(self) -> Any:
        """Any ``transform`` keyword: matplotlib's, or a map's coordinate system."""
        return self.properties.get("transform")


def read_style(arguments: StyleArguments, auto: bool) -> Style:
    """Check the keywords."""
    auto, mincnt = check_switch("auto", auto), value_of(arguments.mincnt)
    properties = read_properties(arguments.properties)
    support = _read_support(mincnt) if np.ndim(mincnt) else None  # type: ignore[arg-type]
    if support:
        mincnt = None
    return Style(
        colors=Colors(arguments, auto=auto, clim=properties.get("clim")),
        mincnt=None if mincnt is None else check_number("mincnt", mincnt, zero=True),
        auto_mincnt=bool(support) or (auto and is_unset(arguments.mincnt)),
        support=support,
        marginals=check_switch("marginals", arguments.marginals),
        follow_view=check_switch("follow_view", arguments.follow_view),
        showfliers=check_switch("showfliers", arguments.showfliers),
        properties=properties,
    )


def _read_support(mincnt: Any) -> Support:
    numbers = np.asarray(mincnt)
    if numbers.shape == (4,) and numbers.dtype.kind in "iuf":
        near_x, near_y, rho, needed = map(float, numbers)
        if (
            np.isfinite(numbers).all()
            and min(near_x, near_y, needed) >= 0
            and abs(rho) < 1
        ):
            return Support((near_x, near_y), rho, needed)
    raise ValueError(
        f"mincnt={reprlib.repr(mincnt)} must be one number, or else the four of an "
        'earlier blurred.attrs["support"]'
    )


def read_properties(given: Properties) -> Properties:
    """Check that keywords are properties of a collection, and spell them one way."""
    properties = normalize_kwargs(dict(given), PolyCollection)
    for name in properties:
        if not hasattr(PolyCollection, f"set_{name}"):
            raise TypeError(
                f"{name}= is unknown: neither an option nor a property of a "
                f"PolyCollection; {instead_of_keyword(name, _keywords())}"
            )
    return properties


def properties_in(keywords: Mapping[str, Any]) -> Properties:
    """The keywords that are none of ours, and so are for the collection."""
    return {name: value for name, value in keywords.items() if name not in _OURS}


def _keywords() -> list[str]:
    setters = [name for name in dir(PolyCollection) if name.startswith("set_")]
    return _OURS + [name.removeprefix("set_") for name in setters]
