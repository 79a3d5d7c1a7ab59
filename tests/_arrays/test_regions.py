"""Regions that hold a share, against the closed form for a Gaussian."""

import warnings

import numpy as np
import pytest
import xarray as xr

import hexsmooth as hs


@pytest.mark.parametrize("mass", [0.5, 0.95])
def test_each_layer_has_the_area_of_its_ellipse(orientation, mass):
    grid = hs.HexGrid(0.05, 0.1, orientation)
    blank = hs.bin_points([-9, 9], [-9, 9], grid=grid)
    squares = (blank.x**2 + (blank.y / 2) ** 2) / xr.DataArray([1, 0.25], dims="n")
    density = (blank * 0 + np.exp(-squares / 2)).drop_attrs(deep=False)
    inside = density.hex.region(mass)
    assert inside.dtype == bool and inside.dims == density.dims
    true = -2 * np.log(1 - mass) * np.pi * 2 * np.array([1, 0.25])
    np.testing.assert_allclose(inside.sum(["q", "r"]) * grid.cell_area, true, 0.02)


def test_it_holds_its_share_of_the_points_up_to_an_edge_and_can_be_saved(rng, tmp_path):
    x, y = rng.exponential(size=(2, 50_000))
    hs.bin_points(x, y, auto=True).hex.region(0.6).to_netcdf(tmp_path / "region.nc")
    inside = xr.load_dataarray(tmp_path / "region.nc").hex.at(x, y) == 1
    assert inside.mean() == pytest.approx(0.6, abs=0.02)
    assert inside[x + y < 1.7].all() and not inside[x + y > 2.4].any()


def test_an_empty_layer_has_none_and_other_arrays_are_refused(cloud):
    counts = hs.bin_points(*cloud, by=cloud[0] > 2, gridsize=9)
    inside = (counts * xr.DataArray([1, 0], dims="group")).hex.region(0.5)
    assert inside.any(["q", "r"]).values.tolist() == [True, False]
    means = hs.bin_points(*cloud, C=cloud[0])
    for array, mass in ((means, 0.5), (counts - 1, 0.5), (counts, 95), (counts, [0.5])):
        with pytest.raises(ValueError, match=r"^mass"):
            array.hex.region(mass)


def test_a_region_that_ties_keep_from_its_share_warns(rng):
    counts = hs.bin_points(*rng.normal(size=(2, 200)), gridsize=200)
    with pytest.warns(UserWarning, match=r"mass=0.6 holds 100%.*blur"):
        assert counts.where(counts.hex.region(0.6)).sum() == 200
    with warnings.catch_warnings(action="error"):
        counts.hex.blur(0.3, 0.3).hex.region(0.6)
