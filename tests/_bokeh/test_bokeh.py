import numpy as np
import pytest
import xarray as xr
from bokeh.embed import file_html
from bokeh.models import ColorBar
from bokeh.plotting import figure
from bokeh.resources import INLINE
from browser import hover
from matplotlib.colors import to_rgba_array

import hexsmooth as hs


def test_patches_are_the_cells(cloud, orientation):
    grid = hs.HexGrid(0.4, 0.05, orientation, (0.3, 2), yscale="log")
    counts = hs.bin_points(*cloud, grid=grid)
    own = figure(y_axis_type="log")
    assert counts.hex.plot_bokeh(own) is own and own.select(ColorBar)
    data = own.renderers[0].data_source.data
    np.testing.assert_array_equal(data["value"], counts.hex.at(data["x"], data["y"]))
    assert data["value"].sum() == 600


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"cmap": "magma", "vmin": 1, "vmax": 3},
        {"saturation": 2},
        {"norm": "log"},
        {"bins": 4},
    ],
)
def test_the_colours_are_those_of_plot(ax, cloud, style):
    blurred = hs.bin_points(*cloud, gridsize=12).hex.blur()
    renderer, cells = (
        blurred.hex.plot_bokeh(**style).renderers[0],
        blurred.hex.plot(ax, **style),
    )
    color, data = renderer.glyph.fill_color, renderer.data_source.data
    mapper, levels = color.transform, data[color.field]
    assert (mapper.low, mapper.high) == pytest.approx(cells.get_clim())
    scale = np.log if "norm" in style else np.asarray
    place = np.interp(
        scale(levels), scale([mapper.low, mapper.high]), [0, len(mapper.palette) - 1e-9]
    )
    got = to_rgba_array(np.array(mapper.palette)[place.astype(int)])
    np.testing.assert_allclose(got, cells.to_rgba(levels), atol=0.035)
    with pytest.raises(TypeError, match="hatch= is unknown"):
        blurred.hex.plot_bokeh(hatch="/")


@pytest.mark.slow
def test_the_page_draws_the_corners_from_the_centres(open_page, cloud, orientation):
    grid = hs.HexGrid(0.4, 0.05, orientation, (0.3, 2), yscale="log")
    drawn = hs.bin_points(*cloud, grid=grid).hex.plot_bokeh()
    data, page = drawn.renderers[0].data_source.data, open_page(drawn)
    corners = page.evaluate(
        """() => {
            const {xs, ys} = Bokeh.index.roots[0].views.get_one(
                Bokeh.index.roots[0].model.renderers[0]).glyph
            return [xs, ys].map((ragged) => [...ragged.data])
        }"""
    )
    wanted = grid.corners(*grid.cells(data["x"], data["y"]))
    np.testing.assert_allclose(
        corners, np.reshape(wanted, (2, -1)), rtol=1e-6, atol=1e-6
    )
    assert (
        len(file_html(hs.bin_points(*cloud).hex.blur().hex.plot_bokeh(), INLINE))
        < 2.2e6
    )


@pytest.mark.slow
def test_hover_in_a_browser(open_page, cloud):
    x, weights = (
        xr.DataArray(cloud[0], name="<b>x</b>"),
        xr.DataArray(cloud[1], name="$$<i>w</i>$$"),
    )
    blurred = hs.bin_points(x, cloud[1], weights=weights, gridsize=15).hex.blur()
    centre = [
        float(c) for c in blurred.hex.grid.centers(*blurred.hex.grid.cells(2, 250))
    ]
    page = open_page(blurred.hex.plot_bokeh())
    text = hover(page, *centre)
    assert "<b>x</b>" in text and "$$<i>w</i>$$" in text
    assert not page.locator("b, i").count()
    assert float(text.split()[-1]) == pytest.approx(
        float(blurred.hex.at(2, 250)), rel=1e-5
    )
