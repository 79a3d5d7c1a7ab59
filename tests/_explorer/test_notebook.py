"""The explorer in JupyterLab, in a browser."""

import pytest
from lab import jupyterlab, run_cell

pytestmark = pytest.mark.slow

CELL = """%matplotlib widget
import json, hexsmooth as hs
from matplotlib.text import Text

molecules = hs.load_molecules()
explorer = hs.explore("logp", "mass", data=molecules, labels="formula")
figure = explorer.figure
figure.draw_without_rendering()
boxes = {
    text.get_text(): text.get_window_extent().transformed(figure.transFigure.inverted())
    for text in figure.findobj(Text)
    if text.get_visible() and text.get_text()
}
(call,) = figure.texts
places = {word: box.extents.tolist() for word, box in boxes.items()}
print("ready", json.dumps([places, float(call.get_position()[1])]))
"""


@pytest.fixture
def notebook(browser):
    with jupyterlab({"explorer": CELL}) as urls:
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        yield page, *run_cell(page, urls["explorer"])
        page.close()


def test_the_toolbar_covers_no_words_and_the_buttons_work(notebook):
    page, canvas, (places, top_of_the_call) = notebook

    def on_screen(x, y):
        box = canvas.bounding_box()
        return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]

    def press(word):
        left, bottom, right, top = places[word]
        page.mouse.click(*on_screen((left + right) / 2, (bottom + top) / 2))

    canvas.hover()
    bar = page.locator(".jupyter-matplotlib-toolbar:visible").bounding_box()
    assert bar["y"] + bar["height"] < on_screen(0, top_of_the_call)[1]
    for word in ("mass", "4,991 points", "Hover over a cell to read it."):
        right, top = on_screen(*places[word][2:])
        assert right < bar["x"] or top > bar["y"] + bar["height"], word

    press("Print the call")
    printed = page.locator(".jp-OutputArea-output", has_text="hs.blurred_hexbin(")
    assert "auto=True" not in printed.inner_text()
    press("Choose for me")
    press("Print the call")
    printed.filter(has_text="auto=True").wait_for()
    page.mouse.click(*on_screen(0.3, 0.45))
