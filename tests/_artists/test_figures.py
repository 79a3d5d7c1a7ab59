"""What the saved figure looks like, in each format."""

import io
import pickle
import shutil

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import ORIENTATIONS, in_turn, mouse, new_axes, pixels, render
from matplotlib.colors import to_rgb
from scipy import ndimage

import hexsmooth as hs

pytestmark = pytest.mark.slow

TOOLS = {"pdf": "pdftocairo", "svg": "rsvg-convert", "eps": "gs"}
FORMATS = [
    "png",
    *(
        pytest.param(
            name,
            marks=pytest.mark.skipif(
                not shutil.which(tool), reason=f"needs {tool} to render {name}"
            ),
        )
        for name, tool in TOOLS.items()
    ),
]


def bare_axes():
    """An Axes that fills a 4 by 3 inch figure."""
    ax = new_axes(figsize=(4, 3))
    ax.set(position=(0, 0, 1, 1))
    ax.set_axis_off()
    return ax


def colors_at(image, box, ax, x, y):
    """Read an image at data points, given the axes' (left, top, right, bottom)."""
    fx, fy = (
        (ax.transData + ax.transAxes.inverted()).transform(np.column_stack([x, y])).T
    )
    keep = (abs(fx - 0.5) < 0.48) & (abs(fy - 0.5) < 0.48)
    columns, rows = box[0] + fx * (box[2] - box[0]), box[3] - fy * (box[3] - box[1])
    return image[rows[keep].astype(int), columns[keep].astype(int)], keep


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(
    ("dpi", "log", "orientation", "options"),
    [
        (72, False, "pointy", {}),
        (200, True, "flat", {}),
        (150, False, "flat", {"rasterized": True}),
        (130, True, "pointy", {"edgecolors": "k", "linewidths": 0.1}),
    ],
)
def test_every_format_shows_the_cells_in_place(
    tmp_path, rng, orientation, kind, dpi, log, options
):
    x, y = rng.normal(size=(2, 400))
    x, y = (10 ** (x - 5), 10**y) if log else (x - 500, y - 3)
    ax, scale = new_axes(figsize=(4, 3), facecolor="red"), "log" if log else "linear"
    ax.set_facecolor("white")
    cells = hs.blurred_hexbin(
        ax,
        x,
        y,
        0,
        0,
        gridsize=9,
        xscale=scale,
        yscale=scale,
        orientation=orientation,
        **options,
    )
    ax.tick_params(which="both", colors="red")
    ax.spines[:].set_visible(False)
    image = render(ax.figure, tmp_path, kind, dpi, bbox_inches="tight")
    rows, columns = np.nonzero(image[2:-2, 2:-2, 1] > 200)  # the white of the axes
    box = columns.min() + 2, rows.min() + 2, columns.max() + 3, rows.max() + 3
    table = cells.raw.hex.to_dataframe()
    seen, keep = colors_at(image, box, ax, table.x, table.y)
    assert keep.all()
    np.testing.assert_allclose(
        seen, cells.to_rgba(table["count"].values)[:, :3] * 255, atol=3
    )


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(
    ("gridsize", "orientation"), in_turn([8, 40, 110], ORIENTATIONS)
)
def test_no_pale_seams(tmp_path, cloud, orientation, kind, gridsize):
    ax = bare_axes()
    options = {"gridsize": gridsize, "orientation": orientation}
    hs.blurred_hexbin(ax, *cloud, 0, 0, cmap="gray", vmin=1e4, vmax=2e4, **options)
    ax.set(xlim=(0, 4), ylim=(170, 330)) if gridsize == 8 else ax.margins(-0.05)
    assert render(ax.figure, tmp_path, kind, 150)[2:-2, 2:-2].max() <= 6


@pytest.mark.parametrize("kind", FORMATS)
def test_no_cell_is_enlarged(tmp_path, rng, orientation, kind):
    grid = hs.HexGrid(1, 1, orientation)
    q, r = np.mgrid[-12:13, -12:13].reshape(2, -1)
    values = rng.integers(0, 3, len(q)).astype(float)
    values[rng.random(len(q)) < 0.15] = np.nan
    array, ax = hs.from_cells(q, r, values, grid), bare_axes()
    cells = array.hex.plot(ax)
    ax.set(xlim=(-8, 8), ylim=(-6, 6))
    image = render(ax.figure, tmp_path, kind, 500)
    # A side is 18 points, so these probes lie 0.55 points inside each edge.
    cx, cy = grid.centers(q, r)
    x, y = (
        c[:, None] + 0.965 * ((a + np.roll(a, 1, axis=1)) / 2 - c[:, None])
        for c, a in zip((cx, cy), grid.corners(q, r), strict=True)
    )
    seen, keep = colors_at(image, (0, 0, 2000, 1500), ax, x.ravel(), y.ravel())
    wanted = np.where(
        np.isnan(values)[:, None], 1, cells.to_rgba(values)[:, :3]
    ).repeat(6, axis=0)
    np.testing.assert_allclose(seen, 255 * wanted[keep], atol=3)


@pytest.mark.parametrize("kind", FORMATS[:3])
def test_alpha_leaves_no_dark_mesh(tmp_path, cloud, kind):
    ax = bare_axes()
    hs.blurred_hexbin(
        ax, *cloud, gridsize=15, cmap="gray", vmin=1e4, vmax=2e4, alpha=0.5
    )
    image = render(ax.figure, tmp_path, kind, 150)[2:-2, 2:-2]
    assert image.min() >= 125 and image.max() <= (130 if kind == "png" else 155)


@pytest.mark.parametrize("kind", ["pdf", "svg", "eps"])
@pytest.mark.parametrize(
    ("size", "gridsize", "mincnt"),
    [(50, 5, None), (300, 20, 1), (5000, 100, 1), (5000, 60, None)],
)
def test_vector_files_stay_small(rng, kind, size, gridsize, mincnt):
    if kind == "pdf" and mpl.__version__ in ("3.11.0", "3.11.1"):
        pytest.skip("this matplotlib leaves cells out of Axes.hexbin's own PDF")
    x, y = rng.normal(size=(2, size))
    ours, theirs, sizes = new_axes(), new_axes(), []
    hs.blurred_hexbin(ours, x, y, 0, 0, gridsize=gridsize, mincnt=mincnt)
    theirs.hexbin(x, y, gridsize=gridsize, mincnt=mincnt)
    for ax in (ours, theirs):
        ax.figure.savefig(file := io.BytesIO(), format=kind)
        sizes.append(file.tell())
    assert sizes[0] <= 1.2 * sizes[1]


def test_rasterized_embeds_one_image(ax, cloud):
    hs.blurred_hexbin(ax, *cloud, rasterized=True, alpha=0.8)
    ax.figure.savefig(file := io.StringIO(), format="svg")
    assert file.getvalue().count("<image") == 1 and file.getvalue().count("<use") < 200


@pytest.mark.parametrize("yscale", ["linear", "log"])
def test_regular_hexagons_survive_the_layout(cloud, orientation, yscale):
    ax = new_axes(figsize=(8, 3), layout="constrained")
    cells = hs.blurred_hexbin(
        ax, *cloud, gridsize=20, regular=True, orientation=orientation, yscale=yscale
    )
    ax.figure.colorbar(cells)
    pixels(ax.figure)
    corners = ax.transData.transform(np.transpose(cells.raw.hex.grid.corners(3, -2)))
    radii = np.hypot(*(corners - corners.mean(axis=0)).T)
    assert radii.max() / radii.min() < 1.006 and ax.bbox.width > 2 * ax.bbox.height


def test_bounds_cut_the_cells(ax, rng):
    hs.blurred_hexbin(
        ax, *rng.random((2, 500)), 0.1, 0.1, gridsize=6, bounds=((0, None), None)
    )
    ax.set_xlim(-0.5, 1)
    column, row = ax.transData.transform((0, 0.5)).astype(int)
    image = pixels(ax.figure)[-row - 60 : -row + 60]
    assert (
        image[:, column - 2].min() == 255
        and image[:, column + 2].min(axis=1).max() < 200
    )


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_annotations_read_against_their_cells(style):
    with plt.style.context(style):
        ax = new_axes(layout="constrained")
        array = hs.from_cells([0, 1, 2], [0, 0, 0], [0, 100, 55.55], hs.HexGrid(1, 1))
        array.where(array != 55.55).hex.plot(ax, cmap="gray")
        labels = array.hex.annotate(ax, "${:.1f}$")
        pixels(ax.figure)
    third = "black" if style == "default" else "white"
    assert [(t.get_text(), t.get_color()) for t in labels] == [
        ("$0.0$", "white"),
        ("$100.0$", "black"),
        ("$55.5$", third),
    ]


def test_annotations_fit_their_cells(ax):
    kernel = hs.gaussian_kernel(hs.HexGrid(1, 1), 3, 3)
    kernel.hex.plot(ax)
    labels = kernel.hex.annotate(ax, "{:.3f}")
    pixels(ax.figure)
    boxes = [label.get_window_extent() for label in labels]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_plot_kernel_check():
    result = hs.check_kernel(hs.HexGrid(1, 1, "flat"), 2, 1)
    centre, average, gap = (
        ax.collections[0] for ax in hs.plot_kernel_check(result).axes[:3]
    )
    assert centre.norm is average.norm and gap.norm(0) == 0.5
    assert average.get_array().max() == pytest.approx(100 * float(result.average.max()))
    np.testing.assert_allclose(
        gap.get_array(), centre.get_array() - average.get_array()
    )


def test_legend(ax, cloud):
    cells = hs.blurred_hexbin(
        ax, *cloud, label="sample", cmap="Reds", bins="log", gridsize=20
    )
    legend = ax.legend()
    assert [text.get_text() for text in legend.get_texts()] == ["sample"]
    assert to_rgb(legend.legend_handles[0].get_facecolor()) == cells.cmap(0.7)[:3]
    pixels(ax.figure)


@pytest.mark.parametrize("case", ["plain", "extent", "lambda"])
def test_figures_pickle(cloud, case):
    figure, ax = plt.subplots(layout="constrained")
    options = {
        "extent": {"extent": (1, 3, 200, 300)},
        "lambda": {"C": cloud[0], "reduce_C_function": lambda c: c[0]},
    }.get(case, {})
    cells = hs.blurred_hexbin(
        ax, *cloud, 0.3, 12, gridsize=20, marginals=True, **options
    )
    figure.colorbar(cells)
    copy = pickle.loads(pickle.dumps(figure))
    np.testing.assert_array_equal(pixels(copy), pixels(figure))
    twin = copy.axes[0].collections[0]
    for collection in (cells, twin):
        collection.set_sigma(1, 40)
    np.testing.assert_array_equal(twin.get_array(), cells.get_array())
    assert twin.colorbar.ax.get_ylim() == cells.colorbar.ax.get_ylim()


def test_polygons_that_the_user_moves_are_drawn_and_picked_there(ax):
    cells = hs.blurred_hexbin(ax, [0, 4], [0, 4], 0, 0, gridsize=(4, 2), mincnt=1)
    cells.set_offsets(cells.get_offsets() * [-1, 1] + [4, 0])
    image = pixels(ax.figure)
    for point, there in (((4, 0), True), ((0, 0), False)):
        column, row = place = ax.transData.transform(point).astype(int)
        assert (image[-row, column].min() < 255) == there
        assert (
            cells.contains(mouse(ax.figure, "motion_notify_event", place))[0] == there
        )


@pytest.mark.parametrize("kind", FORMATS[1:])
@pytest.mark.parametrize("place", ["near 0", "far", "dates", "log"])
@pytest.mark.parametrize("one_colour", [False, True])
def test_outlined_cells_reach_vector_files_whole(
    tmp_path, rng, kind, place, one_colour
):
    x, y = rng.normal(size=(2, 2000))
    x = {
        "far": x + 1e7,
        "dates": np.datetime64("2024-03-01") + (x * 600).astype("m8[s]"),
        "log": 10 ** (x - 9),
    }.get(place, x)
    ax, scale = bare_axes(), "log" if place == "log" else "linear"
    cells = hs.blurred_hexbin(
        ax, x, y, 0, 0, gridsize=12, mincnt=2, xscale=scale, edgecolors="w"
    )
    if one_colour:
        cells.set(array=None, facecolor="red")
    got, wanted = (render(ax.figure, tmp_path, k, 100) for k in (kind, "png"))
    wrong = abs(got[:300, :400] - wanted).max(axis=2) > 30
    assert (wanted.min(axis=2) < 200).mean() > 0.2
    assert not ndimage.binary_erosion(wrong, np.ones((4, 4))).any()
