"""Options drawn together, against sums that use none of the package's numerics."""

import itertools
from functools import partial

import cartopy.crs as ccrs
import numpy as np
import pytest
from helpers import check_caption
from matplotlib.figure import Figure

import hexsmooth as hs

pytestmark = pytest.mark.slow

SIZE, SIGMA = 150, np.array([0.5, 0.4])
BOX = np.array([[0.0, 0.0], [6.0, 5.0]])  # of the points, in the plane that is binned
EXTENTS = {
    "none": None,
    "inside": (1.5, 4.5, 1, 3.5),
    "across": (4, 8, -2, 2),
    "beside": (6.7, 10, 1, 4),
    "far": (20, 24, 1, 4),
    "far below": (1, 5, -19, -15),
}
KM = 1e5  # metres to one unit of that plane on the map, whose rim is at x = 7
OPTIONS = {
    "method": ["center", "average", "exact", "subcell", "subcell"],
    "statistic": ["count", "density", "mean", "sum", "std"],
    "weights": [False, True],
    "groups": ["none", "none", "layers", "panels"],
    "orientation": ["pointy", "flat"],
    "edge": ["none", "none", "bounds", "wrap"],
    "axes": ["linear", "log", "asinh", "falling", "map"],
    "extent": list(EXTENTS),
    "line": ["none", "before", "after"],
}


def draw_options(rng):
    case = {name: values[rng.integers(len(values))] for name, values in OPTIONS.items()}
    if case["axes"] in ("asinh", "falling", "map") and case["groups"] == "layers":
        case["groups"] = "panels"  # since those need an Axes
    if case["axes"] == "map" or (case["axes"], case["edge"]) == ("log", "wrap"):
        case["edge"] = "none"
    return case


def result_for(case, x, y, C, weights, groups):
    """Call the package, with x taken from the binned plane back to the data."""
    projection = ccrs.OSGB() if case["axes"] == "map" else None
    count, unit = 1 + (case["groups"] == "panels"), 1
    axes = np.ravel(
        Figure().subplots(count, sharex=True, subplot_kw={"projection": projection})
    )
    ax = axes[-1]
    to_data = {"log": lambda a: 10**a, "asinh": np.sinh, "falling": lambda a: 9 - a}
    to_data = to_data.get(case["axes"], lambda a: a)
    options = {"xscale": "log"} if case["axes"] == "log" else {}
    if case["axes"] == "asinh":
        ax.set_xscale("asinh")
    elif case["axes"] == "falling":
        ax.set_xscale("function", functions=(to_data, to_data))
    elif case["axes"] == "map":
        unit = KM
        places = ccrs.PlateCarree().transform_points(ax.projection, KM * x, KM * y)
        (x, y, _), options = places.T, {"transform": ccrs.PlateCarree()}
    ends = sorted(to_data(BOX[:, 0]))
    options |= {
        "count": {},
        "density": {"density": True},
        "mean": {"C": C},
        "sum": {"C": C, "reduce_C_function": np.sum},
        "std": {"C": C, "reduce_C_function": np.std},
    }[case["statistic"]]
    options |= {
        "none": {},
        "bounds": {"bounds": (ends, (0, None))},
        "wrap": {"wrap": (ends, None)},
    }[case["edge"]]
    extent = EXTENTS[case["extent"]]
    options |= {
        "sigma_x": unit * SIGMA[0],
        "sigma_y": unit * SIGMA[1],
        "method": case["method"],
        "weights": weights if case["weights"] else None,
        "orientation": case["orientation"],
        "extent": extent and unit * np.array(extent),
        "gridsize": (9, 8) if extent else (16, 13),
    }
    if case["groups"] == "layers":
        return hs.bin_points(to_data(x), y, by=groups, **options)[1], unit
    line = partial(ax.plot, to_data(np.array([-9.0, 8])), [-9, 30])
    if case["line"] == "before":
        line()
    if case["groups"] == "panels":
        options |= {"by": groups, "ax": axes, "auto": False}
        cells = hs.hexbin(to_data(x), y, projected=True, **options)[1]
    else:
        cells = hs.blurred_hexbin(ax, to_data(x), y, projected=True, **options)
    if case["line"] == "after":
        line()
    check_caption(cells)
    return cells.blurred, unit


class Lattice:
    """The formulas of docs/method.md."""

    def __init__(self, grid, unit):
        self.sides = np.array([grid.size_x, grid.size_y]) / unit
        self.origin = np.array(grid.origin) / unit
        pointy = grid.orientation == "pointy"
        self.basis = [[3**0.5, 0], [0.75**0.5, -1.5]]
        if not pointy:
            self.basis = [[1.5, -(0.75**0.5)], [0, -(3**0.5)]]
        angles = np.radians(60 * np.arange(7) + 30 * pointy)
        corners = np.transpose([np.cos(angles), np.sin(angles)]) * self.sides
        # The centroids of 96 equal triangles that make up a hexagon.
        up = [(i + 1 / 3, j + 1 / 3) for i in range(4) for j in range(4 - i)]
        down = [(i + 2 / 3, j + 2 / 3) for i in range(3) for j in range(3 - i)]
        shares = np.array(up + down) / 4
        self.pieces = np.vstack([shares @ corners[k : k + 2] for k in range(6)])
        self.area = 1.5 * 3**0.5 * self.sides.prod()

    def centres(self, cells):
        return self.origin + cells @ self.basis * self.sides

    def nearest(self, points):
        near = np.rint((points - self.origin) / self.sides @ np.linalg.inv(self.basis))
        around = near[:, None] + list(itertools.product((-1, 0, 1), repeat=2))
        gaps = (self.centres(around) - points[:, None]) / self.sides
        closest = (gaps**2).sum(axis=2).argmin(axis=1)
        return self.centres(around[np.arange(len(points)), closest])


def shares(case, lattice, cells, points):
    """What each point gives each cell, with its mirror images or its other turns."""
    if case["method"] in ("center", "average"):
        points = lattice.nearest(points)
    centres = lattice.centres(cells)
    places = centres[:, None] + lattice.pieces
    inside = np.ones(places.shape[:2], bool)
    (x, y), (left, right) = points.T, BOX[:, 0]
    xs, ys = [x], [y]
    if case["edge"] == "bounds":
        xs, ys = [x, 2 * left - x, 2 * right - x], [y, -y]
        inside = (places >= 0).all(axis=2) & (places[..., 0] <= right)
    elif case["edge"] == "wrap":
        xs = [x - right, x, x + right]
    if case["method"] == "center" and case["edge"] != "bounds":
        places, inside = centres[:, None], inside[:, :1]

    def along(axis, images):
        lines, index = np.unique(places[..., axis].round(9), return_inverse=True)
        gaps = (lines[:, None, None] - np.array(images)) / SIGMA[axis]
        gaussian = np.exp(-(gaps**2) / 2).sum(axis=1) / SIGMA[axis]
        return gaussian[index.reshape(inside.shape)]

    both = np.einsum("ck,ckp,ckp->cp", inside, along(0, xs), along(1, ys))
    return both * lattice.area / (2 * np.pi) / inside.shape[1]


def check(case, rng):
    x, y = rng.uniform(*BOX, (SIZE, 2)).T
    if case["axes"] == "map":  # a third of them lie beyond its rim
        x = x + 3
    C, weights = x + rng.normal(9, 1, SIZE), rng.uniform(0.5, 3, SIZE)
    groups = rng.integers(2, size=SIZE)
    got, unit = result_for(case, x, y, C, weights, groups)
    lattice = Lattice(got.hex.grid, unit)
    weights = weights ** case["weights"] * (1 if case["groups"] == "none" else groups)

    cells = np.stack(np.meshgrid(got.q, got.r, indexing="ij"), axis=-1)
    known = (got if got.statistic == "total" else got.weight).notnull().values
    values = got.values[known]
    given = shares(case, lattice, cells[known], np.column_stack([x, y])) * weights
    mass, usual = given.sum(axis=1), lattice.area * weights.sum() / BOX[1].prod()
    # Bounds fold whole cells, and each kernel is cut at 4 sigmas or more.
    slack = 0.2 if case["edge"] == "bounds" else 0.01
    if case["statistic"] in ("mean", "std"):
        np.testing.assert_allclose(got.weight.values[known], mass, 0, slack * usual)
        solid = mass > 0.2 * usual
        given = given[solid] / mass[solid, None]
        values, wanted, usual = values[solid], given @ C, 1
        if case["statistic"] == "std":
            wanted = np.sqrt(given @ C**2 - wanted**2)
    else:
        each = {
            "count": 1,
            "density": 1 / weights.sum() / lattice.area / unit**2,
            "sum": C,
        }
        each = np.broadcast_to(each[case["statistic"]], SIZE)
        wanted, usual = given @ each, usual * each.mean()
    np.testing.assert_allclose(values, wanted, 0, slack * usual)
    if case["extent"] in ("none", "inside"):
        assert len(values) > 50


@pytest.mark.parametrize("seed", range(8))
def test_options_drawn_together_give_the_brute_force_sum(seed):
    rng = np.random.default_rng(seed)
    for _ in range(30):
        case = draw_options(rng)
        try:
            check(case, rng)
        except Exception as error:
            error.add_note(str(case))
            raise
