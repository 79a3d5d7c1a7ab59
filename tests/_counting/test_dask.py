import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster
from helpers import TWO_PROCESSES, assert_same_cells

import hexsmooth as hs

pytestmark = pytest.mark.slow

EXTENT = (-1, 5, 100, 400)


def cases(x, y):
    return [
        {},
        {"extent": EXTENT, "weights": y, "density": True},
        {"extent": EXTENT, "C": y},
        {"C": y, "reduce_C_function": np.max},
        {"by": (x > 2).astype(int) + (x > 4)},
        {"sigma_x": "scott", "sigma_y": "cv"},
        {"sigma_x": y / 1000, "sigma_y": 15},
    ]


def check_cases(cloud):
    x, y = cloud
    x[5] = np.nan
    lazy = da.from_array(x, 55), da.from_array(y, 130)
    for ours, plain in zip(cases(*lazy), cases(x, y), strict=True):
        got = hs.bin_points(*lazy, gridsize=20, **ours).compute()
        assert_same_cells(got, hs.bin_points(x, y, gridsize=20, **plain))


def test_chunks_equal_memory(cloud):
    check_cases(cloud)


def test_on_a_two_process_cluster(cloud):
    with LocalCluster(**TWO_PROCESSES) as cluster, Client(cluster):
        check_cases(cloud)


def test_passes_over_the_chunks(cloud):
    reads = []

    def read(chunk):
        reads.append(chunk.shape)
        return chunk

    x, y = da.from_array(np.array(cloud), (2, 100)).map_blocks(
        read, meta=np.empty((0, 0))
    )
    lazy = hs.bin_points(xr.DataArray(x), xr.DataArray(y), C=y, extent=EXTENT)
    assert dask.is_dask_collection(lazy) and lazy.hex.grid and not reads
    assert_same_cells(
        lazy.hex.blur(0.4, 15),
        hs.bin_points(*cloud, C=cloud[1], extent=EXTENT).hex.blur(0.4, 15),
    )
    assert reads == [(2, 100)] * 6
    hs.bin_points(x, y)  # one for the range, one to count
    assert len(reads) == 18


def test_other_forms(ax, cloud):
    x, y = cloud
    wanted = hs.blurred_hexbin(ax, x, y, 0.4, 15).blurred
    square = da.from_array(x.reshape(20, 30), (7, 11))
    assert_same_cells(
        hs.blurred_hexbin(ax, square, y.reshape(20, 30), 0.4, 15).blurred, wanted
    )
    a, b = da.from_array(x, 100), da.from_array(y, 100)
    assert_same_cells(
        hs.bin_points(a[a > 2], b[a > 2]), hs.bin_points(x[x > 2], y[x > 2])
    )
    days = np.datetime64("2020-01-01") + (x * 1e5).astype("m8[s]")
    assert_same_cells(
        hs.bin_points(da.from_array(days, 100), b), hs.bin_points(days, y)
    )


def test_a_reducer_that_cannot_be_combined_is_refused_by_name():
    x = da.ones(10, chunks=5)
    with pytest.raises(ValueError, match="reduce_C_function=median"):
        hs.bin_points(x, x, C=x, reduce_C_function=np.median)


def test_one_weight_for_all_rows():
    x = da.arange(6, chunks=3)
    assert hs.bin_points(x, x, weights=0.5).sum() == 3
    assert hs.bin_points(x[x > 1], x[x > 1], weights=0.5).sum() == 2
