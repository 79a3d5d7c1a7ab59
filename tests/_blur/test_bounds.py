"""The blur at bounds."""

import numpy as np
import pytest
from helpers import assert_same_cells, real

import hexsmooth as hs


@pytest.mark.slow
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
