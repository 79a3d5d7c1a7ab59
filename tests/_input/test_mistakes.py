"""The likeliest mistakes are told the way out."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from helpers import new_axes
from matplotlib.figure import Figure

import hexsmooth as hs

TABLE = hs.load_molecules()[:300]


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"gridsze": 30}, "did you mean gridsize=?"),
        ({"edgecolour": "k"}, "did you mean edgecolor=?"),
        ({"pallete": "Set1"}, "did you mean palette=?"),
        ({"colorbar": True}, "plt.colorbar(cells)"),
        ({"binwidth": 1}, "give gridsize"),
        ({"xlim": (0, 1)}, "give extent"),
        ({"zlim": (0, 1)}, "check its spelling"),
        ({"zzz": 1}, "check its spelling"),
        ({"sigma": 1}, "sigma_x and sigma_y"),
        ({"smooth": 1}, "bw_adjust"),
        ({"range": [[0, 1], [0, 1]]}, "extent=(xmin"),
        ({"c": "mass"}, "give C"),
        ({"sigma_x": (0.5, 15)}, "the other as sigma_y"),
        ({"weights": "charge"}, "it has 'id', 'formula', 'logp', 'mass'"),
    ],
)
@pytest.mark.parametrize("function", [hs.hexbin, hs.explore, hs.explore_bokeh])
def test_keywords(function, options, hint):
    with pytest.raises((TypeError, ValueError), match=re.escape(hint)):
        function("logp", "mass", data=TABLE, **options)


@pytest.mark.parametrize(
    "kind",
    [dict, pl.from_pandas, pa.table, pd.DataFrame.to_xarray, pd.DataFrame.to_records],
)
def test_a_misspelt_column(kind):
    with pytest.raises(ValueError, match=r"y='Mass' .* did you mean 'mass'\?"):
        hs.bin_points("logp", "Mass", data=kind(TABLE))


@pytest.mark.parametrize(
    "function", [hs.hexbin, hs.bin_points, hs.explore, hs.explore_bokeh]
)
def test_a_table_as_the_first_argument(function):
    for args, names in (((), {}), (("logp", "mass"), {}), ((), {"x": "a", "y": "b"})):
        with pytest.raises(TypeError, match="data=table"):
            function(TABLE, *args, **names)


def test_tables_of_one_column_are_still_points():
    assert hs.bin_points(TABLE[["logp"]], TABLE[["mass"]]).sum() == 300


def test_an_array_of_axes(cloud):
    for shape, hint in (((1, 2), "axes[0]"), ((2, 2), "axes[0, 0]")):
        with pytest.raises(TypeError, match=re.escape(hint)):
            hs.hexbin(*cloud, ax=Figure().subplots(*shape))
    with pytest.raises(TypeError, match="pass it first"):
        hs.blurred_hexbin(np.arange(3), *cloud)


def test_bins_is_not_gridsize(cloud):
    with pytest.warns(UserWarning, match=re.escape("gridsize=(50, 50)")):
        hs.hexbin(*cloud, ax=new_axes(), bins=(50, 50))


@pytest.mark.parametrize("name", ["by", "hue", "palette"])
def test_a_keyword_of_another_function(cloud, name):
    with pytest.raises(TypeError, match=r"hs\.\w+ .*takes? it"):
        hs.blurred_hexbin(new_axes(), *cloud, **{name: "kind"})


def test_columns_that_are_named_by_numbers(rng):
    table = pd.DataFrame(rng.normal(size=(500, 3))).assign(kind=np.arange(500) % 2)
    table = table.rename(columns={"kind": 3})
    wanted = hs.bin_points(table[0], table[1], C=table[2], by=table[3], sigma_x=1)
    assert hs.bin_points(0, 1, C=2, by=3, sigma_x=1, data=table).identical(wanted)
    assert len(hs.hexbin(0, 1, hue=3, data=table, ax=new_axes())) == 2
    with pytest.raises(ValueError, match="y=7 is not a column"):
        hs.bin_points(0, 7, data=table)
    with pytest.warns(UserWarning, match=re.escape("weights=data[2]")):
        assert hs.bin_points(0, 1, weights=2, data=table).sum() == 1000
    with pytest.warns(UserWarning, match="cannot interact"):
        explorer = hs.explore(0, 1, by=3, data=table)
    scope = {"hs": hs, "np": np, "ax": new_axes(), "data": table}
    exec(explorer.code(), scope)
    assert scope["cells"].raw.sum() == 250


@pytest.mark.parametrize(
    ("theirs", "ours"),
    list(
        {
            "colormap": "cmap",
            "loglog": "xscale",
            "figsize": "subplots",
            "title": "axes.set",
            "cmin": "mincnt",
            "levels": "contour",
            "clip": "bounds",
            "order": "hue_order",
        }.items()
    ),
)
def test_the_keyword_of_a_neighbour_is_told_our_way(ax, cloud, theirs, ours):
    with pytest.raises(TypeError, match=f"^{theirs}= is unknown.*{ours}"):
        hs.hexbin(*cloud, ax=ax, **{theirs: 1})


def test_errors_suit_the_function_that_was_called(ax, cloud):
    with pytest.raises(ValueError, match="pass them as hue"):
        hs.hexbin(*cloud, ["a", "b"] * 300, ax=ax)
    with pytest.raises(TypeError, match=r"pass it as ax$"):
        hs.hexbin(*cloud, ax=ax.figure)
    with pytest.raises(TypeError, match="given the points"):
        hs.bin_points(*cloud).hex.plot(ax, gridsize=9)
    with pytest.raises(ValueError, match="give gridsize and extent"):
        hs.hexbin(*cloud, ax=ax, bins=[np.arange(5), np.arange(9)])
