"""by= draws panels that share all that is chosen, and go on sharing it."""

import pickle
import re

import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import assert_same_cells, check_caption, in_turn, pixels
from matplotlib.backend_bases import NavigationToolbar2
from matplotlib.figure import Figure

import hexsmooth as hs


@pytest.fixture
def table(rng):
    season = np.array(["winter", "spring", "$ummer$"])[
        rng.choice(3, 4000, p=[0.7, 0.2, 0.1])
    ]
    season[:3] = "winter", "spring", "$ummer$"
    heat = rng.normal(10 + 6 * (season == "spring") + 14 * (season == "$ummer$"), 2)
    days = pd.Timestamp("2024") + pd.to_timedelta(heat, "D")
    wind = rng.lognormal(1, 0.8, 4000)
    return pd.DataFrame({"heat": heat, "wind": wind, "day": days, "season": season})


def assert_shared(panels):
    pixels(panels[0].figure)
    views = [cells.axes.viewLim.extents for cells in panels]
    np.testing.assert_allclose(views, [views[0]] * len(views))
    chosen = {(c.get_sigma(), c.raw.hex.grid, id(c.norm)) for c in panels}
    assert len(chosen) == 1
    if getattr(panels[0].norm, "extend", None) != "max":
        assert panels[0].norm.vmax == max(
            np.asarray(c.get_array()).max(initial=0) for c in panels
        )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"C": "wind"},
        {"weights": "wind"},
        {"density": True},
        {"yscale": "log", "bins": "log"},
        {"x": "day"},
        {"auto": False, "gridsize": 30},
        {"extent": None},
        {"adaptive": True},
        {"C": "wind", "reduce_C_function": np.max},
    ],
)
def test_each_panel_is_its_group_by_one_plan(table, options):
    options = {"x": "heat", "y": "wind"} | options
    panels = hs.hexbin(by="season", data=table, **options)
    assert_shared(panels)
    titles = [cells.axes.get_title() for cells in panels]
    assert titles == ["season = winter", "season = spring", r"season = \$ummer\$"]
    *_, bar = axes = panels[0].figure.axes
    assert len(axes) == 4 and bar.get_ylabel() in panels[0].caption()
    assert [ax.yaxis.label.get_visible() for ax in axes[:3]] == [True, False, False]
    for cells, name in zip(panels, table.season[:3], strict=True):
        own = options | {"auto": False, "grid": cells.raw.hex.grid, "adaptive": False}
        own = {k: v for k, v in own.items() if k != "bins"}
        wanted = hs.bin_points(data=table[table.season == name], **own)
        assert_same_cells(
            cells.raw, wanted.reindex_like(cells.raw).where(cells.raw.notnull())
        )


@pytest.mark.parametrize(
    ("share", "options"),
    in_turn([False, "col", True], [{}, {"auto": False, "gridsize": 25}]),
)
def test_they_keep_sharing_through_a_zoom_home_and_a_new_sigma(table, share, options):
    figure, axes = plt.subplots(2, 2, sharex=share, sharey=share, width_ratios=[1, 1.2])
    panels = hs.hexbin(
        "heat", "wind", by="season", data=table, ax=axes, follow_view=True, **options
    )
    figure.colorbar(panels[0], ax=axes)
    assert not (axes[1, 1].collections or axes[1, 1].get_title())
    toolbar, first, wide = (
        NavigationToolbar2(figure.canvas),
        pixels(figure),
        panels[0].get_sigma(),
    )
    toolbar.push_current()
    axes[1, 0].axis((9, 17, 1, 5))
    assert panels[0].get_sigma() < wide
    assert_shared(panels)
    toolbar.home()
    np.testing.assert_array_equal(pixels(figure), first)
    panels[2].set_sigma(0.5, 0.75)
    assert_shared(panels)
    assert panels[0].get_sigma() == (0.5, 0.75)
    copies = pickle.loads(pickle.dumps(panels))
    copies[1].remove()
    copies[0].set_sigma(1, 1)
    assert copies[2].get_sigma() == (1, 1) and "2 panels" in copies[2].caption()


def test_a_line_in_one_panel_grows_them_all(table):
    panels = hs.hexbin("heat", "wind", by="season", data=table)
    panels[2].axes.plot([0, 30], [0, 200])
    assert_shared(panels)
    for cells in panels:
        check_caption(cells)
        assert (
            "outside" not in cells.caption()
            and "of 4,000 in 3 panels" in cells.caption()
        )


@pytest.mark.slow
def test_dask_categories_and_an_order(table):
    def sizes(data, **options):
        panels = hs.hexbin(
            "heat", "wind", by="season", data=data, extent=None, **options
        )
        return [cells.raw.sum() for cells in panels]

    counts = table.season.value_counts()
    assert sizes(dd.from_pandas(table, 3)) == counts.sort_index().tolist()
    order = ["spring", "autumn", "winter"]
    known = pd.Categorical(table.season.where(table.season.isin(order)), order)
    assert sizes(table.assign(season=known)) == [counts["spring"], counts["winter"]]
    assert sizes(table, hue_order=order) == [counts["spring"], counts["winter"]]


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, 2, 6, 7])
def test_its_own_figure_has_regular_hexagons(cloud, count):
    panels = hs.hexbin(*cloud, by=np.arange(600) % count)
    pixels(panels[0].figure)
    corners = panels[0].axes.transData.transform(panels[0].get_paths()[0].vertices)
    assert np.divide(*np.ptp(corners, axis=0)) == pytest.approx(0.866, rel=0.16)
    assert len(panels[0].figure.axes) == count + 1


def test_a_refusal_draws_nothing(table):
    two, three = Figure().subplots(1, 2), Figure().subplots(1, 3)
    three[2].set_xscale("log")
    for options, message in (
        ({"ax": two}, "3 labels, but ax holds 2"),
        ({"ax": two[0]}, "3 labels, but ax holds 1"),
        ({"ax": three}, "different kinds"),
        ({"by": np.arange(4000) % 100}, "by has 100 labels"),
        ({"hue": "season"}, "hue cannot be used with by"),
        ({"bins": 5}, "edges of the steps"),
        ({"alpha": [0.1, 0.2]}, "alpha has 2 values"),
        ({"bounds": ((0, 1), None)}, "outside the xmax"),
    ):
        with pytest.raises(ValueError, match=message):
            hs.hexbin("heat", "wind", data=table, **{"by": "season"} | options)
    assert not (plt.get_fignums() or any(ax.collections for ax in (*two, *three)))


def test_facets_take_col_wrap_and_figsize(cloud):
    groups = hs.bin_points(*cloud, by=np.arange(600) % 5, gridsize=9)
    figure = groups.hex.plot(col="group", col_wrap=2, figsize=(5, 7))
    assert figure.axes[0].get_subplotspec().get_geometry()[:2] == (3, 2)
    assert tuple(figure.get_size_inches()) == (5, 7) and len(figure.axes) == 6
    for options in (
        {"col_wrap": 0, "col": "group"},
        {"col_wrap": 2},
        {"figsize": (1, 1)},
    ):
        with pytest.raises(ValueError, match=f"^{next(iter(options))}"):
            groups.hex.plot(**options)


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["scott", "cv"])
@pytest.mark.parametrize("auto", [False, True])
def test_a_later_rule_gives_all_panels_the_blur_that_a_call_would(table, rule, auto):
    options = {"by": "season", "data": table, "gridsize": 30, "auto": auto}
    options["extent"] = 0, 35, 0, 15
    panels = hs.hexbin("heat", "wind", sigma_x=1, sigma_y=1, **options)
    panels[1].set_sigma(rule, rule)
    assert_shared(panels)
    wanted = hs.hexbin("heat", "wind", sigma_x=rule, sigma_y=rule, **options)[0]
    assert panels[0].get_sigma() == pytest.approx(wanted.get_sigma())


@pytest.mark.parametrize("keyword", ["by", "hue"])
def test_the_order_of_an_enum_and_one_that_matches_nothing(cloud, keyword):
    sizes = pl.Series(
        ["small", "large", "large"] * 200, dtype=pl.Enum(["large", "small"])
    )
    drawn = hs.hexbin(*cloud, **{keyword: sizes})
    assert [cells.raw.effective_size for cells in drawn] == [400, 200]
    with pytest.warns(UserWarning, match=r"names none .* they are \[0, 1\]"):
        assert not hs.hexbin(*cloud, **{keyword: [0, 1] * 300}, hue_order=["0", "1"])


@pytest.mark.parametrize("projection", ["mollweide", "polar", None])
def test_the_callers_axes_keep_their_freedom(rng, projection):
    axes = plt.subplots(1, 2, subplot_kw={"projection": projection})[1]
    x, y = rng.uniform(0, 1.5, (2, 2000))
    panels = hs.hexbin(x, y, by=x > y, ax=axes)
    for ax in axes if projection is None else ():
        ax.axis("equal")
    for _ in range(2):
        assert_shared(panels)
    assert all(cells.raw.sum() == cells.raw.effective_size for cells in panels)


@pytest.mark.parametrize("when", ["before", "after"])
def test_an_equal_aspect_is_true_in_every_panel(rng, when):
    figure, axes = plt.subplots(1, 2, layout="constrained")
    for ax in axes if when == "before" else ():
        ax.axis("equal")
    x, y = rng.normal(size=(2, 2000)) * [[1], [3]]
    hs.hexbin(x, y, by=x > y, ax=axes)
    for ax in axes if when == "after" else ():
        ax.axis("equal")
    pixels(figure)
    for ax in axes:
        width, height = np.ptp(ax.transData.transform([(0, 0), (1, 1)]), axis=0)
        assert width == pytest.approx(height, rel=0.01)
    assert axes[0].axis() == axes[1].axis()
    figure.stale = False
    axes[1].set_xlim(-1, 1)
    assert figure.stale  # or a window would not be drawn again


def test_a_panel_that_shares_only_one_axis_keeps_its_box(cloud):
    axes = plt.subplots(1, 2)[1]
    axes[0].set_xlim(0, 4)
    axes[1].set_xlim(1, 5)
    hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    axes[0].axis("equal")
    assert axes[0].get_adjustable() == "datalim"


def test_the_callers_axes_take_ticks_and_twins_from_each_other(cloud):
    figure, axes = plt.subplots(1, 2)
    hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    for ax, end in zip(axes, (12, 20), strict=True):
        ax.twinx().plot([0, end], [0, 1])
    axes[0].set_yticks([200, 300], ["low", "high"])
    pixels(figure)
    assert axes[0].get_xlim()[1] >= 20
    assert [text.get_text() for text in axes[1].get_yticklabels()] == ["low", "high"]


def test_limits_that_were_set_on_any_panel_stay(table):
    options = {"x": "heat", "y": "wind", "by": "season", "data": table}
    axes = plt.subplots(1, 3)[1]
    axes[1].axis((5, 20, 0, 9))
    panels = hs.hexbin(**options, ax=axes)
    assert_shared(panels)
    assert axes[0].axis() == (5, 20, 0, 9) and panels[0].raw.extent == [5, 20, 0, 9]

    axes, limits = plt.subplots(1, 3)[1], [(5, 15), (10, 22), (18, 30)]
    for ax, ends in zip(axes, limits, strict=True):
        ax.set_xlim(ends)
    panels = hs.hexbin(**options, ax=axes)
    pixels(panels[0].figure)
    assert [ax.get_xlim() for ax in axes] == limits
    assert panels[2].raw.sum() > 0.9 * (table.season == "$ummer$").sum()


def test_it_does_not_matter_which_panel_was_given_which_limits(cloud):
    blurred = []
    for with_x, with_y in (0, 0), (0, 1), (1, 0):
        axes = plt.subplots(1, 2)[1]
        axes[with_x].set_xlim(1, 3)
        axes[with_y].set_ylim(220, 280)
        blurred.append(hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)[0].blurred)
    assert blurred[0].extent == [1, 3, 220, 280]
    assert all(each.identical(blurred[0]) for each in blurred)


def test_a_free_panel_shows_its_points_beside_others_with_their_own_limits(cloud):
    figure, axes = plt.subplots(1, 3)
    axes[0].set_xlim(0, 2)
    axes[1].set_xlim(1, 3)
    hs.hexbin(*cloud, by=np.arange(600) % 3, ax=axes)
    pixels(figure)
    left, right = axes[2].get_xlim()
    assert left <= cloud[0].min() and right >= cloud[0].max()


def test_the_limits_of_a_later_panel_leave_the_first_inverted(cloud):
    axes = plt.subplots(1, 2)[1]
    axes[0].invert_yaxis()
    axes[1].set_ylim(0, 500)
    hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    assert axes[0].get_ylim() == axes[1].get_ylim() == (500, 0)


def test_ticks_at_negative_angles_are_not_taken_for_a_wedge(rng):
    axes = plt.subplots(1, 2, subplot_kw={"projection": "polar"})[1]
    axes[1].set_xticks([-np.pi, 0])
    hs.hexbin(*rng.uniform(0, 6, (2, 600)), by=np.arange(600) % 2, ax=axes)
    np.testing.assert_allclose([ax.get_xlim() for ax in axes], [(0, 2 * np.pi)] * 2)


def test_lines_in_several_of_the_callers_axes_all_stay_in_view(table):
    axes = plt.subplots(1, 3)[1]
    panels = hs.hexbin("heat", "wind", by="season", data=table, ax=axes)
    for ax, end in zip(axes, (50, 90, 60), strict=True):
        ax.plot([0, end], [0, 9])
    assert_shared(panels)
    assert 90 <= axes[0].get_xlim()[1] < 100


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_callers_axes_get_the_limits_that_sharing_gives(cloud, seed):
    steps = (
        lambda ax, at: ax.axhline(100 * at),
        lambda ax, at: ax.axvline(at),
        lambda ax, at: ax.plot([0, at], [200, 100 * at]),
        lambda ax, at: ax.set_xlim(-at, at),
        lambda ax, at: ax.set_ylim(0, 100 * at),
    )
    limits = []
    for shared in (False, True):
        rng = np.random.default_rng(seed)
        axes = plt.subplots(1, 3, sharex=shared, sharey=shared)[1]
        hs.hexbin(*cloud, by=np.arange(600) % 3, ax=axes, extent=(-2, 6, 90, 400))
        for at in (20, 30, 40):
            rng.choice(steps)(rng.choice(axes), at)
        axes[0].figure.draw_without_rendering()
        limits.append([(ax.get_xlim(), ax.get_ylim()) for ax in axes])
    np.testing.assert_allclose(*limits, rtol=0.01)


@pytest.mark.parametrize("drawn_on", [[0], [1], [0, 1]])
def test_turning_autoscaling_off_in_one_panel_holds_them_all(cloud, drawn_on):
    figure, axes = plt.subplots(1, 2)
    hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    before = axes[0].axis()
    axes[0].autoscale(False)
    for ax in axes[drawn_on]:
        ax.plot([-50, 50], [0, 2000])
    pixels(figure)
    assert axes[0].axis() == axes[1].axis() == before


def test_panels_that_are_held_still_take_ticks_and_a_direction(cloud):
    figure, axes = plt.subplots(1, 2)
    hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    bottom, top = axes[0].get_ylim()
    axes[0].autoscale(False)
    axes[1].set_xticks([-10, 50])
    axes[1].invert_yaxis()
    pixels(figure)
    assert axes[0].axis() == axes[1].axis() == (-10, 50, top, bottom)


def test_further_calls_on_the_same_axes_pass_limits_on_once(table):
    axes, changes = plt.subplots(1, 3)[1], []
    for _ in range(3):
        hs.hexbin("heat", "wind", by="season", data=table, ax=axes)
    axes[2].callbacks.connect("xlim_changed", changes.append)
    axes[0].set_xlim(5, 20)
    assert axes[2].get_xlim() == (5, 20) and len(changes) <= 3


TICKS = {
    "major": lambda a, b: a.set_xticks([-10, 50]),
    "minor": lambda a, b: a.set_xticks(range(-10, 51), minor=True),
    "both": lambda a, b: (a.set_xticks([-10, 0]), a.set_xticks([0, 50], minor=True)),
    "two panels": lambda a, b: (a.set_xticks([-10, 0]), b.set_xticks([0, 50])),
}


@pytest.mark.parametrize(("ticks", "sharex"), in_turn(TICKS, [False, "col"]))
def test_ticks_widen_all_of_the_callers_axes(cloud, ticks, sharex):
    figure, axes = plt.subplots(2, 2, sharex=sharex)
    hs.hexbin(*cloud, by=np.arange(600) % 4, ax=axes)
    TICKS[ticks](*axes[1])
    pixels(figure)
    assert [ax.get_xlim() for ax in axes.flat] == [(-10, 50)] * 4


def test_room_for_a_line_in_another_panel_keeps_the_ticks_in_view(cloud):
    figure, axes = plt.subplots(1, 2)
    hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    axes[1].plot([-20, 12], [200, 300])
    axes[0].set_xticks([0, 50])
    pixels(figure)
    for ax in axes:
        assert ax.get_xlim()[0] <= -20 and ax.get_xlim()[1] == 50


@pytest.mark.parametrize("radii", [(2, 3), (10, 20)])
def test_each_polar_panel_keeps_the_radius_that_it_was_given(rng, radii):
    axes = plt.subplots(1, 2, subplot_kw={"projection": "polar"})[1]
    hs.hexbin(*rng.uniform(0, 6, (2, 600)), by=np.arange(600) % 2, ax=axes)
    wanted = [ax.get_rmax() for ax in axes]
    for index, radius in enumerate(radii):
        axes[index].set_rmax(radius)
        wanted[index] = radius
        pixels(axes[0].figure)
        assert [ax.get_rmax() for ax in axes] == wanted


@pytest.mark.parametrize(
    ("given", "wanted"),
    [({0: 180}, [180, 180]), ({1: 180}, [180, 180]), ({0: 180, 1: 90}, [180, 90])],
)
def test_polar_panels_take_one_wedge_unless_each_has_its_own(rng, given, wanted):
    figure, axes = plt.subplots(1, 2, subplot_kw={"projection": "polar"})
    for index, angle in given.items():
        axes[index].set_thetamax(angle)
    hs.hexbin(*rng.uniform(0, 6, (2, 600)), by=np.arange(600) % 2, ax=axes)
    pixels(figure)
    np.testing.assert_allclose([ax.get_thetamax() for ax in axes], wanted)


POLAR_STEPS = {
    "own radii": lambda a, b: (a.set_rmax(9), a.set_rticks([3, 9]), b.set_rmax(3)),
    "one radius": lambda a, b: a.set_rmax(3),
    "wider ticks": lambda a, b: (a.set_rmin(1), b.set_rmin(1), a.set_rticks([4, 8])),
    "limits": lambda a, b: b.set_ylim(1, 4),
}


@pytest.mark.slow
@pytest.mark.parametrize("step", POLAR_STEPS)
def test_polar_panels_and_their_copies_behave_as_if_they_shared(rng, step):
    points, views = rng.uniform(0, 6, (2, 600)), []
    for shared in (False, True):
        options = {"sharex": shared, "sharey": shared, "subplot_kw": {"polar": True}}
        figure, axes = plt.subplots(1, 2, **options)
        hs.hexbin(*points, by=np.arange(600) % 2, ax=axes)
        POLAR_STEPS[step](*axes)
        for shown in (figure, pickle.loads(pickle.dumps(figure))):
            pixels(shown)
            views.append([(*ax.axis(), *ax.get_yticks()) for ax in shown.axes])
    assert views == [views[2]] * 4


@pytest.mark.parametrize("limits", [(5, 20), (-100, 100)])
def test_limits_that_are_not_emitted_stay_with_their_axes(table, limits):
    axes = plt.subplots(1, 3)[1]
    hs.hexbin("heat", "wind", by="season", data=table, ax=axes)
    before = axes[2].get_xlim()
    axes[0].set_xlim(limits, emit=False)
    pixels(axes[0].figure)
    assert axes[0].get_xlim() == limits and axes[2].get_xlim() == before


def test_a_copy_of_the_callers_axes_still_has_one_view(table):
    axes = plt.subplots(1, 3)[1]
    panels = hs.hexbin("heat", "wind", by="season", data=table, ax=axes)
    axes[1].set_xlim(0, 30)
    copies = pickle.loads(pickle.dumps(panels))
    copies[1].axes.set_xlim(5, 20)
    pixels(copies[0].figure)
    assert copies[2].axes.get_xlim() == (5, 20) != axes[2].get_xlim()


def test_earlier_text_at_their_level_lies_under_all_groups_of_hue(ax, cloud):
    text = ax.text(2, 250, "draft", zorder=1)
    drawn = hs.hexbin(*cloud, hue=np.arange(600) % 3, ax=ax)
    assert text.get_zorder() < min(cells.get_zorder() for cells in drawn)


def test_a_narrow_group_of_hue_lies_between_earlier_and_later_artists(ax, rng):
    x, y = rng.normal(0, np.repeat([0.3, 2], 3000), (2, 6000))
    ax.scatter(0, 0, s=9000, c="lime")
    colors = {"narrow": "red", "broad": "blue"}
    hs.hexbin(x, y, hue=np.repeat(list(colors), 3000), palette=colors, ax=ax)

    def middle():
        image = pixels(ax.figure)
        column, row = ax.transData.transform((0, 0)).astype(int)
        return image[-row, column, :3]

    assert middle().argmax() == 0
    assert ax.get_legend_handles_labels()[1] == ["narrow", "broad"]
    ax.scatter(0, 0, s=200, c="black")
    assert middle().max() == 0


@pytest.mark.parametrize("labels", [(20240101, 20240102), (2024.0001, 2024.0002)])
def test_titles_tell_numbers_apart(cloud, labels):
    panels = hs.hexbin(*cloud, by=np.resize([*labels, np.nan], 600))
    assert [cells.axes.get_title() for cells in panels] == list(map(str, labels))


def test_two_columns_as_by_are_told_how_to_join(table):
    with pytest.raises(ValueError, match="join them") as error:
        hs.hexbin("heat", "wind", by=["season", "day"], data=table)
    joined = eval(str(error.value).partition("as in ")[2], {"data": table})
    assert joined[0].startswith("winter, 2024")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scale", "ends"),
    [
        *(
            ("log", ends)
            for ends in [(0.2, 4), (1.2, 9), (3e5, 5e5), (12e3, 9e5), (1, 1e9)]
        ),
        # Short labels, long ones, and those with a power of ten.
        *(("linear", ends) for ends in [(0.2, 4), (3e5, 5e5), (1, 1e9)]),
    ],
)
def test_titles_and_ticks_do_not_overprint(rng, ends, scale):
    names = [
        f"RESIDENTS of the coastal districts and ISLANDS, zone {n}" for n in "1234"
    ]
    x, y = np.exp(rng.uniform(*np.log(ends), (2, 2000)))
    axes = [cells.axes for cells in hs.hexbin(x, y, by=names * 500, xscale=scale)]
    pixels(axes[0].figure)
    low, high = axes[0].get_xlim()
    ticks = [t for ax in axes for t in ax.get_xticklabels(which="both") if t.get_text()]
    ticks = [tick for tick in ticks if low <= tick.get_position()[0] <= high]
    boxes = [text.get_window_extent() for text in ticks + [ax.title for ax in axes]]
    assert len(ticks) >= 8 and all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert [ax.get_title() for ax in axes] == names


@pytest.mark.slow
def test_thinned_log_ticks_follow_later_limits(rng):
    x, y = rng.uniform(1, 3, (2, 600))
    ax = hs.hexbin(x, y, by=np.arange(600) % 3, xscale="log")[0].axes
    ax.set_xlim(0.01, 100)
    assert {0.01, 1, 100} <= set(ax.get_xticks().round(9))
    pixels(ax.figure)
    assert r"$\mathdefault{10^{2}}$" in [t.get_text() for t in ax.get_xticklabels()]


@pytest.mark.slow
@pytest.mark.parametrize("spread", [1, 1e4])
def test_mathtext_ticks_take_no_more_room_than_plain_ones(rng, spread):
    x, y = rng.normal(0, spread, (2, 600))
    widths = []
    for mathtext in (False, True):
        with plt.rc_context({"axes.formatter.use_mathtext": mathtext}):
            ax = hs.hexbin(x, y, by=np.arange(600) % 2)[0].axes
            pixels(ax.figure)
        widths.append(ax.bbox.width)
    assert widths[1] == pytest.approx(widths[0], rel=0.03)


def test_long_titles_get_smaller_type_in_a_figure_of_a_given_size(cloud):
    names = ["Placebo with standard care", "High dose with standard care"]
    layers = hs.bin_points(*cloud, by=names * 300, gridsize=9)
    figure = layers.hex.plot(col="group", figsize=(4.5, 2))
    pixels(figure)
    one, other = (ax.title for ax in figure.axes[:2])
    assert tuple(figure.get_size_inches()) == (4.5, 2)
    assert not one.get_window_extent().overlaps(other.get_window_extent())
    assert one.get_text() == f"group = {names[1]}"


@pytest.mark.parametrize("share", [False, True])
def test_the_callers_axes_are_labelled_where_they_show_ticks(table, share):
    axes = Figure().subplots(2, 2, sharex=share, sharey=share)
    axes[0, 1].set_ylabel("own")
    hs.hexbin("heat", "wind", by=np.arange(4000) % 4, data=table, ax=axes)
    inner_x, inner_y = ("", "") if share else ("heat", "wind")
    assert [ax.get_xlabel() for ax in axes.flat] == [inner_x, inner_x, "heat", "heat"]
    assert [ax.get_ylabel() for ax in axes.flat] == ["wind", "own", "wind", inner_y]


@pytest.mark.slow
@pytest.mark.parametrize(("spread", "saturation"), in_turn([5, 20, 3000], [1, 2.5]))
def test_small_ticks_of_our_colorbar_share_a_power_of_ten(rng, spread, saturation):
    x, y = rng.normal(0, spread, (2, 3000))
    by = np.arange(3000) % 2
    figure = hs.hexbin(x, y, by=by, density=True, saturation=saturation)[0].figure
    pixels(figure)
    axis = figure.axes[-1].yaxis
    power = int(re.search(r"10\^\{(-\d+)\}", axis.offsetText.get_text())[1])
    words = [label.get_text() for label in axis.get_ticklabels()]
    assert max(map(len, words)) <= 5
    np.testing.assert_allclose(np.double(words) * 10.0**power, axis.get_ticklocs())


def test_facets_take_an_equal_aspect_too(cloud):
    figure = hs.bin_points(*cloud, by=np.arange(600) % 2).hex.plot(col="group")
    figure.axes[0].axis("equal")
    pixels(figure)
    (a, b), (c, d) = figure.axes[0].transData.transform([(0, 0), (1, 1)])
    assert c - a == pytest.approx(d - b)


def test_a_cleared_panel_is_as_matplotlib_made_it(cloud):
    axes = Figure().subplots(2)
    own = axes[0].stale_callback
    for _ in range(2):
        hs.hexbin(*cloud, by=np.arange(600) % 2, ax=axes)
    axes[0].clear()
    assert axes[0].stale_callback is own is not axes[1].stale_callback


@pytest.mark.slow
def test_too_many_facets_are_warned_of_and_drawn(cloud):
    layers = hs.bin_points(*cloud, by=np.arange(600) % 37, gridsize=4)
    with pytest.warns(UserWarning, match="37 panels"):
        figure = layers.hex.plot(col="group")
    assert sum(bool(ax.get_title()) for ax in figure.axes) == 37


@pytest.mark.slow
@pytest.mark.parametrize("points", [18, 24])
@pytest.mark.parametrize("entry", ["by", "facets", "compare"])
def test_titles_stay_apart_in_large_type(cloud, points, entry):
    x, y = cloud[0], 100 * cloud[1]
    by = pd.Series(["Chinstrap", "Macaroni"] * 300, name="species")
    with plt.rc_context({"font.size": points}):
        if entry == "by":
            figure = hs.hexbin(x, y, by=by)[0].figure
        elif entry == "facets":
            figure = hs.bin_points(x, y, by=by, gridsize=9).hex.plot(col="species")
        else:
            figure = hs.compare(x, y, by=by, n_resamples=19).figure
        pixels(figure)
    one, other = (ax.title.get_window_extent() for ax in figure.axes[:2])
    assert one.x1 < other.x0
