"""Bokeh pages in headless Chromium, for the tests and the benchmark."""

import contextlib
import shutil

NAMES = "chromium", "chromium-browser", "google-chrome"
BROWSER = next(filter(None, map(shutil.which, NAMES)), None)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


def noting_errors(page, errors):
    """Add a tab's errors to a list, until the result is closed."""
    page.errors, listening = errors, contextlib.ExitStack()
    listeners = {
        "pageerror": lambda error: errors.append(error),
        "console": lambda line: line.type == "error" and errors.append(line.text),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
        listening.callback(page.remove_listener, event, listener)
    return listening


def load(context, model, path, errors):
    """Show a model in a new tab."""
    noting_errors(page := context.new_page(), errors)
    return show(page, model, path)


def show(page, model, path):
    """Save a model with Bokeh inlined, and open the file."""
    from bokeh.plotting import save

    save(model, path, resources="inline", title="page")
    page.goto(path.as_uri())
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    settle(page)
    return page


def wait_for_the_click(page):
    """Bokeh waits for a second click, and a later timer of the page ends after that."""
    page.evaluate("new Promise((done) => setTimeout(done, 400))")


def settle(page):
    """Wait until the page's cells, if it blurs them itself, have been painted."""
    page.evaluate("new Promise(requestAnimationFrame)")
    page.wait_for_function(
        """() => {
            const model = Bokeh.documents[0].get_model_by_name("patches")
            const hover = [...Bokeh.documents[0].all_models].find(
                (each) => each.type == "HoverTool")
            return !model || (model.get_length() > 0 && hover.active)
        }"""
    )
    for _ in range(3):
        page.evaluate("new Promise(requestAnimationFrame)")


def on_screen(page, x, y):
    return page.evaluate(
        """([x, y]) => {
            const view = [...Bokeh.index.all_views()].find((each) => each.frame)
            const box = view.el.getBoundingClientRect(), {x_scale, y_scale} = view.frame
            return [box.x + x_scale.compute(x), box.y + y_scale.compute(y)]
        }""",
        [float(x), float(y)],
    )


def tick_labels(page):
    """The place along its axis, from 0 to 1, and the text of each tick label of y."""
    return page.evaluate(
        """() => {
            const views = [...Bokeh.index.all_views()]
            const {frame} = views.find((each) => each.frame)
            const axis = views.find((v) => v.model.type == "LogAxis" && v.dimension)
            const ticks = axis.tick_coords.major[1]
            return axis.compute_labels(ticks).items.map((label, n) => [
                (frame.bbox.bottom - frame.y_scale.compute(ticks[n]))
                    / frame.bbox.height,
                label.text,
            ])
        }"""
    )


def hover(page, x, y):
    """Give the text that appears over a place."""
    page.mouse.move(*on_screen(page, x, y), steps=3)
    tip = page.locator(".bk-tooltip-content:visible")
    tip.wait_for()
    return tip.inner_text()
