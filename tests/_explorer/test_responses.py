"""How the explorer answers the toolbar, clicks, stale or slow moves, and resizing."""

import ast
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from explorer_helpers import click, drag, press, texts, words
from helpers import assert_same_cells, mouse, new_axes, pixels
from matplotlib.backend_bases import NavigationToolbar2

import hexsmooth as hs
from hexsmooth._artists import drawing
from hexsmooth._explorer import explorer as module

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:the agg backend"),
]


@pytest.fixture
def runs(monkeypatch):
    """The calls that the explorer sends through the pipeline."""
    calls, run = [], drawing.run
    monkeypatch.setattr(drawing, "run", lambda *args: calls.append(args) or run(*args))
    return calls


def test_the_toolbars_history_moves_the_view_alone(full):
    toolbar, cells = NavigationToolbar2(full.figure.canvas), full.collection
    home = cells.axes.axis()
    toolbar.push_current()
    cells.axes.set_xlim(0, 3)
    toolbar.push_current()
    press(full, "tf-idf")
    for move, left in (
        (toolbar.home, home[0]),
        (toolbar.back, 0),
        (toolbar.forward, home[0]),
    ):
        move()
        assert cells.axes.get_xlim()[0] == left
        assert cells.colorbar.ax.get_ylim()[1] == cells.get_array().max()
    press(full, "count")
    assert cells.get_clim()[1] == cells.get_array().max()


@pytest.mark.parametrize("case", ["labels", "rows", "C"])
@pytest.mark.usefixtures("no_idle_draws")
def test_a_bright_empty_cell_lists_what_lights_it(case):
    x, y, w = [0, 1.1, -0.9, 9], [0.8, 0, -0.1, 9], [50, 9, 400, 1000]
    options = {
        "labels": {"labels": list("abcd")},
        "C": {"C": [1.5, 2.5, 3.5, 4.5]},
    }.get(case, {})
    explorer = hs.explore(x, y, 1, 1, weights=w, grid=hs.HexGrid(0.2, 0.2), **options)
    click(explorer, place := explorer.collection.axes.transData.transform((0, 0)))
    found = words(explorer)
    listed = found[found.index("blurred into this one:") + 1 :][:4:2]
    wanted = ["c", "a"] if case == "labels" else ["#2 (-0.9, -0.1)", "#0 (0, 0.8)"]
    assert listed == wanted and not len(explorer.selection)
    assert ("3.5" if case == "C" else "400") in words(explorer)
    assert "0 points" not in str(words(explorer))
    if case == "labels":
        mouse(explorer.figure, "motion_notify_event", place)
        assert "nearby: c" in words(explorer)


def test_in_a_browser_stale_moves_are_dropped(cloud, runs, monkeypatch):
    explorer = hs.explore(*cloud, gridsize=15)
    canvas, drawn = explorer.figure.canvas, []
    # Like ipympl, which only asks for a drawing, and gets it after the waiting events.
    monkeypatch.setattr(type(canvas), "supports_blit", False)
    monkeypatch.setattr(canvas, "draw_idle", lambda: None)
    runs.clear()
    drag(explorer, "sigma_x", *np.linspace(0.1, 0.5, 30), release=False)
    assert not runs
    canvas.draw()
    assert len(runs) == 1
    assert explorer.collection.get_sigma()[0] == pytest.approx(
        explorer.sliders["sigma_x"].val
    )

    box, axis = explorer.sliders["sigma_x"].ax.bbox, explorer.collection.axes.xaxis
    mouse(explorer.figure, "motion_notify_event", (box.x1 - 9, box.y0 + 5))
    with monkeypatch.context() as patch:
        patch.setattr(axis, "draw", drawn.append)
        quick = pixels(explorer.figure)
    assert not drawn and len(runs) == 2
    mouse(explorer.figure, "button_release_event", (0, 0))
    x0, _, x1, _ = explorer.collection.axes.bbox.extents.astype(int)
    assert (abs(quick - pixels(explorer.figure))[:, x0:x1] > 3).mean() < 0.003


def test_a_slow_blur_waits_and_colours_never_blur(cloud, runs, monkeypatch):
    monkeypatch.setattr(module, "_SLOW", 1e-9)
    explorer = hs.explore(*cloud, abs(cloud[0]) / 9, 15, gridsize=15)
    drag(explorer, "saturation", 0.1, 0.5, 0.9)
    press(explorer, "magma")
    assert not runs and explorer.collection.norm.gamma < 0.3
    drag(explorer, "sigma_y", 0.2, 0.4, 0.6, release=False)
    assert not runs and "Let go to see it." in words(explorer)
    seen = []
    explorer.figure.canvas.mpl_connect(
        "draw_event",
        lambda event: seen.append(("Working…" in words(explorer), len(runs))),
    )
    mouse(explorer.figure, "button_release_event", (0, 0))
    assert (True, 0) in seen and seen[-1] == (False, 1)
    assert explorer.collection.get_sigma()[1] == pytest.approx(
        explorer.sliders["sigma_y"].val
    )


@pytest.mark.parametrize("options", [{}, {"regular": True}, {"auto": True}])
@pytest.mark.usefixtures("no_idle_draws")
def test_the_call_is_shown_and_gives_a_gridsize(table, options):
    explorer = hs.explore("x", "y", data=table, by="set", gridsize=20, **options)
    press(explorer, "Print the call")
    code = explorer.code()
    assert "HexGrid" not in code and re.search(r"gridsize=\(?20", code)
    assert any("hs.blurred_hexbin(" in word for word in words(explorer))
    scope = {"hs": hs, "np": np, "ax": new_axes(), "data": table}
    exec(code, scope)
    assert_same_cells(scope["cells"].blurred, explorer.collection.blurred)
    click(explorer, (5, 5))
    assert not any("hs.blurred_hexbin(" in word for word in words(explorer))


@pytest.mark.parametrize("is_zooming", [False, True])
@pytest.mark.usefixtures("no_idle_draws")
def test_the_click_that_hides_the_call_keeps_the_selection(cloud, is_zooming):
    explorer = hs.explore(*cloud, gridsize=8)
    one, other = explorer.collection.axes.transData.transform([(2, 250), (0, 200)])
    click(explorer, one)
    selected = explorer.selection.tolist()
    press(explorer, "Print the call")
    if is_zooming:
        NavigationToolbar2(explorer.figure.canvas).zoom()
    click(explorer, other)
    assert selected and explorer.selection.tolist() == selected
    click(explorer, other)
    assert explorer.selection.tolist() != selected


@pytest.mark.usefixtures("no_idle_draws")
def test_the_recorded_choices_follow_the_gridsize_slider(cloud):
    explorer = hs.explore(*cloud, auto=True)
    explorer.sliders["gridsize"].set_val(12)
    shown = explorer.collection.blurred
    names = "sigma_x", "sigma_y", "rho", "method", "extent", "gridsize"
    assert_same_cells(
        hs.bin_points(*cloud, **{k: shown.attrs[k] for k in names}), shown
    )


@pytest.mark.parametrize("size", [None, (6.4, 4.4)])
def test_it_fits_small_windows(cloud, size):
    x, y = (pd.Series(values, name="a long name " * 9) for values in cloud)
    options = {
        "by": np.arange(600) % 4,
        "weights": {"a": None, "b": y},
        "labels": y.astype(str),
    }
    explorer = hs.explore(x, y, auto=True, **options)
    figure = explorer.figure
    assert (figure.get_size_inches() * figure.dpi <= (800, 500)).all()
    figure.set_size_inches(size or figure.get_size_inches())
    figure.canvas.draw()
    click(explorer, explorer.collection.axes.transData.transform((2, 250)))
    ticks = {
        label
        for ax in (*figure.axes, explorer.collection.colorbar.ax)
        for axis in (ax.xaxis, ax.yaxis)
        for tick in axis.majorTicks
        for label in (tick.label1, tick.label2)
    }
    boxes = [
        t.get_window_extent().padded(-1) for t in texts(explorer) if t not in ticks
    ]
    assert len(boxes) > 30
    for n, box in enumerate(boxes):
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
        assert not box.count_overlaps(boxes[:n])


@pytest.mark.usefixtures("no_idle_draws")
def test_the_printed_limits_are_short_and_code_draws_on_the_callers_axes(cloud):
    explorer = hs.explore(*cloud, auto=True, yscale="log")
    explorer.collection.axes.set(
        xlim=(-0.123456789, 4.987654321), ylim=(0.0123456, 876.5432)
    )
    assert "xlim=(-0.123, 4.988), ylim=(0.01235, 876.5)" in explorer.code()
    scope = {"hs": hs, "ax": (ax := new_axes()), "x": cloud[0], "y": cloud[1]}
    exec(explorer.code(), scope)
    assert scope["cells"].axes is ax


def listed(explorer):
    click(explorer, explorer.collection.axes.transData.transform((0, 0)))
    found = words(explorer)
    start = next(n for n, word in enumerate(found) if word.startswith("Selected")) + 2
    texts = [word for word in found[start:] if word]
    return list(zip(texts[::2], texts[1::2], strict=False))


@pytest.mark.parametrize("kind", [list, pd.Series, pl.Series, "sets", "one length"])
@pytest.mark.usefixtures("no_idle_draws")
def test_a_point_counts_once_under_each_of_its_labels(kind):
    x, y, weights = [0, 0.01, 0, 0.5, -0.5], [0, 0, 0.01, 0, 0], [1, 2, 4, 50, 70]
    labels = [["a", "b", "a"], ["b"], ["c", "b"], ["d", "e"], ["e"]]
    if kind == "one length":
        labels = np.array([(each * 3)[:3] for each in labels])
    else:
        labels = list(map(set, labels)) if kind == "sets" else kind(labels)
    options = {"weights": weights, "labels": labels, "grid": hs.HexGrid(0.2, 0.2)}
    assert listed(hs.explore(x, y, 1, 1, **options))[:6] == [
        ("b", "7"),
        ("c", "4"),
        ("a", "1"),
        ("In other hexagons, and", "blurred into this one:"),
        ("e", "120"),
        ("d", "50"),
    ]


def test_clicks_on_a_long_list_show_all_of_it(rng):
    x, y = np.hstack([rng.normal(0, 0.01, (2, 40)), rng.normal(1, 0.1, (2, 30))])
    options = {
        "labels": [f"no. {n}" for n in range(70)],
        "weights": np.arange(170, 100, -1),
    }
    explorer = hs.explore(x, y, 2, 2, grid=hs.HexGrid(0.3, 0.3), **options)
    click(explorer, explorer.collection.axes.transData.transform((0, 0)))
    first_page, seen = words(explorer), []
    for _ in range(40):
        own = words(explorer)[: words(explorer).index("In other hexagons, and")]
        seen += [word for word in own if word.startswith("no.")]
        press(explorer, own[-1])
        if len(seen) == 40:
            break
        assert own[-1] == f"and {40 - len(seen)} more (click here)"
    assert seen == options["labels"][:40] and words(explorer) == first_page


@pytest.mark.usefixtures("no_idle_draws")
def test_a_list_of_means_is_in_their_order():
    options = {"labels": ["a", "a", ("b", 1), []], "weights": [3, 1, 1, 1]}
    options |= {"C": [1, 5, 9, 4], "grid": hs.HexGrid(1, 1)}
    explorer = hs.explore([0, 0.1, 0, 0.1], [0, 0, 0.1, 0.1], 1, 1, **options)
    assert listed(explorer)[:3] == [("('b', 1)", "9"), ("(no label)", "4"), ("a", "2")]


def test_a_long_name_runs_on_where_there_is_room():
    name = "1-hexadecanoyl-2-oleoyl-sn-glycero-3-phosphocholine"
    explorer = hs.explore([0, 3], [0, 3], 0, 0, labels=[name, "b"], gridsize=3)
    click(explorer, explorer.collection.axes.transData.transform((0, 0)))
    assert name in "".join(word.strip() for word in words(explorer) if word != "1")


@pytest.mark.usefixtures("no_idle_draws")
def test_the_extent_of_a_zoom_is_printed_short(cloud):
    explorer = hs.explore(*cloud, auto=True, follow_view=True)
    explorer.collection.axes.set(xlim=(1 / 3, np.pi), ylim=(1000 / 7, 1000 / 3))
    assert "extent=[0.333, 3.142, 142.9, 333.3]" in explorer.code()


@pytest.mark.parametrize(
    "options", [{}, {"follow_view": True}, {"bins": "log"}, {"regular": True}]
)
def test_a_button_gives_the_picture_of_auto(cloud, options):
    x, y = (np.append(values, 40 * values.max()) for values in cloud)
    options = options | {"by": np.arange(len(x)) % 2 == 0, "highlight": x > 4}
    explorer, wanted = (hs.explore(x, y, auto=a, **options) for a in (False, True))
    toolbar = NavigationToolbar2(explorer.figure.canvas)
    toolbar.push_current()
    drag(explorer, "sigma_x", 0.7)
    drag(explorer, "gridsize", 0.1)
    press(explorer, "magma")
    for each in (explorer, wanted):
        press(each, "True")
    for _ in range(2):
        press(explorer, "Choose for me")
    toolbar.home()
    assert_same_cells(explorer.collection.blurred, wanted.collection.blurred)
    assert explorer.code() == wanted.code()
    assert sorted(words(explorer)) == sorted(words(wanted))
    for each in (explorer, wanted):
        drag(each, "sigma_y", 0.4, 0.5)
        click(each, each.collection.axes.transData.transform((2, 250)))
    assert len(explorer.selection)
    np.testing.assert_array_equal(pixels(explorer.figure), pixels(wanted.figure))


@pytest.mark.parametrize("explore", [hs.explore, hs.explore_bokeh])
@pytest.mark.usefixtures("no_idle_draws")
def test_lists_saved_as_text_get_one_warning_whose_line_works(explore):
    x, y = [0, 0.01, 0, 3], [0, 0, 0.01, 3]
    column = pd.Series(["['a', 'b']", None, '["b"]', "[]"])
    with pytest.warns(UserWarning, match="lists that were saved as text") as caught:
        explore(x, y, labels=column, weights={"one": None, "other": [1, 2, 3, 4]})
    (message,) = (str(w.message) for w in caught if "lists" in str(w.message))
    lists = eval(message.partition("labels=")[2], {"ast": ast, "column": column})
    explorer = hs.explore(x, y, 0, 0, labels=lists, gridsize=3)
    assert listed(explorer)[:2] == [("b", "2"), ("a", "1")]
    explore(x, y, labels=["[Na+]", "[0, 5]", "[Cl-]", "[]"])


@pytest.mark.parametrize("tool", ["zoom", "pan"])
def test_with_a_tool_on_a_click_selects_and_a_drag_does_not(cloud, tool):
    explorer = hs.explore(*cloud, gridsize=8)
    getattr(NavigationToolbar2(explorer.figure.canvas), tool)()
    ax = explorer.collection.axes
    mouse(explorer.figure, "button_press_event", ax.transData.transform((0, 200)))
    mouse(explorer.figure, "button_release_event", ax.transData.transform((3, 280)))
    assert not len(explorer.selection)
    click(explorer, ax.transData.transform((2, 250)))
    assert len(explorer.selection) > 10


@pytest.mark.usefixtures("no_idle_draws")
def test_the_heaviest_is_in_the_hexagon_and_numbers_are_plain():
    x, y = [6010, 6011, 6400, 9000], [0, 0, 0, 5]
    options = {"weights": [1, 2, 900, 1], "grid": hs.HexGrid(100, 1, origin=(6010, 0))}
    named = hs.explore(x, y, 400, 1, labels=list("abcd"), **options)
    place = named.collection.axes.transData.transform((6010, 0))
    mouse(named.figure, "motion_notify_event", place)
    assert "heaviest: b" in words(named)
    click(plain := hs.explore(x, y, 400, 1, **options), place)
    assert "#1 (6011, 0)" in words(plain) and "e+0" not in str(words(plain))


@pytest.mark.usefixtures("no_idle_draws")
def test_a_short_box_gives_whole_pages_and_then_those_nearby(rng):
    x, y = np.hstack([rng.normal(0, 0.01, (2, 20)), rng.normal(1, 0.1, (2, 30))])
    labels = [f"no. {n}" for n in range(50)]
    explorer = hs.explore(x, y, 2, 2, grid=hs.HexGrid(0.3, 0.3), labels=labels)
    explorer.figure.set_figheight(3.45)
    explorer.figure.canvas.draw()
    click(explorer, explorer.collection.axes.transData.transform((0, 0)))
    pages = []
    while "In other hexagons, and" not in words(explorer) and len(pages) < 9:
        pages.append([word for word in words(explorer) if word.startswith("no.")])
        press(explorer, next(word for word in words(explorer) if "click here" in word))
    assert len(pages[0]) == 7 and sorted(np.concatenate(pages)) == sorted(labels[:20])
