"""What a hex array says of itself is believed, whatever xarray has done to it."""

import contextlib
import pickle
import warnings

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from calls import STORED, binned
from helpers import ROOT, assert_same_cells, new_axes, real

import hexsmooth as hs

pytestmark = pytest.mark.slow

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
ALL_COORDS = {"coords": "all", "compat": "equals"}
NO_MEANING = "no meaning"


def step(rng, one, other):
    """Apply an operation, and work out apart from it what the result stands on."""
    (a, weight), (b, its) = one, other
    kind = rng.integers(7)
    if kind < 3:
        return UNARY[rng.integers(len(UNARY))](a), weight
    if kind == 3:
        carry = CARRY[rng.integers(len(CARRY))]
        foreign = weight is not None and its is not None and weight is not its
        return carry(a, b), NO_MEANING if foreign and carry is assigned else weight
    if kind == 4 and (weight is None) == (its is None):
        if rng.random() < 0.5:
            a, b = (array.drop_vars("n", errors="ignore") for array in (a, b))
            if set(a.coords) != set(b.coords):
                return a, weight
            both = xr.concat([b, a], "n", join="outer", **ALL_COORDS)
            return both.isel(n=1).assign_attrs(joined=1), weight
        return a + b, weight if weight is its else NO_MEANING
    if (weight is None) != (its is None):  # counts times means are sums
        return (a * b).assign_attrs(statistic="total"), None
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
                # concat names all weights after the first, so that chain ends there.
                if state[1] is not NO_MEANING and "joined" not in state[0].attrs:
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


def blur(array):
    return array.hex.blur(SIGMA, SIGMA)


def test_any_function_of_means_is_blurred_by_their_weights(rng):
    counts, _, a, b, _, half = (array for array, _ in sources(rng))
    assert_same_cells(blur(xr.Dataset({"a": a, "b": b, "n": counts})["b"]), blur(b))
    stacked = xr.Dataset({"a": a, "b": b}, attrs={"statistic": "mean"}).to_dataarray()
    assert_same_cells(blur(stacked)[1], blur(b))
    assert_same_cells(blur(xr.concat([a, half], "n", coords="all"))[1], blur(half))
    assert_same_cells(blur(a + xr.DataArray([1, 0], dims="n")).isel(n=1), blur(a))
    for array in (a + b, (a - 9) ** 2, np.sin(a), a - a.x, a.where(counts > 2)):
        weight = counts.where(array.notnull())
        with np.errstate(invalid="ignore"):
            wanted = spread(array * weight) / spread(weight)
        got, known = array.hex.blur(SIGMA, SIGMA, extend=False), array.notnull().values
        np.testing.assert_allclose(got.values[known], wanted[known], atol=1e-9)


def test_equal_weights_are_the_same_weights(rng):
    x, y, c = rng.uniform(-2, 2, (3, 900))

    def means(values, extent=EXTENT, lazy=False):
        columns = [da.from_array(a, 400) if lazy else a for a in (x, y, values)]
        return hs.bin_points(*columns[:2], C=columns[2], grid=GRID, extent=extent)

    wanted = blur(means(c))
    for array in (
        xr.Dataset({"a": means(x, lazy=True), "c": means(c, lazy=True)}).c,
        xr.Dataset({"a": means(x, lazy=True), "c": means(c)}).c,
        means(c + x, lazy=True) - means(x, lazy=True),
        assigned(means(c, extent=(-5, 5, -5, 5)), means(x)),
    ):
        np.testing.assert_allclose(*xr.align(blur(array), wanted), atol=1e-9)


def test_means_are_refused_only_without_their_weights(rng):
    _, _, a, _, weighted, half = (array for array, _ in sources(rng))
    for array in (assigned(a, weighted), a - half, a.drop_vars("weight"), a.roll(q=1)):
        with pytest.raises(ValueError, match="these cells are means, but"):
            blur(array)


def test_doubt_gets_a_warning_and_an_answer(rng):
    counts, _, a, *_ = (array for array, _ in sources(rng))
    x, y, c = rng.uniform(size=(3, 20_000))
    thin, full = (
        hs.bin_points(x, y, C=c, reduce_C_function=np.std, gridsize=n) for n in (80, 9)
    )
    lazy = hs.bin_points(da.from_array(x), y, C=c, extent=(0, 1, 0, 1), gridsize=9)
    weighted = hs.bin_points(x, y, C=c, weights=x, extent=(0, 1, 0, 1), gridsize=9)
    for array, way_out in (
        (counts * a, "set attrs"),
        (a * a.weight, "set attrs"),
        (a.fillna(0), "blur first"),
        (thin, "give sigma_x and sigma_y to bin_points"),
        (assigned(lazy, weighted), "different Datasets"),
    ):
        with pytest.warns(UserWarning, match=way_out):
            assert blur(array).statistic == "mean"
    with warnings.catch_warnings(action="error"):
        assert blur(full).hex.at(0.5, 0.5) == pytest.approx(12**-0.5, rel=0.02)


def packed(array):
    step = float(array.max()) / 32_000
    return (array / step).round() * step


EDITS = {
    "clip": lambda a: a.clip(max=0.8 * float(a.max())),
    "round": lambda a: a.round(4 - int(np.log10(float(a.max())) // 1)),
    "pack": packed,
    "float32": lambda a: a.astype("f4"),
    "mask": lambda a: a.where(a.x > -0.5),
    "sum": lambda a: xr.concat([a, a.shift(q=1)], "n").sum("n", min_count=1),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
@pytest.mark.parametrize("kind", ["counts", "weights", "density"])
def test_a_small_edit_makes_a_small_difference(rng, kind, edit):
    x, y = rng.normal(size=(2, 3000))
    options = {
        "weights": {"weights": np.round(1000 * rng.lognormal(0, 0.5, 3000))},
        "density": {"density": True},
    }.get(kind, {})
    raw = hs.bin_points(x, y, gridsize=25, **options)
    sigmas = [a.hex.blur().attrs["sigma_y"] for a in (raw, edit(raw))]
    assert sigmas[1] == pytest.approx(sigmas[0], rel=0.2)
    blurred = blur(raw)
    for pair in ((blurred, edit(blurred)), (blurred, blur(edit(raw)))):
        one, two = (a.hex.plot(new_axes(), bins="log").norm.vmin for a in pair)
        assert 0.4 < two / one < 2.5


@pytest.mark.parametrize("factor", [1e-4, 1, 300])
def test_log_colours_follow_a_factor_and_a_sum_of_layers(rng, factor):
    x, y = rng.normal(size=(2, 3000))
    groups = blur(hs.bin_points(x, y, by=np.arange(3000) % 30, grid=GRID))
    whole = blur(hs.bin_points(x, y, grid=GRID))
    start = whole.hex.plot(new_axes(), bins="log").norm.vmin
    for array in (whole, groups[3], groups.sum("group")):
        cells = (factor * array).hex.plot(new_axes(), bins="log")
        assert 0.02 < cells.norm.vmin / (factor * start) < 1.2
        assert array is not whole or cells.norm.vmin == pytest.approx(factor * start)


@pytest.mark.filterwarnings("ignore:these blurred means have lost their weights")
def test_no_supported_cell_is_hidden(cloud):
    (x, y), options = cloud, {"grid": hs.HexGrid(0.2, 8), "sigma_x": 0.4, "sigma_y": 15}
    a, b = (hs.bin_points(x + shift, y, C=y, **options) for shift in (0, 5))
    joined = xr.concat(
        [a, b], "n", join="outer", coords="different", compat="equals"
    ).mean("n")
    for array in (joined, a.fillna(0), a - b, a.fillna(b)):
        assert len(array.hex.plot(new_axes()).get_array()) == array.count()
    tail = a.where(a.weight < 0.2 * a.weight.max())
    drawn = [len(array.hex.plot(new_axes()).get_array()) for array in (a, tail)]
    assert drawn[0] - drawn[1] == a.count() - tail.count()


def test_attrs_can_be_read_at_a_glance(cloud):
    for options in ({}, {"C": cloud[0]}, {"by": cloud[0] > 2, "density": True}):
        assert len(str(hs.bin_points(*cloud, auto=True, **options).attrs)) < 450
    sealed = xr.load_dataarray(ROOT / "tests/released/ae3ac0a/bounds.nc")
    assert "hexseal" in str(sealed.attrs)
    assert len(str(sealed.hex.blur(0.7, 40).attrs)) < 450


@pytest.mark.parametrize("release", ["2bdf31f", "ae3ac0a"])
def test_stored_arrays_draw_and_compare_as_fresh_ones(release):
    for name in ("means", "bounds", "counts"):
        stored = xr.load_dataarray(ROOT / f"tests/released/{release}/{name}.nc")
        pair = stored, binned(STORED[name])
        for edit in (lambda a: a, lambda a: a.hex.blur(2, 2, sigma_units="sides")):
            one, two = (edit(a).hex.plot(new_axes()).get_array() for a in pair)
            np.testing.assert_allclose(one, two)
    groups = xr.load_dataarray(ROOT / f"tests/released/{release}/groups.nc")
    assert hs.log_ratio(*groups).count() > 20


def test_a_ratio_is_centred_only_while_it_is_one(ax, cloud):
    a, b = hs.bin_points(*cloud, by=cloud[0] > 2, gridsize=20).hex.blur(1, 30)
    ratio = hs.log_ratio(a, b)
    for array in (-ratio, ratio.where(ratio > 1), ratio.clip(-1, 2)):
        assert array.hex.plot(ax).norm(0) == 0.5
    for array in (2 ** abs(ratio), ratio**2):
        assert array.hex.plot(ax).get_clim() == (array.min(), array.max())
    with pytest.warns(UserWarning, match="a no longer says"):
        hs.log_ratio(a + b.assign_attrs(lone_point=9), b)


def test_bounds_and_the_lone_point_go_with_the_values(ax, rng):
    options = {"sigma_x": 0.1, "sigma_y": 0.1, "bounds": ((0, 1), (0, 1))}
    array = hs.bin_points(*rng.random((2, 3000)), gridsize=12, **options)
    levels = array.hex.plot(ax).get_array()
    np.testing.assert_allclose((array / 7).hex.plot(ax).get_array(), levels / 7)
    np.testing.assert_allclose((array * 7).hex.plot(ax).get_array(), levels * 7)
    for plain in (np.log(array), array + 200, array / (array + 1)):
        assert plain.hex.plot(ax).get_array().min() == plain.min()


def test_densities_compare_like_their_counts(rng):
    x, y = rng.normal(size=(2, 20_000)).clip(-1, 1).repeat(3, axis=1)
    by = np.arange(len(x)) // 3 % 4 > 0
    a, b = (
        hs.log_ratio(*hs.bin_points(x, y, by=by, gridsize=50, density=d))
        for d in (False, True)
    )
    np.testing.assert_allclose(a, b, atol=1e-12)


@pytest.mark.parametrize("weighted", [False, True])
def test_adding_unblurred_totals_keeps_the_start_of_log_colours(rng, weighted):
    x, y, w = rng.normal(size=(3, 1500))
    options = {"grid": GRID, "extent": EXTENT}
    blurred = hs.bin_points(x, y, sigma_x=SIGMA, sigma_y=SIGMA, **options)
    raw = hs.bin_points(x, y, weights=np.exp(w) if weighted else None, **options)

    def drawn(array):
        return array.hex.plot(new_axes(), bins="log")

    start = drawn(blurred).get_clim()[0]
    for total in (blurred + raw, raw + blurred):
        assert drawn(total).get_clim()[0] == pytest.approx(start)
    # A product on another scale loses no well-filled cell.
    product = drawn(blurred * (raw / 1e9))
    well_filled = hs.bin_points(x, y, **options) > 3
    assert product.get_clim()[0] < (blurred * raw / 1e9).where(well_filled).min()


@pytest.mark.parametrize("offset", [0, 9])
@pytest.mark.parametrize("case", ["counts", "weights", "density", "blurred"])
def test_a_product_by_numpy_is_warned_of(rng, case, offset):
    x, y, noise = rng.normal(size=(3, 3000))
    options = {"gridsize": 15} | {
        "weights": {"weights": rng.random(3000)},
        "blurred": {"sigma_x": 0.3, "sigma_y": 0.3},
    }.get(case, {})
    means = hs.bin_points(x, y, C=noise + offset, **options)
    counts = hs.bin_points(x, y, density=case == "density", **options)
    with pytest.warns(UserWarning, match="'total'"):
        np.multiply(means, counts).hex.blur(0.5, 0.5)
    with warnings.catch_warnings(action="error"):
        np.multiply(means, 3).hex.blur(0.5, 0.5)
        hs.bin_points(x, y, C=np.exp(-(x**2 + y**2)), **options).hex.blur(0.5, 0.5)


@pytest.mark.parametrize("method", ["center", "subcell"])
def test_a_difference_of_blurred_means_warns_of_its_rim(rng, method):
    x, y, noise = rng.normal(size=(3, 3000))
    options = {"sigma_x": 0.3, "sigma_y": 0.3, "grid": GRID, "method": method}
    a, b = (hs.bin_points(x[n::2], y[n::2], C=noise[n::2], **options) for n in (0, 1))
    for draw in ("plot", "plot_bokeh"):
        with pytest.warns(UserWarning, match="assign_coords"):
            getattr((a - b).hex, draw)()
    gap = (a - b).assign_coords(weight=np.minimum(a.weight, b.weight))
    with warnings.catch_warnings(action="error", category=UserWarning):
        drawn = [
            {*map(tuple, c.hex.plot(new_axes()).get_offsets())} for c in (gap, a, b)
        ]
    assert drawn[0] == drawn[1] & drawn[2]


@pytest.mark.parametrize("factor", [1e-3, 1000])
@pytest.mark.parametrize("name", ["subcell", "groups", "bounds"])
def test_a_sealed_file_that_was_scaled_keeps_its_lone_point(name, factor):
    array = xr.load_dataarray(ROOT / f"tests/released/ae3ac0a/{name}.nc")
    array = array[1] if "group" in array.dims else array
    limits = [
        a.hex.plot(new_axes(), norm="log").get_clim() for a in (array, factor * array)
    ]
    np.testing.assert_allclose(limits[1], factor * np.array(limits[0]), rtol=1e-6)
    assert (
        hs.log_ratio(factor * array, array).count()
        == hs.log_ratio(array, array).count()
    )
    assert (
        hs.log_ratio(factor * array, factor * array).count()
        == hs.log_ratio(array, array).count()
    )


@pytest.mark.parametrize("size", [1500, 100_000])
def test_means_that_grow_with_the_density_are_no_product(rng, size):
    x, y = rng.normal(size=(2, size))
    options = {"C": np.exp(-(x * x + y * y) / 2), "extent": (-4, 4, -4, 4)}
    means = hs.bin_points(x, y, gridsize=20, **options)
    lazy = hs.bin_points(da.from_array(x), y, gridsize=20, **options)
    older = means.copy()
    del older.attrs["trend"]
    with warnings.catch_warnings(action="error"):
        for array in (lazy, older, means**2, means**3, np.exp(9 * means)):
            assert array.hex.blur(0.4, 0.4).statistic == "mean"


def test_the_mean_of_joined_means_keeps_its_lattice_and_mixes_with_no_other(cloud):
    def mean_of_two(gridsize):
        means = hs.bin_points(*cloud, C=cloud[0], gridsize=gridsize)
        return means, xr.concat([means, means + 2], "k", coords="all").mean("k")

    means, joined = mean_of_two(9)
    np.testing.assert_allclose(joined.hex.at(*cloud), means.hex.at(*cloud) + 1)
    with pytest.raises(ValueError, match="different lattices"):
        (joined - mean_of_two(11)[1]).hex.at(*cloud)


def test_the_root_of_counts_gets_no_bright_rim(rng):
    counts = hs.bin_points(*rng.random((2, 100_000)), auto=True)
    shown = np.sqrt(counts).hex.plot(new_axes()).get_array()
    assert shown.max() < 1.15 * np.ma.median(shown)
