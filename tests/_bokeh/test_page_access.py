"""The page on a phone and for a screen reader."""

import numpy as np
import pandas as pd
import pytest
from browser import load, on_screen, settle, wait_for_the_click
from page_helpers import drag, read

import hexsmooth as hs

pytestmark = pytest.mark.slow

TITLE = "Mass and <b>log P</b> of the $$600$$ compounds that the survey mentions most"


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_timeout(500)
    settle(page)


def titles(page):
    """The text of each title, and the least room to the right of it or above it."""
    return page.evaluate(
        """() => {
            const views = [...Bokeh.index.all_views()]
            const plot = views.find((view) => view.frame)
            const titles = views.filter(
                (view) => view.model.type == "Title" && view.parent == plot)
            return titles.map((view) => [
                view.model.text.text,
                Math.min(
                    plot.bbox.width - plot.frame.bbox.left - view.get_size().width,
                    view.layout.bbox.height - view.get_size().height,
                ),
            ])
        }"""
    )


@pytest.mark.parametrize("title", [TITLE, "x" * 80])
def test_a_long_title_takes_the_lines_that_it_needs(open_page, cloud, title):
    page = open_page(hs.explore_bokeh(*cloud, title=title, by=[title] * 600))
    for width in (360, 1400):
        resize(page, width, 800)
        found = titles(page)
        assert len(found) == 2
        for text, room in found:
            assert room >= 0 and ("\n" in text) == (width == 360)
            assert "".join(text.split()).startswith(title.replace(" ", ""))
    assert not page.locator("b").count()


@pytest.fixture
def crowded(table):
    """A page with every control, whose lists are longer than a screen."""
    options = {"by": "set", "weights": {"n": "n", "t": "t"}, "labels": "name"}
    options |= {"highlight": "big", "gridsize": 4, "title": TITLE}
    return hs.explore_bokeh("x", "y", data=table, **options)


def check_the_top_of_the_list(page, press):
    """Press a cell, and again once the list and the controls have been scrolled."""
    for _ in range(2):
        press(*on_screen(page, 2, 250))
        wait_for_the_click(page)
        top = page.get_by_text("Selected:").bounding_box()["y"]
        assert 0 <= top < page.viewport_size["height"] - 100
        page.locator("pre").evaluate(
            """(pre) => {
                const list = pre.getRootNode().host, column = list.getRootNode().host
                list.scrollTop = column.scrollTop = 1e4
            }"""
        )


def test_what_a_click_lists_is_in_a_small_window(open_page, crowded):
    resize(page := open_page(crowded), 1366, 650)
    check_the_top_of_the_list(page, page.mouse.click)


def test_a_turned_phone_shows_the_list_and_the_title(browser, crowded, tmp_path):
    phone = {"viewport": {"width": 667, "height": 320}, "is_mobile": True}
    with browser.new_context(has_touch=True, **phone) as context:
        page = load(context, crowded, tmp_path / "page.html", [])
        for width, height in ((667, 320), (375, 600)):
            resize(page, width, height)
            assert all(room >= 0 for _, room in titles(page))
            check_the_top_of_the_list(page, page.touchscreen.tap)
        assert not page.errors


def test_a_new_width_does_not_blur_again(open_page, cloud):
    """A blur can change the width of the bar's labels, and so would call for more."""
    page = open_page(hs.explore_bokeh(*cloud))
    read(page, "patches", "void (window.before = model.data)")
    resize(page, 900, 700)
    assert read(page, "patches", "model.data === window.before")


def test_sliders_say_their_names_and_values(open_page, cloud):
    times = np.datetime64("2020-01-01") + (cloud[0] * 1e3).astype("m8[s]")
    page = open_page(hs.explore_bokeh(pd.Series(times, name="time"), cloud[1]))
    for name in ("blur in time", "blur in y", "saturation"):
        assert page.get_by_role("slider", name=name).count() == 1
    for _ in range(2):
        said = page.get_by_role("slider").first.get_attribute("aria-valuetext")
        amount, unit = said.split()
        days = pd.Timedelta(float(amount), unit) / pd.Timedelta(days=1)
        assert days == pytest.approx(read(page, "sigma_x", "model.value"), rel=0.01)
        drag(page, 0, 0.8)


NOTE_PAINTED_YEARS = """() => {
    const context = CanvasRenderingContext2D.prototype, paint = context.fillText
    window.years = {}
    context.fillText = function (text, x, y) {
        if (/202\\d$/.test(text)) years[text] = [x, x + this.measureText(text).width]
        paint.call(this, text, x, y)
    }
}"""


def test_dates_do_not_overprint_on_a_phone(open_page, rng):
    times = np.datetime64("2021-01-01") + rng.integers(0, 400, 300).astype("m8[D]")
    page = open_page(hs.explore_bokeh(times, 1e4 * rng.random(300), gridsize=8))
    resize(page, 360, 700)
    page.evaluate(NOTE_PAINTED_YEARS)
    read(page, "saturation", "model.value = 2")  # which paints the plot again
    settle(page)
    ends = sorted(page.evaluate("Object.values(years)"))
    assert len(ends) >= 2 and np.diff(np.ravel(ends)).min() > 3
