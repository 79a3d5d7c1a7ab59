import gc
import os
from unittest import mock

import matplotlib
import numpy as np
import pandas as pd
import pytest
from browser import BROWSER, chromium, noting_errors, show
from helpers import ORIENTATIONS, new_axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.widgets import Slider

import hexsmooth as hs

matplotlib.use("agg")


def pytest_configure():
    # For the workers: with one on each core, more threads only get in the way.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # A figure is thousands of objects, which the collector would visit many times.
    gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()  # what has been imported is never garbage


@pytest.fixture(autouse=True)
def close_figures():
    import matplotlib.pyplot as plt

    with plt.rc_context():  # which examples change
        yield
    plt.close("all")


@pytest.fixture(autouse=True)
def nothing_is_slow(monkeypatch):
    """The explorer times its work, and a busy machine must not change what it does."""
    monkeypatch.setattr("hexsmooth._explorer.explorer._SLOW", np.inf)


@pytest.fixture
def no_idle_draws(monkeypatch):
    """Agg draws at each request. A window waits, and so may a test of numbers."""
    monkeypatch.setattr(FigureCanvasBase, "draw_idle", lambda canvas: None)


@pytest.fixture(autouse=True)
def no_draws_by_new_sliders(monkeypatch):
    """On Agg, each new Slider would draw the whole of the unfinished figure."""
    make = Slider.__init__

    def make_without_drawing(*args, **options):
        with mock.patch.object(FigureCanvasBase, "draw_idle", lambda canvas: None):
            make(*args, **options)

    monkeypatch.setattr(Slider, "__init__", make_without_drawing)


@pytest.fixture
def ax():
    return new_axes()


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def cloud(rng):
    """Correlated points on axes of different scales."""
    a, b = rng.normal(size=(2, 600))
    return 2 + 1.5 * a, 250 + 60 * (0.6 * a + 0.8 * b)


@pytest.fixture(params=ORIENTATIONS)
def orientation(request):
    return request.param


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("needs Chromium on PATH to render a Bokeh page")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def tab(browser, tmp_path_factory):
    """One tab and one file for many pages, so that Chromium compiles Bokeh once."""
    with browser.new_context(offline=True) as context:
        yield context.new_page(), tmp_path_factory.mktemp("tab") / "page.html"


@pytest.fixture
def open_page(tab):
    """Open a Bokeh model as a saved page, offline; any error in it fails the test."""
    page, path = tab
    size, errors = page.viewport_size, []
    with noting_errors(page, errors):
        yield lambda model: show(page, model, path)
        page.mouse.move(0, 0)
        page.goto("about:blank")
    page.set_viewport_size(size)
    assert not errors


@pytest.fixture
def table(cloud, rng):
    """For the explorers."""
    columns = {
        "x": cloud[0],
        "y": cloud[1],
        "n": rng.integers(1, 9, 600),
        "t": rng.random(600),
    }
    return pd.DataFrame(columns).assign(
        set=rng.choice(["p", "q"], 600),
        name=[f"m{i}" for i in range(600)],
        big=cloud[1] > 330,
    )


@pytest.fixture
def full(table):
    """An explorer with every control."""
    weights = {"count": "n", "tf-idf": "t"}
    options = {"by": "set", "labels": "name", "highlight": "big", "gridsize": 20}
    return hs.explore("x", "y", 0.5, 20, data=table, weights=weights, **options)
