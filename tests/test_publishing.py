"""Figures on their way out: to slides, to TeX, and to vector files."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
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
