"""The subcell method against the exact one, which is checked against cubature."""

import io

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from helpers import ORIENTATIONS, assert_same_cells, in_turn

import hexsmooth as hs
from hexsmooth import _progress
from hexsmooth._blur import nodes as some_nodes
from hexsmooth._blur import subcell

pytestmark = pytest.mark.slow


def errors(**options):
    """The largest error as a share of the peak, and the share that is misplaced."""
    arrays = (hs.bin_points(method=m, **options) for m in ("subcell", "exact"))
    got, wanted = (a.fillna(0) for a in xr.align(*arrays, join="outer"))
    gap = abs(got - wanted)
    return float(gap.max() / abs(wanted).max()), float(
        gap.sum() / abs(wanted).sum() / 2
    )


@pytest.mark.parametrize("rho", [0, 0.6, -0.95])
@pytest.mark.parametrize("sides", [(0.25, 0.25), (0.5, 0.3), (1, 1), (3, 0.25), (6, 9)])
def test_it_is_near_exact(rng, orientation, sides, rho):
    grid = hs.HexGrid(0.5, 0.7, orientation)
    options = {"sigma_x": sides[0], "sigma_y": sides[1], "sigma_units": "sides"}
    points = rng.normal(0, 2, (2, 60))
    on_nodes = grid.centers(*rng.integers(-3, 3, (2, 9)))
    for x, y in (points, points.round(), points[:, :1], on_nodes, grid.corners(0, 0)):
        peak, misplaced = errors(x=x, y=y, grid=grid, rho=rho, **options)
        assert peak < 0.01 and misplaced < 0.0025


@pytest.mark.parametrize(
    "case", ["weights", "sum", "bounds", "by", "log", "extent", "one sigma"]
)
def test_with_other_options(cloud, case):
    x, y = cloud
    options = {
        "weights": {"weights": y, "density": True},
        "sum": {"C": x, "reduce_C_function": np.sum},
        "bounds": {"bounds": ((x.min(), None), (None, y.max()))},
        "by": {"by": x > 2, "density": True},
        "log": {"x": 10**x, "xscale": "log"},
        "extent": {"extent": (1, 3, 200, 280), "density": True},
        "one sigma": {"sigma_y": 0},
    }[case]
    options = {"x": x, "y": y, "sigma_x": 0.4, "sigma_y": 12, "gridsize": 20} | options
    peak, misplaced = errors(**options)
    assert peak < 0.01 and misplaced < 0.0025


@pytest.mark.parametrize("reducer", [np.mean, np.std])
def test_means_and_spreads(cloud, reducer):
    options = {"C": cloud[1] + 1e7, "reduce_C_function": reducer, "gridsize": 20}
    got, wanted = (
        hs.bin_points(*cloud, sigma_x=0.4, sigma_y=12, method=m, **options).hex.at(
            *cloud
        )
        for m in ("subcell", "exact")
    )
    np.testing.assert_allclose(got, wanted, rtol=0, atol=0.05)


@pytest.mark.parametrize("sigma", [0.3, 8])
def test_the_total_is_kept_and_empty_cells_stay_0(sigma):
    options = {"grid": hs.HexGrid(1, 1), "sigma_x": sigma, "sigma_y": sigma, "rho": 0.3}
    got = hs.bin_points(
        [0, 200.3], [0, 70.1], weights=[1, 1e3], method="subcell", **options
    )
    assert float(got.sum()) == pytest.approx(1001, rel=1e-11)
    assert got.min() == 0 and got.hex.at([100, 0, 200], [35, 70, 0]).sum() == 0


def test_chunks_and_little_room_change_nothing(cloud, monkeypatch):
    options = {"sigma_x": 0.4, "sigma_y": 12, "method": "subcell", "gridsize": 20}
    whole = hs.bin_points(*cloud, weights=cloud[1], **options)
    x, y = (da.from_array(a, 170) for a in cloud)
    assert_same_cells(hs.bin_points(x, y, weights=y, **options), whole)
    monkeypatch.setattr(some_nodes, "_HELD", 5000)
    assert_same_cells(hs.bin_points(*cloud, weights=cloud[1], **options), whole)


def test_what_needs_more_than_it_has_is_refused(cloud):
    with pytest.raises(ValueError, match="method='exact'"):
        hs.bin_points(*cloud, sigma_x=abs(cloud[0]), method="subcell")
    with pytest.raises(ValueError, match="need the points"):
        hs.bin_points(*cloud).hex.blur(method="subcell")


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(("terminal", "delay"), [(True, 0), (False, 0), (True, 60)])
def test_slow_work_shows_a_bar_at_a_terminal_only(
    monkeypatch, cloud, terminal, delay, lazy
):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.delitem(_progress.sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(_progress, "DELAY", delay)
    x = da.from_array(cloud[0], 100) if lazy else cloud[0]
    hs.bin_points(x, cloud[1], sigma_x=0.5, sigma_y=15, method="exact")
    assert ("hexsmooth" in stream.getvalue()) == (terminal and not delay)


@pytest.mark.parametrize(
    ("sides", "orientation"), in_turn([(0, 1), (1, 0), (5, 0), (0, 0.3)], ORIENTATIONS)
)
def test_it_is_near_exact_with_one_sharp_axis(rng, orientation, sides):
    options = {"grid": hs.HexGrid(1, 1, orientation), "extent": (-9, 9, -9, 9)}
    for x, y in rng.uniform(0, 3, (25, 2, 1)):
        peak, _ = errors(x=x, y=y, sigma_x=sides[0], sigma_y=sides[1], **options)
        assert peak < 0.01


@pytest.mark.parametrize(
    ("sigma", "rho"), [((1, 1), 0.99), ((3, 2), 0), ((0, 4), 0), ((4, 0.05), 0.5)]
)
@pytest.mark.parametrize("density", [False, True])
def test_a_blur_wider_than_the_extent_is_near_exact(rng, sigma, rho, density):
    x, y = rng.normal(0, 1.5, (2, 40))
    options = {"extent": (-1, 2, -1, 1), "gridsize": 20, "rho": rho, "density": density}
    peak, misplaced = errors(
        x=x, y=y, by=x > y, sigma_x=sigma[0], sigma_y=sigma[1], **options
    )
    assert peak < 0.01 and misplaced < 0.0025


@pytest.mark.parametrize("extent", [(10, 11, -1, 1), (-1, 1, -40, -9), (9, 19, 9, 19)])
@pytest.mark.parametrize("case", ["counts", "density", "means", "bounds", "wide"])
def test_a_view_that_no_point_reaches_is_empty(rng, extent, case):
    x, y = rng.uniform(-2, 2, (2, 500))
    options = {"sigma_x": 0.3, "sigma_y": 0.3, "gridsize": 12} | {
        "density": {"density": True},
        "means": {"C": x},
        "bounds": {"bounds": ((-2, 2), (-2, 2))},
        "wide": {"sigma_x": 1, "sigma_y": 1, "gridsize": 40},
    }.get(case, {})
    got = hs.bin_points(x, y, extent=extent, method="subcell", **options)
    assert not (got.count() if case == "means" else got.sum())


@pytest.mark.parametrize(("sides", "worst"), [(0.4, 0.04), (2, 0.01)])
@pytest.mark.parametrize("case", ["spread", "rounded", "means", "groups"])
def test_many_points_are_near_what_few_at_a_time_give(
    rng, monkeypatch, case, sides, worst
):
    x, y = rng.normal(size=(2, 150_000))
    x, y = (x.round(1), y.round(1)) if case == "rounded" else (x, y)
    options = {"means": {"C": x + 9}, "groups": {"by": x > y}}.get(case, {})
    options |= {"sigma_x": sides, "sigma_y": sides, "sigma_units": "sides"}
    options |= {"method": "subcell", "gridsize": 110, "extent": (-3, 3, -3, 3)}
    got = hs.bin_points(x, y, **options)
    assert_same_cells(hs.bin_points(da.from_array(x, 60_000), y, **options), got, 1e-6)
    monkeypatch.setattr(subcell, "_MANY", np.inf)
    wanted = hs.bin_points(x, y, **options)
    assert (
        abs(got - wanted).max() < (worst if case == "rounded" else 0.01) * wanted.max()
    )
