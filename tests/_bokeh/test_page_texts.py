"""What the page says of a cell and of the picture, in Chromium, against Python."""

import re

import numpy as np
import pandas as pd
import pytest
from browser import hover, settle
from helpers import ORIENTATIONS, in_turn, new_axes
from page_helpers import click, column, read

import hexsmooth as hs

pytestmark = pytest.mark.slow

ODD = "<b>$$w$$</b>"


def number_after(words, text):
    found = re.search(rf"{re.escape(words)} (-?[\d,]*\.?\d+)", text)
    return float(found[1].replace(",", ""))


def test_a_cut_hexagon_explains_its_colour(open_page, rng):
    x, y = rng.random((2, 9000))
    options = {"sigma_x": 0.1, "sigma_y": 0.1, "bounds": ((0, 1), (0, 1))}
    options |= {"gridsize": 8, "method": "center"}
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    page, centres = open_page(hs.explore_bokeh(x, y, **options)), cells.get_offsets()
    n = np.hypot(*(centres - [0, 0.5]).T).argmin()
    value, level = float(cells.blurred.hex.at(*centres[n])), cells.get_array()[n]
    assert level > 1.5 * value
    place = centres[n] + [0.02, 0]
    for text in (hover(page, *place), " ".join(click(page, *place))):
        assert number_after("count:", text) == pytest.approx(value, rel=0.01)
        assert number_after("leaves", text) == round(100 * value / level)
        assert number_after("a whole one:", text) == pytest.approx(level, rel=0.01)
    assert "edge" not in hover(page, 0.5, 0.5)


@pytest.mark.parametrize(("case", "orientation"), in_turn(["log", "cut"], ORIENTATIONS))
def test_a_click_near_a_border_selects_the_hexagon_under_it(
    open_page, rng, orientation, case
):
    scale, to_data = ("log", lambda a: 10**a) if case == "log" else ("linear", np.array)
    grid = hs.HexGrid(1.5, 1.5, orientation, xscale=scale, yscale=scale)
    options = {"bounds": ((0.4, 8), (0.4, 8))} if case == "cut" else {}
    points = to_data(rng.uniform(0.4, 8, (2, 3000)))
    page = open_page(hs.explore_bokeh(*points, 0.5, 0.5, grid=grid, **options))
    cell = grid.cells(*to_data(np.full(2, 4 if case == "log" else 1.6)))
    centre, corners = (
        np.ravel(grid.centers(*cell)),
        np.reshape(grid.corners(*cell), (2, 6)),
    )
    if case == "log":
        centre, corners = np.log10(centre), np.log10(corners)
    borders = (corners + np.roll(corners, 1, axis=1)).T / 2
    for reach in (0.93, 1.07):
        for place in to_data(centre + reach * (borders - centre)):
            if case == "cut" and place.min() < 0.45:
                continue
            listed, wanted = click(page, *place), grid.centers(*grid.cells(*place))
            selected = [column(page, "selected", name)[0] for name in "xy"]
            np.testing.assert_allclose(selected, np.ravel(wanted), atol=1e-9)
            assert hover(page, *place).splitlines()[:3] == listed[1:4]


def caption_of(page):
    return " ".join(page.locator("p").all_inner_texts())


def test_the_caption_has_what_pythons_has(open_page, rng):
    table = pd.DataFrame(rng.random((3000, 3)), columns=["u", "v", ODD])
    table["depth"] = table.u.where(table.index >= 7)
    options = {"C": "depth", "weights": ODD, "vmin": 0.3, "data": table}
    options |= {"bounds": ((0, 1), None), "gridsize": (20, 12)}
    python = hs.hexbin("u", "v", ax=new_axes(), **options).caption()
    page = open_page(hs.explore_bokeh("u", "v", **options))
    for pattern in (
        r"2,993 weighted points, with hexagons that span .*? in v",
        r"blur is reflected .*?\. ",
        r"below 0.3 are off the scale",
        r"7 further rows had [\w ]+",
    ):
        assert re.search(pattern, python)[0] in caption_of(page)
    assert f"mean of depth, weighted by {ODD}," in caption_of(page)
    assert not page.locator("b").count()
    for name in "xy":
        read(page, f"sigma_{name}", "model.value = 0")
    settle(page)
    assert "reflected" not in caption_of(page)


def test_the_caption_follows_the_data_set_and_the_weighting(open_page, table):
    table.loc[table.index[table.set == "q"][:4], "t"] = np.nan
    table.loc[table.index[table.set == "p"][:3], "set"] = None
    table.loc[table.index[table.set.isna()][0], "t"] = np.nan  # which counts once
    options = {"C": "t", "by": "set", "weights": {"plain": None, "mentions": "n"}}
    page = open_page(hs.explore_bokeh("x", "y", data=table, **options))
    assert not re.search("weighted|missing|below", caption_of(page))
    assert "In all, 3 further rows belonged to no data set." in caption_of(page)
    page.get_by_label("Data set").select_option(label="q")
    page.get_by_label("Weighting").select_option(label="mentions")
    settle(page)
    assert "mean of t, weighted by mentions" in caption_of(page)
    assert f"{(table.set == 'q').sum() - 4} weighted points" in caption_of(page)
    assert re.search("4 further rows of this data set had .*, and 3 ", caption_of(page))


@pytest.mark.parametrize(("offset", "size"), [(1013, 0.1), (2e-7, 1e-11), (0, 1)])
def test_values_have_digits_that_suit_the_colours(open_page, rng, offset, size):
    table = pd.DataFrame(rng.random((900, 2)), columns=["x", "y"])
    table[ODD] = offset + size * table.x
    options = {"C": ODD, "data": table, "gridsize": (9, 6), "method": "center"}
    cells = hs.hexbin("x", "y", ax=new_axes(), **options)
    page, grid = (
        open_page(hs.explore_bokeh("x", "y", **options)),
        cells.blurred.hex.grid,
    )
    centre = np.ravel(grid.centers(*grid.cells(0.4, 0.5)))
    tip, listed = hover(page, *centre), "\n".join(click(page, *centre))
    row, own = re.search(rf"row (\d+): 1 \({re.escape(ODD)}: (.*)\)", listed).groups()
    written = [*re.search(r": (\S+) \(raw: (\S+)\)", tip).groups(), own]
    wanted = [float(each.hex.at(*centre)) for each in (cells.blurred, cells.raw)]
    np.testing.assert_allclose(
        [float(text.replace(",", "")) for text in written],
        [*wanted, table[ODD][int(row)]],
        rtol=0,
        atol=np.ptp(cells.get_clim()) / 150,
    )
    assert max(map(len, written)) <= 12 and not page.locator("b").count()


def test_true_and_false_come_with_their_column(open_page, table):
    table["odd"] = table.n % 2 == 1
    page = open_page(hs.explore_bokeh("x", "y", data=table, by="odd", labels="big"))
    title = read(page, "count", "model.text.text")
    assert title.startswith(f"odd = False: {(~table.odd).sum()} points")
    page.get_by_label("Data set").select_option(label="odd = True")
    settle(page)
    assert "big = False" in hover(page, 2, 250).splitlines()


def test_long_labels_stay_apart(open_page):
    labels = [f"{'a' * 150}{middle}{'z' * 50}" for middle in "pqp"] + ["a" * 150 + "!"]
    options = {"weights": [1, 2, 4, 8], "labels": labels, "grid": hs.HexGrid(0.3, 0.3)}
    x = [0, 0.01, 0.02, 0.03]
    page = open_page(hs.explore_bokeh(x, x, 1, 1, extent=(-3, 3, -3, 3), **options))
    names, weights = zip(
        *(line.split(": ") for line in click(page, 0, 0)[6:]), strict=True
    )
    assert weights == ("8", "5", "2") and names[0].endswith("a!")
    assert len({*names}) == 3 and max(map(len, names)) < 135
    assert hover(page, 0, 0).splitlines()[3:] == [*names]
    tip = page.locator(".bk-tooltip-content:visible")
    assert tip.get_by_text("raw").evaluate("el => el.scrollWidth <= el.clientWidth")


@pytest.mark.parametrize(
    ("most", "offer"), [(3, ""), (5, " (click to list 2 of them)")]
)
def test_a_tip_offers_only_what_a_click_lists(open_page, monkeypatch, most, offer):
    monkeypatch.setattr("hexsmooth._bokeh.page_data._MOST_ENTRIES", most)
    x = np.linspace(0, 0.01, 9)
    options = {"labels": [*"abcdefghi"], "grid": hs.HexGrid(0.3, 0.3)}
    page = open_page(hs.explore_bokeh(x, x, 1, 1, extent=(-3, 3, -3, 3), **options))
    assert hover(page, 0, 0).splitlines()[-1] == f"and 6 more{offer}"
    assert sum(line.endswith(": 1") for line in click(page, 0, 0)) == most
