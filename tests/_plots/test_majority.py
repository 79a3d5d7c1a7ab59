"""multiple="majority" colours each hexagon by its commonest class."""

import pickle

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from helpers import new_axes, pixels
from matplotlib.backend_bases import NavigationToolbar2
from matplotlib.colors import same_color

import hexsmooth as hs


@pytest.fixture
def table(rng):
    kind = rng.choice(3, 3000, p=[0.6, 0.3, 0.1])
    x, y = rng.standard_t(5, (2, 3000)) + np.array([[0, 2, 1], [0, 0, 2]])[:, kind]
    weights = rng.uniform(0.5, 2, 3000) * (1 + kind)
    return pd.DataFrame(
        {"x": x, "y": y, "kind": np.array(list("cab"))[kind], "w": weights}
    )


def draw(table, **options):
    options = {"ax": new_axes(), "hue": "kind", "multiple": "majority"} | options
    return hs.hexbin("x", "y", data=table, **options)


def places(cells):
    return set(map(tuple, cells.get_offsets().round(9)))


@pytest.mark.parametrize("options", [{}, {"weights": "w"}, {"density": True}])
def test_winners_and_shares_are_those_of_a_sum_of_gaussians(table, options):
    classes = draw(table, sigma_x=0.6, sigma_y=0.5, gridsize=90, **options)
    weights = table["w"] if "weights" in options else np.ones(len(table))
    is_of = table["kind"].to_numpy(str)[:, None] == list("abc")
    each = (
        is_of
        * np.asarray(weights)[:, None]
        / (is_of.sum(0) if "density" in options else 1)
    )
    for number, cells in enumerate(classes):
        gaps = (cells.get_offsets()[:, None] - table[["x", "y"]].to_numpy()) / (
            0.6,
            0.5,
        )
        sums = np.exp(-(gaps**2).sum(axis=2) / 2) @ each
        share = sums / sums.sum(axis=1, keepdims=True)
        assert len(share) > 30 and (share[:, number] > share.max(axis=1) - 0.02).all()
        np.testing.assert_allclose(cells.get_array(), share[:, number], atol=0.02)


@pytest.mark.parametrize(
    "options", [{}, {"mincnt": 5}, {"extent": None}, {"weights": "w"}]
)
def test_together_they_are_the_plain_picture(table, options):
    table.loc[:20, "kind"] = None
    classes = draw(table, gridsize=(40, 24), **options)
    plain = hs.hexbin(
        "x", "y", data=table.dropna(), ax=new_axes(), gridsize=(40, 24), **options
    )
    assert set().union(*map(places, classes)) == places(plain)
    assert sum(len(cells.get_array()) for cells in classes) == len(plain.get_array())
    assert {cells.get_sigma() for cells in classes} == {plain.get_sigma()}
    np.testing.assert_allclose(classes[0].axes.axis(), plain.axes.axis())
    total = sum(float(cells.blurred.sum()) for cells in classes)
    assert total == pytest.approx(float(plain.blurred.sum()))
    if "weights" not in options:
        dots = np.concatenate([cells.dots.get_xdata() for cells in classes])
        np.testing.assert_allclose(np.sort(dots), np.sort(plain.dots.get_xdata()))
    assert same_color(classes[1].dots.get_color(), "C1")


def test_any_order_of_rows_gives_the_same_pixels_even_in_a_tie(table):
    tied = pd.concat([table.assign(kind="b"), table.assign(kind="a")])
    for rows in (table, tied):
        one, other = draw(rows), draw(rows.sample(frac=1, random_state=1))
        assert np.abs(pixels(one[0].figure) - pixels(other[0].figure)).max() <= 1
    assert len(one[0].get_array()) and not len(one[1].get_array())
    assert [text.get_text() for text in one[0].axes.get_legend().get_texts()] == [
        "a",
        "b",
    ]


def test_there_are_no_seams_and_a_class_can_be_hidden(rng):
    x, y = rng.uniform(0, 1, (2, 4000))
    table = {"x": x, "y": y, "kind": (3 * x + y).astype(int)}
    with pytest.warns(UserWarning, match="palette has 1 colours"):
        classes = draw(table, palette=["black"], sigma_x=0.03, sigma_y=0.03)
    ax = classes[0].axes
    for cells in classes:
        cells.set_clim(-1, 0)
    (left, low), (right, high) = ax.transData.transform(
        [(0.1, 0.1), (0.9, 0.9)]
    ).astype(int)
    assert pixels(ax.figure)[-high:-low, left:right].max() == 0
    classes[0].set_visible(False)
    inner = pixels(ax.figure)[-high:-low, left:right]
    assert inner[-1, 0].min() == 255 and inner[0, -1].max() == 0


@pytest.mark.slow
@pytest.mark.parametrize("layout", [None, "constrained"])
def test_the_legend_of_sixty_classes_is_whole_and_covers_nothing(rng, layout):
    kind = np.arange(6000) % 60
    table = {
        "x": rng.normal(kind % 10, 0.2),
        "y": rng.normal(kind // 10, 0.2),
        "kind": kind,
    }
    ax = new_axes(layout=layout)
    classes = draw(table, ax=ax)
    pixels(ax.figure)
    legend = ax.get_legend()
    box = legend.get_window_extent()
    assert len(legend.get_texts()) == 60 and "paler" in legend.get_title().get_text()
    assert ax.bbox.x1 <= box.x0 < box.x1 <= ax.figure.bbox.x1 and box.y0 >= 0
    assert "may be present" in classes.caption() == classes[7].caption()


def test_they_change_together_with_the_blur_and_the_view(table):
    classes = draw(table, follow_view=True)
    ax = classes[0].axes
    toolbar, first = NavigationToolbar2(ax.figure.canvas), pixels(ax.figure)
    toolbar.push_current()
    ax.axis((0, 2, 0, 2))
    assert (pixels(ax.figure) != first).any()
    each = list(map(places, classes))
    assert all(each) and sum(map(len, each)) == len(set().union(*each))
    toolbar.home()
    np.testing.assert_array_equal(pixels(ax.figure), first)
    classes = pickle.loads(pickle.dumps(classes))
    classes[1].set_sigma(0.9, 0.8)
    assert {cells.get_sigma() for cells in classes} == {(0.9, 0.8)}


def test_an_order_picks_classes_also_from_dask(table):
    some = draw(table, hue_order=["c", "b"], gridsize=30)
    lazy = {name: da.from_array(table[name].to_numpy(), 700) for name in "xy"}
    alone = draw(table[table["kind"] != "a"], hue_order=["c", "b"], gridsize=30)
    from_dask = draw(lazy | {"kind": table["kind"]}, hue_order=["c", "b"], gridsize=30)
    for others in (alone, from_dask):
        assert list(map(places, some)) == list(map(places, others))


def test_a_joint_grid_has_the_same_colours_in_its_marginals(table):
    table = table.sort_values("kind", ascending=False)
    grid = sns.JointGrid(table, x="x", y="y", hue="kind")
    grid.plot_joint(hs.hexbin, multiple="majority")
    assert [cells.get_label() for cells in grid.ax_joint.collections] == list("cba")
    assert grid.ax_joint.get_position().x1 == pytest.approx(
        grid.ax_marg_x.get_position().x1
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"C": "w"}, "C cannot be used"),
        ({"adaptive": True}, "one blur"),
        ({"bins": "log"}, "give a palette"),
        ({"marginals": True}, "marginals"),
        ({"weights": np.resize([1, -3], 3000)}, "negative"),
        ({"hue": np.arange(3000) % 61}, "over 60"),
        ({"hue": None}, "give hue"),
        ({"multiple": "stack"}, "'layer' or 'majority'"),
    ],
)
def test_what_has_no_meaning_is_refused(table, options, words):
    ax = plt.subplots()[1]
    with pytest.raises(ValueError, match=words):
        draw(table, ax=ax, **options)
    assert not (ax.collections or ax.get_legend())


@pytest.mark.parametrize("shape", [(1, 1), (3, 1), (1, 2)])
def test_panels_keep_their_room_and_their_legends_through_tight_layout(table, shape):
    figure, axes = plt.subplots(*shape, sharex=True, squeeze=False, figsize=(10, 6))
    for ax in axes.flat:
        draw(table, ax=ax)
    figure.tight_layout()
    pixels(figure)
    boxes = [ax.bbox for ax in axes.flat]
    for ax in axes.flat:
        legend = ax.get_legend().get_window_extent()
        assert legend.x1 <= figure.bbox.x1 and not legend.count_overlaps(boxes)
        assert ax.bbox.width > 1.5 * legend.width
        assert ax.get_position().width > 0.5 / shape[1]


@pytest.mark.parametrize("place", [None, (0.1, 0.1, 0.5, 0.8)])
@pytest.mark.parametrize("clears", [True, False])
def test_a_later_call_takes_no_more_room(table, place, clears):
    figure = plt.figure()
    ax = figure.add_axes(place) if place else figure.add_subplot()
    whole = ax.get_position()
    grid, first = draw(table, ax=ax)[0].raw.hex.grid, ax.get_position()
    assert first.width < whole.width and first.min == pytest.approx(whole.min)
    for _ in range(2):
        if clears:
            ax.clear()
        assert draw(table, ax=ax)[0].raw.hex.grid == grid
        assert ax.get_position().bounds == pytest.approx(first.bounds)
    with pytest.raises(ValueError, match="nowhere"):
        draw(table, ax=ax, hue="nowhere")
    assert ax.get_position().bounds == pytest.approx(first.bounds)


@pytest.mark.parametrize("kind", ["pairs", "facets"])
def test_seaborns_panels_keep_their_width(table, kind):
    if kind == "pairs":
        grid = sns.PairGrid(table, hue="kind", vars=["x", "y"])
        grid.map_lower(hs.hexbin, multiple="majority")
    else:
        grid = sns.FacetGrid(table.assign(heavy=table["w"] > 1.5), col="heavy")
        grid.map_dataframe(hs.hexbin, x="x", y="y", hue="kind", multiple="majority")
    for ax in grid.axes.flat:
        whole = ax.get_subplotspec().get_topmost_subplotspec().get_position(grid.figure)
        assert ax.get_position().width == pytest.approx(whole.width)
