"""follow_view=True bins again for the view, once, and never moves it."""

import copy
import gc
import io
import pickle
import weakref

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import assert_same_cells, in_turn, mouse, new_axes, pixels
from matplotlib.backend_bases import NavigationToolbar2
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import date2num

import hexsmooth as hs
from hexsmooth._artists import drawing

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:the agg backend"),
]
ZOOM = {"xlim": (0, 0.8), "ylim": (-0.5, 0.3)}


@pytest.fixture
def points(rng):
    return rng.normal(size=(2, 150_000))


@pytest.fixture
def binnings(monkeypatch):
    calls, run = [], drawing.run
    monkeypatch.setattr(drawing, "run", lambda *a: calls.append(a) or run(*a))
    return calls


def across(cells):
    return np.ptp(cells.axes.get_xlim()) / cells.blurred.hex.grid.size_x / 3**0.5


@pytest.mark.parametrize(
    ("case", "size"),
    [
        *(
            (case, 5000)
            for case in ("auto", "plain", "errors", "density", "weights", "means")
        ),
        *((case, 150_000) for case in ("auto", "weights", "means", "dask")),
    ],
)
def test_a_zoom_gives_what_a_new_call_would(ax, points, binnings, case, size):
    x, y = points[:, :size]
    options = {
        "plain": {"auto": False, "gridsize": 30},
        "errors": {"sigma_x": 0.05, "sigma_y": 0.1},
        "density": {"density": True},
        "weights": {"weights": np.exp(x)},
        "means": {"C": np.sin(9 * x)},
    }.get(case, {})
    columns = [da.from_array(a, 40_000) for a in (x, y)] if case == "dask" else (x, y)
    cells = hs.hexbin(*columns, ax=ax, follow_view=True, **options)
    bar, first, wide = ax.figure.colorbar(cells), pixels(ax.figure), cells.get_sigma()
    home = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    ax.set(**ZOOM)
    pixels(ax.figure)
    assert len(binnings) == 1 and ax.axis() == (0, 0.8, -0.5, 0.3)
    assert 20 < across(cells) < 70
    assert cells.get_sigma() == wide if case == "errors" else cells.get_sigma() < wide
    got = cells.blurred
    blur = {name: got.attrs[name] for name in ("sigma_x", "sigma_y", "rho", "method")}
    again = {**options, **blur, "auto": False, "grid": got.hex.grid}
    wanted = hs.blurred_hexbin(new_axes(), x, y, **again, extent=(-1, 2, -2, 1))
    for ours, theirs in ((got, wanted.blurred), (cells.raw, wanted.raw)):
        known = ours.notnull().values
        np.testing.assert_allclose(
            ours.values[known], theirs.reindex_like(ours).values[known], 1e-4, 1e-4
        )
    if case == "auto":  # so flat a view needs no lift
        assert cells.norm(cells.norm.vmax / 2) == pytest.approx(0.5)
    assert bar.ax.get_ylim()[1] == pytest.approx(cells.get_array().max())
    if cells.note:
        outside = ((x < 0) | (x > 0.8) | (y < -0.5) | (y > 0.3)).sum()
        assert cells.note.get_text().startswith(f"{outside:,} of {size:,} outside")
    ax.set(**home)
    np.testing.assert_array_equal(pixels(ax.figure), first)
    assert len(binnings) == 1


def test_a_drag_bins_when_it_ends_and_home_gives_the_first_picture(
    ax, points, binnings
):
    cells = hs.hexbin(*points, ax=ax, follow_view=True)
    toolbar, first = NavigationToolbar2(ax.figure.canvas), pixels(ax.figure)
    mouse(ax.figure, "button_press_event", (300, 200))
    toolbar.push_current()
    for shift in (0.1, 0.2, 0.3):
        ax.set_xlim(shift, shift + 1)
        pixels(ax.figure)
    assert not binnings
    mouse(ax.figure, "button_release_event", (300, 200))
    pixels(ax.figure)
    assert len(binnings) == 1 and cells.blurred.extent[:2] == [0.3, 1.3]
    toolbar.home()
    np.testing.assert_array_equal(pixels(ax.figure), first)


@pytest.mark.parametrize("drawn", [False, True])
def test_a_resize_keeps_the_hexagons_regular(ax, points, drawn):
    cells = hs.hexbin(*points, ax=ax, follow_view=True)
    if drawn:
        pixels(ax.figure)
    ax.figure.set_size_inches(10, 3)
    pixels(ax.figure)
    width, height = np.ptp(
        ax.transData.transform(cells.get_paths()[0].vertices), axis=0
    )
    assert width / height == pytest.approx(0.75**0.5, rel=0.06)


@pytest.mark.parametrize("kind", ["pdf", "png"])
def test_a_saved_figure_shows_its_own_view(points, binnings, kind):
    figure, (bar, ax) = plt.subplots(1, 2)
    cells = hs.hexbin(*points, ax=ax, follow_view=True)
    figure.colorbar(cells, cax=bar)
    ax.set(**ZOOM)
    figure.savefig(first := io.BytesIO(), format=kind, dpi=50, bbox_inches="tight")
    assert len(binnings) == 1 and np.ptp(cells.get_offsets()[:, 0]) < 1
    figure.savefig(second := io.BytesIO(), format=kind, dpi=50, bbox_inches="tight")
    assert len(binnings) == 1 and (
        kind == "pdf" or first.getvalue() == second.getvalue()
    )


def test_shared_panels_and_hues_follow_on_one_lattice(points):
    figure, (left, right) = plt.subplots(1, 2, sharex=True, sharey=True)
    drawn = [hs.hexbin(*points[:, :3000], ax=left, follow_view=True)]
    drawn += hs.hexbin(*points, hue=points[0] > points[1], ax=right, follow_view=True)
    left.set(**ZOOM)
    pixels(figure)
    assert len({cells.blurred.hex.grid for cells in drawn}) == 1
    assert 20 < across(drawn[2]) < 70


@pytest.mark.parametrize("kind", ["log", "dates", "asinh", "inverted"])
def test_other_axes(ax, points, kind):
    x, y = points
    ends = np.array([0.0, 0.8])
    if kind == "dates":
        x, ends = (
            np.datetime64("2024-01-01") + (a * 1e6).astype("m8[s]") for a in (x, ends)
        )
    elif kind != "inverted":
        ax.set_xscale(kind)
        x, ends = 10**x, 10**ends
    cells = hs.hexbin(x, y, ax=ax, follow_view=True)
    ax.set(xlim=ends[::-1] if kind == "inverted" else ends, ylim=(-0.5, 0.3))
    inside = ((x >= ends[0]) & (x <= ends[1]) & (y >= -0.5) & (y <= 0.3)).sum()
    assert inside < cells.raw.sum() < 1.15 * inside  # which needs no drawing
    assert (pixels(ax.figure)[70:420, 90:570].min(axis=2) < 245).all()
    assert sorted(ax.get_xlim()) == list(date2num(ends) if kind == "dates" else ends)


@pytest.mark.parametrize("auto", [False, True])
def test_an_empty_view_is_no_error(ax, cloud, auto):
    cells = hs.hexbin(*cloud, ax=ax, follow_view=True, auto=auto)
    ax.set(xlim=(90, 99), ylim=(0, 300))
    pixels(ax.figure)
    assert cells.raw.sum() == 0
    ax.set(xlim=(1, 3), ylim=(200, 300))
    assert cells.raw.sum() > 150


def test_what_is_set_later_stays_and_removed_cells_rest(ax, points, binnings):
    cells = hs.hexbin(*points, ax=ax, follow_view=True, gridsize=20, vmax=900)
    home = ax.axis()
    ax.set(**ZOOM)
    cells.set_sigma(0.07)
    for limits in ((0, 2, 0, 2), home):
        ax.axis(limits)
        assert cells.get_sigma()[0] == 0.07 and cells.norm.vmax == 900
        assert across(cells) == pytest.approx(20)
    twin = pickle.loads(pickle.dumps(cells))
    twin.axes.set(**ZOOM)
    assert across(twin) == pytest.approx(20)
    cells.remove()
    binnings.clear()
    ax.set(**ZOOM)
    pixels(ax.figure)
    assert not binnings


def test_a_view_that_cannot_be_binned_warns(ax, cloud):
    cells = hs.blurred_hexbin(ax, *cloud, 0.5, 15, follow_view=True)
    before = cells.blurred
    ax.set_xlim(2, 2.00001)
    with pytest.warns(UserWarning, match="could not follow the view"):
        pixels(ax.figure)
    assert_same_cells(cells.blurred, before)


@pytest.mark.parametrize("auto", [False, True])
def test_the_explorer_follows_with_the_sliders_that_were_not_moved(points, auto):
    x, y = points[:, :30_000]
    explorer = hs.explore(x, y, by=np.arange(30_000) % 2, auto=auto, follow_view=True)
    cells, ax = explorer.collection, explorer.collection.axes
    explorer.sliders["sigma_y"].set_val(0.1)
    pixels(ax.figure)
    first, home = cells.blurred, ax.axis()
    ax.set(**ZOOM)
    pixels(ax.figure)
    assert cells.get_sigma() == (explorer.sliders["sigma_x"].val, 0.1)
    assert cells.get_sigma()[0] < first.sigma_x and across(cells) > 20
    scope = {
        "hs": hs,
        "np": np,
        "ax": new_axes(),
        "x": x,
        "y": y,
        "by": np.arange(30_000) % 2,
    }
    exec(explorer.code(), scope)
    assert_same_cells(scope["cells"].blurred, cells.blurred)
    explorer.sliders["gridsize"].set_val(15)
    assert across(cells) == pytest.approx(15)
    explorer.sliders["gridsize"].set_val(first.attrs.get("gridsize", [100])[0])
    ax.axis(home)
    assert_same_cells(cells.blurred, first)


@pytest.mark.parametrize(("move", "means"), in_turn(["home", "back"], [False, True]))
def test_the_toolbar_does_not_freeze_the_colours(ax, points, move, means):
    x, y = points[:, :5000]
    cells = hs.hexbin(x, y, x if means else None, ax=ax, follow_view=True)
    ax.figure.colorbar(cells)
    toolbar, first, zoomed = NavigationToolbar2(ax.figure.canvas), pixels(ax.figure), []
    toolbar.push_current()
    for _ in range(2):
        ax.set(**ZOOM)
        zoomed.append(pixels(ax.figure))
        toolbar.push_current()
        getattr(toolbar, move)()
        np.testing.assert_array_equal(pixels(ax.figure), first)
    np.testing.assert_array_equal(*zoomed)
    cells.norm.vmax = 7  # as dragging the colorbar does
    ax.set(**ZOOM)
    assert cells.blurred.size and cells.norm.vmax == 7


@pytest.mark.parametrize("zoom", [False, True])
def test_the_first_save_has_room_for_the_colorbars_labels(points, zoom):
    figure, ax = plt.subplots(layout="constrained")
    bar = figure.colorbar(
        hs.hexbin(*points[:, : 9000 if zoom else 400], follow_view=zoom)
    )
    if zoom:
        pixels(figure)
        ax.axis((0, 0.02, 0, 0.1))
    figure.savefig(io.BytesIO())
    assert max(len(text.get_text()) for text in bar.ax.get_yticklabels()) > 2
    assert bar.ax.get_tightbbox().x1 <= figure.bbox.x1 + 1


def test_a_pan_does_not_turn_dense_ground_into_dots(ax, points):
    cells = hs.hexbin(*points[:, :20_000], ax=ax, follow_view=True)
    ax.set(**ZOOM)
    pixels(ax.figure)
    mouse(ax.figure, "button_press_event", (300, 200))
    ax.set_xlim(-0.6, 0.2)
    assert pixels(ax.figure)[70:420, 90:400].min() == 255
    assert not len(cells.dots.get_xdata())


@pytest.mark.parametrize("follow", [False, True])
def test_a_deep_copy_with_a_colorbar_can_be_blurred_again(ax, cloud, follow):
    cells = hs.hexbin(*cloud, ax=ax, follow_view=follow)
    ax.figure.colorbar(cells)
    before, twin = pixels(ax.figure), copy.deepcopy(ax.figure)
    twin.axes[0].collections[0].set_sigma(0.2, 9)
    np.testing.assert_array_equal(pixels(ax.figure), before)
    cells.set_sigma(0.2, 9)
    FigureCanvasAgg(twin)
    np.testing.assert_array_equal(pixels(twin), pixels(ax.figure))


def test_nothing_outlives_the_cells(ax, cloud):
    figure, frames = ax.figure, []
    for _ in range(3):
        x = cloud[0].copy()
        frames.append(weakref.ref(x))
        hs.hexbin(x, cloud[1], ax=ax, follow_view=True)
        pixels(figure)
        ax.clear()
    del x
    gc.collect()
    assert not any(frame() is not None for frame in frames)
    cells = hs.hexbin(*cloud, ax=ax, follow_view=True)
    ax.remove()
    assert pixels(figure).min() == 255 and not figure.artists and cells.blurred.size


def test_following_sets_no_limits_and_a_callback_may_read_the_cells(ax, cloud):
    cells, seen = hs.hexbin(*cloud, ax=ax, follow_view=True), []
    ax.callbacks.connect(
        "xlim_changed", lambda _: seen.append(cells.blurred.extent[:2])
    )
    pixels(ax.figure)
    ax.set_xlim(1, 3)
    pixels(ax.figure)
    assert seen == [[1, 3]]
    sky = ax.figure.add_subplot(projection="mollweide")
    stars = hs.hexbin(cloud[0] / 3, cloud[1] / 400, ax=sky, follow_view=True)
    ax.figure.set_size_inches(9, 7)
    pixels(ax.figure)
    assert float(stars.blurred.sum()) == pytest.approx(600, rel=0.01)


@pytest.mark.parametrize("width", [1e-9, 0.02])
@pytest.mark.parametrize("kind", ["counts", "means", "adaptive", "log colours"])
def test_the_deepest_zoom_shows_the_points_themselves(ax, points, width, kind):
    options = {
        "means": {"C": points[0]},
        "adaptive": {"adaptive": True},
        "log colours": {"bins": "log"},
    }.get(kind, {})
    cells = hs.hexbin(*points, ax=ax, follow_view=True, **options)
    ax.figure.colorbar(cells)
    first, home = pixels(ax.figure), ax.axis()
    ax.axis((0, width, 0, width))
    assert (pixels(ax.figure)[100:400, 100:450] == 255).mean() > 0.99
    inside = points[:, ((points > 0) & (points < width)).all(axis=0)]
    np.testing.assert_allclose(np.sort(cells.dots.get_xdata()), np.sort(inside[0]))
    ax.axis(home)
    np.testing.assert_array_equal(pixels(ax.figure), first)
