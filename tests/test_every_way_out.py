"""Every kind of figure, through every way in which people publish one."""

import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import needs, render
from PIL import Image

import hexsmooth as hs

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:the agg backend")]

A, B, C = np.random.default_rng(0).normal(size=(3, 1500))
X, Y = "R&D (%)", "σ₁"
TABLE = pd.DataFrame({X: A, Y: A / 2 + B, "c": C, "w": np.exp(C / 3)})
TABLE["kind"] = np.where(A + C > 0, "#1", "_rest")
TABLE.loc[0, X] = 90  # which gives a note
DPI = 80


def single_panels():
    mpl.rcParams["legend.framealpha"] = 1  # as in EPS, so that only our parts differ
    figure, axes = plt.subplots(2, 3, figsize=(9, 5), layout="constrained")
    plain, layers, classes, regions, sized, ratio = axes.flat
    hs.hexbin(X, Y, data=TABLE, weights="w", ax=plain).trend()
    hs.hexbin(X, Y, data=TABLE, hue="kind", ax=layers)
    hs.hexbin(X, Y, data=TABLE, hue="kind", multiple="majority", ax=classes)
    one, other = hs.bin_points(X, Y, data=TABLE, by="kind", auto=True)
    one.hex.contour(regions, fill=True)
    other.hex.contour(regions).clabel()
    means = hs.bin_points(X, Y, C="c", data=TABLE, auto=True, gridsize=14)
    sized.legend(*means.hex.plot(sized, area="weight").legend_elements(), loc=1)
    hs.log_ratio(one, other).hex.plot(ratio)
    return figure


def pairs():
    figure = plt.figure(figsize=(7, 3.5), layout="constrained")
    left, right = figure.subfigures(1, 2)
    hs.pairplot(TABLE, vars=[X, Y], show_titles=True, truths=[0, 1], fig=left)
    hs.pairplot(TABLE, vars=[X, Y], hue="kind", fig=right)
    return figure


KINDS = {
    "single panels": single_panels,
    "pairs": pairs,
    "joint": lambda: hs.jointplot(X, Y, data=TABLE).figure,
    "compare": lambda: hs.compare(X, Y, by="kind", data=TABLE, n_resamples=39).figure,
    "explorer": lambda: hs.explore(X, Y, data=TABLE).figure,
    "kernels": lambda: hs.plot_kernel_check(hs.check_kernel(hs.HexGrid(1, 1), 1, 1)),
}


def on_a_slide(figure, color, dpi=DPI):
    figure.savefig(file := io.BytesIO(), dpi=dpi, transparent=True)
    image = Image.open(file)
    slide = Image.alpha_composite(Image.new("RGBA", image.size, color), image)
    return np.asarray(slide.convert("RGB"), int)


def unlike(one, other):
    """The share of the coarse pixels that differ, which the fonts' hinting does not."""
    small = [
        np.asarray(Image.fromarray(np.uint8(each)).resize((60, 40), Image.BOX), int)
        for each in (one, other)
    ]
    return np.mean(abs(small[0] - small[1]).max(axis=2) > 25)


@needs("gs", "pdftocairo", "rsvg-convert")
@pytest.mark.parametrize("kind", KINDS)
def test_it_looks_the_same_in_every_file(tmp_path, kind):
    figure = KINDS[kind]()
    png = render(figure, tmp_path, "png", 3 * DPI)
    figure.set_layout_engine("none")  # so that each format has the same layout
    assert unlike(png, on_a_slide(figure, "white", 3 * DPI)) < 0.002
    limits = {"pdf": 0.02, "svg": 0.02, "eps": 0.02}
    if kind == "pairs":
        limits["eps"] += 0.04  # the area where one group's fill covers the other's
    for name, limit in limits.items():
        assert unlike(png, render(figure, tmp_path, name, 3 * DPI)) < limit, name


@pytest.mark.parametrize("kind", KINDS)
def test_it_looks_the_same_on_a_dark_slide(tmp_path, kind):
    plt.style.use("dark_background")
    figure = KINDS[kind]()
    opaque = render(figure, tmp_path, "png", DPI)
    figure.set_layout_engine("none")
    assert unlike(opaque, on_a_slide(figure, "black")) < 0.002


@needs("latex", "dvipng")
@pytest.mark.parametrize("kind", KINDS)
def test_tex_sets_it(tmp_path, kind):
    mpl.rcParams["text.usetex"] = True
    assert render(KINDS[kind](), tmp_path, "png", DPI).std() > 20


@needs("pdflatex")
@pytest.mark.parametrize("kind", KINDS)
def test_pgf_takes_it(tmp_path, kind):
    mpl.rcParams.update({"pgf.texsystem": "pdflatex", "pgf.rcfonts": False})
    KINDS[kind]().savefig(tmp_path / "figure.pgf")
    written = (tmp_path / "figure.pgf").read_text("utf-8")
    assert written.isascii() and "(%)" not in written
