"""The call that the explorer prints gives the picture that it shows."""

import ast

import numpy as np
import pandas as pd
import pytest
from helpers import in_turn, new_axes

import hexsmooth as hs

pytestmark = [
    pytest.mark.filterwarnings("ignore:the agg backend"),
    pytest.mark.usefixtures("no_idle_draws"),
]


@pytest.fixture
def gems(rng):
    """Skewed and clumped, so that the blur is not the plug-in rule's."""
    size = rng.choice([0.3, 0.5, 0.7, 1, 1.5], 8000) + rng.exponential(0.03, 8000)
    price = 4000 * size**2 * rng.lognormal(0, 0.25, 8000)
    price[0] = 1e6  # which is left outside the view
    depth = rng.normal(60 + size, 2)
    kind = rng.choice(["a", "b"], 8000)
    return pd.DataFrame({"size": size, "price": price, "depth": depth, "kind": kind})


def pasted(explorer, **names):
    names |= {"hs": hs, "np": np, "ax": new_axes()}
    exec(explorer.code(), names)
    return names["cells"]


def assert_same_picture(cells, shown):
    np.testing.assert_allclose(cells.get_offsets(), shown.get_offsets())
    colors = (each.to_rgba(each.get_array()) for each in (cells, shown))
    np.testing.assert_allclose(*colors, atol=0.02)
    np.testing.assert_allclose(cells.dots.get_xydata(), shown.dots.get_xydata())


@pytest.mark.parametrize(
    ("options", "C"), in_turn([{}, {"by": "kind"}, {"yscale": "log"}], [None, "depth"])
)
def test_before_and_after_a_step_of_a_slider(gems, C, options):
    explorer = hs.explore("size", "price", C=C, data=gems, auto=True, **options)
    assert "mincnt=(" in explorer.code()
    assert_same_picture(pasted(explorer, data=gems), explorer.collection)
    before, slider = len(explorer.collection.get_array()), explorer.sliders["sigma_x"]
    slider.set_val(1.03 * slider.val)
    assert len(explorer.collection.get_array()) == pytest.approx(before, rel=0.05)
    assert_same_picture(pasted(explorer, data=gems), explorer.collection)


def test_a_scale_that_leaves_out_a_speck(gems):
    gems.loc[0, "depth"] = 9000
    explorer = hs.explore("size", "price", 0.02, 200, C="depth", data=gems, auto=True)
    assert explorer.collection.norm.vmax < 100
    assert_same_picture(pasted(explorer, data=gems), explorer.collection)


@pytest.mark.parametrize(
    "mincnt", [[1, 2], (1, 1, 1, 1), [1, 1, 0, np.nan], list("abcd")]
)
def test_other_sequences_are_refused_as_mincnt(ax, cloud, mincnt):
    with pytest.raises(ValueError, match="must be one number"):
        hs.hexbin(*cloud, ax=ax, mincnt=mincnt)


@pytest.mark.parametrize("kind", ["intervals", "text", "truths", "zoned dates"])
def test_any_labels_pick_their_rows(gems, rng, kind):
    gems["kind"] = {
        "intervals": pd.cut(gems["depth"], [0, 61, 99]),
        "text": pd.array(rng.choice(["a", "b", None], 8000), "string"),
        "truths": pd.array(rng.choice([True, False, None], 8000), "boolean"),
        "zoned dates": pd.to_datetime(rng.choice(["2024", "2025"], 8000), utc=True),
    }[kind]
    explorer = hs.explore("size", "price", by="kind", data=gems, auto=True)
    assert_same_picture(pasted(explorer, data=gems), explorer.collection)


def test_it_names_what_to_supply_draws_a_colorbar_and_echoes_nothing(cloud):
    names = {"x": cloud[0], "y": cloud[1], "weights": {"mass": cloud[1]}}
    explorer = hs.explore(**names, auto=True)
    comments = [line.split()[1] for line in explorer.code().splitlines()[1:4]]
    assert comments == sorted(names) and explorer.code().count("#") == 4
    assert isinstance(ast.parse(explorer.code()).body[-1], ast.Assign)
    assert pasted(explorer, **names).colorbar.ax.get_ylabel() == "mass"


def test_a_percentile_leaves_out_the_same_thin_hexagons(gems):
    names = {"data": gems, "reduce_C_function": lambda v: np.percentile(v, 90)}
    explorer = hs.explore("size", "price", C="depth", auto=True, **names)
    assert_same_picture(pasted(explorer, **names), explorer.collection)
    before, slider = len(explorer.collection.get_array()), explorer.sliders["gridsize"]
    slider.set_val(slider.val + 1)
    assert len(explorer.collection.get_array()) == pytest.approx(before, rel=0.2)
    assert_same_picture(pasted(explorer, **names), explorer.collection)
