"""Figures on their way out: to slides, to TeX, and to vector files."""

import io
import subprocess

import cartopy.crs as ccrs
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import needs, render
from PIL import Image

import hexsmooth as hs

A, B, C = np.random.default_rng(0).normal(size=(3, 1500))
X, Y = "R&D (%)", "σ₁ < 5"
TABLE = pd.DataFrame({X: A, Y: A / 2 + B, "c": C, "w": np.exp(C / 3)})
TABLE["kind"] = np.where(A + C > 0, "#1", "_rest")
TABLE.loc[0, X] = 90  # which gives a note


def on_a_slide(figure, color):
    figure.savefig(file := io.BytesIO(), transparent=True)
    image = Image.open(file)
    slide = Image.alpha_composite(Image.new("RGBA", image.size, color), image)
    return np.asarray(slide.convert("RGB"), int)


def within(image, box):
    left, low, right, high = map(int, box.extents)
    return image[len(image) - high : len(image) - low, left:right]


def counts(**options):
    return hs.bin_points(X, Y, data=TABLE, auto=True, **options)


def test_the_note_of_a_transparent_figure_has_no_box():
    cells = hs.hexbin(X, Y, data=TABLE)
    image = within(on_a_slide(cells.figure, "teal"), cells.note.get_window_extent())
    assert np.median(image, axis=(0, 1)).tolist() == [0, 128, 128]


def test_marks_stay_light_on_a_dark_slide_after_the_style_has_ended():
    with plt.style.context("dark_background"):
        cells = hs.hexbin(X, Y, data=TABLE)
    on_a_slide(cells.figure, "black")
    assert cells.dots.get_color() == cells.note.get_color() == (1, 1, 1)


@pytest.mark.parametrize("projection", [None, "polar"])
def test_the_grey_of_no_data_outlasts_a_transparent_save(projection):
    ax = plt.axes(projection=projection)
    hs.hexbin(A / 5, B + 5, C, center=0, ax=ax)
    ax.grid(False)
    image = within(on_a_slide(ax.figure, "red"), ax.bbox)
    assert np.mean((image == 204).all(axis=2)) > 0.3
    assert (image[3, 3].tolist() == [255, 0, 0]) == (projection == "polar")


@needs("dvipng")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "by_hand"),
    [
        ("R&D (%) #1", r"R\&D (\%) \#1"),
        ("a~b", r"a${\sim}$b"),
        ("σ ≤ $5", r"$\sigma$ $\leq$ \$5"),
        (r"\textbf{yield} (\%)", r"\textbf{yield} (\%)"),
        (r"$\alpha_1$ (%)", r"$\alpha_1$ (\%)"),
    ],
)
def test_tex_sets_a_name_as_an_author_would(ax, name, by_hand):
    mpl.rcParams["text.usetex"] = True
    ax.xaxis.label.set_usetex(True)
    cells = hs.hexbin(name, "y", data={name: A, "y": B}, ax=ax)
    wanted = ax.figure.text(0, 0, by_hand).get_window_extent().width
    assert ax.xaxis.label.get_window_extent().width == pytest.approx(wanted, abs=0.5)
    assert f" in {name} and " in cells.caption()


@needs("pdflatex", "pdftotext")
@pytest.mark.slow
def test_pgf_sets_formulas_and_prints_prices(ax, tmp_path):
    mpl.rcParams.update({"pgf.texsystem": "pdflatex", "pgf.rcfonts": False})
    printed = {
        r"$\mathrm{H}_2$ (%)": "H2(%)",
        "$z<1$": "z<1",
        "$10^{3}$ kg": "103kg",
        "cost $": "cost$",
        "$5-$10": "$5-$10",
        "US$/AU$": "US$/AU$",
        "a~b": "a∼b",
    }
    hs.hexbin(A, B, hue=np.resize(list(printed), len(A)), ax=ax)
    ax.figure.savefig(tmp_path / "a.png")  # the same figure still suits matplotlib
    ax.figure.savefig(tmp_path / "a.pdf", backend="pgf")
    words = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], text=True)
    words = "".join(words.split())
    assert [each for each in printed.values() if each not in words] == []
    assert words.count("$") == 5


@needs("pdftotext")
def test_the_core_fonts_lose_no_sign(tmp_path):
    mpl.rcParams["pdf.use14corefonts"] = True
    result = hs.compare(
        X, Y, by="kind", data=TABLE, n_resamples=19, extent=(0, 3, 0, 3)
    )
    result.figure.axes[-1].set_yticks([])  # whose minus signs are matplotlib's
    result.figure.savefig(tmp_path / "a.pdf")
    words = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], text=True)
    assert "?" not in words and "R&D (%)" in words and "could be chance" in words


@needs("gs")
@pytest.mark.parametrize("kind", ["regions", "layers"])
def test_translucent_colours_look_the_same_in_eps(ax, tmp_path, kind):
    if kind == "regions":
        counts().hex.contour(ax, fill=True)
    else:
        hs.hexbin(X, Y, hue="kind", data=TABLE, ax=ax)
        ax.get_legend().remove()
    png, eps = (
        within(render(ax.figure, tmp_path, name, 100), ax.bbox.padded(-4))
        for name in ("png", "eps")
    )
    is_coloured = np.ptp(png, axis=2) > 10
    assert np.quantile(abs(png - eps)[is_coloured], 0.8) < 5


@needs("gs")
def test_a_covered_region_keeps_its_outline_in_eps(ax, tmp_path):
    inner = hs.bin_points(A / 4, B / 4, auto=True)
    outer = hs.bin_points(A, B, auto=True)
    below = inner.hex.contour(ax, mass=[0.9], fill=True, colors="red")
    outer.hex.contour(ax, mass=[0.9], fill=True, colors="blue")
    red, _, blue = render(ax.figure, tmp_path, "eps", 100).transpose(2, 0, 1)
    rows, columns = np.nonzero(red - blue > 200)
    wanted = below.get_paths()[0].get_extents(ax.transData)
    assert (np.ptp(columns), np.ptp(rows)) == pytest.approx(tuple(wanted.size), abs=4)


@needs("gs")
def test_measuring_the_note_does_not_blank_an_eps(ax, tmp_path):
    """A legend of matplotlib 3.10.0 measures it so, with no renderer."""
    hs.hexbin(X, Y, data=TABLE, ax=ax)
    ax.figure.canvas.mpl_connect(
        "draw_event", lambda _: ax.texts[0].get_window_extent()
    )
    assert render(ax.figure, tmp_path, "eps", 50).std() > 20


def test_cairo_draws_lines_with_a_rim_as_agg_does(ax):
    pytest.importorskip("cairo", reason="needs pycairo")
    counts().hex.contour(ax)
    ax.set_facecolor("0.6")
    ink = []
    for backend in ("agg", "cairo"):
        ax.figure.savefig(file := io.BytesIO(), backend=backend, format="png")
        image = within(
            np.asarray(Image.open(file).convert("L"), int), ax.bbox.padded(-4)
        )
        ink.append((153 - image).clip(0).sum())
    assert ink[1] == pytest.approx(ink[0], rel=0.15) and ink[0]


def test_lines_in_degrees_are_in_view_on_a_fresh_map():
    ax = plt.axes(projection=ccrs.Robinson())
    places = hs.bin_points(8 * A - 70, 8 * B + 25, auto=True)
    lines = places.hex.contour(transform=ccrs.PlateCarree())
    shown = lines.get_transform().transform(lines.get_paths()[-1].vertices)
    assert ax.bbox.count_contains(shown) == len(shown)
    assert np.ptp(shown[:, 1]) > ax.bbox.height / 10


@pytest.mark.parametrize("fill", [False, True])
def test_a_removed_contour_leaves_later_legends(ax, fill):
    counts().hex.contour(ax, fill=fill, label="old").remove()
    counts().hex.contour(ax, fill=fill, label="new")
    assert [text.get_text() for text in ax.legend().texts] == ["new"]


def test_the_legend_has_the_dashes_of_a_contour(ax):
    counts().hex.contour(ax, linestyles="--", linewidths=3, label="ours")
    ax.plot([], [], "--", linewidth=3, label="plain")
    ours, plain = ax.legend().legend_handles
    assert ours._dash_pattern[1] == pytest.approx(plain._dash_pattern[1])


@pytest.mark.parametrize("multiple", ["layer", "majority"])
@pytest.mark.parametrize(
    ("labels", "texts"),
    [
        (["_other", "a"], {"_other", "a"}),
        (pd.to_datetime(["2020-01-01", "2021-01-01"]), {"2020-01-01", "2021-01-01"}),
    ],
)
def test_the_legend_lists_the_groups_and_nothing_else(ax, multiple, labels, texts):
    ax.plot([0, 1], label="a fit")
    hue = pd.Series(labels, name="kind").repeat(750)
    groups = hs.hexbin(A, B, hue=hue, multiple=multiple, ax=ax)
    assert {text.get_text() for text in ax.get_legend().texts} == texts
    assert f"750 points for kind = {min(texts)} in" in repr(groups[0])


def test_captions_name_the_scale_of_a_comparison_and_any_bars():
    options = {"data": TABLE, "by": "kind", "marginals": True, "saturation": 2}
    comparison = hs.compare(X, Y, n_resamples=19, **options)
    assert "power scale with exponent 0.5" in comparison.caption()
    panels = hs.hexbin(X, Y, **options)
    for each in (comparison, panels, panels[0]):
        assert "Bars along the axes show the marginal totals" in each.caption()
    for bar in (panels[0].hbar, panels[0].vbar):
        bar.remove()
    assert "Bars" not in panels[0].caption()


@pytest.mark.parametrize(
    ("style", "ground"), [("default", "grey"), ("dark_background", "blank")]
)
def test_a_caption_names_the_ground_that_is_drawn(style, ground):
    plt.style.use(style)
    comparison = hs.compare(X, Y, by="kind", data=TABLE, n_resamples=19)
    assert f"It is {ground} where there are too few" in comparison.caption()


def test_a_caption_claims_no_hexagons_where_regions_are_drawn():
    caption = hs.pairplot(TABLE, vars=[X, Y], hue="kind").caption()
    assert "The panels show regions of" in caption
