"""Every form of input gives what clean floats give, and every fault a clear error."""

import datetime as dt
import decimal
import tracemalloc
import warnings
from zoneinfo import ZoneInfo

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import xarray as xr
from helpers import assert_same_cells, new_axes, pixels

import hexsmooth as hs

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:the agg backend"),
    pytest.mark.usefixtures("no_idle_draws"),
]

X, Y, W = np.random.default_rng(3).integers(1, 100, (3, 60)).astype(float)
DOORS = {
    "blurred_hexbin": lambda *a, **k: (
        hs.blurred_hexbin(new_axes(), *a, gridsize=12, **k).blurred
    ),
    "bin_points": lambda x, y, **k: hs.bin_points(x, y, gridsize=12, **k).hex.blur(),
    "explore": lambda *a, **k: hs.explore(*a, gridsize=12, **k).collection.blurred,
}


def read_only(a):
    a = a.copy()
    a.flags.writeable = False
    return a


FORMS = {
    "list": list,
    "tuple": tuple,
    "uint8": lambda a: a.astype(np.uint8),
    "int64": lambda a: a.astype(int),
    "float32": lambda a: a.astype(np.float32),
    "big-endian": lambda a: a.astype(">f8"),
    "read-only": read_only,
    "strided": lambda a: a.repeat(2)[::2],
    "2-D": lambda a: np.asfortranarray(a.reshape(6, 10)),
    "masked": np.ma.array,
    "decimal": lambda a: [decimal.Decimal(v) for v in a],
    "index": lambda a: pd.Series(a, np.random.default_rng(int(a[0])).permutation(60)),
    "nullable": lambda a: pd.Series(a, dtype="Int64"),
    "arrow": lambda a: pd.Series(a, dtype="double[pyarrow]"),
    "objects": lambda a: pd.Series(a, dtype=object),
    "strings": lambda a: pd.Series(a).astype(str),
    "categories": lambda a: pd.Series(a, dtype="category"),
    "polars": pl.Series,
    "DataArray": xr.DataArray,
}


@pytest.mark.parametrize("door", DOORS)
@pytest.mark.parametrize("form", FORMS)
def test_forms(door, form):
    call, (x, y, w) = DOORS[door], map(FORMS[form], (X, Y, W))
    assert_same_cells(call(x, y, weights=w), call(X, Y, weights=W))


@pytest.mark.parametrize("door", DOORS)
def test_ranges_booleans_broadcasting_and_tables(door):
    call = DOORS[door]
    assert_same_cells(call(range(60), Y > 50), call(np.arange(60.0), (Y > 50) * 1.0))
    x, y = xr.DataArray(X[:6], dims="i"), xr.DataArray(Y[:10], dims="j")
    w = xr.DataArray(W.reshape(10, 6), dims=("j", "i"))
    assert_same_cells(
        call(x, y, weights=w),
        call(*np.meshgrid(X[:6], Y[:10]), weights=W.reshape(10, 6)),
    )
    table = {"a": X, "b": Y, "c": W}
    for data in (
        table,
        pd.DataFrame(table),
        pl.DataFrame(table),
        pd.DataFrame(table).to_xarray(),
    ):
        assert_same_cells(call("a", "b", C="c", data=data), call(X, Y, C=W))


GAPS = {
    "nan": lambda a: np.append(a, np.nan),
    "inf": lambda a: np.append(a, -np.inf),
    "None": lambda a: [*a, None],
    "NA": lambda a: [*a, pd.NA],
    "NaT": lambda a: [*a, pd.NaT],
    "masked": lambda a: np.ma.masked_equal(np.append(a, -9), -9),
    "nullable": lambda a: pd.array([*a, None], "Float64"),
    "arrow": lambda a: pd.Series([*a, None], dtype="double[pyarrow]"),
    "strings": lambda a: pd.Series([*map(str, a), None], dtype="string"),
    "polars": lambda a: pl.Series([*a, None]),
}


@pytest.mark.parametrize("gap", GAPS)
@pytest.mark.parametrize("name", ["x", "y", "C", "weights", "sigma_x", "rho"])
def test_a_missing_value_drops_its_row(name, gap):
    clean = {
        "x": X,
        "y": Y,
        "C": X * Y,
        "weights": W,
        "sigma_x": W / 9 + 4,
        "rho": W / 200,
    }
    spoiled = {k: np.append(v, 0.5) for k, v in clean.items()} | {
        name: GAPS[gap](clean[name])
    }
    options = {"gridsize": 8, "sigma_y": 9}
    assert_same_cells(
        hs.bin_points(**spoiled, **options), hs.bin_points(**clean, **options)
    )


DAYS = np.datetime64("2024-01-01") + X.astype("m8[D]")
PARIS = pd.Series(DAYS).dt.tz_localize("UTC").dt.tz_convert("Europe/Paris")
DATES = {
    **{unit: DAYS.astype(f"M8[{unit}]") for unit in ("D", "h", "s", "ns")},
    "date": DAYS.tolist(),
    "datetime": DAYS.astype("M8[s]").tolist(),
    "aware": [t.to_pydatetime().astimezone(ZoneInfo("Asia/Tokyo")) for t in PARIS],
    "pandas": pd.DatetimeIndex(DAYS),
    "pandas aware": PARIS,
    "arrow": PARIS.astype("timestamp[us, tz=Europe/Paris][pyarrow]"),
    "polars": pl.Series(DAYS),
    "polars aware": pl.Series(PARIS),
    "DataArray": xr.DataArray(DAYS.astype("M8[ns]")),
}


@pytest.mark.parametrize("form", DATES)
@pytest.mark.parametrize(
    "sigma", [np.timedelta64(120, "h"), dt.timedelta(5), pd.Timedelta(days=5)]
)
def test_dates(ax, form, sigma):
    ends = dt.datetime(2024, 1, 10), dt.date(2024, 3, 1)
    cells = hs.blurred_hexbin(
        ax, DATES[form], Y, sigma, 9, extent=(*ends, 0, 90), gridsize=20
    )
    # The ends are clock times in the zone of the dates.
    ahead = 9 if form == "aware" else 1 if "aware" in form or form == "arrow" else 0
    extent = (*(mdates.date2num(end) - ahead / 24 for end in ends), 0, 90)
    plain = hs.blurred_hexbin(
        new_axes(), mdates.date2num(DAYS), Y, 5, 9, extent=extent, gridsize=20
    )
    np.testing.assert_allclose(cells.get_array(), plain.get_array())
    np.testing.assert_allclose(cells.get_offsets(), plain.get_offsets())
    np.testing.assert_allclose(
        cells.blurred.hex.at(DATES[form], Y), plain.blurred.hex.at(X + 19723, Y)
    )
    assert isinstance(ax.xaxis.get_major_locator(), mdates.DateLocator)
    assert cells.blurred.x.dtype.kind == "M" and cells.get_sigma()[0] == np.timedelta64(
        5, "D"
    )


def test_more_dates():
    assert_same_cells(
        hs.bin_points(np.append(DAYS, np.datetime64("NaT", "D")), [*Y, 1]),
        hs.bin_points(DAYS, Y),
    )
    years = np.array(["1500", "2500"], "M8[Y]")
    assert hs.bin_points(years, [0, 1]).hex.at(years, [0, 1]).values.tolist() == [1, 1]
    assert hs.bin_points(PARIS, Y).x.attrs["timezone"] == "Europe/Paris"
    explorer = hs.explore(PARIS, Y, dt.timedelta(5), 9)
    assert explorer.sliders["sigma_x"].val == 5
    durations = hs.bin_points(X.astype("m8[s]"), Y).hex.blur(dt.timedelta(seconds=4), 9)
    np.testing.assert_allclose(durations, hs.bin_points(X, Y).hex.blur(4, 9))


def test_quantities():
    units = pint.UnitRegistry()
    units.setup_matplotlib()
    x, y, plain = (
        X * units.m,
        units.Quantity(Y, "degC"),
        hs.bin_points(X, Y).hex.blur(4, 9),
    )
    sigmas = 400 * units.cm, 9 * units.K
    ax = new_axes()
    cells = hs.blurred_hexbin(ax, x, y, *sigmas)
    assert_same_cells(cells.blurred, plain)
    assert_same_cells(hs.bin_points(x, y).hex.blur(*sigmas), plain)
    assert_same_cells(hs.bin_points(list(x), xr.DataArray(y)).hex.blur(*sigmas), plain)
    assert ax.xaxis.get_units() == units.m
    extent = 0 * units.km, 0.05 * units.km, 0, 50
    assert_same_cells(
        hs.bin_points(x, Y, extent=extent), hs.bin_points(X, Y, extent=(0, 50, 0, 50))
    )

    other = new_axes()
    other.plot([0, 1] * units.km, [0, 1])
    in_km = hs.blurred_hexbin(other, x, y, *sigmas)
    np.testing.assert_allclose(
        in_km.get_offsets() * [1000, 1], cells.get_offsets(), atol=1e-9
    )
    with pytest.raises(ValueError, match="sigma_x is in second"):
        hs.blurred_hexbin(new_axes(), x, y, 1 * units.s)
    with pytest.raises(ValueError, match="axis is in kilometer"):
        hs.blurred_hexbin(other, X * units.s, y)


@pytest.mark.parametrize("offset", [1.7e9, 1e13])
def test_large_offsets(ax, orientation, offset):
    x, y = np.random.default_rng(0).integers(0, 1024, (2, 500)) / 8
    options = {"gridsize": 11, "orientation": orientation}
    far = hs.blurred_hexbin(ax, x + offset, y + offset, **options)
    near = hs.blurred_hexbin(new_axes(), x, y, **options)
    assert far.raw.sum() == 500
    np.testing.assert_allclose(
        far.get_array(), near.get_array(), atol=0.02 * near.get_array().max()
    )


@pytest.mark.parametrize("method", ["center", "exact"])
def test_far_outliers_do_not_wrap(ax, method):
    far = [1e300, -1e300, 2.0**63, 2.0**32 * 5, 50, -1.7e308]
    x, y = np.append(X, far), np.append(Y, [50, 1e300, 50, 50, -1e300, 1.7e308])
    options = {"extent": (0, 100, 0, 100), "gridsize": 20, "method": method}
    assert_same_cells(
        hs.blurred_hexbin(ax, x, y, **options).blurred,
        hs.blurred_hexbin(ax, X, Y, **options).blurred,
    )


def test_axes_in_any_state():
    def picture(prepare, **options):
        ax = new_axes()
        ax = prepare(ax) or ax
        cells = hs.blurred_hexbin(ax, X, Y, gridsize=12, **options)
        image = pixels(ax.figure)
        for point in zip(X[:20], Y[:20], strict=True):
            centre = cells.raw.hex.grid.centers(*cells.raw.hex.grid.cells(*point))
            column, row = ax.transData.transform(centre).astype(int)
            color = cells.to_rgba(float(cells.blurred.hex.at(*point)), bytes=True)[:3]
            np.testing.assert_allclose(image[-row - 1, column], color, atol=2)
        return ax, cells

    assert picture(lambda ax: ax.set_xscale("log"))[1].raw.hex.grid.xscale == "log"
    picture(lambda ax: ax.set_yscale("log", base=2))
    with pytest.warns(UserWarning, match="symlog"):
        picture(lambda ax: ax.set_xscale("symlog", linthresh=50))
    assert picture(lambda ax: ax.invert_yaxis())[0].yaxis_inverted()
    twin, _ = picture(lambda ax: ax.twinx())
    assert twin.figure.axes[0].get_xlim() == twin.get_xlim()
    shared, _ = picture(
        lambda ax: ax.figure.add_subplot(sharex=ax, sharey=ax), xscale="log"
    )
    assert shared.figure.axes[0].axis() == shared.axis()


def test_gridsize_1_and_2000():
    assert hs.bin_points(X, Y, gridsize=1).sum() == 60
    cells = hs.blurred_hexbin(new_axes(), X, Y, 0.3, 0.3, gridsize=2000)
    assert cells.get_array().sum() == pytest.approx(60)


ERRORS = [
    ({"y": Y[1:]}, r"y has shape \(59,\) but x has shape \(60,\)"),
    ({"x": X.reshape(6, 10), "y": Y.reshape(10, 6)}, "y has shape"),
    ({"weights": [1]}, "weights has shape"),
    ({"x": xr.DataArray(X), "y": xr.DataArray(Y[1:])}, "DataArrays x, y differ"),
    ({"x": [*X[1:], "n/a"]}, "x holds 'n/a'"),
    ({"x": [[1], [1, 2]]}, "x is ragged"),
    ({"x": iter(X)}, "x holds <"),
    ({"x": "logp"}, "x='logp'.*data="),
    ({"x": "logp", "data": {"a": X}}, "x='logp' is not a column"),
    ({"y": Y + 1j}, "y holds complex"),
    ({"C": [1j, None] * 30}, "C holds complex"),
    ({"C": DAYS}, "C holds dates"),
    ({"sigma_x": -1}, "sigma_x=-1"),
    ({"sigma_y": np.nan}, "sigma_y=nan"),
    ({"sigma_y": None}, "sigma_y is None"),
    ({"sigma_x": X - 50}, "sigma_x holds -4"),
    ({"sigma_x": "silverman"}, "sigma_x='silverman'"),
    ({"sigma_x": X, "method": "center"}, "method='exact'"),
    ({"x": DAYS, "sigma_x": 3}, "sigma_x is 3.*timedelta"),
    ({"sigma_x": dt.timedelta(1)}, "sigma_x is datetime.*plain number"),
    ({"x": DAYS, "xscale": "log"}, "x holds dates"),
    ({"rho": -1}, "rho=-1"),
    ({"rho": X}, "rho holds 9"),
    ({"extent": (5, 1, 0, 1)}, "extent.*reversed in x"),
    ({"extent": (0, 1, 2, 2)}, "extent.*empty in y"),
    ({"extent": (0, np.inf, 0, 1)}, "extent.*not finite"),
    ({"extent": (0, 1)}, "extent must be"),
    ({"extent": (1e9, 1e9 + 1e-6, 0, 1)}, "extent.*too narrow"),
    *[
        ({"gridsize": bad}, "gridsize must be")
        for bad in (0, -3, 2.5, "9", (1, 2, 3), None, True)
    ],
    ({"x": X - 50, "xscale": "log"}, "x holds -4.*log"),
    ({"y": Y * 0, "yscale": "log"}, "y holds 0.*log"),
    *[
        ({name: "typo"}, f"{name}='typo'")
        for name in ("method", "sigma_units", "orientation", "xscale", "bins")
    ],
    ({"gridsze": 3}, "gridsze= is unknown"),
    ({"cmap": "typo"}, "typo"),
    ({"edgecolors": "typo"}, "typo"),
    ({"alpha": 3}, "alpha"),
    ({"alpha": [0.5, 1]}, "alpha has 2 values"),
    ({"mincnt": -1}, "mincnt"),
    ({"saturation": 0}, "saturation"),
    ({"saturation": 2, "bins": "log"}, "saturation=2"),
    ({"vmin": 2, "vmax": 1}, "vmin=2"),
    ({"vmin": 0, "bins": "log"}, "vmin=0"),
    ({"grid": 5}, "grid must be a HexGrid"),
    ({"grid": hs.HexGrid(1, 1), "orientation": "flat"}, "contradicts"),
    ({"C": X, "density": True}, "density=True"),
    ({"weights": -X, "density": True}, "weights add up to"),
    ({"C": X, "weights": -X}, "weights holds -"),
    ({"C": X, "reduce_C_function": "mean"}, "reduce_C_function must be"),
    (
        {"C": X, "reduce_C_function": np.max, "method": "exact"},
        "reduce_C_function=a?max",
    ),
    ({"bounds": ((50, None), None)}, "x holds .*outside the xmin of 50"),
    ({"bounds": (0, 1, 0, 1)}, "bounds must be"),
    ({"bounds": ((1, 0), None)}, "min below"),
    ({"gridsize": 10**5}, "limit is 30,000,000.*gridsize"),
    ({"grid": hs.HexGrid(1e-4, 1e-4)}, "limit is.*units of grid"),
    ({"sigma_x": 1e6, "extent": (0, 99, 0, 99)}, "kernel limit.*units"),
    ({"sigma_x": 1e4, "sigma_y": 1e4, "sigma_units": "sides"}, "kernel limit.*units"),
    ({"sigma_x": np.append(X[1:], 1e9)}, "limit is.*units"),
    ({"x": np.append(X[1:], 1e300)}, "extent"),
]


@pytest.mark.parametrize(("arguments", "message"), ERRORS, ids=[m for _, m in ERRORS])
def test_errors_leave_the_axes_untouched(ax, arguments, message):
    def state():
        return (
            ax.axis(),
            ax.get_children(),
            ax.get_xscale(),
            ax.get_yscale(),
            ax.xaxis.get_converter(),
            ax.dataLim.bounds,
        )

    ax.plot([1, 2], [1, 2])
    before = state()
    tracemalloc.start()
    try:
        with pytest.raises((ValueError, TypeError), match=message):
            hs.blurred_hexbin(
                ax,
                **{"x": X, "y": Y, "yscale": "log" if "cmap" in arguments else None}
                | arguments,
            )
        assert tracemalloc.get_traced_memory()[1] < 20e6  # refused before allocating
    finally:
        tracemalloc.stop()
    assert state() == before


def test_forgetting_the_axes():
    with pytest.raises(TypeError, match="ax must be"):
        hs.blurred_hexbin(X, Y, 1)


def test_a_single_numpy_date_beside_a_zone_is_utc_with_a_warning():
    times = pd.Series(
        pd.date_range("2024-01-01", periods=2880, freq="min", tz="Asia/Tokyo")
    )
    hours = hs.bin_points(times, np.zeros(2880), C=times.dt.hour, gridsize=48)
    with pytest.warns(UserWarning, match="UTC.*pd.Timestamp"):
        assert hours.hex.at(np.datetime64("2024-01-01T06:30"), 0) == 15
    with warnings.catch_warnings(action="error"):
        assert hours.hex.at(pd.Timestamp("2024-01-01 06:30", tz="UTC"), 0) == 15
        hours.hex.at(hours.x.values, hours.y.values)
        hours.hex.at(hours.x[0, 0], 0)
