"""A picture does not depend on the way there."""

import contextlib
import pickle

import numpy as np
import pytest
from helpers import assert_same_cells
from matplotlib.backend_bases import NavigationToolbar2
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

import hexsmooth as hs

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
X, Y = RNG.exponential(size=800), RNG.normal(size=800)
OPTIONS = [
    {},
    {},
    {"C": X + RNG.normal(size=800)},
    {"weights": np.exp(Y)},
    {"auto": False, "gridsize": 15, "method": "average"},
    {"sigma_x": 0.3, "bins": "log"},
    {"sigma_x": "cv", "sigma_y": "scott"},
]
MOVES = "zoom zoom pan home back resize sigma clim colorbar panel pickle remove draw"
READERS = [
    lambda cells: cells.get_array(),
    lambda cells: cells.get_offsets(),
    lambda cells: cells.blurred,
    lambda cells: cells.caption(),
    lambda cells: cells.figure.draw_without_rendering(),
]


class Session:
    """A figure, and what its user has asked for so far."""

    def __init__(self, options):
        self.options, self.figure = options, Figure(dpi=40)
        self.figure.subplots(1, 2, sharex=True, sharey=True)
        self.cells = hs.hexbin(X, Y, ax=self.ax, follow_view=True, **options)
        self.sigma, self.clim, self.panel = [None, None], None, None
        self.show()

    @property
    def ax(self):
        return self.figure.axes[0]

    def show(self):
        self.toolbar = NavigationToolbar2(FigureCanvasAgg(self.figure))
        self.toolbar.push_current()

    def look_at(self, limits):
        self.ax.axis(limits)
        self.toolbar.push_current()

    def add_colorbar(self):
        if not self.cells.colorbar:
            # An inset stays out of the toolbar's history, which the next test has.
            self.figure.colorbar(self.cells, cax=self.ax.inset_axes((1, 0, 0.02, 1)))

    def add_panel(self):
        if not self.panel:
            options = self.options | {"ax": self.figure.axes[1], "follow_view": True}
            self.panel = hs.hexbin(2 * X, 2 * Y, **options)
            self.panels_home = self.ax.axis(), self.figure.get_size_inches()

    def play(self, move, rng):
        if move == "zoom":
            self.look_at(
                np.repeat(rng.uniform(-0.5, 0.5, 2), 2)
                + rng.uniform(1, 3) * np.array([0, 1, 0, 1])
            )
        elif move == "pan":
            self.look_at(self.ax.axis() + np.repeat(rng.normal(size=2), 2))
        elif move in ("home", "back"):
            getattr(self.toolbar, move)()
        elif move == "resize":
            self.figure.set_size_inches(rng.choice([4, 6.4, 9]), 4.8)
        elif move == "sigma":
            self.sigma[axis := rng.integers(2)] = rng.uniform(0.2, 0.6)
            self.cells.set_sigma(**{f"sigma_{'xy'[axis]}": self.sigma[axis]})
        elif move == "clim":
            self.clim = 0.1, rng.uniform(2, 9)
            self.cells.set_clim(*self.clim)
        elif move == "colorbar":
            self.add_colorbar()
        elif move == "panel":
            self.add_panel()
        elif move == "pickle":
            state = self.figure, self.cells, self.panel
            self.figure, self.cells, self.panel = pickle.loads(pickle.dumps(state))
            self.show()
        elif move == "remove" and self.panel:
            self.panel.remove()
            self.panel = None
        elif move == "draw":
            self.figure.canvas.draw()

    def by_the_shortest_way(self):
        short = Session(self.options)
        if self.panel and not self.options.get("auto", True):
            # Its first picture is of all its points, in whatever view it was called.
            short.look_at(self.panels_home[0])
            short.figure.set_size_inches(self.panels_home[1])
        if self.panel:
            short.add_panel()
        short.figure.set_size_inches(self.figure.get_size_inches())
        short.look_at((*self.ax.get_xlim(), *self.ax.get_ylim()))
        short.cells.set_sigma(*self.sigma)
        if self.clim:
            short.cells.set_clim(*self.clim)
        if self.cells.colorbar:
            short.add_colorbar()
        return short


@pytest.mark.parametrize("seed", range(28))
def test_a_random_sequence_ends_as_the_shortest_one_does(seed):
    rng, long = np.random.default_rng(seed), Session(OPTIONS[seed % len(OPTIONS)])
    for move in rng.choice(MOVES.split(), 12):
        long.play(move, rng)
        if rng.random() < 0.3:
            READERS[rng.integers(len(READERS))](long.cells)
    short = long.by_the_shortest_way()
    for session in (long, short):
        session.figure.canvas.draw()
    for ours, wanted in ((long.cells, short.cells), (long.panel, short.panel)):
        if ours:
            assert_same_cells(ours.blurred, wanted.blurred)
            np.testing.assert_allclose(ours.get_offsets(), wanted.get_offsets())
            colours = [cells.to_rgba(cells.get_array()) for cells in (ours, wanted)]
            np.testing.assert_allclose(*colours, atol=0.02)
            assert ours.get_clim() == pytest.approx(wanted.get_clim())
    if long.panel and long.options.get("auto", True):
        assert long.panel.raw.hex.grid == long.cells.raw.hex.grid
    if bar := long.cells.colorbar:
        assert bar.ax.get_ylim() == pytest.approx(long.cells.get_clim())
        assert bar.get_ticks() == pytest.approx(short.cells.colorbar.get_ticks())


@pytest.mark.parametrize("seed", range(14))
def test_lines_and_limits_in_any_order_end_in_one_picture(seed):
    """Without follow_view, of points with a long tail, and a line before or after."""
    rng, options = np.random.default_rng(seed), OPTIONS[seed % len(OPTIONS)]
    long, short = (Figure(dpi=30).subplots() for _ in "12")
    for ax in (long, short) * (seed % 2):
        ax.plot([0, 30], [0, 9])
    cells, wanted = (hs.hexbin(X**2, Y, ax=ax, **options) for ax in (long, short))
    for move in rng.choice(["line", "line", "limits", "sigma", "pickle"], 6):
        if move == "line":
            long.autoscale()
            long.plot([0, rng.uniform(5, 90)], [0, 4])
        elif move == "limits":
            long.axis(np.array([0, 9, -2, 2]) * rng.uniform(0.5, 3))
        elif move == "sigma":
            for each in (cells, wanted):
                each.set_sigma(1.5, 0.4)
        else:
            long, cells = pickle.loads(pickle.dumps((long, cells)))
        READERS[rng.integers(len(READERS))](cells)
    short.axis(long.axis())
    assert_same_cells(cells.blurred, wanted.blurred)
    colours = [each.to_rgba(each.get_array()) for each in (cells, wanted)]
    np.testing.assert_allclose(*colours, atol=0.02)


@pytest.mark.filterwarnings("ignore:the cells could not follow the view")
@pytest.mark.parametrize("seed", range(14))
def test_whatever_is_shown_is_of_the_points_as_they_were(seed):
    """The program also sorts, scales and restores its arrays in place."""
    rng, first = np.random.default_rng(seed), np.array([X**2, X + Y, Y])
    x, y, C = columns = first.copy()
    options = {"C": C} if seed % 3 == 0 else {}
    ax = Figure(dpi=30).subplots()
    cells = hs.hexbin(x, y, ax=ax, follow_view=seed % 2, **options)
    for move in rng.choice(["line", "limits", "sigma", "sort", "scale", "restore"], 10):
        if move == "line":
            ax.autoscale()
            ax.plot([0, rng.uniform(5, 90)], [0, 4])
        elif move == "limits":
            ax.axis(np.array([0, 9, -2, 4]) * rng.uniform(0.5, 3))
        elif move == "sigma":
            with contextlib.suppress(ValueError):
                cells.set_sigma(*rng.uniform(0.4, 1.5, 2))
        elif move == "sort":
            columns[rng.integers(3)].sort()
        elif move == "scale":
            columns[rng.integers(3)] *= 2
        else:
            columns[:] = first
        READERS[rng.integers(len(READERS))](cells)
        shown = cells.blurred
        names = "sigma_x", "sigma_y", "rho", "method", "extent", "bounds"
        wanted = hs.bin_points(
            *first[:2],
            C=first[2] if options else None,
            grid=shown.hex.grid,
            **{name: shown.attrs.get(name) for name in names},
        )
        assert_same_cells(shown, wanted, rtol=1e-3)
        assert np.isin(cells.dots.get_ydata().round(6), first[1].round(6)).all()


SETTING_LIMITS = {
    "set_clim": lambda cells, top: cells.set_clim(0.1, top),
    "set": lambda cells, top: cells.set(clim=(0.1, top)),
    "autoscale": lambda cells, top: cells.autoscale(),
    "set_norm": lambda cells, top: cells.set_norm(Normalize(0.1, top)),
    "vmax": lambda cells, top: setattr(cells.norm, "vmax", top),
    "colorizer": lambda cells, top: cells.colorizer.set_clim(0.1, top),
}
OTHER_MOVES = "zoom zoom home back sigma panel set_cmap"


def in_a_window(mappable):
    mappable.figure.colorbar(mappable)
    toolbar = NavigationToolbar2(FigureCanvasAgg(mappable.figure))
    toolbar.push_current()
    return toolbar


@pytest.mark.parametrize("seed", range(18))
@pytest.mark.usefixtures("no_idle_draws")
def test_colours_that_were_set_are_those_of_a_plain_collection(seed):
    rng = np.random.default_rng(seed)
    options = [{}, {"weights": np.sign(Y)}, {"auto": False, "gridsize": 15}][seed % 3]
    given = {"clim": (0.1, 3)} if seed % 4 == 0 else {}
    ax, beside = Figure(dpi=30).subplots(1, 2)
    for each in (ax, beside):
        each.set_axis_off()  # whose ticks would take much of each draw
    cells = hs.hexbin(X, Y, ax=ax, follow_view=True, **options, **given)
    plain = PolyCollection([], array=cells.get_array(), clim=cells.get_clim())
    Figure(dpi=30).subplots().add_collection(plain)
    toolbars = in_a_window(cells), in_a_window(plain)
    bar = cells.colorbar  # which matplotlib forgets when a colorizer gets another user
    users_limits, users_cmap = [plain.get_clim()] * len(given), None
    is_set, went_back = bool(given), False

    for move in rng.choice([*SETTING_LIMITS, *OTHER_MOVES.split()], 14):
        if move in SETTING_LIMITS:
            top = rng.choice([3, 5, 9])  # so that limits return
            for each in (cells, plain):
                SETTING_LIMITS[move](each, top)
            is_set = True
            users_limits += [plain.get_clim()] * (move != "autoscale")
        elif move == "zoom":
            ax.axis(np.array([0, 1, -1, 1]) * rng.uniform(1, 3))
            for toolbar in toolbars:
                toolbar.push_current()
        elif move in ("home", "back"):
            for toolbar in toolbars:
                getattr(toolbar, move)()
            is_set = plain.get_clim() in users_limits
        elif move == "sigma":
            cells.set_sigma(*rng.uniform(0.3, 0.6, 2))
        elif move == "panel":
            hs.hexbin(X, -Y, ax=beside, colorizer=cells.colorizer)
        elif move == "set_cmap":
            cells.set_cmap(users_cmap := cells.cmap.with_extremes(over="k"))
        ax.figure.canvas.draw()
        plain.set_array(cells.get_array())
        # Limits that the toolbar put back cannot always be told from the user's.
        went_back |= move in ("home", "back")
        if not (is_set or (went_back and cells.get_clim() == plain.get_clim())):
            values = cells.get_array()
            low = min(values.min(), 0) if options.get("auto", True) else values.min()
            plain.set_clim(low, values.max())
        assert cells.get_clim() == plain.get_clim(), move
        assert bar.ax.get_ylim() == pytest.approx(plain.get_clim())
        assert cells.cmap is (users_cmap or bar.cmap)
