"""Name the way out of the mistakes that a newcomer is likeliest to make."""

import difflib
import functools
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec

from .._common import T

P = ParamSpec("P")

# Our way, and the keywords for it of pandas, hist2d, seaborn and others.
_OUR_WAYS = {
    "give sigma_x and sigma_y in the units of each axis, or a factor as bw_adjust": (
        "sigma smooth bw bandwidth bw_method"
    ),
    "give extent=(xmin, xmax, ymin, ymax)": "range xlim ylim binrange cut",
    "give bounds=((xmin, xmax), (ymin, ymax))": "clip",
    "add one with plt.colorbar(cells)": "colorbar cbar cbar_ax cbar_kws",
    "give gridsize, the number of hexagons across, or a HexGrid as grid": "binwidth",
    "give C, a value for each point, or color": "c",
    "give cmap": "colormap",
    "give xscale='log' or yscale='log'": "logx logy loglog log_scale",
    "give that to plt.subplots, before this call": "figsize sharex sharey",
    "set that on the axes afterwards, as in cells.axes.set(title='...')": (
        "title xlabel ylabel xticks yticks rot fontsize legend"
    ),
    "give mincnt, which hides the hexagons with fewer points": "cmin thresh pthresh",
    "give palette": "hue_norm",
    "leave it out": "kind subplots common_grid warn_singular",
    "give vmax, which ends the colour scale": "cmax pmax",
    "give density=True": "normed stat common_norm",
    "draw contours afterwards, with cells.blurred.hex.contour(fill=True)": (
        "levels fill shade"
    ),
    "give hue_order, for hue and for by": "order",
    "give by, for a panel for each group": "col row",
}
_FROM_OTHER_LIBRARIES = {
    keyword: way for way, keywords in _OUR_WAYS.items() for keyword in keywords.split()
}
_OF_HEXBIN_ALONE = "hue", "hue_order", "palette", "multiple"
_ALIKE = 0.8  # by difflib's ratio, under which a name is no slip of the pen
_LISTED = 12  # columns that an error names


def instead_of_keyword(name: str, known: Iterable[str]) -> str:
    """Say what to give in place of an unknown keyword."""
    if name in _FROM_OTHER_LIBRARIES:
        return _FROM_OTHER_LIBRARIES[name]
    if name == "by":
        return "hs.hexbin, hs.bin_points and the explorers take it"
    if name in _OF_HEXBIN_ALONE:
        return "only hs.hexbin takes it"
    if name in (known := list(known)):
        return "it is for a call that is given the points, such as hs.hexbin"
    return _nearest(name, [*known, *_OF_HEXBIN_ALONE], "{}=") or "check its spelling"


def instead_of_column(name: str, data: Any) -> str:
    """Say what to give in place of a column that a table does not have."""
    columns = [str(column) for column in columns_of(data)]
    if not columns:
        return "check its spelling"
    more = ", ..." * (len(columns) > _LISTED)
    listed = f"it has {', '.join(map(repr, columns[:_LISTED]))}{more}"
    return _nearest(name, columns, "{!r}") or listed


def refusing_a_table_first(function: Callable[P, T]) -> Callable[P, T]:
    """Catch ``f(table, x="a", y="b")``, for which Python's own error is no help."""

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        y = args[1] if len(args) > 1 else kwargs.get("y", "")
        is_table = args and hasattr(args[0], "columns") and "data" not in kwargs
        if is_table and ("x" in kwargs or isinstance(y, str)):
            raise TypeError(
                f"x is a whole {type(args[0]).__name__}; name two of its columns and "
                f'pass it as data, as in {function.__name__}("a", "b", data=table)'
            )
        return function(*args, **kwargs)

    return checked


def _nearest(name: str, known: Iterable[str], form: str) -> str | None:
    """A slip seldom changes the first letter, and another word often does."""
    by_lower_case = {each.lower(): each for each in known}
    begin_alike = [each for each in by_lower_case if each[:1] == name[:1].lower()]
    for match in difflib.get_close_matches(name.lower(), begin_alike, 1, _ALIKE):
        return f"did you mean {form.format(by_lower_case[match])}?"
    return None


def columns_of(data: Any) -> Iterable[Any]:
    """The names of a table's columns, as far as it tells them."""
    for attribute in ("column_names", "colnames", "columns", "variables"):
        if hasattr(data, attribute):
            return list(getattr(data, attribute))
    if hasattr(data, "keys"):
        return list(data.keys())
    return getattr(getattr(data, "dtype", None), "names", None) or ()
