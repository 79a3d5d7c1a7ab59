"""`jointplot`: a picture with the density of each of its columns beside it."""

from __future__ import annotations  # so that help() shows short type names

from dataclasses import dataclass, field
from typing import Any, Final, Unpack, cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.transforms import Bbox
from matplotlib.typing import ColorType

from .._artists.as_shown import as_shown
from .._artists.blurred_collection import BlurredHexbin, drawing_of
from .._artists.groups import GroupList
from .._axes.measuring import view_box
from .._captions.figures import describe_marginals
from .._captions.picture import meaning_of_colors
from .._input.arguments import Values, showing_keywords_of
from .._input.mistakes import refusing_a_table_first
from .._lattice.boxes import EVERYWHERE
from .._marks.room import depth_in
from .._plots.colorbar import add_colorbar
from .._plots.fitting import fit_text, thin_log_ticks
from .._plots.hexbin import hexbin
from .._plots.keywords import JointKeywords
from .._profiles.density import Density, density_of, study
from .marginal import add_marginals, color_of
from .sheet import figure_to_fill

_SIZE = 6.0, 5.2  # inches
_MARGINAL, _BAR = 0.2, 0.045  # of the side of the main panel
_CORNERS: Final = "upper right", "upper left", "lower right", "lower left"
_GREY = "0.5"  # for marginals beside colours that do not show where the points are
_REFUSED = {
    "ax": "it makes its own; give fig, a Figure or a SubFigure",
    "by": "it has one panel; give hue, or one SubFigure as fig for each group",
    "marginals": "it draws its own; leave marginals out",
}


@dataclass(frozen=True, eq=False)
class JointPlot:
    """What `jointplot` returns.

    Attributes
    ----------
    cells : BlurredHexbin or list
        What `hexbin` returns: the cells, or with ``hue`` those of each group.
    axes : list of matplotlib.axes.Axes
        The main panel, the one above it, and the one to its right.
    """

    cells: BlurredHexbin | GroupList
    axes: list[Axes] = field(repr=False)
    _densities: list[list[Density]] = field(repr=False)  # along x and y, by group

    @property
    def figure(self) -> Figure:
        """The figure that holds the three panels."""
        return cast(Figure, self.axes[0].get_figure(root=True))

    def caption(self) -> str:
        """Write a caption for the three panels.

        Returns
        -------
        str
            That of the cells, and a sentence on the marginals.
        """
        drawings = list(map(drawing_of, _with_points(self.cells)))
        if not drawings:
            return self.cells.caption()
        shown = as_shown(drawings[0], drawings[:1])
        marginals = describe_marginals(drawings[0].result, shown, self._densities)
        return f"{self.cells.caption()} {marginals}"


@showing_keywords_of(hexbin, JointKeywords.__annotations__.keys() - _REFUSED.keys())
@refusing_a_table_first
def jointplot(
    x: Values,
    y: Values,
    C: Values | None = None,
    *,
    fig: Figure | SubFigure | None = None,
    **kwargs: Unpack[JointKeywords],
) -> JointPlot:
    """Draw a blurred hexagonal histogram, with the density of x and of y beside it.

    Each marginal is that of all the points, also of those beyond the other axis's
    view, and has a blur of its own. With `C`, it still shows where the points are.

    Parameters
    ----------
    x, y : array_like or str
        The points, or the names of columns of ``data``.
    C : array_like or str, optional
        A value for each point, whose local mean is shown instead of counts.
    fig : Figure or SubFigure, optional
        The figure to fill, such as one of a journal's width. By default, a new one.
        Make the parent of a SubFigure with ``layout="constrained"``.
    **kwargs
        As in `hexbin`, except ``ax``, ``by`` and ``marginals``. With ``hue``, each
        group gets marginals in its colour. ``bw_adjust`` scales their blur too.

    Returns
    -------
    JointPlot
        The cells, the axes and the figure, with a ``caption()``.

    See Also
    --------
    pairplot : All the pairs of the columns of a table.

    Notes
    -----
    The manual has more under :ref:`guide:Joint plots and pair plots`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> joint = hs.jointplot("logp", "mass", data=hs.load_molecules())
    >>> main, top, right = joint.axes
    >>> top.get_xlim() == main.get_xlim()
    True
    """
    for name in _REFUSED.keys() & kwargs.keys():
        raise TypeError(f"jointplot takes no {name}: {_REFUSED[name]}")
    has_bar = kwargs.get("hue") is None
    with figure_to_fill(fig, _SIZE) as figure:
        widths = [1, _MARGINAL, _BAR][: 2 + has_bar]
        places = figure.add_gridspec(
            2, len(widths), width_ratios=widths, height_ratios=[_MARGINAL, 1]
        )
        main = figure.add_subplot(places[1, 0])
        if isinstance(figure, Figure):  # first, so that a legend leaves room to it
            figure.set_layout_engine("constrained", hspace=0, wspace=0)
        cells = hexbin(x, y, C, ax=main, **cast(Any, kwargs))
        groups = _with_points(cells)
        densities = [[_density(each, axis) for each in groups] for axis in (0, 1)]
        top = figure.add_subplot(places[0, 0], sharex=main)
        right = figure.add_subplot(places[1, 1], sharey=main)
        _fill_margins(main, [top, right], groups, densities)
        if has_bar:
            label = meaning_of_colors(drawing_of(cells).result)
            add_colorbar(cells, main, label, cax=figure.add_subplot(places[1, 2]))
        elif kwargs.get("multiple") == "majority":
            _move_legend(main, right)
        if isinstance(figure, Figure):
            fit_text(figure, [main], may_grow=fig is None)
        elif main.get_xscale() == "log":
            thin_log_ticks(main)
        if mpl.rcParams["legend.loc"] == "best":
            _legend_to_a_corner(main)
        figure.sca(main)
    return JointPlot(cells, [main, top, right], densities)


def _with_points(cells: BlurredHexbin | GroupList) -> list[BlurredHexbin]:
    each = cells if isinstance(cells, GroupList) else [cells]
    return [one for one in each if drawing_of(one).points.summary.weight]


def _density(cells: BlurredHexbin, axis: int) -> Density:
    """The marginal of some cells, which has any edges that they have."""
    drawing = drawing_of(cells)
    request, blur, points = drawing.request, drawing.result.plan.blur, drawing.points
    edges = (EVERYWHERE if blur.bounds is None else blur.bounds)[:, axis]
    column = study(points, axis, edges, finds_edges=request.blur.bounds is None)
    view = view_box(drawing.ax, drawing.ax.transData, request.axes)[:, axis]
    return density_of(points, axis, column, view, blur.adjust)


def _fill_margins(
    main: Axes,
    margins: list[Axes],
    groups: list[BlurredHexbin],
    densities: list[list[Density]],
) -> None:
    requests = [drawing_of(cells).request for cells in groups]
    colors: list[ColorType] = [
        color_of(cells) if _shows_points(cells) else _GREY for cells in groups
    ]
    for axis, ax in enumerate(margins):
        measure = requests[0].axes[axis] if requests else None
        if measure:
            add_marginals(ax, axis, measure, densities[axis], colors)
        ax.tick_params(which="both", labelbottom=False, labelleft=False)
        (ax.xaxis, ax.yaxis)[axis].offsetText.set_visible(False)
        ax.set_axes_locator(_Beside(main, axis))


def _shows_points(cells: BlurredHexbin) -> bool:
    """Say whether the colour of some cells stands for their points, and not for C."""
    request = drawing_of(cells).request
    return request.statistic.name == "count" or "group" in request.labels.attrs


@dataclass(frozen=True)
class _Beside:
    """Keeps a margin as long as the main panel, which a fixed aspect may shrink."""

    main: Axes
    along: int

    def __call__(self, ax: Any, renderer: object) -> Bbox:
        corners = np.array(ax.get_position(original=True))
        corners[:, self.along] = np.array(self.main.get_position())[:, self.along]
        return Bbox(corners)


def _legend_to_a_corner(main: Axes) -> None:
    """Left alone, a legend avoids the dots but sees no cells, and lands on the peak."""
    if not (legend := main.get_legend()):
        return
    boxes = []
    for corner in _CORNERS:
        legend.set_loc(corner)
        boxes.append(legend.get_window_extent().frozen())
    notes = [text.get_window_extent() for text in main.texts if text.get_text()]
    covered = depth_in(main, boxes).mean(axis=1)  # at most 1, so a note counts more
    covered += [box.count_overlaps(notes) for box in boxes]
    legend.set_loc(_CORNERS[np.argmin(covered)])


def _move_legend(main: Axes, right: Axes) -> None:
    """Put the legend of the classes beyond the margin, which it would cover."""
    if legend := main.get_legend():
        legend.remove()
        right.add_artist(legend).set_clip_on(False)
        legend.set_bbox_to_anchor((1, 1), right.transAxes)
