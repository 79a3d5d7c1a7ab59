"""Contours round shares of the total."""

import numpy as np
import pytest
from helpers import pixels
from matplotlib import rc_context
from matplotlib.colors import ListedColormap

import hexsmooth as hs


@pytest.mark.parametrize("log", [False, True])
def test_contours_hold_their_shares(ax, rng, orientation, log):
    x, y = rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 2]], 50_000).T
    x, scale = (10**x, "log") if log else (x, "linear")
    blurred = hs.bin_points(x, y, orientation=orientation, xscale=scale).hex.blur()
    lines = blurred.hex.contour(ax, mass=[0.9, 0.5])
    inside = [
        path.contains_points(np.column_stack([x, y])).mean()
        for path in lines.get_paths()
    ]
    np.testing.assert_allclose(inside, [0.5, 0.9], atol=0.02)
    assert [text.get_text() for text in ax.clabel(lines)] == ["50%", "90%"]


def test_labels_are_percentages_unless_the_user_says_otherwise(ax, cloud):
    blurred = hs.bin_points(*cloud).hex.blur()
    peak = float(blurred.max())

    def labels(lines, **options):
        return {text.get_text() for text in ax.clabel(lines, **options)}

    assert labels(blurred.hex.contour(ax, mass=0.683)) == {"68.3%"}
    assert labels(blurred.hex.contour(ax), levels=[0.9]) == {"90%"}
    assert labels(blurred.hex.contour(ax, mass=0.5), fmt="%.2f") == {"0.50"}
    assert "%" not in "".join(labels(blurred.hex.contour(ax, levels=[peak / 2])))


def test_lines_show_over_the_darkest_cells(ax, cloud):
    cells = hs.hexbin(*cloud, ax=ax, cmap=ListedColormap(["black"]))
    dark = pixels(ax.figure)[..., :3].max(axis=-1) == 0
    lines = cells.blurred.hex.contour(ax, mass=0.5)
    assert (pixels(ax.figure)[dark][:, :3].min(axis=-1) > 100).sum() > 100
    assert lines.get_linewidth()[0] < 1
    assert not cells.blurred.hex.contour(ax, colors="red").get_path_effects()


def test_contour_errors_leave_the_axes(ax, cloud):
    counts = hs.bin_points(*cloud, xscale="linear", yscale="log")
    for array, options, message in (
        (counts, {"mass": 90}, "mass=90"),
        (counts - 1, {}, "negative"),
        (hs.bin_points(*cloud, C=cloud[0]), {}, "means"),
        (counts, {"colors": ["nocolour"]}, "nocolour"),
    ):
        with pytest.raises(ValueError, match=message):
            array.hex.contour(ax, **options)
    assert not ax.collections and ax.get_yscale() == "linear"


def test_contours_at_given_values(ax, rng):
    x, y = rng.normal(size=(2, 200_000))
    counts = hs.bin_points(x, y, sigma_x=0.15, sigma_y=0.15)
    with np.errstate(divide="ignore"):
        energy = -np.log(counts / counts.max())  # with inf in its empty cells
    lines = energy.hex.contour(ax, levels=[2, 0.5])
    assert lines.levels.tolist() == [0.5, 2]
    for path, radius in zip(lines.get_paths(), (1, 2), strict=True):
        np.testing.assert_allclose(np.hypot(*path.vertices.T), radius, atol=0.1)
    means = hs.bin_points(x, y, C=x, sigma_x=0.1, sigma_y=0.1)
    (path,) = means.hex.contour(ax, levels=[-1]).get_paths()
    assert np.median(path.vertices[:, 0]) == pytest.approx(-1, abs=0.03)
    assert len(means.hex.contour(ax, levels=5).levels) > 3
    for options in ({"mass": 0.5, "levels": [1]}, {"levels": [np.nan]}):
        with pytest.raises(ValueError, match="levels"):
            counts.hex.contour(ax, **options)


def test_the_rim_is_never_dark_and_goes_with_its_line(ax, cloud):
    blurred = hs.bin_points(*cloud).hex.blur()
    ax.set(facecolor="none", xticks=[], yticks=[], frame_on=False)
    with rc_context({"contour.linewidth": 2}):
        lines = blurred.hex.contour(ax, mass=0.5)
    lines.set_edgecolor("red")
    assert lines.get_linewidth() == [2] and pixels(ax.figure)[..., 0].min() > 250

    ax.imshow([[0]], cmap="gray", extent=ax.axis(), aspect="auto")
    lines.set_edgecolor("black")
    middle = np.s_[100:-100, 100:-100]
    assert pixels(ax.figure)[middle].max() > 100
    lines.set_alpha(0.1)
    assert pixels(ax.figure)[middle].max() < 25


def area(path):
    rings = (ring.T for ring in path.to_polygons())
    return abs(sum(x[:-1] @ y[1:] - x[1:] @ y[:-1] for x, y in rings)) / 2


@pytest.mark.parametrize("shape", ["whole", "quarter", "seam", "cut by the extent"])
def test_filled_regions_close_and_have_a_gaussians_area(ax, rng, orientation, shape):
    x, y = rng.normal(size=(2, 300_000))
    x, y, options, part = {
        "whole": (x, y, {}, 1),
        "quarter": (abs(x), abs(y), {"bounds": ((0, None), (0, None))}, 0.25),
        "seam": (x, y, {"wrap": ((0, 12), None)}, 1),
        "cut by the extent": (x, y, {"extent": (0, 5, -5, 5)}, 0.5),
    }[shape]
    options |= {"sigma_x": 0.1, "sigma_y": 0.1, "orientation": orientation}
    counts = hs.bin_points(x, y, method="subcell", **options)
    inner, band = counts.hex.contour(ax, [0.5, 0.9], fill=True).get_paths()
    true = -2 * np.pi * np.log([0.5, 0.1]) * part
    np.testing.assert_allclose(np.cumsum([area(inner), area(band)]), true, rtol=0.05)
    assert inner.codes[-1] == inner.CLOSEPOLY and inner.contains_point((0.001, 0.001))
    assert inner.contains_point((-0.01, 0.01)) == (shape == "whole")
    assert inner.contains_point((11.999, 0)) == (shape == "seam")
    assert (ax.get_xlim()[0] < -0.001) == (shape == "whole")
    probes = rng.uniform(0, 1.5, (500, 2))
    agree = inner.contains_points(probes) == counts.hex.region(0.5).hex.at(*probes.T)
    assert agree.mean() > 0.96


@pytest.mark.parametrize("style", [{"colors": "red"}, {"cmap": "Reds"}, {}])
@pytest.mark.parametrize(
    "where", [{"mass": [0.4, 0.9]}, {"levels": [1, 6]}, {"levels": 9}]
)
def test_fills_are_deepest_in_the_middle_and_have_a_legend_entry(ax, rng, style, where):
    x, y = rng.normal(size=(2, 20_000))
    counts = hs.bin_points(np.exp(x), y, xscale="log", sigma_x=0.1, sigma_y=0.2)
    counts.hex.contour(ax, fill=True, label="$5 or $6", **where, **style)
    image = pixels(ax.figure)
    columns, rows = ax.transData.transform([(1, 0), (1, 1.7), (1, 4)]).astype(int).T
    middle, rim, outside = image[-rows, columns].sum(axis=1)
    assert middle < rim < outside == 765
    assert [text.get_text() for text in ax.legend().get_texts()] == [r"\$5 or \$6"]


def test_groups_in_one_colour_each_show_through_each_other(ax, cloud):
    counts = hs.bin_points(*cloud).hex.blur()
    for color in ("red", "blue"):
        counts.hex.contour(ax, 0.9, fill=True, colors=color)
    column, row = ax.transData.transform((2, 250)).astype(int)
    red, green, blue = pixels(ax.figure)[-row, column]
    assert blue > red > green + 30
    with pytest.warns(UserWarning, match="give fill=True"):
        counts.hex.contour(ax, filled=True)


@pytest.mark.parametrize("kind", ["means", "signed sums", "even counts", "energy"])
def test_a_number_of_filled_levels_leaves_no_values_blank(ax, rng, kind):
    x, y = rng.uniform(-1, 1, (2, 20_000))
    options = {
        "means": {"C": 13 + 9 * x},
        "signed sums": {"weights": x},
        "even counts": {},
        "energy": {"weights": np.exp(-4 * (x**2 + y**2))},
    }[kind]
    options |= {"sigma_x": 0.1, "sigma_y": 0.1, "bounds": ((-1, 1), (-1, 1))}
    array = hs.bin_points(x, y, gridsize=20, **options)
    if kind == "energy":
        array = -np.log(array / array.max())
    bands = array.hex.contour(ax, fill=True, levels=5)
    assert sum(map(area, bands.get_paths())) == pytest.approx(4, rel=0.01)


def test_symmetric_filled_levels_keep_zero_neutral(ax, rng):
    x, y = rng.normal(size=(2, 3000))
    signed = hs.bin_points(x, y, weights=x, sigma_x=0.3, sigma_y=0.3, gridsize=20)
    levels = np.array([-3, -1, 1, 3]) * float(signed.max()) / 10
    options = {"fill": True, "levels": levels, "cmap": "bwr"}
    with pytest.warns(UserWarning, match="extend='min'"):
        signed.hex.contour(ax, **options)
    options["extend"] = "min"
    bands = signed.hex.contour(ax, **options)
    lowest, below, middle, above, highest = bands.get_facecolor()[:, :3]
    np.testing.assert_allclose(lowest, highest[::-1], atol=0.02)
    assert bands.get_paths()[0].contains_point((-1, 0))
    assert middle.min() > 0.98
    np.testing.assert_allclose(below, above[::-1], atol=0.02)
    assert signed.hex.contour(ax, vmin=-99, vmax=9, **options).get_clim() == (-99, 9)
