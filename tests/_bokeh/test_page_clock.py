"""Dates with a time zone, in Chromium, against pandas."""

import datetime as dt
import re

import numpy as np
import pandas as pd
import pytest
from bokeh.models import FixedTicker
from bokeh.plotting import figure
from browser import hover, settle
from helpers import in_turn
from page_helpers import click, column

import hexsmooth as hs

pytestmark = pytest.mark.slow

NEW_YORK = "America/New_York"
ZONES = [NEW_YORK, "Asia/Kathmandu", dt.timezone(dt.timedelta(hours=-3.5))]


def draw(kind, zone, rng, axis="x"):
    """Two days, in which New York's clocks go back."""
    times = pd.date_range("2021-11-06", periods=2880, freq="min", tz="UTC")
    points = [pd.Series(times.tz_convert(zone), name="when"), rng.random(2880)]
    points = points if axis == "x" else points[::-1]
    if kind == "page":
        return hs.explore_bokeh(*points, gridsize=12)
    return hs.bin_points(*points, gridsize=12).hex.plot_bokeh()


def on_date_axis(page, what):
    return page.evaluate(
        f"""() => {{
            const views = [...Bokeh.index.all_views()]
            const axis = views.find((view) => view.model.type == "DatetimeAxis")
            return {what}
        }}"""
    )


def ticks_between(page, zone, start, end):
    """Zoom, and give the time and the label of each tick."""
    start, end = (pd.Timestamp(t, tz=zone).timestamp() * 1e3 for t in (start, end))
    on_date_axis(page, f"axis.ranges[0].setv({{start: {start}, end: {end}}})")
    settle(page)
    ticks = "axis.tick_coords.major[axis.dimension]"
    times = pd.to_datetime(on_date_axis(page, ticks), unit="ms", utc=True)
    labels = on_date_axis(page, f"axis.compute_labels({ticks}).items.map(l => l.text)")
    assert len(times) >= 3
    return times.tz_convert(zone), labels


@pytest.mark.parametrize(
    ("zone", "kind", "axis"),
    in_turn([NEW_YORK, *ZONES], ["page", "plot"], "xy"),
    ids=str,
)
def test_ticks_are_round_times_of_the_columns_clock(open_page, rng, kind, axis, zone):
    page = open_page(draw(kind, zone, rng, axis))
    assert on_date_axis(page, "axis.model.axis_label.text") == f"when ({zone})"
    for day in ("2021-11-06", "2021-11-07", "2021-03-14"):  # plain, long and short
        times, labels = ticks_between(page, zone, f"{day} 00:20", f"{day} 06:40")
        assert not times.minute.any()
        assert [int(re.match(r"\d+", text)[0]) for text in labels] == [*times.hour]
    times, labels = ticks_between(page, zone, "2021-11-04 12:00", "2021-11-10 12:00")
    assert (times == times.normalize()).all()
    assert [int(re.search(r"\d\d\b(?!/)", text)[0]) for text in labels] == [*times.day]
    times, labels = ticks_between(page, zone, "2021-01-15", "2021-12-15")
    assert (times == times.normalize()).all() and (times.day == 1).all()


def test_a_repeated_hour_has_its_ticks_twice(open_page, rng):
    page = open_page(draw("page", NEW_YORK, rng))
    times, labels = ticks_between(
        page, NEW_YORK, "2021-11-07 00:50", "2021-11-07 02:10"
    )
    assert [*times.strftime("%H:%M")].count("01:00") == 2
    assert [text.split()[0] for text in labels] == [*times.strftime("%H:%M")]
    times, labels = ticks_between(
        page, NEW_YORK, "2021-11-06 18:00", "2021-11-07 18:00"
    )
    assert sum("Nov 07" in text for text in labels) <= 1


@pytest.mark.parametrize("kind", ["page", "plot"])
def test_tips_and_lists_go_by_the_columns_clock(open_page, rng, kind):
    model = draw(kind, NEW_YORK, rng)
    page = open_page(model)
    if kind == "page":
        x, y = (column(page, "hover", name) for name in "xy")
    else:
        x, y = (model.renderers[0].data_source.data[name] for name in "xy")
    for time, name in (("2021-11-06 12:00", "EDT"), ("2021-11-07 16:00", "EST")):
        n = np.hypot((x - pd.Timestamp(time).value / 1e6) / 2e8, y - 0.5).argmin()
        local = pd.Timestamp(int(x[n]), unit="ms", tz=NEW_YORK)
        wanted = rf"{local:%Y-%m-%d %H:%M}(:\d\d)? {name}"
        assert re.search(wanted, hover(page, x[n], y[n]))
        if kind == "page":
            assert re.search(wanted, click(page, x[n], y[n])[1])


def test_a_zoned_axis_takes_bokehs_settings(open_page, rng):
    plot = draw("plot", NEW_YORK, rng)
    plot.xaxis.formatter.hours = "%H o'clock"
    plot.xaxis.ticker.desired_num_ticks = 12
    times, labels = ticks_between(
        open_page(plot), NEW_YORK, "2021-11-06 02:30", "2021-11-06 14:30"
    )
    assert [text.splitlines()[0] for text in labels] == [
        f"{hour:02} o'clock" for hour in range(3, 15)
    ]
    assert [*times.hour] == [*range(3, 15)]


def test_a_figure_keeps_the_ticks_that_its_owner_chose(rng):
    times = pd.date_range("2021-11-06", periods=99, freq="h", tz=NEW_YORK)
    own = figure(x_axis_type="datetime")
    own.xaxis.ticker = ticker = FixedTicker(ticks=[times[5].timestamp() * 1e3])
    hs.bin_points(times, rng.random(99)).hex.plot_bokeh(own)
    assert own.xaxis[0].ticker is ticker


def test_an_unknown_zone_is_shown_as_utc(rng):
    times = pd.date_range("2021-11-06", periods=99, freq="h", tz=NEW_YORK)
    counts = hs.bin_points(times, rng.random(99))
    counts.x.attrs["timezone"] = "Mars/Olympus"
    assert counts.hex.plot_bokeh().xaxis[0].axis_label.text == "(UTC)"
