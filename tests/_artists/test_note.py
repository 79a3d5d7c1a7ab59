"""The note of points outside the view finds room, or leaves it to the caption."""

import io
import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import new_axes, pixels

import hexsmooth as hs


@pytest.fixture(autouse=True)
def journal_type():
    with plt.rc_context({"font.size": 7}):
        yield


def panel(inches, **options):
    return new_axes(figsize=(inches, inches), dpi=200, **options)


def ink_of(note):
    """The display points that a note changes, and the colours beneath them."""
    figure = note.figure
    before = pixels(figure)
    figure.set_layout_engine("none")
    note.set_visible(False)
    after = pixels(figure)
    note.set_visible(True)
    rows, columns = np.nonzero((before != after).any(axis=2))
    return np.column_stack([columns, len(before) - rows]), after[rows, columns]


def slab(rng):
    """Points that fill their view to the corners, and a few that are far away."""
    x, y = rng.uniform(0, 1, (2, 20_000))
    x[:3] = 50, 70, 900
    return x, y


@pytest.mark.parametrize("inches", [0.7, 1, 1.5, 2.5, 4])
@pytest.mark.parametrize("half", [0.7, 1.5, 2.5, 3.5])
def test_it_covers_only_pale_cells_and_stays_in_the_frame(rng, inches, half):
    ax, extent = panel(inches), (-half, half) * 2
    cells = hs.hexbin(*rng.normal(size=(2, 20_000)), ax=ax, extent=extent)
    cells.dots.remove()
    places, beneath = ink_of(cells.note)
    assert (beneath > 140).all()
    assert ((places >= ax.bbox.min) & (places <= ax.bbox.max)).all()
    if half == 0.7 or (half == 3.5 and inches >= 1.5):
        assert bool(len(places)) == (half == 3.5)
    assert "outside" in cells.caption()


def test_it_is_shortened_before_it_is_moved_out(rng):
    x, y = rng.normal(size=(2, 100_000))
    cells = hs.hexbin(x, y, ax=panel(0.9), extent=(-4, 4, -4, 4))
    outside = (np.maximum(abs(x), abs(y)) > 4).sum()
    assert f">{outside} outside<" in svg_of(cells.figure)
    assert cells.note.get_text() == f"{outside} of 100,000 outside"


def svg_of(figure):
    with plt.rc_context({"svg.fonttype": "none"}):
        figure.savefig(file := io.StringIO(), format="svg")
    return file.getvalue()


@pytest.mark.parametrize("layout", [None, "constrained", "tight"])
def test_it_goes_above_a_full_frame_whose_view_was_chosen(rng, layout):
    ax = panel(1.6, layout=layout)
    cells = hs.hexbin(*slab(rng), ax=ax)
    places, _ = ink_of(cells.note)
    assert places[:, 1].max() < ax.figure.bbox.y1
    assert np.median(places[:, 1]) > ax.bbox.y1
    assert cells.note.get_window_extent().padded(4).contains(*places.mean(axis=0))
    ax.axis(ax.axis())
    assert not len(ink_of(cells.note)[0])


def test_it_keeps_off_a_title_and_off_the_panel_above(rng):
    ax = panel(1.6)
    cells = hs.hexbin(*slab(rng), ax=ax)
    ax.set_title("A title as wide as the panel", pad=1)
    assert not len(ink_of(cells.note)[0])
    ax.set_title("")
    assert len(ink_of(cells.note)[0])
    ax.figure.add_axes((0.1, ax.get_position().y1, 0.8, 0.1), zorder=-1)
    assert not len(ink_of(cells.note)[0])


def test_it_keeps_off_the_letter_of_a_panel(rng):
    ax = panel(3)
    cells = hs.hexbin(*rng.normal(size=(2, 5000)), ax=ax, extent=(-3, 3, -3, 3))
    letter = ax.text(*cells.note.get_window_extent().min, "a", transform=None)
    ax.annotate("!", (0, 0), xycoords=cells.note)
    ax.plot([], label="line")
    ax.legend(loc="best")
    assert len(ink_of(cells.note)[0])
    assert not cells.note.get_window_extent().overlaps(letter.get_window_extent())


def test_the_notes_of_groups_do_not_overlap(rng):
    x, y = rng.standard_t(2, (2, 9000))
    groups = hs.hexbin(x, y, hue=np.arange(9000) % 3, ax=panel(3))
    assert all(len(ink_of(cells.note)[0]) for cells in groups)
    boxes = [cells.note.get_window_extent() for cells in groups]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_a_note_that_the_user_has_moved_or_reworded_is_drawn_as_it_is(rng):
    ax = panel(2)
    cells = hs.hexbin(*slab(rng), ax=ax)
    cells.note.set(position=(0.5, 0.5), ha="center", va="center")
    middle = np.median(ink_of(cells.note)[0], axis=0)
    np.testing.assert_allclose(middle, ax.transAxes.transform((0.5, 0.5)), atol=20)
    cells.note.set_text("three strays")
    assert ">three strays<" in svg_of(ax.figure)


@pytest.mark.parametrize("above", ["a panel", "a secondary axis"])
def test_it_keeps_off_tick_labels_above_its_frame(rng, above):
    figure = panel(2).figure
    figure.clear()
    upper, lower = figure.subplots(2, gridspec_kw={"hspace": 0.25})
    if above == "a secondary axis":
        upper.remove()
        lower.secondary_xaxis("top")
    assert not len(ink_of(hs.hexbin(*slab(rng), ax=lower).note)[0])


def test_many_groups_are_counted_in_one_line(rng):
    x, y = rng.normal(size=(2, 9000))
    groups = hs.hexbin(
        x, y, hue=np.arange(9000) % 6, ax=panel(4), extent=(-3, 3, -3, 3)
    )
    svg, outside = svg_of(groups[0].figure), (np.maximum(abs(x), abs(y)) > 3).sum()
    assert svg.count("outside<") == 1 and f">{outside} outside<" in svg
