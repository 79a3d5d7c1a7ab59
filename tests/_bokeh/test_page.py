"""The saved page, offline in Chromium, against Python."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from bokeh.embed import file_html
from bokeh.resources import INLINE
from browser import hover, load, on_screen, settle, tick_labels, wait_for_the_click
from densities import FINE
from helpers import ORIENTATIONS, in_turn, new_axes
from page_helpers import check, column, drag, of_type, read
from scipy.stats import trim_mean

import hexsmooth as hs

pytestmark = pytest.mark.slow

ODD = "</script><b>x</b>"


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
    assert read(page, "count", "model.text.text").startswith("$$q$$: 200 points")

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
    assert read(page, "count", "model.text.text").startswith(f"{ODD}: 400 points")
    assert of_type(page, "ColorBar", "model.title.text") == ODD
    assert of_type(page, "LinearColorMapper", "model.high") == pytest.approx(
        float(cells.blurred.max()), rel=0.01
    )

    def middle():
        return np.median(column(page, "patches", "color") >> 24)

    page.get_by_label("Colour map").select_option(label="Greys")
    drag(page, 2, -0.2)
    pale = middle()
    drag(page, 2, 0.9)
    assert middle() < pale - 0x30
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
    blurred, raw = map(float, re.search(r"([\d.]+) \(raw: (\d+)\)", text).groups())
    assert raw == own.n.sum()
    assert blurred == pytest.approx(float(cells.blurred.hex.at(2, 250)), rel=0.01)
    assert not page.locator("b").count()

    page.mouse.move(*on_screen(page, 2, 250))
    page.mouse.wheel(0, -300)
    page.wait_for_function(
        "Bokeh.documents[0].roots()[0].children[0].x_range.end < 6.9"
    )


@pytest.mark.parametrize(
    ("case", "orientation"),
    [
        # Mirrors and the two kernels depend on the orientation, and the rest does not.
        *itertools.product(["bounds", "plain"], ORIENTATIONS),
        *in_turn(["means", "trimmed", "density", "log", "dates"], ORIENTATIONS),
    ],
)
@pytest.mark.filterwarnings("ignore:most points lie in hexagons that hold under")
def test_other_kinds_of_cells(open_page, cloud, orientation, case):
    x, y = cloud
    options = {
        "means": {"C": x + 1e3, "weights": y, "bounds": (None, (y.min(), None))},
        "trimmed": {"C": x, "reduce_C_function": lambda c: trim_mean(c, 0.2)},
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
    if case == "trimmed":  # whose kernel on a page is the centre one
        like = like.assign_attrs(method="center")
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
        {"follow_view": True},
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

    def size(n):
        page = hs.explore_bokeh(x[:n], y[:n], labels=np.arange(n))
        return len(file_html(page, INLINE))

    assert size(len(x)) < 1.1 * size(200_000) < 2.8e6


@pytest.mark.parametrize(
    ("decades", "kind"), in_turn([0.02, 0.3, 1.5, 12], ["page", "plot"])
)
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


def painted_cells(page, grid):
    corners = [read(page, "patches", f"model.data.{name}s.flat()") for name in "xy"]
    centres = np.reshape(corners, (2, -1, 7))[..., :6].mean(axis=2)
    return {*zip(*grid.cells(*centres), strict=True)}


@pytest.mark.filterwarnings("ignore:weights gives most of the weight")
@pytest.mark.parametrize("case", ["skewed and rounded", "weights", "means"])
def test_it_opens_on_the_picture_of_hexbin(open_page, rng, case):
    x = rng.lognormal(-0.4, 0.6, 50_000 if case == "skewed and rounded" else 900)
    y = np.round(4000 * x**1.7 * rng.lognormal(0, 0.2, len(x)))
    options = {
        "weights": {"weights": rng.pareto(1, len(x))},
        "means": {"C": np.log(x) + rng.normal(size=len(x))},
    }.get(case, {})
    cells = hs.hexbin(x := x.round(2), y, ax=new_axes(), **options)
    page, grid = open_page(hs.explore_bokeh(x, y, **options)), cells.blurred.hex.grid
    sigmas = [read(page, f"sigma_{name}", "model.value") for name in "xy"]
    assert tuple(sigmas) == cells.get_sigma()
    assert f"{cells.blurred.rho:g}" in read(page, "rho", "model.text")
    check(page, x, y, cells.blurred, **options)
    wanted = {*zip(*grid.cells(*cells.get_offsets().T), strict=True)}
    assert len(painted_cells(page, grid) ^ wanted) < 0.06 * len(wanted)


@pytest.mark.parametrize("case", ["often 0", "mincnt"])
def test_its_dots_are_those_of_hexbin(open_page, rng, case):
    x, y = rng.normal(size=(2, 4000)).clip(-3, 3).round(1)
    is_wet = (x > 1) | (rng.random(4000) < 0.002)
    options = {"weights": 1.0 * is_wet} if case == "often 0" else {"mincnt": 12}
    options |= {"sigma_x": 0.1, "sigma_y": 0.1, "gridsize": 30, "method": "center"}
    options |= {"extent": (-4, 4, -4, 4)}
    wanted = hs.hexbin(x, y, ax=new_axes(), **options).dots.get_xydata()
    page = open_page(hs.explore_bokeh(x, y, **options))
    found = np.transpose([column(page, "dots", name) for name in "xy"])
    assert len(wanted) > 3
    assert sorted(found.round(6).tolist()) == sorted(wanted.round(6).tolist())


def test_the_means_of_many_points_are_hexbins_up_to_their_rim(open_page, rng):
    x, y = rng.normal(size=(2, 20_000))
    options = {"C": rng.normal(size=len(x)), "sigma_x": 0.12, "sigma_y": 0.25}
    options |= {"gridsize": (60, 40), "extent": (-4, 4, -4, 4), "mincnt": 0.3}
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    page = open_page(hs.explore_bokeh(x, y, **options))
    places = [column(page, "cells", name) for name in "xy"]
    errors = abs(column(page, "cells", "value") - cells.blurred.hex.at(*places).values)
    painted = painted_cells(page, grid := cells.blurred.hex.grid)
    is_painted = [cell in painted for cell in zip(*grid.cells(*places), strict=True)]
    assert errors[is_painted].max() < 0.02 * np.ptp(cells.get_clim())


def test_the_totals_of_many_points_are_hexbins_once_at_rest(open_page, rng):
    x, y = rng.normal(size=(2, 20_000))
    options = {"weights": rng.exponential(size=len(x)) ** 2, "gridsize": (60, 40)}
    options |= {"sigma_x": 0.12, "sigma_y": 0.25, "extent": (-4, 4, -4, 4)}
    blurred = hs.hexbin(x, y, ax=new_axes(), **options).blurred
    page = open_page(hs.explore_bokeh(x, y, **options))
    wanted = blurred.hex.at(*(column(page, "cells", name) for name in "xy")).fillna(0)
    assert abs(column(page, "cells", "value") - wanted).max() < 0.002 * wanted.max()


def set_sigmas(page, value):
    for name in "xy":
        read(page, f"sigma_{name}", f"model.value = {value}")
    settle(page)


@pytest.mark.filterwarnings("ignore:weights gives most of the weight")
def test_without_a_blur_each_point_is_in_a_coloured_cell(open_page, cloud):
    page = open_page(hs.explore_bokeh(*cloud, weights=np.exp(2 * cloud[0])))
    raw = hs.hexbin(*cloud, weights=np.exp(2 * cloud[0]), ax=new_axes()).raw
    set_sigmas(page, 0)
    filled = raw.hex.to_dataframe().query("value > 0")
    assert painted_cells(page, raw.hex.grid) == {*zip(filled.q, filled.r, strict=True)}
    assert not len(column(page, "dots", "x"))


def test_a_click_lists_a_cell_and_tips_keep_to_the_cells(open_page):
    x, y = [0, 0.05, 0.02, 0.9, -0.8, 9], [0, 0.05, 0, 0, 0.1, 9]
    options = {
        "weights": [2, 5, 1.23456, 9, 400, 1],
        "labels": [ODD, "b", "c", "d", "e", "f"],
    }
    page = open_page(
        hs.explore_bokeh(
            x, y, 1, 1, grid=hs.HexGrid(0.3, 0.3), extent=(-9, 12, -9, 12), **options
        )
    )

    def click(x, y):
        page.mouse.click(*on_screen(page, x, y))
        wait_for_the_click(page)
        return page.locator("pre").inner_text().splitlines()

    lines = click(0.1, -0.1)
    assert lines[0] == "Selected: 3 points"
    listed = lines[lines.index("In this hexagon, with weights:") + 1 :]
    assert listed == [
        "b: 5",
        f"{ODD}: 2",
        "c: 1.23",
        "",
        "Blurred into this hexagon from other hexagons, with their whole weights, of "
        "which only a part is added here:",
        "e: 400",
        "d: 9",
    ]
    np.testing.assert_allclose(
        [column(page, "selected", k) for k in "xy"], 0, atol=1e-9
    )

    tip = hover(page, 0, 0.9).splitlines()
    assert tip[3:6] == [f"{listed[4].partition(',')[0]}:", "e", "d"] and all(tip)
    assert "heaviest" not in str(tip) and not re.search(r"\d{5}", str(tip))
    page.mouse.move(*on_screen(page, 8, -6), steps=3)
    page.locator(".bk-tooltip-content:visible").wait_for(state="hidden")
    assert click(8, -6) == ["Click a cell to list what is in it."]
    assert not len(column(page, "selected", "x")) and not page.locator("b").count()


def test_the_count_outside_goes_with_a_zoom(open_page, rng):
    points = rng.standard_t(2, (2, 3000))
    page = open_page(hs.explore_bokeh(*points, title=ODD))
    outside = hs.hexbin(*points, ax=new_axes()).note.get_text().split()[0]
    first = f"3,000 points, {outside} outside the view"
    assert read(page, "count", "model.text.text") == first
    page.evaluate("Bokeh.documents[0].roots()[0].children[0].x_range.end = 2")
    settle(page)
    assert read(page, "count", "model.text.text") == "3,000 points"
    page.locator(".bk-tool-icon-reset").click()
    settle(page)
    assert read(page, "count", "model.text.text") == first


def boxes(page):
    """The (left, top, right, bottom) of the area within the axes, and of a slider."""
    frame = page.evaluate(
        """() => {
            const view = [...Bokeh.index.all_views()].find((each) => each.frame)
            const {x, y} = view.el.getBoundingClientRect(), box = view.frame.bbox
            return [x + box.left, y + box.top, x + box.right, y + box.bottom]
        }"""
    )
    box = page.locator(".noUi-base").first.bounding_box()
    return frame, (
        box["x"],
        box["y"],
        box["x"] + box["width"],
        box["y"] + box["height"],
    )


def test_it_fills_a_wide_window_and_stacks_in_a_narrow_one(open_page, cloud):
    page = open_page(hs.explore_bokeh(*cloud))
    page.set_viewport_size({"width": 1280, "height": 720})
    settle(page)
    (left, top, right, bottom), slider = boxes(page)
    assert (right - left) * (bottom - top) > 0.5 * 1280 * 720 and bottom < 720
    assert right < slider[0] < slider[2] < 1280
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_timeout(500)
    (left, top, right, bottom), slider = boxes(page)
    assert 220 < right - left < 390 and bottom - top > 220 and slider[1] > bottom
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_phone_gets_the_narrow_layout(browser, cloud, tmp_path):
    phone = {"viewport": {"width": 390, "height": 800}, "device_scale_factor": 2}
    with browser.new_context(is_mobile=True, has_touch=True, **phone) as context:
        page = load(context, hs.explore_bokeh(*cloud), tmp_path / "page.html", [])
        page.wait_for_timeout(500)
        assert page.evaluate("innerWidth") == 390
        (left, _, right, bottom), slider = boxes(page)
        assert 220 < right - left < 390 and slider[1] > bottom
        page.touchscreen.tap(*on_screen(page, 2, 250))
        page.get_by_text("Selected:").wait_for()
        assert not page.errors


@pytest.mark.parametrize(("width", "height"), [(844, 390), (667, 320)])
def test_it_fits_a_phone_held_sideways(browser, cloud, tmp_path, width, height):
    phone = {"viewport": {"width": width, "height": height}, "device_scale_factor": 2}
    with browser.new_context(is_mobile=True, has_touch=True, **phone) as context:
        page = load(context, hs.explore_bokeh(*cloud), tmp_path / "page.html", [])
        page.wait_for_timeout(500)
        (left, top, right, bottom), slider = boxes(page)
        assert right - left > 0.45 * width and bottom - top > 0.55 * height
        assert right < slider[0] < slider[2] < width
        for side, room in (("Width", width), ("Height", height)):
            assert page.evaluate(f"document.documentElement.scroll{side}") <= room + 1
        assert not page.errors


@pytest.mark.parametrize("width", [900, 500])
def test_a_size_that_is_given(open_page, cloud, width):
    page = open_page(hs.explore_bokeh(*cloud, width=width, height=500))
    (_, _, right, bottom), slider = boxes(page)
    assert width / 2 < right < width and slider[2] < width and bottom < 500
    assert (slider[1] > bottom) == (width == 500)


def test_an_unknown_keyword_is_called_unknown(cloud):
    with pytest.raises(TypeError, match="titel= is unknown"):
        hs.explore_bokeh(*cloud, titel="x")
    with pytest.raises(ValueError, match="width must be"):
        hs.explore_bokeh(*cloud, width="wide")


def test_a_sharp_page_paints_what_hexbin_paints(open_page, rng):
    x, y = FINE["thin lines"].rvs(60_000, rng).T
    cells = hs.hexbin(x, y, ax=new_axes())
    page, grid = open_page(hs.explore_bokeh(x, y)), cells.blurred.hex.grid
    wanted = {*zip(*grid.cells(*cells.get_offsets().T), strict=True)}
    assert cells.blurred.gridsize[0] > 100
    assert len(painted_cells(page, grid) ^ wanted) < 0.06 * len(wanted)
    assert len(column(page, "dots", "x")) < 300


def test_a_page_that_would_be_too_large_is_coarser_and_says_so(rng):
    x, y = rng.permutation(FINE["thin lines"].rvs(1_000_000, rng)).T
    with pytest.warns(UserWarning, match="To stay small"):
        page = hs.explore_bokeh(x, y, by=np.arange(len(x)) % 5)
    assert "hexagons across" in page.select_one({"name": "note"}).text
    assert len(file_html(page, INLINE)) < 5e6


def bar_ticks(page):
    """The place along the colour bar, from 0 to 1, and the value of each tick."""
    places, labels, low, high = of_type(
        page,
        "ColorBar",
        "[model.ticker.ticks, model.formatter.doFormat(model.ticker.ticks, {}), "
        "model.color_mapper.low, model.color_mapper.high]",
    )
    values = [float(label.replace("−", "-")) for label in labels]
    return np.interp(places, [low, high], [0, 1]), np.array(values)


@pytest.mark.parametrize("signed", [False, True])
def test_the_colour_bar_is_spread_as_matplotlibs_is(open_page, rng, signed):
    x, y = rng.standard_t(3, (2, 20_000))
    options = {"weights": np.where(x > 1.5, -1, 1) if signed else None}
    options |= {"gridsize": (40, 26), "sigma_x": 0.3, "sigma_y": 0.3, "saturation": 3}
    page = open_page(hs.explore_bokeh(x, y, **options))
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    places, values = bar_ticks(page)
    np.testing.assert_allclose(places, cells.norm(values), atol=0.01)
    assert 0 in values and len(values) >= 4 and np.diff(places).min() > 0.11
    palette = np.array(of_type(page, "LinearColorMapper", "model.palette"), ">u4")
    wanted = cells.cmap(np.linspace(0, 1, 256), bytes=True).astype(int)
    differences = abs(palette.view(np.uint8).reshape(-1, 4) - wanted).max(axis=1)
    assert (differences > 8).sum() <= 2  # at 0, which may lie one colour further


def test_lists_of_labels_are_merged_and_in_order(open_page):
    x, y, weights = [0, 0.01, 0, 0.5, -0.5], [0, 0, 0.01, 0, 0], [1, 2, 4, 50, 70]
    labels = pd.Series([["a", "b", "a"], ["b"], ["c", "b"], ["d", "e"], ["e"]])
    options = {"weights": weights, "labels": labels, "grid": hs.HexGrid(0.2, 0.2)}
    page = open_page(hs.explore_bokeh(x, y, 1, 1, extent=(-3, 3, -3, 3), **options))
    page.mouse.click(*on_screen(page, 0, 0))
    page.get_by_text("Selected: 3 points").wait_for()
    lines = page.locator("pre").inner_text().splitlines()
    assert lines[6:] == ["b: 7", "c: 4", "a: 1", "", lines[10], "e: 120", "d: 50"]


def test_the_caption_follows_the_controls(open_page, cloud):
    table = pd.DataFrame({ODD: cloud[0], "mass": cloud[1], "n": np.arange(600) % 3 + 1})
    options = {"weights": {"plain": None, "mentions": "n"}, "highlight": cloud[0] > 4}
    page = open_page(hs.explore_bokeh(ODD, "mass", data=table, **options))

    def caption():
        return page.locator("p", has_text="Colour shows").inner_text()

    sigmas = [read(page, f"sigma_{name}", "model.value") for name in "xy"]
    assert f"σ is {sigmas[0]:.3g} in {ODD} and {sigmas[1]:.3g} in mass." in caption()
    assert "Dots are" in caption() and "Pink outlines" in caption()
    page.get_by_role("checkbox").click()
    page.get_by_label("Weighting").select_option(label="mentions")
    for number in range(3):
        drag(page, number, -0.2)
    assert caption() == (
        "Colour shows the mentions per hexagon, with no blur, since both σ are 0."
    )
    assert not page.locator("b").count()


def test_the_colours_end_below_a_pile_as_in_hexbin(open_page, rng):
    x, y = np.hstack([rng.normal(size=(2, 3000)), np.full((2, 60_000), 0.4)])
    cells = hs.hexbin(x, y, ax=new_axes())
    page = open_page(hs.explore_bokeh(x, y))
    high = of_type(page, "LinearColorMapper", "model.high")
    assert high == pytest.approx(cells.norm.vmax, rel=0.2)
    assert high < column(page, "cells", "value").max() / 2
    assert "are off the scale" in read(page, "caption", "model.text")


@pytest.mark.filterwarnings("ignore:C ")
@pytest.mark.parametrize(("wild", "side"), [(3e3, "above"), (-3e3, "below")])
def test_the_colours_of_means_leave_out_a_speck_as_in_hexbin(
    open_page, rng, wild, side
):
    x, y = rng.random((2, 20_000))
    C = np.append(wild, x[1:] + rng.normal(0, 0.1, len(x) - 1))
    options = {"C": C, "sigma_x": 0.02, "sigma_y": 0.02, "gridsize": (40, 26)}
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    page = open_page(hs.explore_bokeh(x, y, **options))
    limits = of_type(page, "LinearColorMapper", "[model.low, model.high]")
    # The other end is the page's own extreme, which is only close to Python's.
    assert limits == pytest.approx(cells.get_clim(), abs=0.05)
    assert limits[wild > 0] == pytest.approx(cells.get_clim()[wild > 0])
    assert np.ptp(limits) < np.ptp(cells.get_array()) / 5
    assert re.findall(r"Values (\w+)", read(page, "caption", "model.text")) == [side]


@pytest.mark.parametrize("limits", [{}, {"vmin": 0, "vmax": 6}])
def test_the_colours_diverge_from_a_center_as_in_hexbin(open_page, cloud, limits):
    options = {"C": cloud[0], "center": 1, "gridsize": (20, 13), **limits}
    cells = hs.hexbin(*cloud, ax=new_axes(), **options)
    page = open_page(hs.explore_bokeh(*cloud, **options))
    ends = of_type(page, "LinearColorMapper", "[model.low, model.high]")
    assert ends == pytest.approx(cells.get_clim(), abs=0.4)
    palette = np.array(of_type(page, "LinearColorMapper", "model.palette"), ">u4")
    wanted = cells.cmap(np.linspace(0, 1, 256), bytes=True).astype(int)
    assert abs(palette.view(np.uint8).reshape(-1, 4) - wanted).max() < 8
