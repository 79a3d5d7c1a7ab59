"""A sigma for each point, bounds, cross-validation, contours and ratios."""

import tracemalloc

import numpy as np
import pytest
from helpers import assert_same_cells, real
from scipy.integrate import cubature
from scipy.stats import multivariate_normal, norm

import hexsmooth as hs


def by_cubature(grid, q, r, gaussian):
    """Integrate over the three rhombi of one hexagon."""
    centre, corners = np.array(grid.centers(q, r)), np.transpose(grid.corners(q, r))
    spokes = (corners - centre)[::2]
    total = 0
    for edges in zip(spokes, np.roll(spokes, 1, axis=0), strict=True):
        result = cubature(
            lambda t, e=edges: gaussian.pdf(centre + t @ e), [0, 0], [1, 1], atol=1e-9
        )
        total += result.estimate * grid.cell_area / 3
    return total


@pytest.mark.parametrize("rho", [0, 0.6, -0.95])
@pytest.mark.parametrize(
    "sides",
    [
        (0.05, 0.05),
        (0.2, 0.2),
        (0.45, 0.45),
        (1, 1),
        (2.5, 2.5),
        (10, 10),
        (0.05, 1),
        (10, 0.5),
    ],
)
def test_exact_equals_cubature(rng, orientation, sides, rho):
    grid = hs.HexGrid(0.5, 20, orientation)
    sx, sy = np.multiply(sides, (0.5, 20))
    x, y = (
        c[0] + rng.normal(0, s / 50)
        for c, s in zip(grid.corners(0, 0), (0.5, 20), strict=True)
    )
    got = hs.bin_points([x], [y], grid=grid, sigma_x=[sx], sigma_y=[sy], rho=[rho])
    table = got.hex.to_dataframe().sort_values("count", ascending=False)
    gaussian = multivariate_normal(
        [x, y], [[sx**2, rho * sx * sy], [rho * sx * sy, sy**2]]
    )
    for row in table.iloc[
        np.unique(np.geomspace(1, len(table), 12).astype(int)) - 1
    ].itertuples():
        wanted = by_cubature(grid, row.q, row.r, gaussian)
        assert abs(row.count - wanted) < 1e-4 * table["count"].max()


@pytest.mark.parametrize("seed", range(20))
def test_the_fast_rule_stays_near_the_closed_form(seed):
    from hexsmooth._numerics import integrals

    rng, orientation = np.random.default_rng(seed), ("pointy", "flat")[seed % 2]
    for _ in range(25):
        su, sv = 10 ** rng.uniform(-0.9, 0.7, (2, 1))
        rho = rng.uniform(-0.97, 0.97, 1) * rng.integers(2)
        if order := integrals.rule_order(su, sv, rho, orientation)[0]:
            u, v = (
                np.arange(-(n := int(5.7 * s[0]) + 3), n + 1) + rng.random()
                for s in (su, sv)
            )
            fast = integrals.by_rule(u[None], v[None], su, sv, rho, orientation, order)[
                0
            ]
            closed = integrals.closed_form(u[:, None], v, su, sv, rho, orientation)
            assert abs(fast - closed).max() < 2e-5 * closed.max()


def test_exact_adds_up_each_points_own_gaussian(rng):
    grid, (x, y) = hs.HexGrid(1, 1), rng.normal(0, 5, (2, 12))
    rows = {"sigma_x": rng.uniform(0, 3, 12), "sigma_y": rng.uniform(0, 3, 12)}
    rows |= {
        "x": x,
        "y": y,
        "rho": rng.uniform(-0.9, 0.9, 12),
        "weights": rng.random(12),
    }
    rows["sigma_x"][:2] = rows["sigma_y"][1:3] = 0
    whole = hs.bin_points(**{name: name for name in rows}, data=rows, grid=grid)
    each = [
        hs.bin_points(**{k: v[[i]] for k, v in rows.items()}, grid=grid)
        for i in range(12)
    ]
    each = np.array([one.reindex_like(whole).fillna(0) for one in each])
    np.testing.assert_allclose(whole.fillna(0), each.sum(axis=0), atol=1e-14)
    assert np.count_nonzero(each[1]) == 1 and whole.attrs["method"] == "exact"
    C = rng.normal(size=12)
    sums = hs.bin_points(**rows, C=C, reduce_C_function=np.sum, grid=grid)
    np.testing.assert_allclose(sums.fillna(0), np.tensordot(C, each, 1), atol=1e-14)
    assert_same_cells(hs.bin_points(**rows, C=C, grid=grid), sums / whole)


def test_exact_on_log_axes_in_groups_and_with_missing_sigmas(cloud):
    (x, y), sigma = cloud, np.full(600, 0.3)
    options = {"sigma_y": 15, "gridsize": 20}
    plain = hs.bin_points(x[1:], y[1:], sigma_x=sigma[1:], **options)
    sigma[0] = np.nan
    logged = hs.bin_points(10**x, y, sigma_x=sigma, xscale="log", by=x > 2, **options)
    np.testing.assert_allclose(logged.sum("group", min_count=1), plain, atol=1e-12)


def test_one_huge_error_bar(ax, cloud):
    sigma = np.full(600, 0.2)
    options = {"extent": (-2, 6, 100, 400), "gridsize": 30}
    rest = hs.bin_points(
        *(a[1:] for a in cloud), sigma_x=0.2, sigma_y=10, method="exact", **options
    )
    sigma[0] = 500
    tracemalloc.start()
    both = hs.bin_points(*cloud, sigma_x=sigma, sigma_y=50 * sigma, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    level = both.hex.grid.cell_area / (2 * np.pi * 500 * 25_000)
    np.testing.assert_allclose(real(both - rest)[2], level, rtol=1e-3)
    assert peak < 30e6
    sigma[0] = 8  # without an extent it is kept whole, but does not set the view
    cells = hs.blurred_hexbin(ax, *cloud, sigma, 10, gridsize=30)
    assert cells.get_array().sum() == pytest.approx(600) and ax.get_xlim()[1] < 12


@pytest.mark.parametrize("method", ["center", "average", "exact"])
@pytest.mark.parametrize("aligned", [True, False])
def test_uniform_points_stay_flat_in_bounds(ax, orientation, method, aligned):
    # A fine regular pattern is uniform with hardly any noise.
    n = np.arange(60_000)
    x, y = 2 * (n + 0.5) / len(n), 300 * (n * (5**0.5 - 1) / 2 % 1)
    grid = None if aligned else hs.HexGrid(0.047, 8.3, orientation, (0.31, 17))
    options = {
        "orientation": orientation,
        "grid": grid,
        "gridsize": 25,
        "method": method,
    }
    cells = hs.blurred_hexbin(ax, x, y, 0.12, 20, bounds=((0, 2), (0, 300)), **options)
    grid = cells.raw.hex.grid
    np.testing.assert_allclose(
        cells.get_array(), len(n) * grid.cell_area / 600, rtol=0.01 if aligned else 0.04
    )
    assert float(cells.blurred.sum()) == pytest.approx(len(n), rel=1e-12)
    cx, cy, _ = real(cells.blurred)
    assert -grid.size_x < cx.min() and cy.max() < 300 + grid.size_y
    np.testing.assert_allclose(ax.axis(), (0, 2, 0, 300), atol=1e-9)
    np.testing.assert_allclose(
        cells.blurred.hex.plot(ax).get_array(), cells.get_array()
    )


def test_a_bound_is_a_mirror(ax):
    options = {"grid": hs.HexGrid(1, 1), "sigma_x": 4, "sigma_y": 4}
    near = hs.bin_points([0], [3], bounds=(None, (0, None)), **options)
    pair = hs.bin_points([0, 0], [3, -3], **options)
    assert_same_cells(near.where(near.y > 0), pair.where(pair.y > 0))
    assert_same_cells(
        hs.bin_points([0], [3], grid=options["grid"]).hex.blur(
            4, 4, bounds=(None, (0, None))
        ),
        near,
    )
    wide = hs.bin_points(
        [0.5],
        [0.5],
        bounds=((0, 3), (0, 3)),
        **options | {"sigma_x": 20, "sigma_y": 20},
    )
    assert float(wide.sum()) == pytest.approx(1)
    np.testing.assert_allclose(
        wide.hex.plot(ax).get_array(), options["grid"].cell_area / 9, rtol=0.05
    )
    with pytest.raises(ValueError, match="outside bounds"):
        pair.hex.blur(1, 1, bounds=(None, (0, None)))


def squared_error(x, y, rule, centres, spread):
    got = hs.bin_points(x, y, sigma_x=rule, sigma_y=rule, density=True)
    cx, cy, density = real(got)
    truth = np.mean(
        [norm.pdf(cx, a, spread) * norm.pdf(cy, b, spread) for a, b in centres], axis=0
    )
    return ((density - truth) ** 2).sum() * got.hex.grid.cell_area


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("centres", "spread", "limit"),
    [([(0, 0), (6, 1), (2, 7), (8, 8)], 0.25, 0.5), ([(0, 0)], 1, 1.5)],
    ids=["clusters", "gaussian"],
)
def test_cv_against_scott(seed, centres, spread, limit):
    rng = np.random.default_rng(seed)
    x, y = (rng.choice(centres, 2000) + rng.normal(0, spread, (2000, 2))).T
    cv, scott = (squared_error(x, y, rule, centres, spread) for rule in ("cv", "scott"))
    assert cv <= limit * scott


@pytest.mark.parametrize("size", [500, 20_000])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda a: a.round(1),
        lambda a: (4 * a).round() / 4,
        lambda a: a.round(),
        lambda a: a.repeat(10, axis=1),
        lambda a: np.array([a[0].round(), a[1]]),
    ],
    ids=["tenths", "quarters", "whole", "repeated", "x only"],
)
def test_cv_does_not_collapse(ax, rng, spoil, size):
    points = rng.normal(size=(2, size))
    sigma = hs.blurred_hexbin(ax, *spoil(points), "cv", "cv").get_sigma()
    assert min(sigma) / size ** (-1 / 6) > 0.6 and max(sigma) < 0.8


def test_cv_beside_a_given_sigma(cloud):
    attrs = hs.bin_points(*cloud).hex.blur("cv", 15).attrs
    assert attrs["sigma_y"] == 15 and 0.25 < attrs["sigma_x"] < 0.7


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
    assert [text.get_text() for text in ax.clabel(lines)] == ["0.5", "0.9"]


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


def test_log_ratio(ax, rng):
    grid = hs.HexGrid(0.05, 0.05)
    a = hs.bin_points(*rng.normal([[0.5], [0]], size=(2, 200_000)), grid=grid).hex.blur(
        0.2, 0.2
    )
    b = hs.bin_points(*rng.normal(size=(2, 50_000)), grid=grid).hex.blur(0.2, 0.2)
    ratio = hs.log_ratio(a, b)
    x = np.linspace(-1, 1.5, 9)
    np.testing.assert_allclose(
        ratio.hex.at(x, 0), (0.5 * x - 0.125) / 1.04 / np.log(2), atol=0.12
    )
    assert ratio.hex.at(4, 4).isnull() and not np.isinf(ratio).any()
    assert_same_cells(hs.log_ratio(b, a), -ratio)
    with pytest.raises(ValueError, match="blur first"):
        ratio.hex.blur(0.2, 0.2)
    for array in (ratio, ratio.where(ratio > 0).assign_attrs(ratio.attrs)):
        cells = array.hex.plot(ax)
        assert cells.norm(0) == 0.5 and cells.cmap.name == "RdBu_r"
    with pytest.raises(ValueError, match="different lattices"):
        hs.log_ratio(a, hs.bin_points([0], [0]))


def test_log_ratio_of_layers(cloud):
    groups = hs.bin_points(*cloud, by=np.arange(600) % 3, gridsize=15).hex.blur()
    ratios = hs.log_ratio(groups, groups.sel(group=0))
    assert (
        ratios.group.values.tolist() == [0, 1, 2]
        and abs(ratios.sel(group=0)).max() == 0
    )
    assert_same_cells(
        ratios.sel(group=2), hs.log_ratio(groups.sel(group=2), groups.sel(group=0))
    )
