"""`pairplot`: all the pairs of the columns of a table, in one figure."""

from __future__ import annotations  # so that help() shows short type names

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from .._arrays.regions import read_mass
from .._artists.blurred_collection import BlurredHexbin
from .._artists.groups import GroupList
from .._axes.measuring import view_box
from .._axes.text import plain
from .._axes.units import prepare, to_axis
from .._captions.figures import Pairs, ShownColumn, write_pair_caption
from .._captions.picture import count_dropped, write_place
from .._common import Array, check_number, check_switch
from .._counting.outliers import count_outside
from .._input.arguments import Scale, Values
from .._input.columns import Measure
from .._input.groups import write_label
from .._input.tables import name_of
from .._lattice.boxes import padded
from .._plots.palettes import Palette, colors_of
from .marginal import add_marginals, color_of
from .panels import add_legend, add_share_bar, draw_pair, has_dots, mark_truths
from .sheet import figure_to_fill
from .table import check_names, read_names, read_table
from .ticks import write_estimate
from .triangle import Triangle
from .variables import Shared, Variable, settle

_PANEL, _BESIDE, _WIDEST = 1.5, 1.2, 14  # inches, in a new figure
_MANY_DAYS = 10  # between the percentiles, beside which a time of day means nothing


@dataclass(frozen=True, eq=False)
class PairPlot:
    """What `pairplot` returns.

    Attributes
    ----------
    panels : dict
        For each (x name, y name), what `hexbin` returned.
    axes : numpy.ndarray
        The Axes by row and column, with None above the diagonal.
    """

    panels: dict[tuple[Hashable, Hashable], BlurredHexbin | GroupList] = field(
        repr=False
    )
    axes: Array = field(repr=False)
    _variables: list[Variable] = field(repr=False)
    _labels: list[str] = field(repr=False)  # of the columns, as they were drawn
    _pairs: Pairs = field(repr=False)

    @property
    def figure(self) -> Figure:
        """The figure that holds the panels."""
        return cast(Figure, self.axes[0, 0].get_figure(root=True))

    def caption(self) -> str:
        """Write a caption for the whole figure.

        Returns
        -------
        str
            What the colours, lines and titles mean, and which values are missing or
            out of view. Each of the `panels` has a caption that gives its own blur.
        """
        each = zip(self.axes[-1], self._variables, self._labels, strict=True)
        return write_pair_caption(self._pairs, [_as_shown(*own) for own in each])


def pairplot(
    data: Any,
    *,
    vars: Iterable[Hashable] | None = None,
    hue: Values | None = None,
    hue_order: Iterable[Hashable] | None = None,
    palette: Palette | None = None,
    weights: Values | None = None,
    mass: ArrayLike = (0.68, 0.95),
    bw_adjust: float = 1.0,
    adaptive: bool = False,
    log_scale: Iterable[Hashable] = (),
    bounds: Mapping[Any, Sequence[Any]] | None = None,
    truths: Mapping[Any, Any] | Sequence[Any] | Array | None = None,
    show_titles: bool = False,
    fig: Figure | SubFigure | None = None,
) -> PairPlot:
    """Draw each pair of columns in a lower triangle, and each density on its diagonal.

    Colour is the share of the points that lie in denser hexagons, so one colorbar is
    true for all the panels. A row with a missing value leaves only those that need it.

    Parameters
    ----------
    data : table, dict, array of shape (rows, columns), or xarray.Dataset
        The points. The dims of a Dataset are pooled, but a variable with a ``draw``
        dim gives a column for each place in its dims beside ``chain`` and ``draw``.
    vars : sequence, optional
        The columns to draw, at most 20. By default, all the numeric ones.
    hue : array_like or str, optional
        A label for each row. Each group gets filled regions and marginals in a colour
        of its own, and its cells are hidden.
    hue_order, palette, weights, bw_adjust, adaptive
        As in `hexbin`.
    mass : float or sequence of float
        The shares of the points round which to draw lines.
    log_scale : sequence, optional
        The columns to draw on log axes.
    bounds : dict, optional
        For some columns, the (min, max) at which the blur reflects; either may be
        None. The other columns get edges where their values stop abruptly.
    truths : sequence or dict, optional
        A place to mark: a value or None for each column, or a dict by column.
    show_titles : bool
        Print each column's median, and how far its 16th and 84th percentiles lie off.
    fig : Figure or SubFigure, optional
        The figure to fill, such as one of a journal's width. By default, a new one.

    Returns
    -------
    PairPlot
        The panels, the axes and the figure, with a ``caption()``.

    See Also
    --------
    jointplot : One pair, with all the options of `hexbin`.

    Notes
    -----
    The manual has more under :ref:`guide:Joint plots and pair plots`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> grid = hs.pairplot(hs.load_molecules(), vars=["logp", "mass"])
    >>> list(grid.panels)
    [('logp', 'mass')]
    """
    columns, found = read_table(data, vars, {"hue": hue, "weights": weights})
    shares = read_mass(mass) if np.size(mass) else np.empty(0)
    has_titles = check_switch("show_titles", show_titles)
    shared = Shared(
        weights=found["weights"],
        hue=found["hue"],
        hue_order=None if hue_order is None else list(hue_order),
        bw_adjust=check_number("bw_adjust", bw_adjust),
        adaptive=check_switch("adaptive", adaptive),
    )
    asked = _read_by_column(list(columns), log_scale, bounds, truths)
    grouped_by = name_of("hue", found["hue"], hue)
    side = min(_PANEL * len(columns) + _BESIDE, _WIDEST)
    with figure_to_fill(fig, (side, side)) as figure:
        triangle = Triangle.on(figure, len(columns))
        variables = [
            _settle(ax, key, columns[key], asked[key], shared)
            for ax, key in zip(triangle.axes.diagonal(), columns, strict=True)
        ]
        colors = {} if hue is None else _colors_of_groups(variables, palette)
        if colors:
            shared = replace(shared, hue_order=list(colors), palette=colors)
        panels = _draw_pairs(triangle, variables, shares, shared)
        first = next(iter(panels.values()))
        inks = colors if isinstance(first, GroupList) else {None: color_of(first)}
        for ax, variable in zip(triangle.axes.diagonal(), variables, strict=True):
            _draw_diagonal(ax, variable, inks, has_titles)
        triangle.fit()
        if isinstance(first, GroupList):
            add_legend(triangle, colors, grouped_by)
        else:
            add_share_bar(triangle, first, shares)
    pairs = Pairs(
        rows=int(np.prod(variables[0].points.points.shape)),
        is_weighted=weights is not None,
        is_adaptive=shared.adaptive,
        mass=shares.tolist(),
        grouped_by=grouped_by,
        groups=[write_label(label, colors) for label in colors],
        has_dots=any(map(has_dots, panels.values())),
        has_titles=has_titles,
        has_truths=any(variable.truth is not None for variable in variables),
    )
    labels = [ax.get_xlabel() for ax in triangle.axes[-1]]
    return PairPlot(panels, triangle.axes, variables, labels, pairs)


def _colors_of_groups(
    variables: list[Variable], palette: Palette | None
) -> dict[Any, ColorType]:
    """The colours that `hexbin` would give, for the groups that have any rows."""
    order = variables[0].order
    return {
        label: color
        for label, color in zip(order, colors_of(order, palette), strict=True)
        if any(label in variable.densities for variable in variables)
    }


def _read_by_column(
    keys: list[Hashable], log_scale: Any, bounds: Any, truths: Any
) -> dict[Hashable, tuple[Scale, Any, Any]]:
    """Give the scale, the bounds and the truth of each column."""
    logs = read_names("log_scale", () if log_scale is None else log_scale)
    if not isinstance(bounds := {} if bounds is None else bounds, Mapping):
        raise TypeError(f"bounds={bounds!r} must be a dict, such as {{'a': (0, None)}}")
    if truths is not None and not hasattr(truths, "keys"):
        if np.ndim(truths) != 1 or len(truths) != len(keys):
            raise ValueError(
                f"truths={truths!r} must have a value or None for each of the "
                f"{len(keys)} columns, or be a dict by column"
            )
        truths = dict(zip(keys, truths, strict=True))
    truths = {} if truths is None else dict(truths)
    for name, given in (("log_scale", logs), ("bounds", bounds), ("truths", truths)):
        check_names(name, given, keys)
    return {
        key: ("log" if key in logs else "linear", bounds.get(key), truths.get(key))
        for key in keys
    }


def _settle(
    ax: Axes, key: Hashable, values: Any, own: tuple[Scale, Any, Any], shared: Shared
) -> Variable:
    """Settle a column, and name it in any error, which calls it x."""
    try:
        return settle(ax, key, values, *own, shared)
    except (TypeError, ValueError) as error:
        words = str(error).replace("use xscale='linear'", "take it out of log_scale")
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"in column {key!r}, {words}") from error


def _measure_of(variable: Variable) -> Measure:
    """What the numbers of a column stand for, under the name that a reader sees."""
    key = variable.key
    name = f"column {key}" if isinstance(key, int | np.integer) else str(key)
    return replace(variable.measure, name=name_of("x", variable.values, name))


def _draw_pairs(
    triangle: Triangle, variables: list[Variable], mass: Array, shared: Shared
) -> dict[tuple[Hashable, Hashable], BlurredHexbin | GroupList]:
    panels = {}
    for (row, column), ax in np.ndenumerate(triangle.axes):
        if column > row:
            continue
        x, y = variables[column], variables[row] if column < row else None
        # Limits that are fixed first spare every later artist a search for them.
        prepare(ax, (_measure_of(x), _measure_of(y) if y else Measure()))
        ax.set_xlim(*to_axis(ax.xaxis, x.measure, x.range))
        if y:
            ax.set_ylim(*to_axis(ax.yaxis, y.measure, y.range))
            panels[x.key, y.key] = draw_pair(ax, x, y, mass, shared)
    for (row, column), ax in np.ndenumerate(triangle.axes):
        if column < row:
            mark_truths(ax, variables[column], variables[row])
    return panels


def _draw_diagonal(
    ax: Axes, variable: Variable, colors: dict[Any, ColorType], has_title: bool
) -> None:
    measure = variable.measure
    inks = [colors[label] for label in variable.densities]
    add_marginals(ax, 0, measure, list(variable.densities.values()), inks)
    mark_truths(ax, variable, None)
    if has_title and measure.kind == "date":
        low, median, high = variable.percentiles()
        day = write_place(median, measure)
        day = day.split()[0] if high - low > _MANY_DAYS else day
        ax.set_title(plain(day), fontsize="medium", loc="center", y=1)
    elif has_title:
        words = write_estimate(variable.percentiles())
        ax.set_title(words, fontsize="medium", loc="center", y=1, parse_math=True)


def _as_shown(ax: Axes, variable: Variable, first_label: str) -> ShownColumn:
    measure, points = _measure_of(variable), variable.points.later()
    view = view_box(ax, ax.transData, (measure, Measure()))[:, 0].clip(*variable.range)
    box = padded(np.outer(view, [1, 1]), np.full(2, 1e-9 * np.ptp(view)))
    label = " ".join(ax.get_xlabel().split()) if ax.get_xlabel() != first_label else ""
    edges = variable.edges[np.isfinite(variable.edges)]
    return ShownColumn(
        name=label or measure.name,
        edges=[write_place(edge, measure) for edge in edges],
        missing=count_dropped(points),
        outside=count_outside(points, box),
    )
