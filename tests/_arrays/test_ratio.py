"""Comparing two samples."""

import io

import cartopy.crs as ccrs
import differences
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from helpers import ROOT, assert_same_cells, new_axes, pixels

import hexsmooth as hs

pytestmark = pytest.mark.slow

RELEASED = ROOT / "tests/released"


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


def test_different_blurs_get_a_warning(cloud):
    counts = hs.bin_points(*cloud, gridsize=40)
    one = counts.hex.blur(0.4, 15)
    others = {
        "sigma_x": counts,
        "sigma_y": counts.hex.blur(0.4, 20),
        "rho": counts.hex.blur(0.4, 15, rho=0.5),
        "bounds": counts.hex.blur(0.4, 15, bounds=(None, (0, None))),
    }
    for name, other in others.items():
        with pytest.warns(UserWarning, match=f"blurred differently \\({name}"):
            hs.log_ratio(one, other)


@pytest.mark.parametrize("name", differences.CASES)
def test_one_population_seldom_differs_and_a_bump_is_found(name):
    assert differences.false_alarms(name, 1000, 20) <= 0.15
    assert differences.power(name, 2000, 3, times=3) == 1


@pytest.mark.parametrize("sigma", [0, 0.1, 0.5])
def test_false_alarms_with_the_centre_kernel_or_none(sigma):
    options = {"auto": False, "gridsize": 30, "sigma_x": sigma, "sigma_y": sigma}
    assert differences.false_alarms("one Gaussian", 5000, 30, **options) <= 0.14


def test_a_lower_confidence_lets_chance_through(rng):
    def shows_any(points):
        a, b = hs.bin_points(*points, by=np.arange(3000) % 2, auto=True)
        return abs(hs.log_ratio(a, b, confidence=0.05)).max() > 0

    assert sum(map(shows_any, rng.random((20, 2, 3000)))) >= 4


@pytest.fixture
def samples(rng):
    x, y = rng.normal(size=(2, 6000))
    x[:150], y[:150] = rng.normal(1, 0.2, (2, 150))
    return {"x": x, "y": y, "by": np.arange(6000) >= 2000, "gridsize": 40}


def test_cells_are_zero_or_keep_their_ratio_whatever_the_unit(samples, tmp_path):
    blur = {"sigma_x": 0.25, "sigma_y": 0.25}
    counts, density = (hs.bin_points(**samples, **blur, density=d) for d in (0, 1))
    plain, tested = hs.log_ratio(*counts), hs.log_ratio(*counts, confidence=0.95)
    assert ((tested == 0) | (tested == plain) == plain.notnull()).all()
    assert tested.hex.at(1, 1) > 1 and tested.hex.at(-1, -1) == 0
    assert tested.isnull().equals(plain.isnull())
    density.to_netcdf(tmp_path / "density.nc")
    later = hs.bin_points(**samples, density=True).hex.blur(**blur)
    for both in (
        density,
        7 * counts,
        later,
        xr.load_dataarray(tmp_path / "density.nc"),
    ):
        assert_same_cells(hs.log_ratio(*both, confidence=0.95), tested, rtol=1e-5)
    assert_same_cells(hs.log_ratio(counts, counts[1], confidence=0.95)[0], tested)


def test_what_cannot_be_tested_is_refused(samples):
    sizes, blur = np.exp(samples["x"]), {"sigma_x": 0.3, "sigma_y": 0.3}
    counts = hs.bin_points(**samples)
    weighted = hs.bin_points(**samples, weights=np.ceil(sizes), density=True)
    own = {"sigma_x": 0.1 + sizes.clip(max=1) / 9, "sigma_y": 0.2}
    blurred = counts.hex.blur(**blur)
    for cause, both in (
        ("weights", hs.bin_points(**samples, weights=sizes)),
        ("weights", weighted.hex.blur(**blur)),
        ("sums", hs.bin_points(**samples, C=np.ceil(sizes), reduce_C_function=np.sum)),
        ("adaptive", hs.bin_points(**samples, adaptive=True)),
        ("for each point", hs.bin_points(**samples, **own)),
        ("twice", blurred.hex.blur(**blur)),
        ("rings", counts.hex.blur_rings([9, 1])),
        ("arithmetic", counts**2),
        ("arithmetic", (counts**2).hex.blur(**blur)),
        ("sliced", blurred.where(blurred.x < -1.5)),
        (
            "earlier release",
            xr.load_dataarray(RELEASED / "4fe7afd/groups.nc"),
        ),
        (
            "earlier release",
            xr.load_dataarray(RELEASED / "ae3ac0a/groups.nc"),
        ),
        (
            "earlier release",
            xr.load_dataarray(RELEASED / "2bdf31f/groups.nc"),
        ),
    ):
        with pytest.raises(ValueError, match=f"how many points.*{cause}"):
            hs.log_ratio(*both, confidence=0.95)
    with pytest.raises(ValueError, match="blurred differently"):
        hs.log_ratio(counts[0].hex.blur(**blur), counts[1], confidence=0.95)
    options = {"grid": counts.hex.grid, "extent": (0, 2, 0, 2)}
    with pytest.raises(ValueError, match="same extent"):
        hs.log_ratio(counts[0], hs.bin_points(**samples | options)[1], confidence=0.95)
    for confidence in (95, 0, "high"):
        with pytest.raises(ValueError, match=r"^confidence"):
            hs.log_ratio(*counts, confidence=confidence)


@pytest.mark.parametrize("confidence", [None, 0.95])
def test_zero_looks_unlike_no_data_and_the_hexagons_are_regular(ax, rng, confidence):
    x, y = rng.normal(size=3000), rng.standard_t(2, 3000)
    both = hs.bin_points(
        np.tile(x, 2), np.tile(y, 2), by=np.arange(6000) < 3000, auto=True
    )
    cells = hs.log_ratio(*both, confidence=confidence).hex.plot(ax)
    ax.figure.colorbar(cells)
    image = pixels(ax.figure)
    places = ax.transAxes.transform([(0.5, 0.5), (0.02, 0.02)]).astype(int)
    zero, nothing = (image[-row, column] for column, row in places)
    assert abs(zero - nothing).min() > 30
    corners = ax.transData.transform(cells.get_paths()[0].vertices)
    assert np.divide(*np.ptp(corners, axis=0)) == pytest.approx(0.75**0.5, rel=0.15)
    assert ax.get_aspect() == "auto" and ax.axis() == pytest.approx(both.extent)


def test_a_small_group_beside_a_large_one_seldom_differs():
    options = {"auto": False, "gridsize": 40, "sigma_x": 0.1, "sigma_y": 0.1}
    name = "uniform, sizes 1 to 100"
    assert differences.false_alarms(name, 20_000, 40, **options) <= 0.1


@pytest.mark.parametrize("confidence", [None, 0.95])
def test_different_methods_get_a_warning(cloud, confidence):
    options = {"sigma_x": 0.5, "sigma_y": 20, "gridsize": 20, "extent": (-9, 9, 0, 600)}
    center, subcell, exact = (
        hs.bin_points(*cloud, method=method, **options)
        for method in ("center", "subcell", "exact")
    )
    with pytest.warns(UserWarning, match="method is 'center' and 'subcell'"):
        hs.log_ratio(center, subcell, confidence=confidence)
    assert abs(hs.log_ratio(exact, subcell, confidence=confidence)).max() < 0.02


def test_an_extent_that_cuts_one_density_more_gets_a_warning(rng):
    group = np.arange(20_000) % 2
    x, y = rng.normal(group, 0.7), rng.normal(size=20_000)
    options = {"by": group, "density": True, "sigma_x": 0.2, "sigma_y": 0.2}
    b, a = hs.bin_points(x, y, extent=(0.5, 4, -4, 4), **options)
    with pytest.warns(UserWarning, match=r"a holds 7\d% .* b 2\d%") as caught:
        ratio = hs.log_ratio(a, b)
    shift = ratio.hex.at(0.7, 0) - np.log2(a.hex.at(0.7, 0) / b.hex.at(0.7, 0))
    assert f"differs by {float(shift):+.2g}" in str(caught[0].message)
    assert hs.log_ratio(a / 100, a).count()
    assert hs.log_ratio(*hs.bin_points(x, y, extent=(-4, 4, 0, 4), **options)).count()


@pytest.mark.parametrize("keyword", ["by", "hue", "layers"])
def test_a_ratio_is_named_after_its_groups(ax, cloud, keyword, tmp_path):
    table = {"x": cloud[0], "y": cloud[1], "arm": ["treated", "$ham$"] * 300}
    options = {"data": table, "sigma_x": 0.5, "sigma_y": 20}
    if keyword == "layers":
        b, a = hs.bin_points("x", "y", by="arm", **options)
    else:
        drawn = hs.hexbin("x", "y", **{keyword: "arm"}, **options)
        a, b = (cells.blurred for cells in drawn)
        assert set(xr.Dataset({"a": a, "b": b})) == {"a", "b"}
    a.to_netcdf(tmp_path / "a.nc")
    ratio = hs.log_ratio(xr.load_dataarray(tmp_path / "a.nc"), b)
    assert ratio.long_name == r"log₂ (arm: treated / \$ham\$)"
    assert hs.log_ratio(a, a).long_name == "log₂ ratio"
    hs.log_ratio(b, a).hex.plot(ax)
    assert ax.get_title() == r"log₂ (arm: \$ham\$ / treated)"
    ax.set_title("A long title of the user's own", loc="left")
    pixels(ax.figure)
    assert ax.get_title() == ""
    for changed in (-ratio, 2**ratio, ratio * np.log10(2)):
        assert changed.hex.plot(new_axes()).axes.get_title() == ""
    ratio.astype("float32").to_netcdf(tmp_path / "ratio.nc")
    cells = xr.load_dataarray(tmp_path / "ratio.nc").hex.plot(new_axes())
    assert "treated / " in cells.axes.get_title()


@pytest.mark.parametrize("view", ["region", "globe", "rim"])
def test_a_map_can_be_tested_unless_points_reach_its_rim(rng, view):
    group = np.arange(4000) % 2
    lon, lat = rng.normal(10 + 9 * group, 9), rng.normal(20, 9, 4000)
    axes = plt.subplots(1, 2, subplot_kw={"projection": ccrs.Mollweide()})[1]
    if view != "region":
        axes[0].set_global()
    lon += 165 * (view == "rim")
    a, b = hs.hexbin(lon, lat, by=group, ax=axes, transform=ccrs.PlateCarree())
    if view == "rim":
        with pytest.raises(ValueError, match="rim of its map"):
            hs.log_ratio(a.blurred, b.blurred, confidence=0.95)
    else:
        assert hs.log_ratio(a.blurred, b.blurred, confidence=0.95).max() > 1


def test_a_tested_ratio_is_shown_in_the_view_of_an_untested_one(rng):
    x, y = rng.standard_t(2, (2, 6000))
    a, b = hs.bin_points(x, y, by=np.arange(6000) % 2, gridsize=300)
    views = [
        hs.log_ratio(a, b, confidence=level).hex.plot(plt.subplots()[1]).axes.axis()
        for level in (None, 0.95)
    ]
    assert views[0] == views[1]


@pytest.mark.parametrize("layers", [False, True])
@pytest.mark.parametrize("apart", [0, 30])
def test_a_changed_array_is_no_longer_named_after_a_group(rng, layers, apart):
    region = np.repeat(["north", "south", "west"], [500, 500, 3000])
    x, y = rng.normal(size=(2, 4000)) + apart * (region == "west")
    options = {"by": region, "sigma_x": 0.5, "sigma_y": 0.5, "gridsize": 40}
    if layers:
        north, south, west = hs.bin_points(x, y, **options)
    else:
        north, south, west = (cells.blurred for cells in hs.hexbin(x, y, **options))
    assert hs.log_ratio(north, north + south + west).long_name == "log₂ ratio"
    assert hs.log_ratio(north, west / 7).long_name == "log₂ (north / west)"


def test_a_title_goes_with_its_ratio(ax, rng):
    by = rng.choice(["a", "b", "c"], 3000)
    a, b, c = hs.bin_points(*rng.normal(size=(2, 3000)), by=by, gridsize=8)
    first = hs.log_ratio(a, b).hex.plot(ax)
    second = hs.log_ratio(c, b).hex.plot(ax)
    first.remove()
    assert ax.get_title() == "log₂ (c / b)"
    second.remove()
    assert ax.get_title() == ""
    hs.log_ratio(a, b).hex.plot(ax)
    hs.log_ratio(a, b + c).hex.plot(ax)
    assert ax.get_title() == ""
    ax.set_title("mine")
    hs.log_ratio(a, c).hex.plot(ax).remove()
    assert ax.get_title() == "mine"


def test_dollars_in_a_ratio_stay_text_in_xarrays_plots(ax, cloud):
    a, b = hs.bin_points(*cloud, by=["$", "$$$"] * 300, gridsize=5)
    hs.log_ratio(a, b).plot.hist(ax=ax)
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file := io.StringIO(), format="svg")
    assert "log₂ ($ / $$$)" in file.getvalue()


@pytest.mark.parametrize("weighted", [False, True])
def test_a_blur_does_not_name_pooled_groups_after_one(rng, weighted):
    x, y, w = rng.random((3, 3000))
    options = {"by": rng.choice(list("abc"), 3000), "weights": w if weighted else None}
    groups = hs.bin_points(x, y, gridsize=12, **options)
    a, b, c = groups

    def name(*pair):
        return hs.log_ratio(*(each.hex.blur(0.1, 0.1) for each in pair)).long_name

    for pool in (a + b + c, groups.sum("group") - c):
        assert name(pool, a) == "log₂ ratio"
        assert name(pool.hex.blur(0.1, 0.1), a.hex.blur(0.1, 0.1)) == "log₂ ratio"
    assert name(c / 7, a) == "log₂ (c / a)"
    assert c.where(c.x > 0.5).hex.blur(0.1, 0.1).group == "c"
