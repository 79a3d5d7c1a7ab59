"""Draw a hex DataArray with Bokeh."""

from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.colors import to_hex

from .._input.units import SECONDS_PER_DAY
from .._lattice import doubled
from .._lattice.grid import from_scaled, to_data
from .array_plot import diverging_limit, one_layer


def plot_bokeh(array: xr.DataArray, figure: Any) -> Any:
    """Draw patches, since Bokeh's own hex tiles have no origin and no log axes."""
    try:
        from bokeh import models, plotting  # an extra
    except ImportError as error:
        raise ImportError("plot_bokeh needs Bokeh; pip install bokeh") from error

    cells, labels = one_layer(array)
    grid, levels = cells.grid, cells.shown()[0]
    if figure is not None and not isinstance(figure, plotting.figure):
        raise TypeError(
            f"figure is a {type(figure).__name__}; give a bokeh.plotting.figure"
        )
    i, j = np.nonzero(np.isfinite(levels))
    u, v = i + cells.window.u0, j + cells.window.v0
    du, dv = doubled.CORNERS[grid.orientation].T
    corners = np.array([u[:, None] + du, v[:, None] + dv])
    if cells.bounds is not None:
        walls = np.array(from_scaled(grid, *cells.bounds.T))[..., None, None]
        corners = corners.clip(walls[:, 0], walls[:, 1])

    data = {"value": cells.values[0, i, j], "level": levels[i, j]}
    types, tips, formatters = {}, [], {}
    for name, axis, scale, centres, outline in zip(
        "xy",
        labels.axes,
        (grid.xscale, grid.yscale),
        to_data(grid, u, v),
        to_data(grid, *corners),
        strict=True,
    ):
        dates = axis.kind == "date"
        unit = 1000 * SECONDS_PER_DAY if dates else 1
        data[name], data[f"{name}s"] = centres * unit, (outline * unit).tolist()
        types[f"{name}_axis_type"] = "datetime" if dates else scale
        tips.append(
            (axis.label or name, f"@{name}{{%F %T}}" if dates else f"@{name}{{%.6g}}")
        )
        formatters[f"@{name}"] = "datetime" if dates else "printf"
    tips.append((labels.title or "value", "@value{%.6g}"))
    formatters["@value"] = "printf"

    if figure is None:
        figure = plotting.figure(**types, width=700, height=550)
        figure.grid.visible = False
        figure.x_range.range_padding = figure.y_range.range_padding = 0
    for guides, axis in zip((figure.xaxis, figure.yaxis), labels.axes, strict=True):
        for guide in guides:
            if axis.label and not guide.axis_label:  # a plain string could be TeX
                guide.axis_label = models.PlainText(axis.label)

    limit = diverging_limit(cells, labels)
    colors = mpl.colormaps["RdBu_r" if limit else mpl.rcParams["image.cmap"]]
    low, high = (data["level"].min(), data["level"].max()) if len(u) else (0, 1)
    mapper = models.LinearColorMapper(
        palette=[to_hex(color) for color in colors(np.linspace(0, 1, 256))],
        low=-limit if limit else low,
        high=limit or (high if high > low else low + 1),
    )
    color = {"field": "level", "transform": mapper}
    source = models.ColumnDataSource(data)
    patches = figure.patches("xs", "ys", source=source, color=color, line_width=0.75)
    figure.add_tools(
        models.HoverTool(renderers=[patches], tooltips=tips, formatters=formatters)
    )
    title = models.PlainText(labels.title) if labels.title else None
    figure.add_layout(models.ColorBar(color_mapper=mapper, title=title), "right")
    return figure
