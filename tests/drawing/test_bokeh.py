import shutil

import numpy as np
import pytest
import xarray as xr
from bokeh.embed import file_html
from bokeh.models import ColorBar
from bokeh.plotting import figure
from bokeh.resources import INLINE

import hexsmooth as hs

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])),
    None,
)


def test_patches_are_the_cells(cloud, orientation):
    grid = hs.HexGrid(0.4, 0.05, orientation, (0.3, 2), yscale="log")
    counts = hs.bin_points(*cloud, grid=grid)
    own = figure(y_axis_type="log")
    assert counts.hex.plot_bokeh(own) is own and own.select(ColorBar)
    data = own.renderers[0].data_source.data
    np.testing.assert_array_equal(data["value"], counts.hex.at(data["x"], data["y"]))
    np.testing.assert_allclose(
        (data["xs"], data["ys"]), grid.corners(*grid.cells(data["x"], data["y"]))
    )
    assert data["value"].sum() == 600


@pytest.mark.skipif(
    not BROWSER, reason="needs Chromium on PATH to render the Bokeh page"
)
def test_hover_in_a_browser(tmp_path, cloud):
    from playwright.sync_api import sync_playwright

    x, weights = (
        xr.DataArray(cloud[0], name="<b>x</b>"),
        xr.DataArray(cloud[1], name="$$<i>w</i>$$"),
    )
    blurred = hs.bin_points(x, cloud[1], weights=weights, gridsize=15).hex.blur()
    path = tmp_path / "page.html"
    path.write_text(file_html(blurred.hex.plot_bokeh(), INLINE), encoding="utf-8")
    centre = [
        float(c) for c in blurred.hex.grid.centers(*blurred.hex.grid.cells(2, 250))
    ]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER).new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        place = page.evaluate(
            """([x, y]) => {
                const view = Bokeh.index.roots[0], box = view.el.getBoundingClientRect()
                const {x_scale, y_scale} = view.frame
                return [box.x + x_scale.compute(x), box.y + y_scale.compute(y)]
            }""",
            centre,
        )
        page.mouse.move(*place, steps=3)
        tip = page.locator(".bk-tooltip-content")
        tip.wait_for()
        text = tip.inner_text()
        page.screenshot(path=tmp_path / "page.png")
        assert "<b>x</b>" in text and "$$<i>w</i>$$" in text
        assert not page.locator("b, i").count() and not errors
        assert float(text.split()[-1]) == pytest.approx(
            float(blurred.hex.at(2, 250)), rel=1e-5
        )
