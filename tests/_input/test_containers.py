"""One table gives one result, in whatever container and whichever argument."""

import datetime as dt
import itertools
import subprocess
import sys
import warnings
from zoneinfo import ZoneInfo

import astropy.units as u
import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.table import Column, QTable, Table
from astropy.utils.masked import Masked
from dask.distributed import Client, LocalCluster
from dateutil import tz
from helpers import TWO_PROCESSES, assert_same_cells, in_turn, mouse, new_axes

import hexsmooth as hs

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:the agg backend"),
    pytest.mark.usefixtures("no_idle_draws"),
]

UNITS = pint.UnitRegistry()
GRID = hs.HexGrid(0.4, 0.4)


def random_table(rng, size=300):
    """Columns named after their arguments, each with a few gaps."""
    x, noise, C = rng.normal(size=(3, size))
    table = pd.DataFrame({"x": x, "y": x + noise / 2, "C": C + x})
    for name in ("weights", "sigma_x", "sigma_y", "rho"):
        table[name] = rng.uniform(0.2, 0.7, size)
    table["by"] = (x > 0) + 1.0
    return table.mask(rng.random(table.shape) < 0.03)


def each(convert):
    return lambda table: {name: convert(table[name].values) for name in table}


def masked(a):
    return np.ma.array(np.nan_to_num(a), mask=np.isnan(a))


def shuffled(table):
    keys = np.arange(len(table)) % 7
    return dd.from_pandas(table.assign(key=keys), 4).shuffle("key")


def merged(table):
    table = table.assign(key=np.arange(len(table)))
    left, right = table.iloc[:, ::2], table.iloc[::-1, [1, 3, 5, 7, 8]]
    return dd.from_pandas(left, 3).merge(dd.from_pandas(right, 4), on="key")


def with_units(kind):
    """A table whose sigmas are in another unit than its axes."""

    def convert(table):
        table = table.assign(sigma_x=100 * table.sigma_x, sigma_y=table.sigma_y / 1000)
        units = {"x": "m", "y": "s", "sigma_x": "cm", "sigma_y": "ks"}
        if kind in (Table, QTable):
            return kind(each(masked)(table), units=units)
        plain = each(np.asarray)(table)
        return plain | {k: kind(plain[k], unit) for k, unit in units.items()}

    return convert


CONTAINERS = {
    "lists": each(lambda a: masked(a).tolist()),
    "masked": each(masked),
    "astropy Masked": each(lambda a: Masked(masked(a))),
    "Table": with_units(Table),
    "QTable": with_units(QTable),
    "pint": with_units(UNITS.Quantity),
    "pint in xarray": with_units(lambda a, unit: xr.DataArray(UNITS.Quantity(a, unit))),
    "pandas": lambda table: table,
    "nullable": lambda table: table.astype("Float64"),
    "pandas arrow": lambda table: table.astype("double[pyarrow]"),
    "polars": pl.from_pandas,
    "pyarrow": pa.Table.from_pandas,
    "Dataset": lambda table: table.to_xarray(),
    "chunked Dataset": lambda table: table.to_xarray().chunk(index=70),
    "dask arrays": each(lambda a: da.from_array(masked(a), 70)),
    "shuffled": shuffled,
    "nullable shuffled": lambda table: shuffled(table.astype("Float64")),
    "merged": merged,
    "sorted": lambda table: shuffled(table).sort_values("key"),
    "indexed": lambda table: shuffled(table).set_index("key"),
}


def through(door, **arguments):
    if door == "bin_points":
        return hs.bin_points(**arguments)
    if door == "explore":
        return hs.explore(**arguments).collection.blurred
    arguments.pop("by", None)
    if door == "blurred_hexbin":
        return hs.blurred_hexbin(new_axes(), **arguments).blurred
    later = {name: arguments.pop(name) for name in ("sigma_x", "sigma_y")}
    cells = hs.blurred_hexbin(new_axes(), **arguments, sigma_x=1, sigma_y=1)
    for name, sigma in later.items():
        cells.set_sigma(**{name: sigma})
    return cells.blurred


DOORS = ["bin_points", "blurred_hexbin", "set_sigma", "explore"]
# Frames whose rows are moved by dask differ only in how, and are slow to read.
MOVED = ["nullable shuffled", "merged", "sorted", "indexed"]


@pytest.mark.parametrize(
    ("container", "door"),
    [
        *itertools.product([name for name in CONTAINERS if name not in MOVED], DOORS),
        *in_turn(MOVED, DOORS),
    ],
)
def test_every_container_gives_the_plain_result(container, door):
    rng = np.random.default_rng(list((container + door).encode()))
    table = random_table(rng)
    data = CONTAINERS[container](table)
    some = ["x", "y", *(name for name in table.columns[2:] if rng.random() < 0.5)]
    for names, by_name in (
        (table.columns, rng.random() < 0.5),
        (some, rng.random() < 0.5),
    ):
        options = {"sigma_x": 0.5, "sigma_y": 0.5, "grid": GRID}
        given = {name: name if by_name else data[name] for name in names}
        assert_same_cells(
            through(door, **options | given, data=data if by_name else None),
            through(door, **options | {name: table[name].values for name in names}),
        )


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container_in_at_from_cells_and_the_explorers_own(container, rng):
    table = random_table(rng)
    data = CONTAINERS[container](table)
    counts = hs.bin_points("x", "y", data=data, grid=GRID)
    np.testing.assert_array_equal(
        np.sort(counts.hex.at(data["x"], data["y"])),
        np.sort(counts.hex.at(table.x.values, table.y.values)),
    )
    cells = table.assign(by=np.arange(300.0), rho=np.arange(300.0) % 5)
    data = CONTAINERS[container](cells)
    assert_same_cells(
        hs.from_cells(data["by"], data["rho"], data["C"], GRID),
        hs.from_cells(cells.by.values, cells.rho.values, cells.C.values, GRID),
    )
    data = CONTAINERS[container](table.assign(by=table.by - 1))
    outlines = []
    for source in (data, table.assign(by=table.by - 1)):
        options = {
            "highlight": "by",
            "labels": "C",
            "weights": {"a": "weights", "b": 2},
        }
        explorer = hs.explore("x", "y", data=source, grid=GRID, **options)
        ax = explorer.collection.axes
        mouse(ax.figure, "button_press_event", ax.transData.transform((0, 0)))
        marked = next(c for c in ax.collections if c.get_gid() == "highlight")
        outlines.append((len(explorer.selection), len(marked.get_paths())))
    assert outlines[0] == outlines[1] and min(outlines[0]) > 5


def test_a_shuffled_parquet_frame_on_a_cluster(tmp_path, rng):
    table = random_table(rng, 20_000).assign(key=rng.integers(0, 500, 20_000))
    start = pd.Timestamp("2024-05-01", tz="Asia/Tokyo")
    table["when"] = (start + pd.to_timedelta(table.x, "D")).dt.floor("s")
    dd.from_pandas(table, 6).to_parquet(tmp_path)
    with LocalCluster(**TWO_PROCESSES) as cluster, Client(cluster):
        frame = dd.read_parquet(tmp_path, dtype_backend="pyarrow").shuffle("key")
        for call in (
            lambda d: hs.bin_points("x", "y", by="by", data=d, gridsize=20),
            lambda d: hs.bin_points(d.x, d.y + d.C, C=d.C * 2, weights=3, gridsize=20),
            lambda d: hs.bin_points(
                d.when, d.y, extent=("2024-04-30", "2024-05-02", 0, 1)
            ),
        ):
            got = call(frame).compute()
            assert_same_cells(got, call(table))
    assert got.x.attrs["timezone"] == "Asia/Tokyo"


def test_rows_that_change_between_passes_are_refused(rng):
    turns = iter(range(999))
    frame = dd.from_pandas(random_table(rng), 3)
    drifting = frame.map_partitions(lambda part: part + next(turns), meta=frame)
    with dask.config.set(scheduler="sync"):
        with pytest.raises(ValueError, match="persist"):
            hs.bin_points("x", "y", data=drifting)
        kept = drifting.persist()
        assert_same_cells(
            hs.bin_points(kept.x, kept.y), hs.bin_points("x", "y", data=kept.compute())
        )
    with pytest.raises(ValueError, match="one DataFrame"):
        hs.bin_points(frame.x, frame[frame.x > 0].y)


def test_units_as_text(ax, cloud):
    x, y = cloud

    def labelled(values, units):
        return xr.DataArray(values, attrs={"units": units})

    def sigma(x, sigma_x, **options):
        return hs.blurred_hexbin(new_axes(), x, y, sigma_x, 9, **options).get_sigma()[0]

    assert sigma(labelled(x, "m"), labelled(0.5, "m")) == sigma(x, labelled(0.5, "m"))
    for column in (x * u.m, x * UNITS.m, Column(x, unit="m")):
        assert sigma(column, labelled(50, "cm")) == pytest.approx(0.5)
    assert sigma(labelled(x, "m"), Column([50] * 600, unit="cm")) == pytest.approx(0.5)
    counts = hs.bin_points(labelled(x, "m"), y)
    for call in (
        lambda: sigma(labelled(x, "m"), labelled(50, "cm")),
        lambda: sigma(labelled(x, "m"), 1, bounds=((labelled(-900, "cm"), None), None)),
        lambda: sigma(labelled(x, "m"), 1, extent=(*labelled([0, 90], "cm"), 0, 1)),
        lambda: counts.hex.blur(labelled(50, "cm"), 9),
        lambda: counts.hex.at(labelled([200], "cm"), 250),
    ):
        with pytest.warns(UserWarning, match="'cm', but its numbers are used as m"):
            call()
    with pytest.warns(UserWarning, match="used as decades"):
        assert sigma(labelled(10**x, "m"), labelled(0.5, "m"), xscale="log") == 0.5
    with pytest.warns(UserWarning, match="'kg', but its numbers are used as m"):
        assert sigma(x * u.m, labelled(0.5, "kg")) == 0.5
    with warnings.catch_warnings(action="error"):
        assert sigma(x, 0.5, rho=xr.corr(labelled(x, "m"), labelled(y, "m"))) == 0.5
    with pytest.raises(ValueError, match="is in kg, which does not convert"):
        sigma(labelled(x, "m"), 0.5 * u.kg)
    with pytest.raises(TypeError, match="decades"):
        sigma(labelled(10**x, "m"), 0.5 * u.m, xscale="log")


def test_nanoseconds(ax, cloud):
    spans = (1000 * cloud[0]).astype("m8[ns]")
    for x in (
        spans,
        list(pd.to_timedelta(spans)),
        pd.Series(spans, dtype="duration[ns][pyarrow]"),
    ):
        cells = hs.blurred_hexbin(new_axes(), x, cloud[1], pd.Timedelta(900, "ns"), 9)
        assert cells.get_sigma()[0] == pytest.approx(9e-7)
        assert cells.raw.hex.to_dataframe().x.max() == pytest.approx(
            1e-6 * cloud[0].max(), rel=0.02
        )


@pytest.mark.parametrize(
    "zone", ["Asia/Tokyo", ZoneInfo("America/Lima"), tz.tzoffset(None, 19_800), dt.UTC]
)
def test_naive_dates_are_clock_times_of_the_column(zone):
    hours = pd.Series(pd.date_range("2020-03-01", periods=24, freq="h", tz=zone))
    y, day = np.zeros(24), (dt.date(2020, 3, 1), "2020-03-01T23:00")
    counts = hs.bin_points(hours, y, extent=(*day, -1, 1), gridsize=(23, 2))
    assert (
        counts.sum() == 24 and (counts.hex.at(hours.dt.tz_localize(None), y) == 1).all()
    )
    aware = [end.isoformat() for end in hours.iloc[[0, -1]]]
    assert hs.bin_points(hours, y, extent=(*aware, -1, 1), gridsize=(23, 2)).equals(
        counts
    )
    blurred = counts.hex.blur(dt.timedelta(hours=2), 1, bounds=(day, None))
    assert blurred.hex.at("2020-03-01T00:00", 0) > 0
    assert blurred.hex.at("2020-02-29T22:00", 0).isnull()
    # What an array says of its own centres finds the same cells.
    np.testing.assert_array_equal(counts.hex.at(counts.x, counts.y), counts)
    table = counts.hex.to_dataframe()
    np.testing.assert_array_equal(counts.hex.at(table.x, table.y), table["count"])


def test_unclear_clock_times_are_refused():
    hours = pd.date_range("2020-10-24", periods=48, freq="h", tz="Europe/Paris")
    with pytest.raises(ValueError, match=r"extent holds 2020-10-25 02:30.*repeat"):
        hs.bin_points(hours, range(48), extent=("2020-10-24", "2020-10-25T02:30", 0, 1))
    with pytest.raises(ValueError, match="x mixes dates"):
        hs.bin_points([hours[0], dt.datetime(2020, 1, 1)], [0, 1])


def test_limits_of_axes_with_another_epoch():
    script = """
import matplotlib.dates, numpy as np, hexsmooth as hs
from matplotlib.figure import Figure
matplotlib.dates.set_epoch("2000-01-01")
days, ax = np.datetime64("2020-01-01") + np.arange(50), Figure().subplots()
ax.plot(days, range(50))
low, high = ax.get_xlim()
cells = hs.blurred_hexbin(ax, days, range(50), extent=(low, high, -1, 50))
assert cells.raw.sum() == 50 and np.allclose(ax.get_xlim(), (low, high))
assert cells.raw.hex.at(matplotlib.dates.date2num(days[3]), 3) == 1
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("value", ["x", "False", 2, [True], np.ones(3)])
def test_a_switch_takes_true_or_false(ax, cloud, value):
    counts = hs.bin_points(*cloud, gridsize=5)
    for name, call in (
        ("density", lambda **k: hs.bin_points(*cloud, **k)),
        *(
            (k, lambda **k: hs.blurred_hexbin(ax, *cloud, **k))
            for k in ("regular", "marginals")
        ),
        ("extend", counts.hex.blur),
        ("extend", lambda **k: counts.hex.blur_rings([1], **k)),
        ("regular", counts.hex.plot),
    ):
        with pytest.raises(TypeError, match=f"{name} must be True or False"):
            call(**{name: value})


def test_one_weight_applies_to_all(cloud):
    counts = hs.bin_points(*cloud)
    for weight in (2, np.array(2.0), xr.DataArray(2), 2 * u.kg):
        assert_same_cells(hs.bin_points(*cloud, weights=weight), 2 * counts)
    with pytest.raises(ValueError, match="weights=nan"):
        hs.bin_points(*cloud, weights=np.nan)


@pytest.mark.parametrize(
    "fix",
    [
        lambda cells, low, high: cells.set_clim(low, high),
        lambda cells, low, high: cells.set(clim=(low, high)),
        lambda cells, low, high: cells.set_clim(low + 1e-3, high),
        lambda cells, low, high: cells.colorizer.set_clim(low + 1e-3, high),
    ],
)
def test_limits_that_equal_the_automatic_ones_stay(ax, cloud, fix):
    cells = hs.blurred_hexbin(ax, *cloud, 0.3, 12)
    fix(cells, *cells.get_clim())
    limits = cells.get_clim()
    cells.set_sigma(1, 30)
    assert cells.get_clim() == limits


def test_numpy_dates_are_utc():
    hours = pd.Series(
        pd.date_range("2020-03-01", periods=24, freq="h", tz="Asia/Tokyo")
    )
    in_utc = hours.dt.tz_convert(None).to_numpy()
    y, ends = np.arange(24.0), in_utc[[0, -1]]
    with pytest.warns(UserWarning, match="numpy date, which is taken as UTC"):
        counts = hs.bin_points(hours, y, extent=(*ends, 0, 23), gridsize=(23, 9))
    assert counts.sum() == 24
    for dates in (in_utc, list(in_utc), xr.DataArray(in_utc)):
        assert (counts.hex.at(dates, y) == 1).all()
    np.testing.assert_array_equal(
        counts.hex.at(counts.x.values, counts.y.values), counts
    )
    with pytest.warns(UserWarning, match="numpy date, which is taken as UTC"):
        blurred = counts.hex.blur(np.timedelta64(1, "h"), 1, bounds=(ends, None))
    assert float(blurred.sum()) == pytest.approx(24)
