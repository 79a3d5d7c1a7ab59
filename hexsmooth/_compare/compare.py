"""`compare`: two groups, their difference and its test, in one call."""

from __future__ import annotations  # so that help() shows short type names

from collections.abc import Collection, Hashable
from dataclasses import dataclass, field, replace
from typing import Unpack, cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import same_color
from matplotlib.figure import Figure

from .._arrays.ratio import read_confidence
from .._artists.as_shown import as_shown
from .._artists.blurred_collection import BlurredHexbin, drawing_of
from .._artists.style import StyleArguments, properties_in
from .._axes.measuring import with_limits_of_panels
from .._axes.sharing import have_different_limits
from .._axes.units import outer_labels_only
from .._captions.comparison import Tested, write_comparison_caption
from .._captions.picture import meaning_of_colors, name_of_group
from .._colors.colormaps import NO_DATA
from .._common import filled_by_name, pair
from .._input.arguments import Arguments, Table, Values, showing_keywords_of
from .._input.mistakes import refusing_a_table_first
from .._pipeline import Result
from .._plots import facets
from .._plots.colorbar import add_colorbar
from .._plots.fitting import fit_text
from .._plots.hexbin import hexbin
from .._plots.keywords import CompareKeywords
from .._plots.panels import (
    Panels,
    add_panels,
    check_alike,
    read_axes,
    read_panel_style,
    run_groups,
)
from .design import RESAMPLES, is_beyond_chance, read_resamples
from .difference import Difference, check_size, find_difference
from .figure import add_difference, new_axes
from .reading import Pairing, check_keywords, read_pairing
from .weaknesses import warn_of_weaknesses


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns.

    Attributes
    ----------
    p_value : float
        For the whole map, and all the widths of blur that were tried.
    difference : xarray.DataArray
        The first group against the second, and NaN where there are too few points.
        Its ``attrs`` hold the sigmas of the width that is shown.
    p_values : xarray.DataArray
        The adjusted p-value of each hexagon that was tested, at that width.
    panels : list of BlurredHexbin
        The pictures of the two groups.
    cells : matplotlib.collections.PolyCollection
        The picture of the difference, whose ``colorbar`` is the second one.
    axes : list of matplotlib.axes.Axes
        The three panels: the first group, the second, and their difference.
    """

    p_value: float
    difference: xr.DataArray = field(repr=False)
    p_values: xr.DataArray = field(repr=False)
    panels: list[BlurredHexbin] = field(repr=False)
    cells: PolyCollection = field(repr=False)
    axes: list[Axes] = field(repr=False)
    _tested: Tested = field(repr=False)

    @property
    def figure(self) -> Figure:
        """The figure that holds the three panels."""
        return cast(Figure, self.axes[0].get_figure(root=True))

    def caption(self) -> str:
        """Write a caption for the three panels.

        Returns
        -------
        str
            The groups, the blurs, the colours, the test and its p. It names each axis
            by its label, so set the labels first.
        """
        drawings = list(map(drawing_of, self.panels))
        each = [as_shown(drawing, drawings) for drawing in drawings]
        shown = replace(each[0], has_dots=any(panel.has_dots for panel in each))
        positive = "red" if self.cells.get_cmap().name == "RdBu_r" else "positive"
        is_grey = same_color(self.axes[2].get_facecolor(), NO_DATA)
        ground = "grey" if is_grey else "blank"
        return write_comparison_caption(
            self._tested, drawings[0].result, shown, positive, ground
        )


@showing_keywords_of(hexbin, CompareKeywords.__annotations__)
@refusing_a_table_first
def compare(
    x: Values,
    y: Values,
    C: Values | None = None,
    *,
    by: Values,
    subjects: Values | None = None,
    order: Collection[Hashable] | None = None,
    confidence: float = 0.95,
    n_resamples: float = RESAMPLES,
    ax: Panels | None = None,
    data: Table | None = None,
    **kwargs: Unpack[CompareKeywords],
) -> Comparison:
    """Draw two groups and their difference, and test where it is beyond chance.

    The difference is log2 of the ratio of the two densities, each as a share of its
    whole group. The test is a permutation test on the largest statistic over all the
    hexagons and, unless sigmas are given, over a few widths of blur.

    Parameters
    ----------
    x, y : array_like or str
        The points, or the names of columns of `data`.
    C : array_like or str, optional
        A value for each point. The difference is then that of its local means.
    by : array_like or str
        The group of each point.
    subjects : array_like or str, optional
        Whom each point came from, where rows are not independent. Whole subjects are
        then shuffled, and each counts equally. Subjects that are all in both groups
        are paired, so separate subjects need unique names, also across the groups.
    order : sequence of two labels, optional
        The first group and the second. By default the labels are sorted, or in the
        order of their categories. If there are more than two, it picks the pair.
    confidence : float
        With 0.95, groups that do not differ get any outline in about one map in twenty.
    n_resamples : int
        The number of random shuffles. If there are no more than that, all are taken.
        A p within a factor of two of your level needs more, such as 9999.
    ax : sequence of three Axes, optional
        Where to draw. By default, a new figure.
    data : mapping, optional
        A table in which to look up arguments that are given as names.
    **kwargs
        As in `hexbin`, such as ``sigma_x``, ``bw_adjust``, ``extent``, ``gridsize``,
        ``xscale``, ``wrap`` or a map's ``transform``. Colours apply to the two panels.

    Returns
    -------
    Comparison
        The p-value, the arrays and the parts of the figure, with a ``caption()``.

    See Also
    --------
    hexbin : Draw any number of groups with ``by`` or ``hue``.
    log_ratio : Compare two arrays that you already have.

    Notes
    -----
    The manual has more under :doc:`/comparing`.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> table = hs.load_molecules()
    >>> chlorine = table["formula"].str.contains("Cl")
    >>> hs.compare("logp", "mass", by=chlorine, data=table).p_value
    0.001
    """
    check_keywords(kwargs)
    confidence = read_confidence(confidence)
    resamples = read_resamples(n_resamples, confidence)
    arguments = filled_by_name(
        Arguments, kwargs, x=x, y=y, C=C, data=data, density=C is None, auto=True
    )
    properties = properties_in(kwargs)
    style_arguments = filled_by_name(StyleArguments, kwargs, properties=properties)
    style = read_panel_style(style_arguments, auto=True)
    given = None if ax is None else read_axes(ax)
    if given and len(given) != 3:
        raise ValueError(f"ax holds {len(given)} Axes; give three, or leave ax out")
    check_alike(given or [])
    if given and have_different_limits(given):
        raise ValueError(
            "ax holds Axes with different limits, "
            f"{np.array([each.axis() for each in given]).tolist()}, but the groups are "
            "compared in one view; give them the same limits, or none"
        )
    first = given[0] if given else facets.stand_in_panel()

    pairing = read_pairing(
        first, arguments, style.transform, by, subjects, order, resamples
    )
    call = pairing.call
    warn_of_weaknesses(pairing.design, call.whole.points.columns, confidence)
    frame = with_limits_of_panels(call.frame, given or [], call.request.axes)
    check_size(pairing, frame)
    results = run_groups(call, frame)
    found = find_difference(pairing, frame, confidence)

    *two, third = given or new_axes()
    with outer_labels_only(two if given else []):
        panels = add_panels(two, call, results, style)
    add_colorbar(panels[0], two, meaning_of_colors(results[0]))
    is_regular = bool(call.request.lattice.regular)
    with outer_labels_only([third] if given else []):
        cells = add_difference(third, panels, found, style.properties, is_regular)
    if not given:
        fit_text(cast(Figure, third.figure), [*two, third], may_grow=True)
    tested = _facts(pairing, found, results[0])
    arrays, axes = (found.estimate, found.p_values), [*two, third]
    return Comparison(found.p_value, *arrays, panels, cells, axes, tested)


def _facts(pairing: Pairing, found: Difference, first: Result) -> Tested:
    call, design = pairing.call, pairing.design
    numbers = list(map(call.found.index, call.order))
    return Tested(
        first,
        names=pair(name_of_group(call.title, call.written(a)) for a in call.order),
        points=pair(int((design.row_in_first != n).sum()) for n in numbers),
        units=pair(design.sizes[n] for n in numbers),
        kind=design.kind,
        permutations=design.count,
        is_exhaustive=design.is_exhaustive,
        dropped=pairing.dropped,
        outside=found.outside,
        blur=found.blur,
        widths=found.widths,
        p_value=found.p_value if found.estimate.count() else None,
        confidence=found.confidence,
        has_outlines=bool(is_beyond_chance(found.p_value, found.confidence)),
    )
