"""When a view that we chose grows, what comes into it is painted."""

import io

import numpy as np
import pytest
from helpers import in_turn, new_axes, pixels
from matplotlib.artist import getp
from matplotlib.figure import Figure

import hexsmooth as hs
from hexsmooth._input.points import Points

pytestmark = pytest.mark.slow


@pytest.fixture
def skewed(rng):
    x = rng.lognormal(0, 1, 60_000)
    return x, x * rng.lognormal(0, 0.3, len(x))


def dots_in_view(cells):
    cells.figure.savefig(io.BytesIO(), dpi=20)
    places = cells.dots.get_transform().transform(cells.dots.get_xydata())
    return sum(cells.axes.bbox.contains(*place) for place in places)


@pytest.mark.parametrize(
    ("kind", "line_first"),
    in_turn(["counts", "means", "hue", "adaptive", "open ends"], [False, True]),
)
def test_a_line_brings_no_mass_of_dots(ax, skewed, kind, line_first):
    (x, y), ends = skewed, [0, skewed[0].max()]
    options = {
        "means": {"C": np.log(y / x)},
        "hue": {"hue": x > y},
        "adaptive": {"adaptive": True},
        "open ends": {"extent": (0, None, 0, None)},
    }.get(kind, {})
    if line_first:
        ax.plot(ends, ends)
    drawn = np.atleast_1d(hs.hexbin(x, y, ax=ax, **options))
    ax.plot(ends, ends)
    view = ax.axis()
    whole = np.atleast_1d(hs.hexbin(x, y, ax=new_axes(), **options | {"extent": None}))
    assert sum(map(dots_in_view, drawn)) <= 2 * sum(map(dots_in_view, whole)) < 1200
    assert len({cells.raw.hex.grid for cells in drawn}) == 1 and ax.axis() == view
    width, height = np.ptp(ax.transData.transform(drawn[0].get_paths()[0].vertices), 0)
    assert width > 2.5 and 0.6 < width / height < 1.3


@pytest.mark.parametrize("means", [False, True])
def test_slightly_wider_limits_change_nothing_that_was_drawn(ax, skewed, means):
    cells = hs.hexbin(*skewed, np.log(skewed[0]) if means else None, ax=ax)

    def colours():
        pixels(ax.figure)
        places = map(tuple, cells.get_offsets().round(6))
        return dict(zip(places, map(tuple, cells.get_facecolor()), strict=True))

    first, view, sigma = colours(), np.array(ax.axis()), cells.get_sigma()
    ax.axis(1.2 * view)
    wider = colours()
    assert first.items() <= wider.items() and cells.get_sigma() == sigma
    assert cells.blurred.extent[1] == pytest.approx(1.2 * view[1])
    ax.axis(view)
    assert colours() == first


def test_what_the_user_has_set_survives(skewed):
    styled, scaled = (hs.hexbin(*skewed, ax=new_axes()) for _ in "12")
    styled.set(cmap="magma", clim=(0, 50), alpha=0.5, edgecolor="k")
    styled.set_sigma(0.5, 0.5)
    styled.dots.set_color("red")
    scaled.set_array(shares := scaled.get_array() / 60_000)
    for cells in (styled, scaled):
        cells.axes.axis((0, 60, 0, 60))
        pixels(cells.figure)
    assert styled.get_offsets().max() > 20 and styled.get_sigma() == (0.5, 0.5)
    assert (styled.cmap.name, styled.get_clim()) == ("magma", (0, 50))
    assert styled.get_alpha() == 0.5 and styled.dots.get_color() == "red"
    np.testing.assert_array_equal(scaled.get_array(), shares)


def test_an_extent_that_was_given_stays(ax, skewed):
    cells = hs.hexbin(*skewed, ax=ax, extent=(0, 9, 0, 9))
    ax.axis((0, 60, 0, 60))
    pixels(ax.figure)
    assert cells.get_offsets().max() < 9.5


def test_shared_panels_grow_on_one_lattice(skewed):
    left, right = Figure().subplots(1, 2, sharex=True, sharey=True)
    (x, y), few = skewed, skewed[0] + skewed[1] < 3
    drawn = hs.hexbin(x[few], y[few], ax=left), hs.hexbin(x, y, ax=right)
    left.plot([0, 70], [0, 70])
    assert dots_in_view(drawn[1]) < 400
    assert drawn[0].raw.hex.grid == drawn[1].raw.hex.grid


def test_a_view_that_did_not_grow_needs_no_pass(ax, skewed, monkeypatch):
    cells = hs.hexbin(*skewed, ax=ax)
    ax.figure.colorbar(cells)
    monkeypatch.delattr(Points, "blocks")
    first = pixels(ax.figure)
    ax.axis((1, 2, 1, 2))
    assert not np.array_equal(pixels(ax.figure), first)


@pytest.mark.parametrize("way", ["grid", "norm", "array", "set_norm"])
def test_a_lattice_that_another_picture_relies_on_stays(skewed, way):
    left, right = Figure().subplots(1, 2)
    cells = hs.hexbin(*skewed, ax=left)
    grid = cells.blurred.hex.grid
    if way == "array":
        other = cells.raw.hex.plot(right)
    else:
        options = {"grid": {"grid": grid}, "norm": {"norm": cells.norm}}.get(way, {})
        other = hs.hexbin(*skewed, ax=right, **options)
    if way == "set_norm":
        other.set_norm(cells.norm)
    left.axis((0, 40, 0, 40))
    assert cells.blurred.hex.grid == grid and cells.blurred.extent[1] == 40
    other.remove()
    left.axis((0, 41, 0, 41))
    assert cells.blurred.hex.grid != grid


def test_so_does_a_lattice_that_was_taken_from_a_grown_view(skewed):
    left, right = Figure().subplots(1, 2)
    cells, home = hs.hexbin(*skewed, ax=left), left.axis()
    left.axis((0, 40, 0, 40))
    other = hs.hexbin(*skewed, ax=right, grid=cells.blurred.hex.grid)
    left.axis(home)
    assert cells.blurred.hex.grid == other.blurred.hex.grid


READERS = {
    "get_array": lambda cells: cells.get_array(),
    "get_offsets": lambda cells: cells.get_offsets(),
    "get_paths": lambda cells: cells.get_paths()[0].vertices,
    "get_clim": lambda cells: cells.get_clim(),
    "dots": lambda cells: cells.dots.get_xydata(),
    "blurred": lambda cells: cells.blurred.values,
}


@pytest.mark.parametrize("follow", [False, True])
@pytest.mark.parametrize("reader", READERS)
def test_the_first_reader_sees_the_cells_that_are_drawn(ax, skewed, reader, follow):
    cells = hs.hexbin(*skewed, ax=ax, follow_view=follow)
    before = READERS[reader](cells)
    ax.axis((0, 40, 0, 40))
    read = READERS[reader](cells)
    if not follow:
        ax.figure.tight_layout()
    pixels(ax.figure)
    np.testing.assert_array_equal(READERS[reader](cells), read)
    assert not np.array_equal(read, before, equal_nan=True)


def test_a_panel_is_up_to_date_though_only_its_neighbour_is_cropped(rng, skewed):
    left, right = Figure().subplots(1, 2, sharex=True, sharey=True)
    whole = hs.hexbin(*rng.uniform(0, 4, (2, 500)), ax=left)
    cropped = hs.hexbin(*skewed, ax=right)
    left.axis((0, 70, 0, 70))
    assert whole.blurred.hex.grid == cropped.blurred.hex.grid


@pytest.mark.parametrize("name", ["array", "alpha", "linewidth"])
def test_values_for_the_first_cells_bring_those_cells_back(ax, skewed, name):
    cells = hs.hexbin(*skewed, ax=ax)
    values, places = cells.get_array(), cells.get_offsets()
    shares = values / values.max()
    ax.plot([0, 40], [0, 40])
    ax.figure.colorbar(cells)
    ax.figure.tight_layout()
    assert len(cells.get_array()) != len(shares)
    cells.set(**{name: shares})
    pixels(ax.figure)
    np.testing.assert_array_equal(cells.get_offsets(), places)
    np.testing.assert_array_equal(getattr(cells, f"get_{name}")(), shares)


def test_every_reader_gets_the_same_cells(ax, skewed):
    cells = hs.hexbin(*skewed, ax=ax)
    first = len(cells.get_array())
    ax.axis((0, 40, 0, 40))
    assert len(getp(cells, "array")) == len(cells.get_array()) != first


def test_values_that_were_changed_in_place_survive_a_wider_view(ax, skewed):
    cells = hs.hexbin(*skewed, ax=ax)
    values = cells.get_array()
    values /= values.max()
    ax.plot([0, 40], [0, 40])
    ax.figure.colorbar(cells)
    pixels(ax.figure)
    assert cells.get_array().max() == 1


def test_the_first_drawing_leaves_room_for_the_new_ticks_of_a_colorbar(rng):
    ax = new_axes(layout="constrained")
    cells = hs.hexbin(*rng.standard_t(2, (2, 100_000)), ax=ax)
    bar = ax.figure.colorbar(cells, label="points")
    ax.set(xlim=(-100, 100), ylim=(-100, 100))
    pixels(ax.figure)
    assert bar.ax.yaxis.label.get_window_extent().x1 <= ax.figure.bbox.x1


def test_another_figure_plays_no_part(skewed):
    alone, copied = (hs.hexbin(*skewed, ax=new_axes()) for _ in range(2))
    elsewhere = copied.blurred.hex.plot(new_axes())
    for cells in (alone, copied):
        cells.axes.axis((0, 40, 0, 40))
    assert alone.blurred.hex.grid == copied.blurred.hex.grid and elsewhere.axes


@pytest.mark.parametrize("follow_view", [False, True])
def test_a_bug_of_ours_is_not_hidden_by_a_new_view(
    ax, skewed, monkeypatch, follow_view
):
    cells = hs.hexbin(*skewed, ax=ax, follow_view=follow_view)
    monkeypatch.delattr(Points, "blocks")
    ax.axis((0, 40, 0, 40))
    with pytest.raises(AttributeError, match="blocks"):
        cells.get_array()
