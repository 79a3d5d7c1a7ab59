"""Binning on any scale or projection, against points that were transformed by hand."""

import io
import pickle
import types

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from astropy.wcs import WCS
from helpers import assert_same_cells, new_axes, pixels
from matplotlib.transforms import Affine2D
from scipy import optimize, special

import hexsmooth as hs

pytestmark = pytest.mark.slow

GREY = {"cmap": "gray", "vmin": 0, "saturation": 1}


def symlog(x):
    """With a linear part up to 1, and matplotlib's stretch of 10/9 on it."""
    far = np.sign(x) * (10 / 9 + np.log10(np.maximum(abs(x), 1)))
    return np.where(abs(x) <= 1, x * 10 / 9, far)


# The keywords of the scale, the scale by hand, and data values from numbers round 0.
SCALES = {
    "asinh": (
        {"linear_width": 150},
        lambda x: 150 * np.arcsinh(x / 150),
        lambda z: 150 * np.sinh(z),
    ),
    "symlog": ({"linthresh": 1}, symlog, lambda z: z**3),
    "logit": ({}, lambda x: np.log10(x / (1 - x)), special.expit),
    "function": ({"functions": (np.sqrt, np.square)}, np.sqrt, np.square),
}


def mollweide(lon, lat):
    half = optimize.newton(
        lambda t: 2 * t + np.sin(2 * t) - np.pi * np.sin(lat),
        lat,
        lambda t: 2 + 2 * np.cos(2 * t),
    )
    return 8**0.5 / np.pi * lon * np.cos(half), 2**0.5 * np.sin(half)


def hammer(lon, lat):
    scale = (2 / (1 + np.cos(lat) * np.cos(lon / 2))) ** 0.5
    return 2 * scale * np.cos(lat) * np.sin(lon / 2), scale * np.sin(lat)


def aitoff(lon, lat):
    sinc = np.sinc(np.arccos(np.cos(lat) * np.cos(lon / 2)) / np.pi)
    return np.cos(lat) * np.sin(lon / 2) / sinc, np.sin(lat) / sinc


def lambert(lon, lat):
    scale = (2 / (1 + np.cos(lat) * np.cos(lon))) ** 0.5
    return scale * np.cos(lat) * np.sin(lon), scale * np.sin(lat)


def shade(ax, places):
    i, j = ax.transData.transform(places).astype(int).T
    return pixels(ax.figure)[-j - 1, i, 0]


def assert_binned_like(cells, x, y, rtol=1e-9):
    """The raw cells are those that x and y give on the same lattice."""
    raw = cells.raw
    by_hand = hs.bin_points(x, y, grid=raw.hex.grid).reindex_like(raw).fillna(0)
    assert abs(raw.fillna(0) - by_hand.where(raw.notnull(), 0)).sum() <= rtol * len(x)
    assert raw.sum() > 0.95 * len(x)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("other", ["same", "linear", "log", "dates"])
@pytest.mark.parametrize("scale", SCALES)
def test_scales(ax, rng, scale, other):
    keywords, by_hand, from_normal = SCALES[scale]
    a, b = rng.normal(0.5, 1, (2, 3000))
    ax.set_xscale(scale, **keywords)
    x = pd.Series(from_normal(a), name="CD4")
    y, y_by_hand = {"same": (from_normal(b), by_hand(from_normal(b)))}.get(
        other, (b, b)
    )
    if other == "same":
        ax.set_yscale(scale, **keywords)
    elif other == "log":
        ax.set_yscale("log")
        y = y_by_hand = 10**b
    elif other == "dates":
        y = y_by_hand = np.datetime64("2024-01-01") + (1e6 * b).astype("m8[s]")
    cells = hs.hexbin(x, y, ax=ax)
    assert_binned_like(cells, by_hand(x.values), y_by_hand)
    assert ax.get_xlabel() == "CD4"
    assert cells.blurred.x.long_name == f"CD4 (projected by {scale})"
    low, high = ax.get_xlim()
    assert np.mean((x >= low) & (x <= high)) > 0.98 and not np.isnan([low, high]).any()

    # Under a point lies its own cell, as a regular hexagon.
    pixels(ax.figure)
    place = ax.transData.transform((x[0], ax.convert_yunits(y[0])))
    found = cells.contains(types.SimpleNamespace(x=place[0], y=place[1]))[1]["ind"]
    wanted = cells.blurred.hex.at(by_hand(x[0]), y_by_hand[0]).item()
    assert cells.get_array()[found[0]] == pytest.approx(wanted)
    width, height = np.ptp(
        cells.get_transform().transform(cells.get_paths()[0].vertices), axis=0
    )
    assert 0.8 < width / height / 0.75**0.5 < 1.25


@pytest.mark.parametrize("by_hand", [mollweide, hammer, aitoff, lambert])
def test_maps_of_the_sphere(rng, by_hand):
    lon, lat = rng.uniform(-3, 3, 5000), np.arcsin(rng.uniform(-0.95, 0.95, 5000))
    ax = plt.subplot(projection=by_hand.__name__)
    cells = hs.hexbin(lon % (2 * np.pi), lat, ax=ax)
    assert_binned_like(cells, *by_hand(lon, lat), rtol=0.02)  # matplotlib iterates less
    assert float(cells.blurred.sum()) == pytest.approx(5000)
    with pytest.raises(ValueError, match=r"np\.radians"):
        hs.hexbin(np.degrees(lon), np.degrees(lat), ax=ax)


@pytest.mark.parametrize("projection", ["mollweide", "hammer", "lambert", "cartopy"])
def test_a_uniform_sky_is_uniform_up_to_the_rim(rng, projection):
    lon, lat = (
        rng.uniform(-np.pi, np.pi, 200_000),
        np.arcsin(rng.uniform(-1, 1, 200_000)),
    )
    if projection == "cartopy":
        ax = plt.subplot(projection=ccrs.Mollweide())
        cells = hs.hexbin(*np.degrees([lon, lat]), transform=ccrs.PlateCarree())
    else:
        ax = plt.subplot(projection=projection)
        cells = hs.hexbin(lon, lat)
    levels = cells.get_array() / np.median(cells.get_array().data)
    assert levels.min() > 0.8 and levels.max() < 1.2 and len(levels) > 600
    assert float(cells.blurred.sum()) == pytest.approx(200_000)
    assert len(cells.dots.get_xdata()) < 5 and not cells.note.get_text()
    assert (pixels(ax.figure).min(axis=2) < 150).mean() > 0.3


def test_a_sky_image_across_right_ascension_zero(rng):
    wcs = WCS(naxis=2)
    wcs.wcs.ctype = "RA---TAN", "DEC--TAN"
    wcs.wcs.crpix, wcs.wcs.cdelt = [150, 150], [-0.1, 0.1]
    x, y = rng.normal(150, 40, (2, 3000))
    ax = plt.subplot(projection=wcs)
    cells = hs.hexbin(
        *wcs.pixel_to_world_values(x, y), transform=ax.get_transform("world")
    )
    assert_binned_like(cells, x, y)
    assert ax.viewLim.contains(30, 270) and ax.viewLim.width < 500


def test_any_transform(ax, rng):
    polar = plt.subplot(projection="polar").transProjection
    angle, radius = rng.uniform(0, 7, 3000), rng.normal(5, 0.5, 3000)
    cells = hs.hexbin(
        angle,
        radius,
        ax=ax,
        transform=polar + Affine2D().translate(90, 0) + ax.transData,
        **GREY,
    )
    assert_binned_like(cells, radius * np.cos(angle), radius * np.sin(angle))
    assert 80 < ax.get_xlim()[0] < 85 and 95 < ax.get_xlim()[1] < 100
    assert shade(ax, [(95, 0), (90, -5)]).min() > 2 * shade(ax, [(96.1, 0)])


def asinh_axes():
    ax = new_axes()
    ax.set_xscale("asinh", linear_width=2)
    return ax


def test_projected_takes_sigmas_in_its_units_and_bounds_in_the_datas(rng):
    x, y = rng.exponential(20, 900) + 1, rng.normal(size=900)
    options = {"gridsize": 20, "marginals": True}
    cells = hs.blurred_hexbin(
        asinh_axes(),
        x,
        y,
        0.4,
        0.3,
        projected=True,
        bounds=((1, None), None),
        **options,
    )
    limit = ((2 * np.arcsinh(0.5), None), None)
    wanted = hs.blurred_hexbin(
        new_axes(), 2 * np.arcsinh(x / 2), y, 0.4, 0.3, bounds=limit, **options
    )
    np.testing.assert_allclose(cells.blurred, wanted.blurred, atol=1e-9)
    inner = np.s_[62:424, 84:572]
    assert abs(pixels(cells.figure) - pixels(wanted.figure))[inner].mean() < 0.5
    twin = pickle.loads(pickle.dumps(cells))
    twin.figure.savefig(io.BytesIO(), format="pdf")


def test_a_projected_array_finds_its_axes_again(rng):
    cells = hs.hexbin(
        *rng.normal(9, 5, (2, 2000)), ax=asinh_axes(), mincnt=None, **GREY
    )
    ax = asinh_axes()
    cells.blurred.hex.plot(ax, cmap="gray", vmin=0)
    ax.set(xlim=cells.axes.get_xlim(), ylim=cells.axes.get_ylim())
    places = [(9, 9), (3, 12), (15, 5)]
    np.testing.assert_allclose(shade(ax, places), shade(cells.axes, places), atol=2)
    lines = cells.blurred.hex.contour(cells.axes, mass=0.5)
    ring = (lines.get_transform() - cells.axes.transData).transform_path(
        lines.get_paths()[0]
    )
    assert ring.contains_point((10, 9)) and not ring.contains_point((25, 9))
    assert ax.axis() == pytest.approx(cells.axes.axis())
    alone = cells.blurred.hex.contour(asinh_axes()).axes
    assert alone.get_xlim() == pytest.approx(ax.get_xlim(), rel=0.1)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_projected_changes_nothing_on_linear_and_log_axes(cloud, scale):
    one, two = new_axes(), new_axes()
    for ax in (one, two):
        ax.set_yscale(scale)
    assert_same_cells(
        hs.hexbin(*cloud, ax=one, projected=True).blurred,
        hs.hexbin(*cloud, ax=two).blurred,
    )


@pytest.mark.parametrize(
    "later", [{"value": "linear"}, {"value": "asinh", "linear_width": 9}]
)
def test_a_scale_that_is_changed_later_gets_one_warning(cloud, later):
    hs.hexbin(*cloud, ax=(ax := asinh_axes()))
    ax.set_xscale(**later)
    with pytest.warns(UserWarning, match="x axis was changed after"):
        pixels(ax.figure)
    pixels(ax.figure)


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize(
    "projection",
    [ccrs.OSGB(), ccrs.UTM(31), ccrs.Mercator(min_latitude=50, max_latitude=58)],
    ids=["OSGB", "UTM", "cut Mercator"],
)
def test_points_beyond_a_regional_map_are_not_put_on_it(rng, projection, adaptive):
    lon, lat = rng.uniform([-15, 45], [15, 65], (40_000, 2)).T
    plt.axes(projection=projection)
    cells = hs.hexbin(lon, lat, transform=ccrs.PlateCarree(), adaptive=adaptive)
    on_land = (abs(lon) < 1.5) & (abs(lat - 54) < 2.5)
    x, y, _ = projection.transform_points(
        ccrs.PlateCarree(),
        *rng.uniform([-1.5, 51.5], [1.5, 56.5], (on_land.sum(), 2)).T,
    ).T
    blurred, raw = (float(a.hex.at(x, y).mean()) for a in (cells.blurred, cells.raw))
    assert blurred == pytest.approx(raw, rel=0.1)


@pytest.mark.parametrize("scale", ["symlog", "asinh"])
def test_a_period_is_in_data_units_on_a_scale(ax, rng, scale):
    ax.set_xscale(scale)
    hour, y = rng.uniform(0, 24, 3000), rng.normal(size=3000)
    cells = hs.hexbin(hour + 24 * (y > 0), y, ax=ax, wrap=((0, 24), None))
    assert ax.get_xlim() == pytest.approx((0, 24), abs=1e-6)
    morning = cells.raw.x < ax.xaxis.get_transform().transform([12.0])[0]
    assert float(cells.raw.where(morning).sum()) == pytest.approx(1500, rel=0.1)
    assert float(cells.blurred.sum()) == pytest.approx(3000, rel=0.01)


@pytest.mark.parametrize(
    ("limits", "wanted"),
    [((1, 10), "0.1 1.0"), ((1, None), "-inf 1.0"), ((0, 10), "0.1 inf")],
)
def test_bounds_on_a_falling_scale(ax, rng, limits, wanted):
    ax.set_xscale("function", functions=(np.reciprocal, np.reciprocal))
    ax.set_xlim(1.0, 10.0)
    x, y = rng.uniform(1, 10, 3000), rng.normal(size=3000)
    with np.errstate(all="ignore"):
        cells = hs.hexbin(x, y, ax=ax, bounds=(limits, None))
    assert cells.blurred.bounds == f"{wanted} -inf inf"


@pytest.mark.parametrize("projection", [ccrs.Mercator(), ccrs.PlateCarree()])
def test_a_region_gets_as_many_hexagons_as_on_plain_axes(rng, projection):
    points = rng.normal((10, 50), 3, (5000, 2))
    ax = plt.subplots(subplot_kw={"projection": projection})[1]
    plain = new_axes()
    plain.set_aspect("equal")
    by_hand = projection.transform_points(ccrs.PlateCarree(), *points.T)[:, :2]
    cells = hs.hexbin(*points.T, ax=ax, transform=ccrs.PlateCarree())
    wanted = hs.hexbin(*by_hand.T, ax=plain)
    assert cells.blurred.gridsize == pytest.approx(wanted.blurred.gridsize, rel=0.1)
    assert ax.axis() == pytest.approx(plain.axis(), rel=0.01)


@pytest.mark.parametrize("name", ["Robinson", "PlateCarree", "mollweide"])
def test_degrees_are_not_silently_read_in_the_units_of_a_map(rng, name):
    lon, lat = rng.normal([-60, 30], [12, 6], (3000, 2)).T
    if name == "mollweide":
        means = hs.hexbin(
            *np.radians([lon, lat]), lon, ax=plt.axes(projection=name)
        ).blurred
    else:
        ax = plt.axes(projection=getattr(ccrs, name)())
        means = hs.hexbin(lon, lat, lon, ax=ax, transform=ccrs.PlateCarree()).blurred
        place = ax.projection.transform_point(-65, 30, ccrs.PlateCarree())
        assert means.hex.at(*place) == pytest.approx(-65, abs=2)
    if name != "PlateCarree":
        with pytest.warns(UserWarning, match="look like degrees"):
            means.hex.at([-75, -45], [28, 32])
