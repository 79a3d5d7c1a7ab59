"""Curves of y at each x, against known quantiles and against the points."""

import pickle
import tracemalloc

import cartopy.crs as ccrs
import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import new_axes, pixels
from matplotlib import dates
from matplotlib.colors import same_color
from matplotlib.lines import Line2D

import hexsmooth as hs

QUARTILES = np.array([[-0.6745], [0], [0.6745]])
QUICK = {"sigma_x": 0, "sigma_y": 0, "gridsize": 8}


def read(lines, at):
    return np.array([np.interp(at, *line.get_data()) for line in lines])


def trend(x, y, *args, options=(), **kwargs):
    return hs.hexbin(x, y, ax=new_axes(), **QUICK | dict(options)).trend(
        *args, **kwargs
    )


@pytest.mark.parametrize(("size", "limit"), [(4000, 0.07), (60_000, 0.025)])
def test_the_quartiles_of_a_steep_fan_are_right_up_to_its_ends(rng, size, limit):
    def shape(x, z):
        return 20 * x + np.sin(6 * x) + (0.2 + x) * z

    x = rng.random(size)
    lines, at = trend(x, shape(x, rng.normal(size=size))), np.linspace(0.01, 0.99, 50)
    truth = shape(at, QUARTILES)
    errors = abs(read(lines, at) - truth) / (truth[2] - truth[0])
    assert errors.mean() < limit and errors[:, [0, -1]].max() < 5 * limit
    assert all(type(line) is Line2D for line in lines)
    assert [line.get_linestyle() for line in lines] == ["--", "-", "--"]


@pytest.mark.parametrize("size", [3000, 40_000])
@pytest.mark.parametrize("decimals", [0, 9])
def test_order_chunks_and_C_play_no_part(rng, size, decimals):
    x, y = np.round(4 * rng.lognormal(size=(2, size)), decimals)
    order = np.lexsort([y, x])
    first, *others = (
        hs.hexbin(*columns, ax=new_axes()).trend(mean=True)
        for columns in (
            (x, y),
            (x[order], y[order], y[order]),
            (da.from_array(x[::-1], size // 3), y[::-1]),
        )
    )
    for lines in others:
        for a, b in zip(first, lines, strict=True):
            np.testing.assert_allclose(a.get_xydata(), b.get_xydata(), rtol=1e-6)


@pytest.mark.parametrize("size", [8000, 40_000])
def test_weights_count_and_so_do_rows_beyond_the_view(rng, size):
    x, y = rng.random(size), rng.exponential(size=size)
    options = {"weights": y, "extent": (0, 1, 0, 1)}  # which makes y gamma of shape 2
    lines = trend(x, y, [0.9, 0.5], mean=True, options=options)
    assert read(lines, 0.5) == pytest.approx([3.89, 1.678, 2], rel=10 / size**0.5)


@pytest.mark.parametrize("scale", ["log", "asinh"])
def test_a_mean_is_of_y_itself_on_any_scale(ax, rng, scale):
    x = rng.random(15_000)
    ax.set_yscale(scale)
    lines = hs.hexbin(x, np.exp(3 * x + rng.normal(size=15_000)), ax=ax).trend(
        0.5, mean=True
    )
    assert read(lines, 0.5) == pytest.approx(np.exp([1.5, 2]), rel=0.08)


def test_curves_never_cross_and_stop_sooner_in_the_tails(rng):
    x = rng.normal(size=400)
    lines = trend(x, np.maximum(x + rng.standard_t(2, 400), 0), [0.05, 0.45, 0.5, 0.95])
    spans = [np.ptp(line.get_xdata()) for line in lines]
    assert spans[0] < spans[2] < np.ptp(x)
    values = read(lines, lines[0].get_xdata())
    assert (np.diff(values, axis=0) >= 0).all() and values.min() >= 0


def test_they_break_over_a_gap_but_not_between_whole_numbers(rng):
    x = np.append(rng.random(900), 3 + rng.random(900))
    values = read(trend(x, x + rng.normal(size=1800)), [0.5, 2, 3.5])
    assert np.isnan(values).tolist() == [[False, True, False]] * 3
    x = rng.integers(5, size=9000)
    (line,) = trend(x, x**2 + rng.normal(size=9000), 0.5)
    np.testing.assert_allclose(
        line.get_xydata(), [(n, n**2) for n in range(5)], atol=0.15
    )


def test_they_go_round_a_period(rng):
    hour = rng.uniform(0, 24, 5000)
    y = np.sin(hour * np.pi / 12) + rng.normal(0, 0.3, 5000)
    (line,) = trend(hour + 24, y, 0.5, options={"wrap": ((0, 24), None)})
    (start, first), (end, last) = line.get_xydata()[[0, -1]]
    assert (start, end) == (0, 24) and first == pytest.approx(last) and abs(last) < 0.08


def test_dates_are_in_the_units_of_the_axis(ax, rng):
    days = pd.date_range("2020", periods=2000, freq="D", tz="Europe/Paris")
    cells = hs.hexbin(days, np.arange(2000) + rng.normal(0, 50, 2000), ax=ax)
    assert read(cells.trend(0.5), dates.date2num(days[700])) == pytest.approx(
        700, abs=15
    )
    assert "days in x." in cells.caption()


def test_the_view_stays_and_the_caption_follows_the_lines(ax, cloud):
    cells = hs.hexbin(*cloud, ax=ax, follow_view=True)
    view, plain = ax.axis(), cells.caption()
    low, median, mean = cells.trend([0.1, 0.5], mean=True, c="black")
    drawn = median.get_xydata().copy()
    ax.autoscale_view()
    assert ax.axis() == view and same_color(low.get_color(), "black")
    assert "the 10th percentile, the median and the mean of y" in cells.caption()
    assert len(pickle.loads(pickle.dumps(ax.figure)).axes[0].lines) == 4
    low.remove(), mean.remove()
    width = float(cells.caption().split(" of ")[-1].split()[0])
    median.set_visible(False)
    assert cells.caption() == plain
    cells.trend(0.5, bw_adjust=2)
    assert float(cells.caption().split(" of ")[-1].split()[0]) == pytest.approx(
        2 * width, 0.1
    )
    ax.axis((1, 2, 200, 300))
    pixels(ax.figure)
    np.testing.assert_array_equal(median.get_xydata(), drawn)


def test_groups_get_their_own_curves_and_colours(ax, rng):
    (x, z), side = rng.normal(size=(2, 3000)), np.arange(3000) % 2
    groups = hs.hexbin(x, side * x + z / 4, hue=side, ax=ax)
    (flat,), (steep,) = groups.trend(0.5)
    assert read([flat, steep], 1) == pytest.approx([0, 1], abs=0.08)
    assert flat.get_color() != steep.get_color() and steep.get_label() == "1: median"
    assert "A curve shows the median" in groups.caption()


def test_too_few_points_give_an_empty_line_and_a_warning(ax):
    with pytest.warns(UserWarning, match="too few"):
        lines = hs.hexbin([1, 2, 3], [1, 3, 2], ax=ax).trend()
    assert [len(line.get_xdata()) for line in lines] == [0] * 3


def test_what_has_no_trend_is_refused_and_leaves_no_line(rng):
    x, y = rng.uniform(-1, 1, (2, 300))
    degrees = ccrs.PlateCarree()
    sky, earth = (plt.figure().add_subplot(projection=p) for p in ("hammer", degrees))
    changed = hs.hexbin(own := x.copy(), y, ax=new_axes())
    own[:] = 0
    plain = hs.hexbin(x, y, ax=new_axes())
    for cells, options, words in [
        (hs.hexbin(x, y, ax=sky), {}, "on a map"),
        (hs.hexbin(x, y, ax=earth, transform=degrees), {}, "on a map"),
        (hs.hexbin(x, y, ax=new_axes(), wrap=(None, (-1, 1))), {}, "y wraps"),
        (hs.hexbin(x, y, ax=new_axes(), weights=x), {}, "weights holds"),
        (changed, {}, "have been changed"),
        (plain, {"quantiles": [25, 75]}, "between 0 and 1"),
        (plain, {"bw_adjust": 0}, "bw_adjust"),
    ]:
        with pytest.raises(ValueError, match=words):
            cells.trend(**options)
        assert len(cells.axes.lines) == 1  # the dots


def test_memory_does_not_grow_with_the_points(rng):
    peaks = []
    for size in (300_000, 1_500_000):
        cells = hs.hexbin(*rng.random((2, size)), ax=new_axes(), **QUICK)
        tracemalloc.start()
        cells.trend()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.parametrize(
    "shape",
    [lambda x, z: np.exp(7 * x + 0.3 * z), lambda x, z: 100 * x + 0.1 * z],
    ids=["skewed", "thin"],
)
def test_many_rows_keep_a_spread_that_is_small_beside_the_range(rng, shape):
    x = rng.random(60_000)
    y, is_low = shape(x, rng.normal(size=60_000)), x < 0.2
    below = y[is_low] < read(trend(x, y, [0.1, 0.9]), x[is_low])
    assert below.mean(axis=1) == pytest.approx([0.1, 0.9], abs=0.03)


def test_a_mean_on_a_log_axis_follows_a_growing_spread(rng):
    x, at = rng.random(20_000), np.array([0.05, 0.5, 0.9])
    y = np.exp(rng.normal(size=20_000) * (0.2 + 1.3 * x))
    lines = trend(x, y, [], mean=True, options={"yscale": "log"})
    assert read(lines, at)[0] == pytest.approx(np.exp((0.2 + 1.3 * at) ** 2 / 2), 0.12)


def test_a_small_cluster_that_is_in_view_gets_its_curve(rng):
    x = np.r_[rng.random(50_000), 3 + rng.random(800)]
    (line,) = hs.hexbin(x, x + rng.normal(size=len(x)), ax=new_axes()).trend(0.5)
    assert read([line], 3.5) == pytest.approx(3.5, abs=0.3)


def test_the_order_of_many_weighted_ties_plays_no_part(rng):
    x, y, w = np.round(rng.lognormal(size=(3, 40_000)), 2)
    one, other = (
        trend(x[rows], y[rows], 0.5, options={"weights": w[rows]})[0].get_xydata()
        for rows in (np.arange(40_000), rng.permutation(40_000))
    )
    np.testing.assert_allclose(one, other, rtol=1e-6)


def test_light_rows_support_a_curve_where_they_are_alone(rng):
    x, y = rng.random((2, 2000))
    (line,) = trend(x, y, 0.9, options={"weights": np.where(x < 0.3, 1000.0, 1)})
    assert np.isfinite(line.get_ydata()).all() and line.get_xdata()[-1] > 0.98


@pytest.mark.parametrize("size", [15_000, 25_000])
def test_a_straight_line_of_many_points_gets_no_wiggles(rng, size):
    errors, at = [], np.linspace(-2, 2, 50)
    for x, z in rng.normal(size=(4, 2, size)):
        errors.append(np.std(read(trend(x, x + z, 0.5), at) - at))
    assert np.median(errors) < 2.5 / size**0.5
