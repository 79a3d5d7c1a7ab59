"""hs.hexbin on the axes: dots, the note, colours, and seaborn's grids."""

import inspect
import pickle
import pydoc
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from helpers import assert_same_cells, new_axes, pixels
from matplotlib.colors import to_rgb

import hexsmooth as hs


@pytest.fixture
def table(cloud):
    kind = np.where(cloud[0] > 2, "z$^$", "a")
    return pd.DataFrame(
        {"x": cloud[0], "y": cloud[1], "kind": kind, "n": np.arange(600) % 2}
    )


def test_it_has_the_shape_of_plt_hexbin(cloud):
    cells = hs.hexbin(*cloud, cloud[0], gridsize=15, edgecolors="face", linewidths=0.2)
    assert cells.axes is plt.gca() and plt.colorbar().mappable is cells
    assert cells.blurred.statistic == "mean"
    plain = hs.hexbin(*cloud, auto=False)
    assert_same_cells(plain.blurred, hs.blurred_hexbin(new_axes(), *cloud).blurred)
    assert plain.dots is plain.note is None


def test_dots_and_the_note_follow_the_cells(ax, cloud):
    x, y = np.append(cloud[0], [6, -999, -999]), np.append(cloud[1], [120, 250, 250])
    cells = hs.hexbin(x, y, ax=ax)
    column, row = ax.transData.transform((6, 120)).astype(int)
    assert pixels(ax.figure)[-row - 1, column].max() < 150
    assert cells.note.get_text() == "2 of 603 outside"
    cells.dots.set_color("red")
    before = len(cells.dots.get_xdata())
    cells.set_sigma(0.05, 2)
    assert len(cells.dots.get_xdata()) > before and cells.dots.get_color() == "red"
    twin = pickle.loads(pickle.dumps(cells))
    twin.set_sigma(0.5, 15)
    assert twin.note.get_text() == "2 of 603 outside"
    ax.set_xlim(-1000, 10)
    pixels(ax.figure)
    assert cells.note.get_text() == ""
    cells.note.remove()
    cells.set_sigma(0.5, 15)
    cells.remove()
    assert not [*ax.collections, *ax.lines, *ax.texts]


def test_empty_space_is_unpainted_and_the_colorbar_is_true(ax, cloud):
    ax.set_facecolor("red")
    cells = hs.hexbin(*cloud, ax=ax)
    bar, image = ax.figure.colorbar(cells), pixels(ax.figure)
    column, row = ax.transAxes.transform((0.9, 0.15)).astype(int)
    assert image[-row, column].tolist() == [255, 0, 0]
    for n in np.argsort(cells.get_array())[[0, 50, -20]]:
        places = (
            ax.transData.transform(cells.get_offsets()[n]),
            bar.ax.transData.transform((0.5, cells.get_array()[n])),
        )
        cell, key = (image[-int(row) - 1, int(column)] for column, row in places)
        np.testing.assert_allclose(cell, key, atol=5)


def test_shared_and_fixed_axes_are_respected(cloud):
    _, (left, right) = plt.subplots(1, 2, sharey=True)
    right.set_xlim(5, 0)
    cells = hs.hexbin(*cloud, ax=right)
    assert right.get_aspect() == "auto" and right.get_box_aspect() is None
    assert right.get_xlim() == (5, 0) and left.get_ylim() == right.get_ylim()
    assert cells.note.get_text().startswith(f"{(abs(cloud[0] - 2.5) > 2.5).sum()} of")
    equal = new_axes()
    equal.set_aspect(1 / 30)
    for ax, drawn in ((right, cells), (equal, hs.hexbin(*cloud, ax=equal))):
        pixels(ax.figure)
        corners = ax.transData.transform(np.transpose(drawn.raw.hex.grid.corners(0, 0)))
        radii = np.hypot(*(corners - corners.mean(axis=0)).T)
        assert radii.max() < 1.05 * radii.min()


def test_a_colour_fades_out_and_has_a_key(ax, cloud):
    cells = hs.hexbin(*cloud, ax=ax, color="red", label="sample")
    alpha = cells.to_rgba(np.sort(cells.get_array()))[:, 3]
    assert alpha[0] < 0.2 and alpha[-1] > 0.8 and (np.diff(alpha) >= 0).all()
    (key,) = ax.legend().legend_handles
    np.testing.assert_allclose(key.get_facecolor()[:3], (1, 0, 0), atol=0.1)
    with pytest.raises(ValueError, match="color='rde'"):
        hs.hexbin(*cloud, ax=ax, color="rde")


def check_groups(ax, rows, colors):
    for cells, (name, color) in zip(ax.collections, colors.items(), strict=True):
        assert float(cells.raw.sum()) == pytest.approx((rows.kind == name).sum(), abs=2)
        np.testing.assert_allclose(cells.cmap(0.0)[:3], to_rgb(color))


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_seaborns_grids(table):
    table["kind"] = table.kind.str[0]
    order = list(table.kind.unique())
    usual = dict(zip(order, ["C0", "C1"], strict=True))
    joint = sns.JointGrid(table, x="x", y="y", hue="kind").plot_joint(hs.hexbin)
    check_groups(joint.ax_joint, table, usual)
    assert len({cells.raw.hex.grid for cells in joint.ax_joint.collections}) == 1

    options = {"hue": "kind", "hue_order": ["z", "a"], "palette": "deep"}
    pairs = sns.PairGrid(table, vars=["x", "y"], **options).map_lower(hs.hexbin)
    check_groups(
        pairs.axes[1, 0],
        table,
        dict(zip("za", sns.color_palette("deep"), strict=False)),
    )
    assert [t.get_text() for t in pairs.add_legend().legend.get_texts()] == ["z", "a"]

    facets = sns.FacetGrid(table, col="n", hue="kind").map(hs.hexbin, "x", "y")
    check_groups(facets.axes[0, 1], table[table.n == 1], usual)
    assert [t.get_text() for t in facets.add_legend().legend.get_texts()] == order

    for grid in (
        sns.JointGrid(table, x="x", y="y").plot_joint(hs.hexbin),
        sns.PairGrid(table, vars=["x", "y"]).map_lower(hs.hexbin),
    ):
        (cells,) = (cells for ax in grid.figure.axes for cells in ax.collections)
        assert cells.raw.sum() == 600 and pixels(grid.figure).std() > 0


def test_hue_by_name_stays_text_and_fails_cleanly(ax, table):
    for options, message in (
        ({"hue": "x"}, "hue has 600 labels"),
        ({"hue": [1]}, "hue has shape"),
        ({"hue": "kind", "palette": {"a": "red"}}, "palette has no colour"),
    ):
        with pytest.raises(ValueError, match=message):
            hs.hexbin("x", "y", data=table, ax=ax, **options)
    assert not ax.collections
    assert len(hs.hexbin("x", "y", hue="kind", data=table, ax=ax)) == 2
    pixels(ax.figure)


@pytest.mark.filterwarnings("ignore:the agg backend")
def test_the_explorer_chooses_too(table):
    explorer = hs.explore("x", "y", data=table, by="n", auto=True)
    explorer.sliders["sigma_x"].set_val(0.6)
    scope = {"hs": hs, "np": np, "ax": new_axes(), "data": table}
    exec(explorer.code(), scope)
    assert explorer.collection.blurred.method == "subcell"
    assert_same_cells(scope["cells"].blurred, explorer.collection.blurred)
    np.testing.assert_allclose(
        scope["cells"].get_array(), explorer.collection.get_array()
    )


@pytest.mark.parametrize("function", [hs.hexbin, hs.explore, hs.explore_bokeh])
def test_the_usual_keywords_are_real_and_documented(function):
    parameters = inspect.signature(function).parameters
    assert {"data", "weights", "C", "gridsize", "extent", "cmap"} <= parameters.keys()
    headings = " ".join(re.findall(r"(?m)^(\S.*)$", inspect.getdoc(function)))
    assert set(parameters) <= set(re.findall(r"\w+", headings))


def test_hexbin_has_every_keyword_and_default_of_blurred_hexbin():
    ours, theirs = (
        inspect.signature(f).parameters for f in (hs.hexbin, hs.blurred_hexbin)
    )
    for name in theirs.keys() - {"ax", "auto"}:
        assert ours[name].default == theirs[name].default, name


@pytest.mark.parametrize("name", hs.__all__)
def test_help_names_no_private_types(name):
    text = pydoc.render_doc(getattr(hs, name))
    assert "_array_like" not in text.split("Methods inherited")[0]


def test_help_shows_what_is_chosen():
    signature = str(inspect.signature(hs.hexbin))
    assert len(signature) < 1600
    chosen = set(re.findall(r"(\w+): '[^']*' = <chosen>", signature))
    assert chosen >= {"sigma_x", "gridsize", "extent", "cmap"} and "C" not in chosen
    for name in chosen:
        assert re.search(rf"{name}.* : .*default chosen", inspect.getdoc(hs.hexbin))


@pytest.mark.parametrize("order", [["tight", "broad"], ["broad", "tight"]])
def test_a_broad_group_does_not_cover_a_tight_one(ax, rng, order):
    kind = np.repeat(["tight", "broad"], [300, 5000])
    x, y = rng.normal(0, np.where(kind == "tight", 0.2, 1), (2, 5300))
    palette = {"tight": "red", "broad": "blue"}
    drawn = hs.hexbin(x, y, hue=kind, hue_order=order, palette=palette, ax=ax)
    column, row = ax.transData.transform((0, 0)).astype(int)
    red, _, blue = pixels(ax.figure)[-row, column]
    assert red > 2 * blue
    assert [cells.get_label() for cells in drawn] == order
    assert [text.get_text() for text in ax.legend().get_texts()] == order


def test_a_group_that_is_too_small_for_a_density_is_dots(ax, cloud):
    rare, common = hs.hexbin(*cloud, hue=np.arange(600) >= 4, ax=ax)
    assert not len(rare.get_array()) and len(common.get_array())
    np.testing.assert_allclose(rare.dots.get_xdata(), cloud[0][:4])
    assert len(ax.get_legend().get_texts()) == 2
    rare, _ = hs.hexbin(*cloud, hue=np.arange(600) >= 4, sigma_x=0.3, sigma_y=9, ax=ax)
    assert len(rare.get_array())


@pytest.mark.parametrize("sigmas", [(0.5, 30), ("scott", "scott")])
@pytest.mark.parametrize("follow_view", [False, True])
def test_set_sigma_colours_a_group_that_was_dots(ax, cloud, sigmas, follow_view):
    hue = np.arange(600) >= 9
    rare, _ = hs.hexbin(*cloud, hue=hue, follow_view=follow_view, ax=ax)
    ax.set_xlim(np.add(ax.get_xlim(), 0.1))
    assert not len(rare.get_array())
    rare.set_sigma(*sigmas)
    assert len(rare.get_array()) and len(rare.dots.get_xdata()) < 9


@pytest.mark.parametrize("multiple", ["layer", "majority"])
def test_all_the_groups_of_hue_count_towards_the_limit_on_cells(ax, cloud, multiple):
    with pytest.raises(ValueError, match="cells in 20 layers"):
        hs.hexbin(
            *cloud, hue=np.arange(600) % 20, gridsize=2000, multiple=multiple, ax=ax
        )
