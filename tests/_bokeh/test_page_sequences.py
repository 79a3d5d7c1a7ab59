"""Random clicks, switches, slides and zooms, each held to Python."""

import re

import numpy as np
import pandas as pd
import pytest
from browser import on_screen, settle, wait_for_the_click
from page_helpers import check, column, drag, read

import hexsmooth as hs

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:.*all but ignores")]
SETS = {"large": (2500, 1), "small": (150, 0.4), "middling": (600, 0.7)}
LATTICE = {"gridsize": (30, 19), "extent": (-4, 4, -4, 4)}


class Visitor:
    def __init__(self, open_page, rng):
        parts = [
            pd.DataFrame(rng.normal(0, spread, (size, 2)), columns=["x", "y"]).assign(
                set=name, n=rng.integers(1, 9, size), name=f"{name} one"
            )
            for name, (size, spread) in SETS.items()
        ]
        self.table, self.rng = pd.concat(parts, ignore_index=True), rng
        options = {"weights": {"plain": None, "n": "n"}, "by": "set", "labels": "name"}
        self.page = open_page(
            hs.explore_bokeh("x", "y", data=self.table, **options, **LATTICE)
        )
        self.like = hs.bin_points("x", "y", data=self.table, auto=True, **LATTICE)
        self.set, self.weighting = "large", "plain"

    def click(self):
        self.page.mouse.click(*on_screen(self.page, *self.rng.normal(0, 0.3, 2)))
        wait_for_the_click(self.page)

    def switch_set(self):
        self.set = self.rng.choice([name for name in SETS if name != self.set])
        self.page.get_by_label("Data set").select_option(label=self.set)

    def switch_weighting(self):
        self.weighting = "n" if self.weighting == "plain" else "plain"
        self.page.get_by_label("Weighting").select_option(label=self.weighting)

    def switch_colours(self):
        self.page.get_by_label("Colour map").select_option(
            index=self.rng.integers(4).item()
        )

    def slide(self):
        drag(self.page, int(self.rng.integers(3)), self.rng.uniform(0.2, 0.9))

    def zoom(self):
        self.page.mouse.move(*on_screen(self.page, -1.5, -1.5))
        self.page.mouse.down()
        self.page.mouse.move(*on_screen(self.page, 1.5, 1.5), steps=3)
        self.page.mouse.up()

    def reset(self):
        self.page.locator(".bk-tool-icon-reset").click()

    def check(self):
        settle(page := self.page)
        rows = self.table[self.table.set == self.set]
        weights = rows.n if self.weighting == "n" else None
        cells = check(page, rows.x, rows.y, self.like, weights=weights)
        title = read(page, "count", "model.text.text")
        assert title.startswith(f"{self.set}: {len(rows):,} points")
        listed = page.locator("pre").inner_text()
        assert set(re.findall(r"(\w+) one", listed)) <= {self.set}
        place = [column(page, "selected", name) for name in "xy"]
        assert listed.startswith("Selected") == bool(len(place[0]))
        if len(place[0]):
            raw = float(re.search(r"raw: ([\d,]+)", listed)[1].replace(",", ""))
            assert raw == cells.raw.hex.at(*place).fillna(0).item()


@pytest.mark.parametrize("seed", range(3))
def test_a_page_survives_its_clicks(open_page, seed):
    visitor = Visitor(open_page, rng := np.random.default_rng(seed))
    visitor.page.locator(".bk-tool-icon-box-zoom").click()
    steps = [visitor.click, visitor.switch_set, visitor.slide] * 2
    steps += [
        visitor.switch_weighting,
        visitor.switch_colours,
        visitor.zoom,
        visitor.reset,
    ]
    for step in (visitor.click, visitor.switch_set, *rng.permutation(steps)):
        step()
        visitor.check()
        assert not visitor.page.errors, step.__name__
