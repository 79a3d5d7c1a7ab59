"""A hex array is known to be what it says, or else refused or treated plainly."""

import contextlib
import pickle

import numpy as np
import pytest
import xarray as xr
from helpers import assert_same_cells, new_axes, real

import hexsmooth as hs

GRID, EXTENT, SIGMA = hs.HexGrid(0.3, 0.3), (-4, 4, -4, 4), 0.5


def spread(array):
    """Blur cells as totals by a brute-force sum, onto their own centres."""
    q, r = (array[k].broadcast_like(array).transpose(*array.dims) for k in "qr")
    x, y = GRID.centers(q.values.ravel(), r.values.ravel())
    kx, ky, share = real(hs.gaussian_kernel(GRID, SIGMA, SIGMA))
    dx, dy = np.subtract.outer(x, x), np.subtract.outer(y, y)
    near = (abs(dx) < kx.max() + 1e-9) & (abs(dy) < ky.max() + 1e-9)
    kernel = near * share.max() * np.exp(-(dx**2 + dy**2) / (2 * SIGMA**2))
    return (kernel @ array.fillna(0).values.ravel()).reshape(array.shape)


def sources(rng):
    """Arrays, each with its true weights, or None for totals."""
    x, y, noise = rng.normal(size=(3, 900))
    w, options = np.exp(x), {"grid": GRID, "extent": EXTENT}
    counts, sums = (hs.bin_points(x, y, weights=k, **options) for k in (None, w))
    half = hs.bin_points(x[::2], y[::2], **options)
    return [
        (counts, None),
        (sums, None),
        (hs.bin_points(x, y, C=x + 9, **options), counts),
        (hs.bin_points(x, y, C=noise + 9, **options), counts),
        (hs.bin_points(x, y, C=x + 9, weights=w, **options), sums),
        (hs.bin_points(x[::2], y[::2], C=y[::2] + 9, **options), half),
    ]


UNARY = [
    lambda a: 3 * a,
    lambda a: a + 2,
    lambda a: np.sqrt(abs(a)),
    lambda a: a.where(a.x > -0.5),
    lambda a: a.where(a > a.median()),
    lambda a: a.sel(q=slice(-3, 6)),
    lambda a: a.isel(r=slice(None, None, -1)),
    lambda a: a.transpose("r", "q"),
    lambda a: a.astype("f4").astype(float),
    lambda a: pickle.loads(pickle.dumps(a)),
    lambda a: a.expand_dims(n=2).isel(n=1),
]


def assigned(a, b):
    both = b.to_dataset(name="b")
    both["a"] = a
    return both["a"]


# These give their first operand back.
CARRY = [
    assigned,
    lambda a, b: xr.merge([b.rename("b"), a.rename("a")], join="outer")["a"],
    lambda a, b: xr.concat([a, b], "n", join="outer").isel(n=0),
    lambda a, b: a.where(b.notnull()),
]
NO_MEANING = "no meaning"


def step(rng, one, other):
    """Apply an operation, and work out apart from it what the result stands on."""
    (a, weight), (b, its) = one, other
    kind = rng.integers(7)
    if kind < 3:
        return UNARY[rng.integers(len(UNARY))](a), weight
    if kind == 3:
        return CARRY[rng.integers(len(CARRY))](a, b), weight
    if kind == 4 and (weight is None) == (its is None):
        if rng.random() < 0.5:
            second = xr.concat([b, a], "n", join="outer").isel(n=1)
            return second.assign_coords(second=True), weight
        return a + b, weight if weight is its else NO_MEANING
    if (weight is None) != (its is None):  # counts times means are sums
        # A documented limit: concat drops the seal that would reveal np.multiply.
        return a * b if kind == 5 or "second" in a.coords else np.multiply(a, b), None
    return a, weight


@pytest.mark.parametrize("new_defaults", [False, True])
@pytest.mark.filterwarnings("ignore:In a future version of xarray")
def test_chains_of_operations_are_right_or_refused(new_defaults):
    rng = np.random.default_rng(int(new_defaults))
    pool, outcomes = sources(rng), []
    with xr.set_options(use_new_combine_kwarg_defaults=new_defaults):
        for _ in range(300):
            state = pool[rng.integers(len(pool))]
            for _ in range(rng.integers(1, 5)):
                if state[1] is not NO_MEANING:
                    with contextlib.suppress(xr.MergeError):
                        state = step(rng, state, pool[rng.integers(len(pool))])
            array, weight = state
            try:
                got = array.hex.blur(SIGMA, SIGMA, extend=False)
            except ValueError as error:
                assert "these cells are means, but" in str(error)
                outcomes.append(False)
                continue
            assert weight is not NO_MEANING
            if weight is None:
                wanted = spread(array)
            else:
                weight = weight.reindex_like(array).transpose(*array.dims)
                weight = array.copy(data=weight.where(array.notnull()).values)
                with np.errstate(invalid="ignore"):
                    wanted = spread(array * weight) / spread(weight)
            known = array.notnull().values
            np.testing.assert_allclose(got.values[known], wanted[known], rtol=1e-8)
            outcomes.append(True)
    assert 0.5 < np.mean(outcomes) < 1  # refusing everything would not do


def test_what_stays_known_is_not_refused(rng):
    counts, _, a, b, weighted, half = (array for array, _ in sources(rng))

    def blur(array):
        return array.hex.blur(SIGMA, SIGMA)

    assert_same_cells(blur(xr.Dataset({"a": a, "b": b, "n": counts})["b"]), blur(b))
    assert_same_cells(blur(a + b), blur(a) + blur(b))
    assert_same_cells(blur(xr.concat([a, half], "n", coords="all"))[1], blur(half))
    assert blur(np.log(a).where(counts > 2)).attrs["statistic"] == "mean"
    for array in (a * a.weight, assigned(a, weighted), a.roll(q=1), counts * a):
        with pytest.raises(ValueError, match="these cells are means, but"):
            blur(array)
    with pytest.warns(UserWarning, match="lost its attrs"):
        blur((counts * a).drop_attrs())
    insisting = ((a - 9) ** 2).drop_attrs().assign_attrs(statistic="mean")
    assert (blur(insisting) >= blur(a - 9) ** 2 - 1e-9).sum() == blur(a).count()


def test_a_ratio_is_centred_only_while_it_is_one(ax, cloud):
    a, b = hs.bin_points(*cloud, by=cloud[0] > 2, gridsize=20).hex.blur(1, 30)
    ratio = hs.log_ratio(a, b)
    for array in (-ratio, ratio.where(ratio > 1), ratio.clip(-1, 2)):
        assert array.hex.plot(ax).norm(0) == 0.5
    for array in (2**ratio, abs(ratio), ratio**2):
        assert array.hex.plot(ax).get_clim() == (array.min(), array.max())
    with pytest.warns(UserWarning, match="a was changed"):
        hs.log_ratio(a + 2 * b, b)


@pytest.mark.parametrize("grouped", [False, True])
def test_a_difference_of_means_shows_the_cells_that_both_show(cloud, grouped):
    (x, y), by = cloud, np.arange(600) % 3
    options = {"grid": hs.HexGrid(0.2, 8), "sigma_x": 0.4, "sigma_y": 15}
    a, b, _ = hs.bin_points(x, y, C=y, by=by, **options)
    if not grouped:
        a, b = (
            hs.bin_points(x[by == n], y[by == n], C=y[by == n], **options)
            for n in (0, 1)
        )
    one, two, gap = (
        {*map(tuple, c.hex.plot(new_axes()).get_offsets().tolist())}
        for c in (a, b, a - b)
    )
    assert gap == one & two and len(gap) < (a - b).count()


def test_bounds_and_the_lone_point_go_with_the_values(ax, rng):
    options = {"sigma_x": 0.1, "sigma_y": 0.1, "bounds": ((0, 1), (0, 1))}
    array = hs.bin_points(*rng.random((2, 3000)), gridsize=12, **options)
    levels = array.hex.plot(ax).get_array()
    np.testing.assert_allclose((array / 7).hex.plot(ax).get_array(), levels / 7)
    # The largest value is the same, but the others are not.
    capped = array.where((array == array.max()) | array.isnull(), 1)
    assert set(capped.hex.plot(ax).get_array()) == {1, float(array.max())}


def test_densities_compare_like_their_counts(rng):
    x, y = rng.normal(size=(2, 20_000)).clip(-1, 1).repeat(3, axis=1)
    by = np.arange(len(x)) // 3 % 4 > 0
    a, b = (
        hs.log_ratio(*hs.bin_points(x, y, by=by, gridsize=50, density=d))
        for d in (False, True)
    )
    np.testing.assert_allclose(a, b, atol=1e-12)
