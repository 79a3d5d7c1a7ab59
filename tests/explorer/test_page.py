"""The saved page, offline in Chromium, against Python."""

import numpy as np
import pandas as pd
import pytest
from bokeh.embed import file_html
from bokeh.resources import INLINE
from browser import hover, on_screen, settle, tick_labels
from helpers import new_axes

import hexsmooth as hs

ODD = "</script><b>x</b>"


def read(page, name, what):
    return page.evaluate(
        f"(model => {what})(Bokeh.documents[0].get_model_by_name({name!r}))"
    )


def column(page, name, field):
    return np.array(read(page, name, f"[...model.data.{field}]"))


def of_type(page, kind, what):
    found = f"[...Bokeh.documents[0].all_models].find((m) => m.type == {kind!r})"
    return page.evaluate(f"(model => {what})({found})")


def drag(page, number, share):
    track = page.locator(".noUi-base").nth(number).bounding_box()
    page.locator(".noUi-handle").nth(number).hover()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=4)
    page.mouse.up()
    settle(page)


def check(page, x, y, like, **options):
    """The page has Python's values for its sliders, on the lattice of an array."""
    sigmas = [read(page, f"sigma_{name}", "model.value") for name in "xy"]
    places = [column(page, "cells", name) for name in "xy"]
    if like.x.dtype.kind == "M":
        sigmas[0] = np.timedelta64(round(sigmas[0] * 86_400e6), "us")
        places[0] = np.rint(places[0] * 1000).astype("M8[us]")
    options |= {"grid": like.hex.grid, "rho": like.rho}
    cells = hs.blurred_hexbin(new_axes(), x, y, *sigmas, **options)
    for field, array in (("value", cells.blurred), ("raw", cells.raw)):
        wanted = array.hex.at(*places)
        got = column(page, "cells", field)
        if array.statistic == "total":  # whose empty cells either side may leave out
            got, wanted = np.nan_to_num(got), wanted.fillna(0)
        np.testing.assert_allclose(
            got, wanted, rtol=0, atol=1e-6 * float(abs(array).max())
        )
    # Each painted hexagon has its corners where the lattice has them.
    corners = [read(page, "patches", f"model.data.{name}s.flat()") for name in "xy"]
    corners = np.reshape(corners, (2, -1, 7))[..., :6]
    assert corners.shape[1] > 30
    if "bounds" not in options and like.x.dtype.kind != "M":
        grid = like.hex.grid
        wanted = np.array(grid.corners(*grid.cells(*corners.mean(axis=2))))
        assert (
            abs(corners - wanted) < 0.04 * np.ptp(wanted, axis=2, keepdims=True)
        ).all()
    return cells


@pytest.mark.filterwarnings("ignore:.*all but ignores")
def test_every_control(open_page, cloud, rng):
    table = pd.DataFrame({ODD: cloud[0], "y": cloud[1], "n": rng.integers(1, 9, 600)})
    table["set"] = np.where(np.arange(600) % 3, ODD, "$$q$$")
    table["name"] = [f"{ODD}{n % 97}" for n in range(600)]
    table["big"] = table.y > 330
    options = {"by": "set", "labels": "name", "highlight": "big", "data": table}
    options |= {
        "weights": {"plain": None, ODD: "n"},
        "gridsize": (22, 11),
        "extent": (-3, 7, 50, 450),
    }
    page = open_page(hs.explore_bokeh(ODD, "y", **options))
    like = hs.bin_points(*cloud, auto=True, gridsize=(22, 11), extent=options["extent"])
    rows = table[table.set != ODD]
    check(page, rows[ODD], rows.y, like)
    assert of_type(page, "Title", "model.text").startswith("200 points")

    before = column(page, "cells", "value").max()
    for number, share in ((0, 0.7), (1, 0.5), (1, -0.2), (1, 0.3)):
        drag(page, number, share)
        check(page, rows[ODD], rows.y, like)
    assert column(page, "cells", "value").max() < 0.9 * before

    page.get_by_label("Weighting").select_option(label=ODD)
    page.get_by_label("Data set").select_option(label=ODD)
    settle(page)
    rows = table[table.set == ODD]
    cells = check(page, rows[ODD], rows.y, like, weights=rows.n)
    assert of_type(page, "Title", "model.text").startswith("400 points")
    assert of_type(page, "ColorBar", "model.title.text") == ODD
    assert of_type(page, "LinearColorMapper", "model.high") == pytest.approx(
        float(cells.blurred.max())
    )

    def middle():
        return of_type(page, "LinearColorMapper", "model.palette[128] >>> 24")

    page.get_by_label("Colour map").select_option(label="Greys")
    drag(page, 2, -0.2)
    pale = middle()
    drag(page, 2, 0.9)
    assert pale == 0x95 and middle() < 0x30
    assert column(page, "patches", "color").min() >> 24 == 0  # the peak is black

    grid, marked = like.hex.grid, rows[rows.big & (rows.y < 450)]
    outlined = grid.cells(*(column(page, "outlines", name) for name in "xy"))
    assert {*zip(*outlined, strict=True)} == {
        *zip(*grid.cells(marked[ODD], marked.y), strict=True)
    }
    page.get_by_role("checkbox").click()
    settle(page)
    assert not len(column(page, "outlines", "x"))

    centre = grid.centers(*(cell := grid.cells(2, 250)))
    own = rows[(np.transpose(grid.cells(rows[ODD], rows.y)) == cell).all(axis=1)]
    weights = own.groupby("name").n.sum()
    text = hover(page, *centre)
    named = [word for word in text.split() if word in weights]
    assert weights[named].tolist() == weights.nlargest(3).tolist()
    assert (
        f"{own.n.sum()}" in text.split()
        and f"{float(cells.blurred.hex.at(2, 250)):.6g}"[:5] in text
    )
    assert not page.locator("b").count()

    page.locator(".bk-tool-icon-wheel-zoom").click()
    page.mouse.move(*on_screen(page, 2, 250))
    page.mouse.wheel(0, -300)
    page.wait_for_function(
        "Bokeh.documents[0].roots()[0].children[0].x_range.end < 6.9"
    )


@pytest.mark.parametrize(
    "case", ["means", "median", "density", "bounds", "log", "dates", "plain"]
)
def test_other_kinds_of_cells(open_page, cloud, orientation, case):
    x, y = cloud
    options = {
        "means": {"C": x + 1e3, "weights": y, "bounds": (None, (y.min(), None))},
        "median": {"C": x, "reduce_C_function": np.median},
        "density": {"weights": y, "density": True},
        "bounds": {"bounds": ((x.min(), x.max()), (y.min(), 500))},
        "log": {"yscale": "log"},
    }.get(case, {})
    x = (
        np.datetime64("2020-01-01") + (x * 1e6).astype("m8[s]")
        if case == "dates"
        else x
    )
    lattice = {
        "auto": case != "plain",
        "gridsize": (17, 12),
        "orientation": orientation,
    }
    lattice |= {"extent": (-3, 5, 100, 400)} if case == "bounds" else {}
    layout = hs.explore_bokeh(x, y, **options, **lattice)
    page, like = (
        open_page(layout),
        hs.blurred_hexbin(new_axes(), x, y, **options, **lattice).blurred,
    )
    check(page, x, y, like, **options)
    drag(page, 0, 0.95)
    check(page, x, y, like, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "exact"},
        {"sigma_x": np.ones(600)},
        {"rho": np.zeros(600)},
        {"wrap": ((0, 24), None)},
        {"marginals": True},
        {"bins": "log"},
        {"norm": "log"},
        {"edgecolors": "k"},
        {"reduce_C_function": np.std, "C": np.ones(600)},
    ],
)
def test_what_a_page_cannot_do_is_refused_by_name(cloud, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))}.*on a page"):
        hs.explore_bokeh(*cloud, **options)


def test_its_size_follows_the_cells(rng):
    x, y = rng.normal(size=(2, 2_000_000))
    names = np.arange(len(x))
    assert len(file_html(hs.explore_bokeh(x, y, labels=names), INLINE)) < 2.2e6


@pytest.mark.parametrize("decades", [0.02, 0.3, 1.5, 12])
@pytest.mark.parametrize("kind", ["page", "plot"])
def test_a_log_axis_is_labelled_along_its_length(open_page, rng, decades, kind):
    x, y = rng.random(900), 300 * 10 ** (decades * rng.random(900))
    if kind == "page":
        model = hs.explore_bokeh(x, y, yscale="log")
    else:
        model = hs.bin_points(x, y, yscale="log", gridsize=20).hex.plot_bokeh()
    places, texts = zip(*tick_labels(open_page(model)), strict=True)
    gaps = np.diff([0, *places, 1])
    assert gaps.max() < 0.4 and gaps[1:-1].min() > 0.04
    assert (np.diff([float(text) for text in texts]) > 0).all()
