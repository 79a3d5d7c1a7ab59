"""Periodic axes."""

import io

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from helpers import ROOT, assert_same_cells, mouse, new_axes, pixels, real

import hexsmooth as hs

pytestmark = pytest.mark.slow

METHODS = ["center", "average", "exact", "subcell"]
WRAPS = [((0, 24), None), (None, (-180, 180)), ((0, 24), (-180, 180))]


def even(size=24_000):
    n = np.arange(size)
    return 24 * (n + 0.5) / size, 360 * (n * (5**0.5 - 1) / 2 % 1) - 180


@pytest.mark.parametrize("method", METHODS)
def test_uniform_points_stay_flat(orientation, method):
    options = {"method": method, "orientation": orientation, "gridsize": 9, "rho": 0.3}
    got = hs.bin_points(*even(), sigma_x=2, sigma_y=30, wrap=WRAPS[2], **options)
    assert float(got.sum()) == pytest.approx(24_000, rel=1e-12)
    np.testing.assert_allclose(
        real(got)[2], 24_000 * got.hex.grid.cell_area / 24 / 360, rtol=0.005
    )


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize("method", METHODS)
def test_it_equals_copies_a_period_apart(rng, orientation, method, wrap):
    x, y, C = rng.normal([[23], [170], [5]], [[2], [30], [1]], (3, 80))
    options = {"sigma_x": 1.5, "sigma_y": 25, "method": method, "rho": -0.4}
    lattice = {"wrap": wrap, "gridsize": 11, "orientation": orientation}
    got = hs.bin_points(x, y, **options, **lattice)
    laps = [[-2, -1, 0, 1] if ends else [0] for ends in wrap]
    copies = np.hstack([[x + 24 * i, y + 360 * j, C] for i in laps[0] for j in laps[1]])
    cx, cy, values = real(got)
    wanted = hs.bin_points(*copies[:2], grid=got.hex.grid, **options).hex.at(cx, cy)
    np.testing.assert_allclose(values, wanted.fillna(0), atol=1e-9)
    assert values.sum() == pytest.approx(80, rel=1e-12)
    means = hs.bin_points(x, y, C=C, **options, **lattice).hex.at(x, y)
    wanted = hs.bin_points(*copies[:2], C=copies[2], grid=got.hex.grid, **options)
    np.testing.assert_allclose(
        means,
        wanted.hex.at(
            x % 24 if wrap[0] else x, (y + 180) % 360 - 180 if wrap[1] else y
        ),
    )


@pytest.mark.parametrize(
    "rule",
    [
        {"sigma_x": "scott", "sigma_y": "scott"},
        {"sigma_x": "cv", "sigma_y": "cv"},
        {"auto": True},
    ],
)
def test_shifting_by_whole_cells_shifts_the_result(rng, rule):
    x, y = rng.normal([[12], [0]], [[1.5], [30]], (2, 900))
    options = {"wrap": WRAPS[2], "gridsize": (48, 30)} | rule
    middle, seam = (
        hs.bin_points(x, y, **options),
        hs.bin_points(x + 11.5, y + 168, **options),
    )
    assert seam.sigma_x == pytest.approx(middle.sigma_x) and 0.3 < seam.sigma_x < 0.7
    cx, cy, values = real(middle)
    np.testing.assert_allclose(seam.hex.at(cx + 11.5, cy + 168), values, atol=1e-9)


def test_other_doors_and_options(tmp_path, rng):
    x, y = rng.normal([[0], [9]], 2, (2, 500))
    options, blur = {"wrap": WRAPS[0], "gridsize": 24}, {"sigma_x": 1, "sigma_y": 0.6}
    counts, wanted = (
        hs.bin_points(x, y, **options),
        hs.bin_points(x, y, **options, **blur),
    )
    (2 * counts).to_netcdf(tmp_path / "cells.nc")
    assert_same_cells(
        xr.load_dataarray(tmp_path / "cells.nc").hex.blur(**blur), 2 * wanted
    )
    assert_same_cells(hs.bin_points(da.from_array(x, 90), y, **options, **blur), wanted)
    flat = hs.bin_points(x, y, grid=counts.hex.grid)
    assert_same_cells(flat.hex.blur(**blur, wrap=WRAPS[0]), wanted)
    assert counts.hex.blur().sigma_x == pytest.approx(2 * 500 ** (-1 / 6), rel=0.1)
    assert real(counts.hex.blur_rings([2, 1]))[0].max() < 24
    for method in METHODS:
        part = {
            "extent": (0, 6, 5, 12),
            "bounds": (None, (y.min(), None)),
            "method": method,
        }
        window = hs.bin_points(x, y, **options | {"gridsize": 6}, **blur, **part)
        whole = hs.bin_points(
            x, y, grid=window.hex.grid, wrap=WRAPS[0], **blur, **part | {"extent": None}
        )
        cx, cy, values = real(window)
        np.testing.assert_allclose(values, whole.hex.at(cx, cy), atol=1e-9)
        assert float(whole.sum()) == pytest.approx(500)
    with pytest.raises(ValueError, match="different lattices"):
        (flat + counts).hex.blur()


def test_a_version_2_file_opens():
    # One point at x = 23.9 and y = 0, with wrap=((0, 24), None).
    counts = xr.load_dataarray(ROOT / "tests/data/version_2.nc")
    assert counts.hex.at([0, 24, 12], 0).values.tolist() == [1, 1, 0]
    np.testing.assert_allclose(*counts.hex.blur(2, 2).hex.at([2, 22], 0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"grid": hs.HexGrid(1, 1)}, "grid repeats every 1.73.*does not tile"),
        ({"wrap": (0, 24)}, "wrap must be"),
        ({"wrap": ((0, None), None)}, "both ends of x"),
        ({"wrap": ((24, 0), None)}, "min below"),
        ({"wrap": ((1, 24), None), "xscale": "log"}, "linear axis"),
        ({"bounds": ((0, None), None)}, "limits x, which wraps"),
    ],
)
def test_errors(options, message):
    with pytest.raises(ValueError, match=message):
        hs.bin_points([1, 2], [1, 2], **{"wrap": WRAPS[0]} | options)


@pytest.mark.parametrize(
    "options", [{}, {"edgecolors": "r", "linewidths": 1e-3}, {"auto": True}]
)
def test_the_picture_fills_the_period(orientation, options):
    ax = new_axes()
    cells = hs.blurred_hexbin(
        ax,
        *even(),
        2,
        30,
        wrap=WRAPS[2],
        gridsize=8,
        orientation=orientation,
        cmap="gray",
        vmin=1e8,
        vmax=1e9,
        **options,
    )
    assert ax.axis() == pytest.approx((0, 24, -180, 180))
    assert cells.get_array().sum() == pytest.approx(24_000)
    ax.set_xlim(-3, 27)
    ax.apply_aspect()
    (x0, y0), (x1, y1) = ax.transData.transform([(0, -180), (24, 180)]).astype(int)
    image = pixels(ax.figure)[-y1 + 2 : -y0 - 2]
    assert (
        image[:, x0 + 2 : x1 - 1].max() < 110
        and image[:, [x0 - 2, x1 + 2]].min() == 255
    )
    ends = [
        mouse(ax.figure, "motion_notify_event", ax.transData.transform((x, -178)))
        for x in (0.1, 23.9)
    ]
    assert cells.contains(ends[0])[1]["ind"] == cells.contains(ends[1])[1]["ind"]
    ax.figure.savefig(io.BytesIO(), format="pdf")


@pytest.mark.parametrize("auto", [False, True])
def test_a_polar_blur_goes_round_and_stops_at_the_pole(auto):
    (hours, other), ax = even(), plt.subplot(projection="polar")
    angle, radius = hours / 12 * np.pi - np.pi, (other + 180) / 180
    cells = hs.blurred_hexbin(ax, angle, radius, 0.2, 0.1, auto=auto, cmap="viridis")
    assert (
        float(cells.blurred.sum()) == pytest.approx(24_000, rel=1e-3)
        and ax.get_ylim()[0] == 0
    )
    ax.grid(False)
    ax.set_yticks([])
    places = [(a, r) for a in np.arange(0, 6.28, 0.05) for r in (0.15, 1)]
    i, j = ax.transData.transform(places).astype(int).T
    assert np.ptp(pixels(ax.figure)[-j, i], axis=0).max() < 25
    assert hs.blurred_hexbin(ax, angle, radius - 1).blurred.y.min() < -1


@pytest.mark.parametrize("sector_axes", [False, True])
@pytest.mark.parametrize("sigma", [0.05, "scott"])
def test_a_polar_sector_keeps_the_hexagons_of_its_gridsize(rng, sector_axes, sigma):
    angle, radius = rng.normal([[0.1], [5]], [[0.1], [0.5]], (2, 900))
    ax = plt.subplot(projection="polar")
    if sector_axes:
        ax.set_thetalim(-0.5, 1)
    polar, plain = (
        hs.blurred_hexbin(where, angle, radius, sigma, 0.2, gridsize=30).blurred
        for where in (ax, new_axes())
    )
    assert_same_cells(polar, plain)
    across_zero = hs.blurred_hexbin(ax, angle % (2 * np.pi), radius, 0.05, 0.2).blurred
    assert across_zero.hex.at(-0.05, 5) == across_zero.hex.at(2 * np.pi - 0.05, 5)
