import gc
import inspect
import warnings
import weakref

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from explorer_helpers import click, drag, press, texts, words
from helpers import assert_same_cells, mouse, new_axes, pixels
from matplotlib.patches import Ellipse

import hexsmooth as hs
from hexsmooth._input.points import Points

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:the agg backend"),
]


def overlay(explorer, gid):
    return next(c for c in explorer.collection.axes.collections if c.get_gid() == gid)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.usefixtures("no_idle_draws")
def test_any_moves_equal_a_fresh_call(full, table, seed):
    rng, ax, state = (
        np.random.default_rng(seed),
        full.collection.axes,
        {"w": "n", "set": "p"},
    )
    ax.set(xlim=(0, 4), ylim=(320, 180))
    for _ in range(7):
        if rng.random() < 0.3:
            word, key, value = [
                ("count", "w", "n"),
                ("tf-idf", "w", "t"),
                ("p", "set", "p"),
                ("q", "set", "q"),
            ][rng.integers(4)]
            press(full, word)
            state[key] = value
        else:
            name = rng.choice(list(full.sliders))
            drag(full, name, *rng.uniform(0.02, 0.3 if name == "gridsize" else 0.98, 3))
        rows, cells = table[table.set == state["set"]], full.collection
        values = {k: s.val for k, s in full.sliders.items()}
        with warnings.catch_warnings(action="ignore"):
            fresh = hs.blurred_hexbin(
                new_axes(),
                rows.x,
                rows.y,
                weights=rows[state["w"]],
                grid=cells.raw.hex.grid,
                **values,
            )
        np.testing.assert_allclose(cells.get_offsets(), fresh.get_offsets())
        np.testing.assert_allclose(
            cells.get_array(), fresh.get_array(), rtol=1e-9, atol=1e-250
        )
        np.testing.assert_allclose(
            cells.norm(cells.get_array()), fresh.norm(fresh.get_array()), atol=1e-9
        )
        assert cells.colorbar.ax.get_ylim() == pytest.approx(fresh.get_clim())
        assert ax.axis() == (0, 4, 320, 180)
        ellipse = next(p for p in ax.patches if isinstance(p, Ellipse))
        assert (ellipse.width, ellipse.height) == pytest.approx(
            (2 * values["sigma_x"], 2 * values["sigma_y"])
        )


@pytest.mark.parametrize("options", [{}, {"extent": (1, 3, 230, 270)}])
def test_a_sigma_step_never_touches_the_points(cloud, monkeypatch, options):
    explorer = hs.explore(*cloud, 0.1, 2, **options)
    monkeypatch.delattr(Points, "blocks")
    drag(explorer, "sigma_x", 0.1, 0.999)
    drag(explorer, "sigma_y", 0.1, 0.999)
    assert explorer.collection.get_sigma()[0] == pytest.approx(
        explorer.sliders["sigma_x"].valmax, rel=0.02
    )


@pytest.mark.parametrize(
    "options", [{}, {"yscale": "log", "orientation": "flat", "mincnt": 1}]
)
def test_dragging_shows_the_same_picture_without_polygons(cloud, monkeypatch, options):
    explorer = hs.explore(*cloud, gridsize=15, **options)
    x0, y0, x1, y1 = explorer.collection.axes.bbox.padded(-2).extents.astype(int)
    with monkeypatch.context() as patch:
        patch.delattr("hexsmooth._cells.tiling.paint")
        drag(explorer, "sigma_x", 0.2, 0.5, 0.9, release=False)
    quick = np.array(explorer.figure.canvas.buffer_rgba())[..., :3].astype(int)
    assert f"{explorer.collection.norm.vmax:.3g}" in words(explorer)
    mouse(explorer.figure, "button_release_event", (0, 0))
    differs = abs(quick - pixels(explorer.figure))[-y1:-y0, x0:x1].max(axis=2) > 3
    assert differs.mean() < 0.01


def test_hover_and_click(full, table):
    ax, grid = full.collection.axes, full.collection.raw.hex.grid
    assert len(full.selection) == 0
    centre = grid.centers(*grid.cells(2, 250))
    place = ax.transData.transform(centre)
    mouse(full.figure, "motion_notify_event", place)
    for array in (full.collection.raw, full.collection.blurred):
        assert f"{float(array.hex.at(*centre)):.6g}" in words(full)
    click(full, place)
    for name in "pq":
        press(full, name)
        same = (np.transpose(grid.cells(table.x, table.y)) == grid.cells(*centre)).all(
            axis=1
        )
        rows = table[same & (table.set == name)]
        assert len(rows) > 1 and full.selection.tolist() == rows.index.tolist()
        own = words(full)[: words(full).index("In other hexagons, and")]
        listed = [word for word in own if word in set(table.name)]
        assert (
            listed
            == rows.sort_values("n", ascending=False, kind="stable").name.tolist()
        )
    outline = overlay(full, "selection").get_paths()[0].vertices[:6]
    np.testing.assert_allclose(outline.mean(axis=0), centre)


@pytest.mark.usefixtures("no_idle_draws")
def test_selection_counts_dropped_rows_and_chunks():
    x = np.array([np.nan, 5, 0, 5, 10])
    for values in (x, da.from_array(x, 2)):
        explorer = hs.explore(values, x, 0, 0, gridsize=8, labels=list("abcde"))
        click(explorer, explorer.collection.axes.transData.transform((5, 5)))
        assert explorer.selection.tolist() == [1, 3] and "d" in words(explorer)


@pytest.mark.usefixtures("no_idle_draws")
def test_highlight_outlines_the_subsets_cells(full, table):
    grid, rows = full.collection.raw.hex.grid, table[table.big & (table.set == "p")]
    centres = np.array(
        [
            path.vertices[:6].mean(axis=0)
            for path in overlay(full, "highlight").get_paths()
        ]
    )
    assert {*zip(*grid.cells(*centres.T), strict=True)} == {
        *zip(*grid.cells(rows.x, rows.y), strict=True)
    }


@pytest.mark.usefixtures("no_idle_draws")
def test_a_control_appears_only_when_it_has_a_job(cloud, full):
    plain = hs.explore(*cloud)
    assert list(plain.sliders) == ["sigma_x", "sigma_y", "saturation", "gridsize"]
    assert plain.sliders["sigma_x"].valmin == 0
    assert {"Weighting", "Data set"} <= set(words(full)) - set(words(plain))
    fixed = hs.explore(*cloud, np.full(600, 0.3), grid=hs.HexGrid(0.3, 9), bins="log")
    assert list(fixed.sliders) == ["sigma_y"]


@pytest.mark.parametrize("case", ["table", "arrays", "dates", "lists"])
@pytest.mark.usefixtures("no_idle_draws")
def test_the_printed_call_reproduces_the_view(table, request, capsys, case):
    names = {"x": table.x.values, "y": table.y.values}
    if case == "arrays":
        names |= {
            "C": table.t.values,
            "reduce_C_function": np.max,
            "mincnt": 0.5,
            "rho": 0.3,
        }
    elif case == "dates":
        names |= {
            "x": pd.to_datetime(table.x, unit="D"),
            "weights": {"a": None, "tf-idf": table.t},
        }
    elif case == "lists":
        names = {k: v.tolist() for k, v in names.items()} | {"by": table.set.tolist()}
    if case == "table":
        explorer = request.getfixturevalue("full")
    else:
        explorer = hs.explore(**names, gridsize=20)
    for name in explorer.sliders:
        drag(explorer, name, 0.4 if name != "gridsize" else 0.1)
    for word in {"magma", "tf-idf", "q"} & set(words(explorer)):
        press(explorer, word)
    explorer.collection.axes.set_ylim(200, 300)
    press(explorer, "Print the call")
    scope = {"data": table} | names
    exec(capsys.readouterr().out, scope)
    cells, shown = scope["cells"], explorer.collection
    assert_same_cells(cells.blurred, shown.blurred)
    np.testing.assert_array_equal(
        cells.to_rgba(cells.get_array()), shown.to_rgba(shown.get_array())
    )
    assert (
        scope["ax"].axis()
        == pytest.approx(shown.axes.axis(), abs=1e-3 * np.ptp(shown.axes.get_xlim()))
        and cells.cmap.name == "magma"
    )


def test_long_and_odd_labels_stay_inside_the_figure(cloud):
    long = "$very^$ long " * 30
    x, y = (pd.Series(values, name=long) for values in cloud)
    weights = {long: None, long + "2": cloud[1]}
    by, labels = (
        [f"{long}{i % 9}" for i in range(600)],
        [f"{i}{long}" for i in range(600)],
    )
    explorer = hs.explore(x, y, weights=weights, by=by, labels=labels, gridsize=2)
    place = explorer.collection.axes.transData.transform((2, 250))
    click(explorer, place)
    mouse(explorer.figure, "motion_notify_event", place)
    explorer.figure.canvas.draw()
    boxes = [t.get_window_extent() for t in texts(explorer) if "very" in t.get_text()]
    assert len(boxes) > 10
    for n, box in enumerate(boxes):
        assert explorer.figure.bbox.contains(
            *box.min
        ) and explorer.figure.bbox.contains(*box.max)
        assert not box.count_overlaps(boxes[:n])


def test_it_lives_as_long_as_its_figure(cloud):
    alive = weakref.ref(hs.explore(*cloud, gridsize=10))
    gc.collect()
    drag(alive(), "sigma_x", 0.5, -0.1)
    assert alive().collection.get_sigma()[0] == 0
    plt.close("all")
    gc.collect()
    assert alive() is None


def test_one_warning_on_a_still_backend_and_no_figure_after_an_error(cloud):
    with pytest.warns(UserWarning, match="%matplotlib widget") as caught:
        hs.explore(*cloud)
    # matplotlib 3.10.0 calls names that pyparsing has deprecated.
    assert len([w for w in caught if "Pyparsing" not in w.category.__name__]) == 1
    for options in (
        {"labels": ["a"]},
        {"highlight": cloud[0]},
        {"weights": {"a": None, "b": [1]}},
    ):
        with pytest.raises(ValueError, match=next(iter(options))):
            hs.explore(*cloud, **options)
    assert len(plt.get_fignums()) == 1


def test_a_notebook_can_complete_every_keyword():
    ours, theirs = (
        inspect.signature(each).parameters for each in (hs.explore, hs.blurred_hexbin)
    )
    assert theirs.keys() - ours.keys() == {"ax", "adaptive"}


def test_a_transparent_figure_keeps_the_faces_of_its_buttons(cloud, tmp_path):
    explorer = hs.explore(*cloud, gridsize=8)
    explorer.figure.savefig(tmp_path / "slide.png", transparent=True)
    image = plt.imread(tmp_path / "slide.png")[::-1]
    label = next(t for t in texts(explorer) if t.get_text() == "Print the call")
    x, y = label.axes.transAxes.transform((0.05, 0.5)).astype(int)
    assert image[y, x] == pytest.approx([0.85, 0.85, 0.85, 1], abs=0.01)
