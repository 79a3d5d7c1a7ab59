"""The joint plot: its marginals against known densities, and its layout."""

import io
import itertools
import pickle

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import same_color
from scipy import stats

import hexsmooth as hs

SHAPES = {
    "normal": stats.norm(3, 2),
    "an edge": stats.expon(),
    "two edges": stats.uniform(),
    "skewed": stats.gamma(3),
}


def margins(joint, group=0):
    """The places and densities along x, and those along y."""
    _, top, right = joint.axes
    return top.lines[group].get_data(), right.lines[group].get_data()[::-1]


def misplaced(line, truth):
    places, density = line
    return np.trapezoid(abs(density - truth(places)), places) / 2


@pytest.mark.parametrize(("size", "limit"), [(1000, 0.06), (50_000, 0.015)])
@pytest.mark.parametrize("names", [list(SHAPES)[:2], list(SHAPES)[2:]])
def test_marginals_agree_with_known_densities(rng, names, size, limit):
    joint = hs.jointplot(*(SHAPES[name].rvs(size, random_state=rng) for name in names))
    for name, line in zip(names, margins(joint), strict=True):
        assert misplaced(line, SHAPES[name].pdf) < limit
        assert np.trapezoid(line[1], line[0]) == pytest.approx(1, abs=0.01)


def test_they_go_round_a_period_and_hide_rounding(rng):
    angle, age = rng.vonmises(3, 2, 30_000), np.round(rng.normal(40, 3, 30_000))
    top, right = margins(hs.jointplot(angle, age, wrap=((-np.pi, np.pi), None)))
    assert misplaced(top, stats.vonmises(2, 3).pdf) < 0.02
    assert top[1][0] == pytest.approx(top[1][-1], rel=0.01)
    assert misplaced(right, stats.norm(40, 3).pdf) < 0.025


def test_copies_in_a_chain_are_no_detail(rng):
    x, y = np.repeat(rng.normal(size=(2, 1500)), rng.geometric(0.1, 1500), axis=1)
    density = margins(hs.jointplot(x, y))[0][1]
    is_peak = (density[1:-1] > density[2:]) & (density[1:-1] > density[:-2])
    assert (is_peak & (density[1:-1] > 0.05)).sum() == 1


def test_copies_in_a_chain_make_no_edge(rng):
    x, y = np.repeat(rng.normal(10, 1, (2, 3000)), rng.geometric(0.3, 3000), axis=1)
    stuck = np.full(18, x.max())
    joint = hs.jointplot(np.append(x, stuck), np.append(y, 0 * stuck + y[x.argmax()]))
    assert "reflect" not in joint.caption()
    assert margins(joint)[0][0].max() > x.max() + 0.1


def test_uneven_heaps_do_not_count_as_one_point_each(rng):
    x = np.round(np.append(rng.normal(30, 4, 10_000), rng.normal(70, 8, 10_000)))
    top = margins(hs.jointplot(np.log(x), rng.normal(size=len(x))))[0]
    assert np.interp(np.log(70), *top) == pytest.approx(0.5 * 0.399 * 70 / 8, rel=0.1)


def test_a_group_that_is_nearly_constant_leaves_the_others_readable(rng):
    x = np.append(rng.normal(0, 0.001, 2000), rng.normal(0, 1, 2000))
    joint = hs.jointplot(x, rng.normal(size=4000), hue=np.repeat(["a", "b"], 2000))
    narrow, wide = (margins(joint, group)[0][1].max() for group in (0, 1))
    assert 10 < narrow / wide < 50


def test_log_ticks_stay_apart_in_a_subfigure(rng):
    figure = plt.figure(figsize=(7, 3), layout="constrained")
    x, y = rng.uniform(0.2, 5, (2, 500))
    main = hs.jointplot(x, y, xscale="log", fig=figure.subfigures(1, 2)[0]).axes[0]
    figure.canvas.draw()
    labels = [text for text in main.get_xticklabels(which="both") if text.get_text()]
    boxes = [text.get_window_extent() for text in labels]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_they_are_of_all_rows_with_their_weights_whatever_C_is(rng):
    x = rng.normal(size=30_000)
    options = {"extent": (-3, 3, 0, 3), "weights": np.exp(x / 2)}
    for joint in (
        hs.jointplot(x, x, **options),
        hs.jointplot(da.from_array(x, 10_000), x, x**2, **options),
    ):
        assert misplaced(margins(joint)[0], stats.norm(0.5).pdf) < 0.02


def test_a_log_axis_has_a_density_per_decade_and_dates_line_up(rng):
    days = pd.Timestamp("2020") + pd.to_timedelta(rng.normal(0, 30, 9000), "D")
    joint = hs.jointplot(days, 10 ** rng.normal(size=9000), yscale="log")
    top, (places, density) = margins(joint)
    assert misplaced(top, stats.norm(18262, 30).pdf) < 0.03
    assert misplaced((np.log10(places), density), stats.norm.pdf) < 0.03
    assert "decades in y" in joint.caption().split("margins")[1]


@pytest.mark.parametrize("multiple", ["layer", "majority"])
def test_each_group_has_marginals_in_its_colour_and_one_legend(rng, multiple):
    (x, y), side = rng.normal(size=(2, 6000)), np.arange(6000) % 2
    options = {"hue": side, "palette": ["red", "blue"], "multiple": multiple}
    joint = hs.jointplot(x + 4 * side, y, **options)
    joint.figure.canvas.draw()
    for n, color in enumerate(options["palette"]):
        assert same_color(joint.axes[1].lines[n].get_color(), color)
        assert misplaced(margins(joint, n)[0], stats.norm(4 * n).pdf) < 0.04
    (legend,) = joint.figure.findobj(plt.matplotlib.legend.Legend)
    box = legend.get_window_extent()
    assert not box.overlaps(joint.axes[2].bbox) and box.x1 <= joint.figure.bbox.x1
    assert len(joint.figure.axes) == 3 and "of each group" in joint.caption()


@pytest.mark.parametrize("regular", [False, True])
def test_the_parts_line_up_in_a_subfigure_and_after_a_zoom(cloud, regular):
    half = plt.figure(figsize=(7, 3), layout="constrained").subfigures(1, 2)[1]
    joint = hs.jointplot(*cloud, fig=half, regular=regular)
    main, top, right = joint.axes
    assert main.axis() == pytest.approx(
        hs.hexbin(*cloud, ax=plt.figure().gca()).axes.axis(), rel=0.01
    )
    main.set(xlim=(0, 3), ylim=(200, 300))
    joint.figure.savefig(io.BytesIO())
    assert top.bbox.intervalx == pytest.approx(main.bbox.intervalx, abs=0.5)
    assert right.bbox.intervaly == pytest.approx(main.bbox.intervaly, abs=0.5)
    assert (top.get_xlim(), right.get_ylim()) == ((0, 3), (200, 300))
    boxes = [ax.bbox for ax in half.axes]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert joint.cells.colorbar.ax.get_ylabel() == "points per hexagon"
    assert len(joint.cells.trend()) == 3
    pickle.loads(pickle.dumps(joint.figure)).savefig(io.BytesIO())


@pytest.mark.parametrize("x", [[], [1.0], [2.0] * 50, [np.nan, 1, 2]])
def test_hardly_any_points_give_a_figure(x):
    joint = hs.jointplot(x, np.arange(len(x)))
    joint.figure.savefig(io.BytesIO())
    assert joint.caption().startswith("Hexagonal histogram")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ax": None}, "give fig"),
        ({"by": [1]}, "give hue"),
        ({"marginals": True}, "its own"),
        ({"weights": np.linspace(-1, 2, 600)}, "weights holds -1"),
        ({"gridsize": -1}, "gridsize"),
    ],
)
def test_a_refusal_leaves_nothing_behind(cloud, options, words):
    figure = plt.figure()
    for given in (None, figure):
        with pytest.raises((TypeError, ValueError), match=words):
            hs.jointplot(*cloud, fig=given, **options)
    assert not figure.axes and plt.get_fignums() == [figure.number]


def test_the_legend_lies_neither_on_the_peak_nor_on_the_notes(rng):
    plt.rcParams["font.size"] = 7
    x, y = rng.uniform((10, -2), (20, 2), (8000, 2)).T
    # Dots along the top and the bottom, which a legend avoids.
    x[:60], y[:60] = np.linspace(9, 21, 60), np.resize([-5, 5], 60)
    hue = np.where(rng.random(8000) < 0.5, "older than 65 years", "65 years or younger")
    figure = plt.figure(figsize=(3.5, 3.5))
    main = hs.jointplot(x, y, hue=hue, extent=(10, 20, -6, 6), fig=figure).axes[0]
    figure.canvas.draw()
    box = main.get_legend().get_window_extent()
    places = main.transData.transform(np.transpose([x, y]))
    notes = [text.get_window_extent() for text in main.texts if text.get_text()]
    assert box.count_contains(places) < 40
    assert notes and not box.count_overlaps(notes)
