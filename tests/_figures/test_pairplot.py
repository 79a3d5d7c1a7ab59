"""The pair plot: its shares against fresh samples, its tables, and its texts."""

import io
import itertools
import pickle

import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from matplotlib.colors import same_color
from matplotlib.contour import ContourSet
from scipy import stats

import hexsmooth as hs
from hexsmooth._figures.ticks import write_estimate


def posterior(rng, size=20_000):
    a, b, c = rng.normal(size=(3, size))
    heavy = rng.standard_t(2, size)  # of which the view leaves some out
    return pd.DataFrame({"a": 2 + a, "b": a**2 + b + heavy, "c": np.abs(c)})


def regions(ax):
    return [each for each in ax.collections if isinstance(each, ContourSet)]


def test_colours_and_lines_hold_their_share_of_a_fresh_sample(rng):
    grid, fresh = hs.pairplot(posterior(rng)), posterior(rng)
    assert list(grid.panels) == [("a", "b"), ("a", "c"), ("b", "c")]
    for (x, y), cells in grid.panels.items():
        counts = cells.blurred
        assert float(counts.sum()) == pytest.approx(20_000, rel=0.04)
        whole = counts.rename("density").hex.at(fresh[x], fresh[y]).fillna(0).values
        denser = 1 - cells.norm(whole)
        for share in (0.2, 0.68, 0.95):
            assert np.mean(denser < share) == pytest.approx(share, abs=0.02)
        assert cells.norm.inverse(cells.norm(5.0)) == pytest.approx(5)
    (lines,) = regions(grid.axes[1, 0])
    for path, share in zip(lines.get_paths(), (0.68, 0.95), strict=True):
        inside = path.contains_points(fresh[["a", "b"]].to_numpy())
        assert inside.mean() == pytest.approx(share, abs=0.02)


def test_the_colours_stay_shares_after_another_blur(rng):
    (cells,) = hs.pairplot(rng.normal(size=(5000, 2))).panels.values()
    cells.set_sigma(0.5, 0.5)
    falling = np.sort(cells.get_array())[::-1]
    assert cells.norm(falling[falling.cumsum().searchsorted(2500)]) == pytest.approx(
        0.5, abs=0.02
    )


def test_a_column_is_the_same_in_all_its_panels(rng):
    table = posterior(rng, 5000).assign(a=lambda t: 10 ** t["a"])
    grid = hs.pairplot(table, log_scale=["a"], vars=["c", "a", "b"], mass=0.5)
    axes = grid.axes
    assert axes[0, 1] is None and axes[0, 0].get_xlim()[0] == 0
    assert axes[1, 0].get_ylim() == axes[1, 1].get_xlim() == axes[2, 1].get_xlim()
    assert axes[1, 0].get_yscale() == axes[2, 1].get_xscale() == "log"
    assert grid.panels["c", "a"].blurred.bounds == grid.panels["c", "b"].blurred.bounds
    assert np.interp([0.01, 1], *axes[0, 0].lines[0].get_data()) == pytest.approx(
        stats.halfnorm.pdf([0.01, 1]), rel=0.1
    )
    assert "reflected at c = 0" in grid.caption() and "enclose 50%" in grid.caption()
    free = hs.pairplot(table, vars=["c", "b"], bounds={"c": (None, None)})
    assert free.axes[0, 0].get_xlim()[0] < 0
    pickle.loads(pickle.dumps(grid.figure)).savefig(io.BytesIO())


@pytest.mark.slow
def test_every_kind_of_table_gives_the_same_panel(rng):
    table = posterior(rng, 2000)[["a", "c"]]
    chains = {
        name: (("chain", "draw"), c.values.reshape(4, -1)) for name, c in table.items()
    }
    mixed = table.assign(name="n", flag=True, kind=pd.Categorical([1] * 2000))
    kinds = (
        mixed,
        table.to_numpy(),
        table.to_dict("list"),
        table.to_records(index=False),
        table.astype("Float64"),
        pl.DataFrame(table.assign(name="n")),
        dd.from_pandas(mixed, 3),
        xr.Dataset(chains),
        xr.Dataset(chains).chunk(chain=1),
    )
    (wanted,) = hs.pairplot(table).panels.values()
    for data in kinds:
        (cells,) = hs.pairplot(data).panels.values()
        np.testing.assert_allclose(cells.get_array(), wanted.get_array(), rtol=1e-6)


def test_a_vector_of_a_posterior_gives_a_column_for_each_element(rng):
    theta = rng.normal([0, 50], 1, (2, 300, 2))
    variables = {
        "mu": (("chain", "draw"), theta[..., 0] + theta[..., 1]),
        "theta": (("chain", "draw", "school"), theta),
    }
    grid = hs.pairplot(xr.Dataset(variables, {"school": ["A", "B"]}))
    assert list(grid.panels)[-1] == ("theta[A]", "theta[B]")
    assert "600 rows" in grid.caption() and grid.axes[2, 0].get_ylim()[0] > 40


def test_missing_values_leave_only_the_panels_that_need_them(rng):
    table = pd.DataFrame(rng.random((3000, 3)), columns=list("abc"))
    table.loc[:1199, "c"] = np.nan
    table.loc[-1] = 0.5, 99, 0.5
    grid = hs.pairplot(table)
    sums = [round(float(cells.raw.sum())) for cells in grid.panels.values()]
    assert sums == [3000, 1801, 1800]
    assert "need it: 1,200 for c." in grid.caption()
    assert grid.caption().endswith("outside the axes: 1 for b.")
    assert not any(cells.note.get_visible() for cells in grid.panels.values())


def test_groups_get_regions_marginals_and_one_legend(rng):
    table = pd.DataFrame(rng.normal(size=(4003, 2)), columns=["a", "b"])
    table["kind"] = [1, 2] * 2000 + [3] * 3
    table["a"] += 5 * table["kind"]
    grid = hs.pairplot(table, hue="kind", hue_order=[2, 1, 3], palette=list("rgb"))
    (legend,) = grid.figure.legends
    assert [text.get_text() for text in legend.texts] == ["2", "1", "3"]
    assert legend.get_title().get_text() == "kind" and not grid.axes[1, 0].get_legend()
    filled = [each for each in regions(grid.axes[1, 0]) if each.filled]
    for region, line, mean in zip(filled, grid.axes[0, 0].lines, (10, 5), strict=False):
        assert region.get_paths()[0].contains_point((mean, 0))
        assert same_color(region.get_facecolor()[0][:3], line.get_color())
        assert np.interp(mean, *line.get_data()) == pytest.approx(0.4, abs=0.05)
    assert len(filled) == 2 and grid.panels["a", "b"][2].dots.get_visible()


def test_weights_count_in_titles_and_truths_are_in_view(rng):
    table = pd.DataFrame(rng.normal(size=(40_000, 2)), columns=["a", "b"])
    table["w"] = np.exp(table["a"] / 2)
    grid = hs.pairplot(table, weights="w", show_titles=True, truths=[0.5, 9])
    assert grid.axes.shape == (2, 2) and "{0.5" in grid.axes[0, 0].get_title()
    assert grid.axes[1, 0].get_ylim()[1] > 9
    assert grid.axes[1, 0].lines[-1].get_xydata().tolist() == [[0.5, 9]]
    assert "true values" in grid.caption() and "weighted rows" in grid.caption()


@pytest.mark.parametrize(
    ("percentiles", "words"),
    [
        ([1.7, 2, 2.312], "2.00^{+0.31}_{-0.30}"),
        ([3400, 4051, 5123], "4050^{+1070}_{-650}"),
        ([2.058e-9, 2.1e-9, 2.142e-9], r"2.100^{+0.042}_{-0.042}{\times}10^{-9}"),
        ([-0.1, -0.0001, 0.0999], "0.00^{+0.10}_{-0.10}"),
    ],
)
def test_an_estimate_has_sensible_digits(percentiles, words):
    assert write_estimate(np.array(percentiles)) == rf"$\mathdefault{{{words}}}$"


def test_a_suptitle_clears_the_colorbar(rng):
    figure = hs.pairplot(rng.normal(size=(300, 3))).figure
    title = figure.suptitle("The posterior of a model with three parameters")
    assert not title.get_window_extent().overlaps(figure.axes[-1].get_tightbbox())


def test_constant_few_valued_and_dated_columns_are_drawn(rng):
    days = pd.date_range("2020", periods=900, tz="Europe/Paris")
    table = {"one": np.full(900, 3), "few": rng.integers(0, 3, 900), "a $ day": days}
    grid = hs.pairplot(table, vars=table, show_titles=True)
    grid.figure.savefig(io.BytesIO())
    titles = [ax.get_title() for ax in grid.axes.diagonal()]
    assert titles[0] == "3" and titles[2] == "2021-03-25"
    sums = [float(cells.raw.sum()) for cells in grid.panels.values()]
    assert sums == pytest.approx([900] * 3, rel=0.01)


@pytest.mark.parametrize(
    ("columns", "width"),
    [
        (2, 89),
        pytest.param(5, 183, marks=pytest.mark.slow),
        pytest.param(8, 89, marks=pytest.mark.slow),
    ],
)
def test_no_text_overprints_or_leaves_the_figure(rng, columns, width):
    values = rng.normal(3, 1, (300, columns)) * 30.0 ** np.arange(-3, columns - 3)
    names = [f"a rather long name_{n} (km/s)" for n in range(columns)]
    with plt.rc_context({"font.size": 7}):
        figure = plt.figure(figsize=(width / 25.4,) * 2, layout="constrained")
        table = pd.DataFrame(values, columns=names)
        grid = hs.pairplot(table, fig=figure, show_titles=True)
        figure.canvas.draw()
    texts = []
    for ax in figure.axes:
        texts.append(ax.title)
        for axis in filter(lambda each: each.get_visible(), (ax.xaxis, ax.yaxis)):
            texts += [axis.label, axis.offsetText, *axis.get_ticklabels()]
    boxes = [t.get_window_extent().padded(-0.5) for t in texts if t.get_text()]
    panels = [ax.bbox for ax in figure.axes]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes + panels, 2))
    assert all(figure.bbox.contains(*p) for box in boxes for p in box.get_points())
    assert all(len(ax.get_xticks()) >= 2 for ax in grid.axes[-1])
    assert [
        " ".join(ax.get_xlabel().split()).replace("_ ", "_") for ax in grid.axes[-1]
    ] == names


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"data": np.zeros((5, 21))}, "over 20.*vars"),
        ({"data": np.zeros((4, 5, 2))}, r"shape \(4, 5, 2\)"),
        ({"vars": ["a"]}, "two numeric columns"),
        ({"vars": ["a", "B"]}, "vars names 'B'.*did you mean 'b'"),
        ({"log_scale": ["b"]}, "in column 'b'.*out of log_scale"),
        ({"log_scale": True}, "must list columns"),
        ({"bounds": {"b": (0, None)}}, "in column 'b', it holds -.*bounds"),
        ({"bounds": [(0, 1)]}, "must be a dict"),
        ({"truths": [1]}, "each of the 3 columns"),
        ({"truths": {"d": 1}}, "truths names 'd'"),
        ({"mass": 68}, "between 0 and 1"),
        ({"hue": "kind"}, "not a column"),
        ({"fig": "current"}, "give a Figure"),
    ],
)
def test_a_refusal_names_the_way_out_and_leaves_no_figure(rng, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        hs.pairplot(**{"data": posterior(rng, 200)} | options)
    assert not plt.get_fignums()
