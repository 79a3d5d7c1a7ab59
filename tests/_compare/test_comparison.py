"""hs.compare: its test, its figure, its caption and its refusals."""

import itertools
import pickle
import tracemalloc
import warnings
from dataclasses import dataclass, replace

import cartopy.crs as ccrs
import comparisons
import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import pixels

import hexsmooth as hs
from hexsmooth._compare import difference, permutation, problem, smoothing

# For tests in which the digits of p play no part.
BRIEF = {"n_resamples": 39}


@pytest.fixture
def call(rng):
    return comparisons.rows(rng, shift=1)


def third_panel(result):
    return result.panels[0].figure.axes[2]


@pytest.mark.parametrize("paired", [False, True])
def test_a_tiny_design_agrees_with_all_its_shuffles(rng, paired):
    """The method of the manual, by brute force, for points on the cells' centres."""
    unit, size = np.repeat(np.arange(10), 80), 80
    q, r = np.rint(rng.normal(rng.normal(0, 0.7, (10, 2))[unit], 1.5)).T
    x, y = np.sqrt(3) * (q + unit % 2 + r / 2), 1.5 * r
    options = {"grid": hs.HexGrid(1, 1), "sigma_x": 2, "sigma_y": 2, "bounds": None}
    subjects, extent = unit // 2 if paired else unit, (-25, 25, -25, 25)
    result = hs.compare(
        x, y, by=unit % 2, subjects=subjects, extent=extent, confidence=0.9, **options
    )
    cells = result.p_values.stack(cell=("q", "r")).dropna("cell")
    squares = (cells.x.values - x[:, None]) ** 2 + (cells.y.values - y[:, None]) ** 2
    nearby = np.exp(-squares / 8).reshape(10, size, -1).sum(axis=1)
    assert nearby.sum(axis=0).min() > 4.99
    if paired:
        firsts = [np.arange(0, 10, 2) + s for s in itertools.product((0, 1), repeat=5)]
    else:
        firsts = [list(chosen) for chosen in itertools.combinations(range(10), 5)]

    def statistic(first):
        own = nearby[first].sum(axis=0)
        return np.sqrt((own + 0.25) / 400) - np.sqrt((nearby.sum(0) - own + 0.25) / 400)

    every = np.array(list(map(statistic, firsts)))
    deviation = np.maximum(every.std(axis=0), np.sqrt(2 / 400 / 8))
    largest = np.abs(every / deviation).max(axis=1)
    observed = np.abs(statistic(np.arange(0, 10, 2)) / deviation)
    expected = (largest[:, None] >= observed - 1e-3).mean(axis=0)
    assert result.p_value == pytest.approx(expected.min())
    assert np.mean(np.isclose(cells, expected)) > 0.97 and len(set(expected)) > 5
    assert f"all {len(firsts)} permutations" in result.caption()


@pytest.mark.slow
def test_the_estimates_are_the_true_ones(rng):
    call = comparisons.rows(rng, (30_000, 10_000), 0.5)
    narrow = {"sigma_x": 0.2, "sigma_y": 0.4, **BRIEF}
    ratio = hs.compare(**call, **narrow).difference
    for x in (-1, 1):
        true = (x - 0.5) ** 2 / 2 - x**2 / 2
        assert ratio.hex.at(x, 0) == pytest.approx(true / np.log(2), abs=0.15)
    C = rng.normal(3 * call["x"] + 2 * call["by"] * (call["y"] > 0))
    means = hs.compare(**call, C=C, **narrow).difference
    assert means.hex.at([0, 0], [-1.3, 1.3]).values == pytest.approx([0, -2], abs=0.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["20 subjects of 500 rows", "means: one steep trend, from other places"]
)
def test_few_false_alarms(name):
    calls = (comparisons.SAME[name](np.random.default_rng(seed)) for seed in range(8))
    assert sum(map(comparisons.compare_finds, calls)) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("means", [False, True])
def test_neither_the_order_of_rows_nor_of_labels_changes_p(rng, means):
    table = pd.DataFrame(comparisons.subjects(rng, 0.2, (100,) * 20)).round(1)
    options = {"C": "x" if means else None, "by": "by", "subjects": "subjects"}
    options["gridsize"] = 15
    one = hs.compare("x", "y", data=table, **options)
    shuffled = table.sample(frac=1, random_state=0)
    other = hs.compare("x", "y", data=shuffled, order=[1, 0], **options)
    xr.testing.assert_equal(one.p_values, other.p_values)
    xr.testing.assert_allclose(one.difference, -other.difference)
    assert other.panels[0].axes.get_title() == "by = 1"


def test_each_subject_counts_equally(rng):
    who = np.repeat(np.arange(12), [5000] + [200] * 11)
    x, y = rng.normal([6 * (who == 0), 0 * who])
    result = hs.compare(x, y, by=who % 2, subjects=who, extent=None)
    density = result.panels[0].blurred
    assert density.where(density.x > 3).sum() / density.sum() == pytest.approx(
        1 / 6, 0.05
    )
    assert result.p_value > 0.05


def test_categories_give_the_order_and_order_picks_a_pair(rng):
    x, y = rng.normal(size=(2, 900))
    arm = pd.Categorical(["b", "a", None] * 300, ["z", "b", "a"])
    result = hs.compare(x, y, by=arm, **BRIEF)
    assert result.difference.long_name == "log₂ (b / a)"
    assert "omits 300 rows" in result.caption()
    result = hs.compare(x, y, by=list("abc") * 300, order=["c", "a"], **BRIEF)
    assert result.caption().startswith(
        "Comparison of group c (300 points) with group a"
    )
    assert "does not show that the groups are alike" in result.caption()


def test_the_outline_and_the_full_colours_are_those_of_small_p(call):
    result = hs.compare(**call, confidence=0.99)
    ax = third_panel(result)
    pixels(ax.figure)
    cells, outline = ax.collections
    is_marked = result.p_values.hex.at(*cells.get_offsets().T) <= 0.01
    full = cells.to_rgba(cells.get_array())
    is_full = np.isclose(cells.get_facecolor(), full).all(axis=1)
    assert np.array_equal(is_full, is_marked) and 20 < is_marked.sum() < len(full)
    for ends in outline.get_segments():
        across = 0.3 * np.diff(ends, axis=0)[0][::-1] * [1, -1]
        p = result.p_values.hex.at(*(ends.mean(axis=0) + np.array([across, -across])).T)
        assert (p <= 0.01).sum() == 1
    assert ax.get_legend().get_texts()[0].get_text() == "p ≤ 0.01"


@pytest.mark.parametrize("kind", ["plain", "log", "map", "polar", "dates", "asinh"])
def test_the_three_panels_show_one_place(call, kind):
    projection = {"map": ccrs.Mercator(), "polar": "polar"}.get(kind)
    axes = plt.subplots(1, 3, subplot_kw={"projection": projection})[1]
    call["y"] = np.exp(call["y"] / 3)
    call |= {"log": {"yscale": "log"}, "map": {"transform": ccrs.PlateCarree()}}.get(
        kind, {}
    )
    if kind == "dates":
        call["x"] = pd.Timestamp("2024") + pd.to_timedelta(call["x"], "D")
    for ax in axes if kind == "asinh" else ():
        ax.set_xscale("asinh")
    result = hs.compare(**call, ax=axes, **BRIEF)
    image = pixels(axes[0].figure)
    np.testing.assert_allclose([ax.axis() for ax in axes], [axes[0].axis()] * 3)
    (left, low), (right, high) = axes[2].bbox.get_points().astype(int)
    red, _, blue = image[-high:-low, left:right].transpose(2, 0, 1)
    assert (red > blue + 40).sum() > 20 and (blue > red + 40).sum() > 20
    assert result.difference.hex.grid == result.panels[1].raw.hex.grid


def test_a_difference_goes_round_a_seam(rng):
    by = np.arange(3000) % 2
    x = np.where(
        by & (rng.random(3000) < 0.2), rng.normal(8, 3, 3000), rng.uniform(0, 360, 3000)
    )
    options = {"wrap": ((0, 360), None), "sigma_x": 15, "sigma_y": 0.5}
    result = hs.compare(x, rng.normal(size=3000), by=by, **options)
    assert result.p_values.hex.at(355, 0) < 0.05 < result.p_values.hex.at(180, 0)
    on_each_side = result.difference.hex.at([353, 23], 0).values
    assert on_each_side[0] == pytest.approx(on_each_side[1], rel=0.2)
    assert result.difference.sigma_x == 15 and "widths" not in result.caption()


def test_results_can_be_saved(call, tmp_path):
    result = hs.compare(**call, **BRIEF)
    for array in (result.difference, result.p_values):
        array.to_netcdf(path := tmp_path / f"{array.name}.nc")
        again = xr.load_dataarray(path)
        assert again.hex.at(1, 0) == array.hex.at(1, 0)
        again.hex.plot(plt.subplots()[1])
    figure = result.panels[0].figure
    np.testing.assert_array_equal(
        pixels(pickle.loads(pickle.dumps(figure))), pixels(figure)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ([200] * 6, "3 and 3 subjects"),
        ([30, 300] * 6, "30 rows in one"),
        ([1, 10, 10, 10, 10, 10] * 20, "2 rows in one"),
    ],
)
def test_weak_designs_are_warned_of(rng, sizes, words):
    who = np.repeat(np.arange(len(sizes)), sizes)
    with pytest.warns(UserWarning, match=words):
        hs.compare(
            *rng.normal(size=(2, len(who))), by=who % 2, subjects=who, gridsize=10
        )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"weights": np.ones(2000)}, "log_ratio"),
        ({"adaptive": True}, "adaptive"),
        ({"C": np.ones(2000), "reduce_C_function": np.median}, "means of C"),
        ({"x": da.ones(2000)}, "x is lazy"),
        ({"sigma_x": np.ones(2000)}, "one number"),
        ({"by": np.arange(2000) % 3}, "pick two"),
        ({"order": [0, 2]}, "two different labels"),
        ({"subjects": np.arange(2000) // 300}, "both groups"),
        ({"subjects": np.arange(2000) // 300}, "unique names"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"n_resamples": 99.5}, "whole number"),
        ({"confidence": 95}, "below 1"),
        ({"confidence": 0.9999}, "at most 0.999"),
        ({"extent": (50, 60, 50, 60)}, "no point"),
        ({"sigmax": 1}, "sigma_x"),
    ],
)
def test_what_cannot_be_right_is_refused_before_anything_is_drawn(call, options, words):
    figure, axes = plt.subplots(1, 3)
    with pytest.raises((TypeError, ValueError), match=words):
        hs.compare(**call | options, ax=axes)
    assert len(figure.axes) == 3 and not any(ax.collections for ax in axes)


def test_a_trend_within_large_hexagons_is_no_difference(call, rng):
    C = rng.normal(30 * call["x"])
    result = hs.compare(**call, C=C, gridsize=6)
    assert abs(result.difference.hex.at(0.5, 0)) < 0.4 and result.p_value > 0.01


@pytest.mark.slow
def test_an_outlier_is_warned_of_and_hides_nothing(rng):
    call = comparisons.rows(rng)
    C = xr.DataArray(rng.normal(call["by"]), attrs={"units": "K"})
    C[0] = 9999
    with pytest.warns(UserWarning, match="C varies"):
        result = hs.compare(**call, C=C)
    assert result.p_value < 0.01
    assert result.panels[0].figure.axes[-1].get_ylabel().endswith("[K]")


@pytest.mark.slow
def test_the_means_of_groups_that_never_meet_get_no_verdict(rng):
    call = comparisons.rows(rng, shift=12)
    with pytest.warns(UserWarning, match="none is compared"):
        caption = hs.compare(**call, C=rng.normal(call["by"])).caption()
    assert "p =" not in caption and "No hexagon has enough points" in caption


def test_a_caption_counts_the_points_outside(call):
    outside = (np.maximum(abs(call["x"]), abs(call["y"])) > 1).sum()
    result = hs.compare(**call, extent=(-1, 1, -1, 1), gridsize=6)
    assert f"omits {outside:,} points outside" in result.caption()


def test_axes_with_different_limits_are_refused(cloud):
    axes = plt.subplots(1, 3)[1]
    axes[0].set_xlim(0, 2)
    axes[1].set_xlim(0, 9)
    with pytest.raises(ValueError, match=r"ax holds Axes with different limits.*9\.0"):
        hs.compare(*cloud, by=np.arange(600) % 2, ax=axes)
    assert not any(ax.collections for ax in axes)


@pytest.mark.slow
def test_limits_from_two_panels_both_bound_the_test(rng):
    x, y = rng.normal(size=(2, 2000))
    by = np.arange(2000) % 2
    x[(by == 1) & (y > 1.5)] += 2  # a difference that is out of view
    p_values = []
    for with_y in (0, 2):
        axes = plt.subplots(1, 3)[1]
        axes[0].set_xlim(-3, 4)
        axes[with_y].set_ylim(-1.5, 0)
        p_values.append(hs.compare(x, y, by=by, ax=axes).p_value)
    assert p_values[0] == p_values[1] > 0.05


@pytest.mark.parametrize("design", ["rows", "subjects", "pairs"])
@pytest.mark.parametrize("n_resamples", [39, 1010])
def test_a_clear_difference_gets_the_least_p_that_the_shuffles_allow(
    rng, design, n_resamples
):
    unit = np.arange(32).repeat(40)
    subjects = {"rows": None, "subjects": unit, "pairs": unit // 2}[design]
    x, y = rng.normal([1.5 * (unit % 2), 0 * unit])
    options = {"subjects": subjects, "n_resamples": n_resamples, "gridsize": 15}
    result = hs.compare(x, y, by=unit % 2, **options)
    assert result.p_value == pytest.approx(1 / (n_resamples + 1))
    assert result.difference.hex.at(-1, 0) > 1 > -1 > result.difference.hex.at(2.5, 0)
    assert f"{n_resamples:,} random permutations" in result.caption()


def test_infinite_resamples_are_all_of_them(rng):
    unit = np.arange(22).repeat(30)
    x, y = rng.normal([1.5 * (unit % 2), 0 * unit])
    options = {"by": unit % 2, "n_resamples": np.inf, "gridsize": 12}
    result = hs.compare(x, y, subjects=unit // 2, **options)
    assert result.p_value == pytest.approx(2 / 2**11)
    with pytest.raises(ValueError, match="n_resamples=inf would need too much"):
        hs.compare(x, y, **options)


@pytest.mark.slow
def test_the_names_of_subjects_do_not_change_p(rng):
    call = comparisons.subjects(rng, 0.3, (60,) * 20) | {"gridsize": 15}
    renamed = call | {"subjects": rng.permutation(20)[call["subjects"]]}
    xr.testing.assert_equal(hs.compare(**call).p_values, hs.compare(**renamed).p_values)


@pytest.mark.slow
def test_a_broad_difference_is_shown_at_a_width_that_outlines_much_of_it(rng):
    x, y = rng.normal(size=(2, 60_000))
    by = rng.random(60_000) < 0.5 + 0.04 * np.tanh(3 * x)
    by[:150], x[:150], y[:150] = True, 1, 1  # which the narrowest blur finds as surely
    result = hs.compare(x, y, by=by, extent=(-3, 3, -3, 3))
    assert result.p_value == 0.001
    assert (result.p_values <= 0.05).sum() > 0.25 * result.difference.count()


def test_the_result_gives_the_parts_of_its_figure(call):
    result = hs.compare(**call, **BRIEF)
    assert isinstance(result, hs.Comparison) and result.figure is plt.gcf()
    assert [each.axes for each in (*result.panels, result.cells)] == result.axes
    drawn = result.difference.hex.at(*result.cells.get_offsets().T)
    np.testing.assert_allclose(drawn, result.cells.get_array())


@pytest.mark.slow
@pytest.mark.parametrize("cmap", ["RdBu_r", "PuOr"])
def test_every_colour_of_the_difference_is_on_its_colorbar(call, cmap):
    result = hs.compare(**call, **BRIEF)
    cells = result.cells
    cells.set_cmap(cmap)
    image, bar = pixels(result.figure), cells.colorbar.ax
    is_marked = result.p_values.hex.at(*cells.get_offsets().T).values <= 0.05
    place = np.asarray(cells.norm(cells.get_array())).clip(0.02, 0.98)
    x, y = bar.transAxes.transform(np.column_stack([0.3 + 0.4 * is_marked, place])).T
    on_bar = image[-1 - y.astype(int), x.astype(int)]
    assert np.abs(on_bar - 255 * cells.get_facecolor()[:, :3]).max() < 25
    np.testing.assert_array_equal(cells.get_edgecolor(), cells.get_facecolor())


@pytest.mark.slow
def test_no_pale_colour_looks_like_too_few_points(call):
    result = hs.compare(**call | {"by": np.arange(2000) % 2})
    result.cells.set_clim(-0.01, 0.01)
    pixels(result.figure)
    faces = result.cells.get_facecolor()[:, :3]
    is_like_grey = (np.ptp(faces, axis=1) < 0.15) & (faces.mean(axis=1) < 0.88)
    assert faces.min() < 0.7 and not is_like_grey.any()
    words = [text.get_text() for text in result.axes[2].get_legend().get_texts()]
    assert words[2:] == ["too few points", f"map: p = {result.p_value:.3g}"]


@pytest.mark.slow
def test_colours_that_are_given_stay_as_they_are(call):
    cells = hs.compare(**call, **BRIEF).cells
    cells.set(array=None, facecolor=["red"] * len(cells.get_offsets()))
    for _ in range(2):
        pixels(cells.figure)
    assert (cells.get_facecolor() == (1, 0, 0, 1)).all()


@pytest.mark.slow
def test_at_a_journals_size_nothing_is_covered_or_cut_off(call, rng):
    C = pd.Series(rng.normal(size=2000), name="systolic pressure at the second visit")
    with plt.rc_context({"font.size": 7}):
        figure, axes = plt.subplots(1, 3, figsize=(7.2, 1.9), layout="constrained")
        result = hs.compare(**call, C=C, ax=axes, **BRIEF)
        letter = axes[2].set_title("c", loc="left", weight="bold")
        pixels(figure)
    key = axes[2].get_legend().get_window_extent()
    assert not key.overlaps(letter.get_window_extent())
    for box in (key, result.cells.colorbar.ax.yaxis.label.get_window_extent()):
        assert figure.bbox.padded(1).contains(*box.min)
        assert figure.bbox.padded(1).contains(*box.max)
    assert "trend" in result.caption() and "Open circles" in result.caption()


def warnings_of(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hs.compare(**call, gridsize=10, n_resamples=39)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.slow
@pytest.mark.parametrize("in_C", [False, True])
@pytest.mark.parametrize("sizes", [(8, 24), (24, 24)])
def test_subjects_who_scatter_more_are_warned_of(rng, sizes, in_C):
    call = comparisons.patients(rng, sizes, (0.6, 0.1), in_C)
    assert f"the {sizes[0]} subjects of one group differ among" in warnings_of(call)
    assert not warnings_of(comparisons.patients(rng, sizes, (0.3, 0.3), in_C))


def test_too_few_pairs_are_told_of_unique_names(rng):
    x, y = rng.normal(size=(2, 400))
    call = {"x": x, "y": y, "by": np.arange(400) < 200, "subjects": np.arange(400) % 4}
    assert "pairs; separate subjects need unique names" in warnings_of(call)


def test_the_widths_double_from_the_first_and_a_given_sigma_stays(call):
    result = hs.compare(**call, sigma_y=0.3, bw_adjust=0.3, n_resamples=39)
    doublings = np.log2(result.difference.sigma_x / result.panels[0].get_sigma()[0])
    assert result.difference.sigma_y == 0.3 and doublings == pytest.approx(
        round(doublings)
    )
    widest = np.ptp(result.axes[2].get_xlim()) / 8
    count = int(np.log2(widest / result.panels[0].get_sigma()[0])) + 1
    assert count > 2 and f"and {count} widths of blur" in result.caption()


@pytest.mark.slow
@pytest.mark.parametrize("far", [0, 1e5])
def test_clumped_means_are_tested_at_their_own_width_and_from_scotts(
    rng, monkeypatch, far
):
    tried = []
    monkeypatch.setattr(
        difference, "smoother", lambda *a: tried.append(a[2][0]) or problem.smoother(*a)
    )
    x, y = rng.normal(rng.uniform(0, 100, (60, 2))[rng.integers(60, size=3000)], 0.1).T
    x[0] += far
    result = hs.compare(
        x, y, rng.normal(size=3000), by=np.arange(3000) % 2, n_resamples=19
    )
    scott, most = x.std() * 3000 ** (-1 / 6), np.ptp(result.axes[0].get_xlim()) / 16
    assert tried[0] < 3 and tried[1] == pytest.approx(min(scott, most), rel=0.05)


@pytest.mark.slow
def test_a_noisy_region_hides_no_difference_in_a_quiet_one(rng):
    assert hs.compare(**comparisons.quiet_zone(rng), n_resamples=99).p_value == 0.01


@pytest.mark.slow
def test_a_step_of_c_is_taken_out_at_its_own_width(rng, monkeypatch):
    widths = []
    monkeypatch.setattr(
        problem, "Trend", lambda *a: widths.append(a[3][0]) or smoothing.Trend(*a)
    )
    call = comparisons.border(rng) | {"n_resamples": 19}
    hs.compare(**call)
    hs.compare(**call | {"C": rng.normal(size=2000)})
    assert widths[0] < 0.6 * widths[1]


def test_an_outlined_hexagon_is_shown_however_few_points_it_has(call, monkeypatch):
    def with_too_few(*arguments):
        outcomes = permutation.permutation_test(*arguments)
        return [replace(each, is_enough=each.is_enough & False) for each in outcomes]

    monkeypatch.setattr(difference, "permutation_test", with_too_few)
    result = hs.compare(**call, n_resamples=39)
    assert result.difference.count() == (result.p_values <= 0.05).sum() > 0


def test_the_key_and_the_caption_follow_a_new_colour_map(call):
    result = hs.compare(**call, n_resamples=39)
    result.cells.set_cmap("RdBu")
    pixels(result.figure)
    red, _, blue, _ = result.axes[2].get_legend().legend_handles[0].get_mfc()
    assert blue > red and "is positive where group 0" in result.caption()


def test_cells_beyond_a_bound_are_not_tested(call):
    call["x"] = abs(call["x"])
    options = {"bounds": ((0, None), None), "extent": (-2, 4, -3, 3), "n_resamples": 39}
    p_values = hs.compare(**call, **options).p_values
    assert p_values.x.where(p_values.notnull()).min() > -0.15


def test_a_group_with_more_rows_for_each_subject_is_no_denser(rng):
    who = np.repeat(np.arange(12), [200, 800] * 6)
    with pytest.warns(UserWarning, match="200 rows in one"):
        result = hs.compare(*rng.normal(size=(2, 6000)), by=who % 2, subjects=who)
    assert abs(result.difference.hex.at(0, 0)) < 0.3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "words"),
    [({"gridsize": 700}, "100,000"), ({"gridsize": 250, "n_resamples": 1e5}, "memory")],
)
def test_too_large_a_test_is_refused_before_its_cells_are_made(rng, options, words):
    x, y, c = rng.normal(size=(3, 2000))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=words):
            hs.compare(x, y, c, by=np.arange(2000) % 2, **options)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 50e6


def test_refusing_many_labels_looks_at_each_only_a_few_times(rng):
    looks = itertools.count()

    @dataclass(order=True)
    class Label:
        number: int

        def __hash__(self):
            next(looks)
            return self.number

    labels = np.array([Label(n) for n in range(500)], object)
    with pytest.raises(ValueError, match="pick two"):
        hs.compare(*rng.normal(size=(2, 500)), by=labels)
    assert next(looks) < 20 * len(labels)
