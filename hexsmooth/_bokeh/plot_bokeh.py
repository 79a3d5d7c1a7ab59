"""``.hex.plot_bokeh``: draw a hex DataArray with Bokeh."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.colors import LogNorm, Normalize

from .._arrays.means import check_drawable
from .._cells.collection import Properties
from .._cells.mesh import make_mesh
from .._colors.colors import KEYWORDS
from .._lattice.cells import TAIL
from .._plots.plot import diverging_span, one_layer, read_keywords
from . import glyphs
from .clock import clock_of


def plot_bokeh(array: xr.DataArray, figure: Any, keywords: Properties) -> Any:
    """Draw the cells; the accessor documents the arguments."""
    models, plotting = glyphs.import_bokeh("plot_bokeh")
    if figure is not None and not isinstance(figure, plotting.figure):
        raise TypeError(
            f"figure is a {type(figure).__name__}; give a bokeh.plotting.figure"
        )
    if unknown := [name for name in keywords if name not in KEYWORDS]:
        raise TypeError(
            f"{unknown[0]}= is unknown to plot_bokeh, which takes {', '.join(KEYWORDS)}"
        )
    cells, labels = one_layer(array)
    check_drawable(array)
    colors = read_keywords(keywords, diverging_span(cells, labels))[0]
    norm, levels = colors.colorizer.norm, colors.discretize(cells.shown())
    colors.rescale(norm, levels, cells.nearby)
    colors.fit_cmap()
    low, high, log = float(norm.vmin), float(norm.vmax), isinstance(norm, LogNorm)  # type: ignore[arg-type]
    if log:  # as in matplotlib, where such cells are clear
        levels = np.where(
            (levels <= 0) | ((levels < low) & (cells.nearby < TAIL)), np.nan, levels
        )

    mesh = make_mesh(cells.grid, cells, labels.axes, levels[0], cells.nearby[0])
    index, window = mesh.unrolled()
    i, j = np.nonzero(index >= 0)
    x, y = glyphs.to_bokeh(cells.grid, labels, i + window.u0, j + window.v0)
    values = cells.window.read(cells.values[0], mesh.u, mesh.v)
    data = {"x": x, "y": y, "value": values[index[i, j]]}
    if not np.array_equal(values, mesh.values):
        data["level"] = mesh.values[index[i, j]]

    if figure is None:
        figure = glyphs.new_figure(labels, width=700, height=550)
        figure.x_range.range_padding = figure.y_range.range_padding = 0
    clocks = list(map(clock_of, labels.axes, (x, y)))
    glyphs.show_clocks(figure, labels, clocks)
    # Any other norm goes into the palette, so that the colour bar stays true.
    size = 256 if log or type(norm) is Normalize else 2048
    edges = (np.geomspace if log else np.linspace)(low, high, size + 1)
    shades = colors.colorizer.to_rgba(
        edges[:-1] + np.diff(edges) * np.linspace(0, 1, size)
    )
    mapper = (models.LogColorMapper if log else models.LinearColorMapper)(
        palette=glyphs.palette(shades), low=low, high=high
    )
    color = {"field": "level" if "level" in data else "value", "transform": mapper}
    source = models.ColumnDataSource(data)
    patches = glyphs.add_patches(
        figure, source, cells.grid, labels, mesh.limits, color=color, line_width=0.75
    )
    glyphs.add_hover(
        figure, [patches], labels, clocks, [(labels.title or "value", "@value{%.6g}")]
    )
    title = models.PlainText(labels.title) if labels.title else None
    figure.add_layout(models.ColorBar(color_mapper=mapper, title=title), "right")
    return figure
