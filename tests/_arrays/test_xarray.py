import json
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from bokeh.util.hex import hexbin
from helpers import ROOT, assert_same_cells, new_axes, pixels, real

import hexsmooth as hs


@pytest.fixture
def groups(cloud):
    labels = pd.Series(np.array(["b", "a", "c"])[np.arange(600) % 3], name="kind")
    return hs.bin_points(*cloud, by=labels, gridsize=14)


OPERATIONS = {
    "sel": lambda a: a.sel(kind="a", q=slice(2, 8)),
    "sel one q": lambda a: a.sel(kind="a", q=4, drop=False),
    "isel": lambda a: a.isel(kind=1, r=slice(None, None, -2), drop=True),
    "where": lambda a: a.where(a > 1, drop=True).max("kind"),
    "transpose": lambda a: a.transpose("r", "kind", "q").isel(kind=0),
    "arithmetic": lambda a: np.sqrt(2 * a.sel(kind="a") + a.sel(kind="b")),
    "concat": lambda a: xr.concat([a.sel(kind="a"), a.sel(kind="c")], "kind").mean(
        "kind"
    ),
    "reduce": lambda a: a.sum("kind", min_count=1),
    "pickle": lambda a: pickle.loads(pickle.dumps(a)).isel(kind=2),
    "dataset": lambda a: a.to_dataset("kind")["b"],
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_the_lattice_survives(ax, groups, name):
    result = OPERATIONS[name](groups)
    assert result.hex.grid == groups.hex.grid
    cells = result.hex.plot(ax)
    drawn = np.column_stack([cells.get_offsets(), cells.get_array()])
    assert sorted(map(tuple, drawn.tolist())) == sorted(zip(*real(result), strict=True))
    assert float(result.hex.blur(1, 40).sum()) == pytest.approx(float(result.sum()))


def test_different_extents_combine(ax, cloud):
    (x, y), grid = cloud, hs.HexGrid(0.3, 12)
    a, b = (
        hs.bin_points(x[:50], y[:50], grid=grid),
        hs.bin_points(x[50:] + 2, y[50:], grid=grid),
    )
    assert (a - b).hex.at(3, 250) == a.hex.at(3, 250) - b.hex.at(3, 250)
    assert (a - b).hex.plot(ax).norm(0) == 0.5
    a, b = xr.align(a, b, join="outer", fill_value=0)
    whole = hs.bin_points(np.append(x[:50], x[50:] + 2), y, grid=grid)
    assert_same_cells(a.fillna(0) + b.fillna(0), whole)


@pytest.mark.parametrize(
    "mix",
    [
        lambda a, b: a - b,
        lambda a, b: (a - b) + a,
        lambda a, b: a.where(b > 0),
        lambda a, b: np.maximum(a, b),
        lambda a, b: a.copy().__isub__(b),
        lambda a, b: xr.concat([a, b], "n", coords="minimal", compat="override").sum(
            "n"
        ),
    ],
)
def test_different_lattices_cannot_be_plotted(ax, cloud, mix):
    a, b = hs.bin_points(*cloud), hs.bin_points(cloud[0] + 1, cloud[1])
    with pytest.raises(ValueError, match="different lattices"):
        mix(a, b).hex.plot(ax)
    assert not ax.collections


def test_by_and_blur_over_further_dims(cloud, groups):
    assert groups.kind.values.tolist() == ["a", "b", "c"]
    stacked = xr.concat([groups, 2 * groups], "n").transpose("q", "n", "r", "kind")
    blurred = stacked.hex.blur(0.8, 30)
    assert blurred.dims == stacked.dims
    alone = hs.bin_points(cloud[0][1::3], cloud[1][1::3], grid=groups.hex.grid)
    assert_same_cells(blurred.sel(kind="a", n=1), 2 * alone.hex.blur(0.8, 30))


def test_by_keeps_category_order_and_drops_missing():
    by = pd.Categorical(["low", None, "high", "low"], ["low", "high"])
    density = hs.bin_points([0, 9, 1, 2], [0, 9, 1, 2], by=by, density=True)
    assert (
        density.group.values.tolist() == ["low", "high"]
        and density.hex.at(9, 9).isnull().all()
    )
    np.testing.assert_allclose(density.sum(["q", "r"]) * density.hex.grid.cell_area, 1)
    assert hs.bin_points([1], [1], by=[None]).sizes["group"] == 0


def test_extend_false_keeps_the_cells(cloud):
    counts = hs.bin_points(*cloud, gridsize=14)
    holed = counts.where(counts.x < 4)
    kept = holed.hex.blur(0.8, 30, extend=False)
    np.testing.assert_array_equal(kept.isnull(), holed.isnull())
    assert_same_cells(kept, holed.hex.blur(0.8, 30).where(holed.notnull()))


def test_means_are_never_blurred_as_totals(ax, cloud):
    means, counts = hs.bin_points(*cloud, C=cloud[0]), hs.bin_points(*cloud)
    cells = hs.blurred_hexbin(ax, *cloud, 0.4, 15, C=cloud[0])
    blurred = means.hex.blur(0.4, 15)
    assert_same_cells(blurred, cells.blurred)
    np.testing.assert_allclose(blurred.hex.plot(ax).get_array(), cells.get_array())
    with pytest.warns(UserWarning, match="has lost attrs"):
        assert_same_cells((2 * means).drop_attrs().hex.blur(0.4, 15), 2 * blurred)
    both = xr.Dataset({"n": counts, "m": means})
    assert_same_cells(both["n"].hex.blur(0.4, 15), counts.hex.blur(0.4, 15))
    other = hs.bin_points(
        *(a[:99] for a in cloud), C=cloud[0][:99], grid=means.hex.grid
    )
    with pytest.raises(ValueError, match="are means"):
        (means - other).hex.blur(0.4, 15)


def test_labels_are_xarrays_and_stay_text(ax, cloud):
    x = xr.DataArray(cloud[0], name="p", attrs={"long_name": "cost $^$", "units": "$"})
    hs.bin_points(x, pd.Series(cloud[1], name="mass")).hex.blur().hex.plot(ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"cost \$^\$ [\$]", "mass")
    pixels(ax.figure)


def test_facets_share_one_colorbar(groups):
    stacked = xr.concat([groups, 2 * groups], xr.DataArray(["$a^$", "b"], dims="n"))
    figure = stacked.hex.plot(col="kind", row="n")
    *panels, bar = figure.axes
    assert len(panels) == 6 and bar.get_ylabel() == "count"
    assert bar.get_ylim() == (0, float(stacked.max()))
    assert len({id(ax.collections[0].norm) for ax in panels}) == 1
    assert panels[5].get_title() == "n = b\nkind = c"
    assert panels[5].collections[0].get_array().sum() == 400
    pixels(figure)
    with pytest.raises(ValueError, match="col='kind'"):
        groups.hex.plot(new_axes())
    with pytest.raises(ValueError, match="row='typo'"):
        groups.hex.plot(row="typo")


def test_at_and_to_dataframe(cloud, groups):
    table = groups.hex.to_dataframe()
    assert list(table) == ["kind", "q", "r", "x", "y", "count"]
    assert len(table) == 3 * (15 * 9 + 14 * 8) and table["count"].sum() == 600
    a = table[table.kind == "a"]
    np.testing.assert_array_equal(
        groups.hex.at(a.x + 0.01, a.y).sel(kind="a"), a["count"]
    )
    assert groups.hex.at([1e300, np.nan, 99], 250).isnull().all()
    mesh = groups.hex.at(
        xr.DataArray([1, 2], dims="i"), xr.DataArray([200, 250, 300], dims="j")
    )
    assert mesh.dims == ("kind", "i", "j") and mesh[0, 1, 2] == groups.hex.at(2, 300)[0]


def test_from_bokehs_cells(cloud):
    x, y = cloud
    theirs = hexbin(x, y, 10, "pointytop", aspect_scale=40)
    grid = hs.HexGrid(10 / 40, 10)
    assert_same_cells(
        hs.from_cells(theirs.q, theirs.r, theirs.counts, grid),
        hs.bin_points(x, y, grid=grid),
    )
    for q, message in (
        ([0, 0], "more than once"),
        ([0, 0.5], "q holds 0.5"),
        ([0], "equal lengths"),
    ):
        with pytest.raises(ValueError, match=message):
            hs.from_cells(q, [0, 0], [1, 2], grid)


def save_and_open(array, path, kind):
    if kind == "zarr":
        array.to_zarr(path, consolidated=False)
        return xr.open_dataarray(path, engine="zarr", consolidated=False, chunks={})
    array.to_netcdf(path, engine=kind)
    return xr.load_dataarray(path, engine=kind)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["netcdf4", "scipy", "zarr"])
@pytest.mark.parametrize("case", ["linear", "log", "means", "bounds", "dates"])
def test_files_plot_the_same_cells(tmp_path, cloud, kind, case):
    x, y = cloud
    if case == "dates":
        x = pd.to_datetime(x, unit="D", utc=True).tz_convert("Asia/Tokyo")
    options = {
        "log": {"yscale": "log", "orientation": "flat"},
        "means": {"C": y},
        "bounds": {"bounds": (None, (y.min(), None))},
    }.get(case, {})
    saved = hs.bin_points(
        x, y, sigma_x="scott", sigma_y="scott", gridsize=12, by=y > 250, **options
    )
    opened = save_and_open(saved, tmp_path / "cells", kind)
    a, b = (array.isel(group=0).hex.plot(new_axes()) for array in (saved, opened))
    np.testing.assert_array_equal(pixels(a.figure), pixels(b.figure))
    np.testing.assert_array_equal(a.get_array(), b.get_array())
    assert (opened - saved).hex.grid == saved.hex.grid
    assert_same_cells(opened.hex.blur_rings([2, 1]), saved.hex.blur_rings([2, 1]))


def test_a_version_1_file_opens(ax):
    # Means of C = [1, 3, 10] at x = [1, 1, 100] and y = 5, with weights [1, 3, 2].
    means = xr.load_dataarray(ROOT / "tests/data/version_1.nc")
    assert means.hex.grid == hs.HexGrid(0.25, 2, "flat", (0, 5), xscale="log")
    assert means.hex.at([1, 100], 5).values.tolist() == [2.5, 10]
    assert float(means.hex.blur(50, 100).hex.at(10, 5)) == pytest.approx(5, rel=1e-3)
    assert (means - hs.bin_points([1], [5], grid=means.hex.grid)).hex.at(1, 5) == 1.5
    means.hex.plot(ax)
    assert ax.get_xlabel() == "dose [mg]"


def test_unreadable_arrays(tmp_path, groups):
    name = next(name for name in groups.coords if name.startswith("hexgrid_"))
    newer = json.dumps(json.loads(groups[name].item()) | {"version": 2, "twist": 1})
    for array, message in (
        (
            save_and_open(
                groups.assign_coords({name: newer}), tmp_path / "a", "netcdf4"
            ),
            "version 2.*upgrade",
        ),
        (groups.assign_coords({name: "{"}), "damaged"),
        (xr.DataArray(np.ones((2, 2)), dims=("q", "r")), "no lattice"),
        (groups.sum("q"), "no integer dim 'q'"),
        (groups / 0, "inf"),
        (groups - 1, "give sigma_x and sigma_y"),
    ):
        with pytest.raises(ValueError, match=message):
            array.hex.blur()


@pytest.mark.parametrize("new_defaults", [False, True])
def test_means_that_are_joined_as_advised_keep_lattice_and_weights(rng, new_defaults):
    options = {"gridsize": 8, "extent": (0, 1, 0, 1)}
    a, b = (hs.bin_points(x, y, C=c, **options) for x, y, c in rng.random((2, 3, 900)))
    with xr.set_options(use_new_combine_kwarg_defaults=new_defaults):
        joined = xr.concat([a, b], "n", coords="different", compat="equals")
    assert joined.mean("n").hex.grid == a.hex.grid
    assert_same_cells(joined.hex.blur(0.1, 0.1)[1], b.hex.blur(0.1, 0.1))
