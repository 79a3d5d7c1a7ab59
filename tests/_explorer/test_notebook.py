"""The explorer in JupyterLab, in a browser."""

import base64
import io
import json
import re
import zlib

import matplotlib.pyplot as plt
import numpy as np
import pytest
from lab import jupyterlab, open_notebook
from PIL import Image

pytestmark = pytest.mark.slow

START = """%matplotlib widget
import json, hexsmooth as hs
from hexsmooth._explorer import explorer as module

module._SLOW = float("inf")  # so that a busy machine changes nothing
"""
IS_PAINTED = """canvas => canvas.width > 700
    && canvas.getContext("2d").getImageData(700, 400, 1, 1).data[3] > 0"""


@pytest.fixture(scope="module")
def page(browser):
    """One server, tab and kernel for all, since starting them takes the most time."""
    with jupyterlab({"explorer": ""}) as urls:
        page = browser.new_page(viewport={"width": 1280, "height": 1400})
        open_notebook(page, urls["explorer"])
        yield page
        page.close()


def run(page, code):
    """Run code as the first cell; give its canvas, and what it prints after "ready"."""
    cell = page.locator(".jp-Notebook .jp-Cell").first
    cell.locator(".cm-content").click()
    page.keyboard.press("Control+a")
    page.keyboard.press("Delete")
    page.keyboard.press("Control+Enter")  # which clears what the last test left
    output = cell.locator(".jp-OutputArea-output", has_text="ready")
    output.wait_for(state="detached")

    cell.locator(".cm-content").click()
    page.keyboard.insert_text(START + code)
    page.keyboard.press("Control+Enter")
    printed = json.loads(output.inner_text().partition("ready")[2])
    canvases = cell.locator(".jupyter-matplotlib-figure canvas")
    page.wait_for_function(IS_PAINTED, arg=canvases.first.element_handle())
    canvases.last.scroll_into_view_if_needed()
    return canvases.last, printed  # the one on top takes the mouse


CELL = """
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


def test_the_toolbar_covers_no_words_and_the_buttons_work(page):
    canvas, (places, top_of_the_call) = run(page, CELL)

    def on_screen(x, y):
        box = canvas.bounding_box()
        return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]

    def press(word):
        left, bottom, right, top = places[word]
        page.mouse.click(*on_screen((left + right) / 2, (bottom + top) / 2))

    canvas.hover()
    bar = page.locator(".jupyter-matplotlib-toolbar:visible").first.bounding_box()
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


STRAYING = """
data = hs.load_molecules()
explorer = hs.explore("logp", "mass", "scott", 20, data=data, auto=True)
figure, slider = explorer.figure, explorer.sliders["gridsize"]
(button,) = (ax for ax in figure.axes for t in ax.texts if "Print" in t.get_text())
state = display({"text/plain": ""}, raw=True, display_id=True)

def report(event):
    if not event.buttons:  # and so after the explorer has let go
        words = f"at {event.y:.0f}: {slider.val:.0f} {slider.drag_active};"
        state.update({"text/plain": words}, raw=True)

figure.canvas.mpl_connect("motion_notify_event", report)
print("ready", json.dumps([ax.get_position().bounds for ax in (slider.ax, button)]))
"""


def test_a_stray_mouse_the_pasted_call_and_the_saved_image(page):
    canvas, (track, button) = run(page, STRAYING)
    box = canvas.bounding_box()

    def within(bounds, share):
        x, y = bounds[0] + share * bounds[2], bounds[1] + bounds[3] / 2
        return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]

    def state_after_moving_to(share, height):
        """The slider's value, and whether it is held."""
        y = box["y"] + box["height"] - height
        page.mouse.move(within(track, share)[0], y)
        page.wait_for_timeout(100)  # since ipympl drops moves that come too soon
        page.mouse.move(within(track, share)[0] + 1, y)
        near = "|".join(str(height + n) for n in range(-2, 3))
        said = page.get_by_text(re.compile(rf"^at ({near}): \d+ \w+;"))
        value, is_held = said.inner_text().strip(";\n").split()[-2:]
        return int(value), is_held == "True"

    page.mouse.move(*within(track, 0.1))
    page.mouse.down()
    page.mouse.move(within(track, 0.1)[0], box["y"] + box["height"] + 30)
    page.mouse.up()
    value, is_held = state_after_moving_to(0.9, 200)
    assert 20 < value < 30 and not is_held

    page.mouse.dblclick(*within(track, 0.2))
    value, is_held = state_after_moving_to(0.9, 250)
    assert 40 < value < 50 and not is_held

    page.mouse.click(*within(button, 0.5))
    call = page.locator(".jp-OutputArea-output", has_text="hs.blurred_hexbin(")
    check = "same = (cells.get_offsets() == explorer.collection.get_offsets()).all()"
    code = f"{call.inner_text()}\n{check}\nprint('pasted', same)"
    page.locator(".jp-Notebook-footer").click()  # which adds a cell
    page.locator(".jp-Cell .cm-content").nth(1).click()
    page.keyboard.insert_text(code)
    page.keyboard.press("Control+Enter")
    page.locator(".jp-OutputArea-output", has_text="pasted True").wait_for()

    def is_the_save(response):
        return response.request.method == "PUT" and "contents" in response.url

    with page.expect_response(is_the_save) as save:
        page.keyboard.press("Control+s")
    file = page.request.get(save.value.url).json()["content"]
    outputs = file["cells"][0]["outputs"]
    saved = base64.b64decode(outputs[0]["data"]["image/png"])
    assert (np.ptp(plt.imread(io.BytesIO(saved))[..., :3], axis=2) > 0.1).mean() > 0.02


SLOW = """
import zlib
import numpy as np

module._SLOW = 0  # every change counts as slow
explorer = hs.explore(*np.random.default_rng(0).normal(size=(2, 500)), gridsize=15)
canvas, slider = explorer.figure.canvas, explorer.sliders["sigma_x"]
state = display({"text/plain": ""}, raw=True, display_id=True)
handle, send, frames = canvas.handle_event, canvas.send_binary, []

def handle_and_report(event):
    handle(event)
    if not frames:
        return
    # The frames of one event arrive together, as they do in a busy browser.
    while frames:
        send(frames.pop(0))
    if event["type"] == "draw":
        stage = "held" if slider.drag_active else "free"
        words = f"{stage} at {slider.val / slider.valmax:.1f}"
        words += f": {zlib.crc32(canvas.buffer_rgba())}"
        state.update({"text/plain": words}, raw=True)

canvas.handle_event, canvas.send_binary = handle_and_report, frames.append
print("ready", json.dumps(slider.ax.get_position().bounds))
"""


def test_after_a_slow_change_the_canvas_has_the_kernels_pixels(page):
    canvas, (left, bottom, width, height) = run(page, SLOW)
    box = canvas.bounding_box()
    y = box["y"] + (1 - bottom - height / 2) * box["height"]
    picture = page.locator(".jupyter-matplotlib-figure canvas").first

    def in_the_browser():
        url = picture.evaluate("canvas => canvas.toDataURL()")
        png = io.BytesIO(base64.b64decode(url.partition(",")[2]))
        return zlib.crc32(Image.open(png).convert("RGBA").tobytes())

    for share in (0.8, 0.3):
        page.mouse.move(box["x"] + (left + share * width) * box["width"], y)
        page.mouse.down()
        page.get_by_text(re.compile(f"^held at {share}")).wait_for()
        page.mouse.up()
        said = page.get_by_text(re.compile(f"^free at {share}"))
        in_the_kernel = int(said.inner_text().split()[-1])
        for _ in range(100):  # the last frame may be on its way, but a lost one is not
            if in_the_browser() == in_the_kernel:
                break
            page.wait_for_timeout(100)
        assert in_the_browser() == in_the_kernel
