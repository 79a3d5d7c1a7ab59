"""Hexagons whose area shows a second value."""

import numpy as np
import pytest
import xarray as xr
from helpers import mouse, new_axes, pixels

import hexsmooth as hs

GRID = hs.HexGrid(1, 1)
SIZES = np.array([1, 2, 5, 10, 10, 10, 10, 10, 10, 10, 10, 900])
Q = np.arange(12)
VALUES, AREA = (hs.from_cells(Q, 0 * Q, each, GRID) for each in (Q + 1, SIZES))


def ink(figure, box):
    left, low, right, high = np.rint(box).astype(int)
    return (255 - pixels(figure)[::-1][low:high, left:right, 0]).sum() / 255


@pytest.mark.parametrize("xscale", ["linear", "log"])
def test_the_ink_is_in_proportion_up_to_a_whole_cell_and_the_key_matches(xscale):
    grid = hs.HexGrid(0.1, 1, xscale=xscale)
    values, area = (hs.from_cells(2 * Q, 0 * Q, a, grid) for a in (Q + 1, SIZES))
    ax = new_axes(figsize=(12, 2), dpi=150)
    cells = values.hex.plot(ax, area=area, cmap="gray", vmin=50, vmax=60)
    ax.set(ylim=(-3, 3), xmargin=0.05)
    ax.set_axis_off()
    ax.autoscale(axis="x", tight=False)
    x, y = ax.transData.transform(np.transpose(grid.centers(2 * Q, 0 * Q))).T
    step = (x[1] - x[0]) / 2
    inks = np.array(
        [ink(ax.figure, (a - step, y[0] - 60, a + step, y[0] + 60)) for a in x]
    )
    np.testing.assert_allclose(inks[1:-1] / inks[5], SIZES[1:-1] / 10, rtol=0.03)
    assert inks[-1] < 1.03 * inks[5]
    handles, labels = cells.legend_elements()
    assert labels == ["1", "4", "10 or more"]
    key = ax.legend(handles, labels).legend_handles[-1]
    side = key.get_markersize() / 2 * ax.figure.dpi / 72
    assert 1.5 * np.sqrt(3) * side**2 == pytest.approx(inks[5], rel=0.03)
    event = mouse(ax.figure, "motion_notify_event", (x[2], y[2]))
    assert cells.get_cursor_data(event) == 3


def test_facets_share_one_scale_whatever_the_order_of_the_dims():
    area = xr.concat([AREA, 4 * AREA], "k").transpose("r", "k", "q")
    figure = (
        xr.concat([VALUES] * 2, "k").transpose("q", ...).hex.plot(col="k", area=area)
    )
    left, right = (ax.collections[0] for ax in figure.axes[:2])
    assert left.legend_elements()[1] == right.legend_elements()[1]
    assert sorted(left._mesh.areas)[1] == sorted(right._mesh.areas)[1] / 4 == 0.05


def test_the_weight_of_means_and_a_ratio_can_size_them(ax, cloud):
    means = hs.bin_points(*cloud, C=cloud[0], gridsize=9)
    cells, weights = means.hex.plot(ax, area="weight"), means.weight.values
    assert cells.key_values[-1] == pytest.approx(
        np.quantile(weights[weights > 0], 0.9), 0.05
    )
    a, b = hs.bin_points(*cloud, by=cloud[0] > 2, gridsize=9)
    cells = hs.log_ratio(a, b).hex.plot(new_axes(), area=a + b)
    assert cells.axes.get_title().startswith("log₂") and cells.legend_elements()


@pytest.mark.parametrize(
    ("area", "words"),
    [
        (-AREA, "0 or more"),
        ("weight", "coordinates"),
        (SIZES, "hex DataArray"),
        (hs.from_cells(Q, 0 * Q, SIZES, hs.HexGrid(2, 1)), "another lattice"),
        (AREA.expand_dims(k=2), "dims"),
    ],
    ids=range(5),
)
def test_a_bad_area_is_refused(ax, area, words):
    with pytest.raises(ValueError, match=words):
        VALUES.hex.plot(ax, area=area)
    assert not ax.collections


@pytest.mark.parametrize(("factor", "last"), [(1, "2"), (1e9, "2,000,000,000")])
def test_the_key_of_whole_counts_has_whole_numbers(ax, factor, last):
    x = np.repeat(np.arange(20), [1, 2] * 10)
    counts = factor * hs.bin_points(x, x, sigma_x=0, sigma_y=0, gridsize=60)
    labels = counts.hex.plot(ax, area=counts).legend_elements()[1]
    assert labels[-1] == f"{last} or more" and "." not in "".join(labels)
