"""What several test files share."""

import itertools
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.backend_bases import MouseEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

ROOT = Path(__file__).parents[1]
ORIENTATIONS = ["pointy", "flat"]
TWO_PROCESSES = {
    "n_workers": 2,
    "threads_per_worker": 1,
    "host": "127.0.0.1",
    "dashboard_address": None,
    # Any free port: even without a dashboard, clusters would compete for one.
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    # Otherwise one thread of a worker may shuffle while another is still importing it.
    "preload": "dask.dataframe",
}


def in_turn(*lists):
    """Cases that hold each value of each list, where one has no bearing on another."""
    count = max(map(len, lists))
    return list(itertools.islice(zip(*map(itertools.cycle, lists), strict=True), count))


def new_axes(**options):
    return FigureCanvasAgg(Figure(**options)).figure.subplots()


def pixels(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[..., :3].astype(int)


def needs(*tools):
    missing = [tool for tool in tools if not shutil.which(tool)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


def render(figure, folder, kind, dpi, **options):
    source, out = folder / f"figure.{kind}", folder / "out.png"
    figure.savefig(source, dpi=dpi, **options)
    commands = {
        "png": ["cp", source, out],
        "pdf": [
            "pdftocairo",
            "-png",
            "-singlefile",
            "-r",
            dpi,
            source,
            out.with_suffix(""),
        ],
        "svg": ["rsvg-convert", "-d", dpi, "-p", dpi, "-o", out, source],
        "eps": [
            "gs",
            "-q",
            "-dEPSCrop",
            "-sDEVICE=png16m",
            f"-r{dpi}",
            "-o",
            out,
            source,
        ],
    }
    if kind != "png":
        subprocess.run(list(map(str, commands[kind])), check=True)
    return np.asarray(Image.open(source if kind == "png" else out).convert("RGB"), int)


def real(array):
    """The centres and values of the cells that have a value."""
    known = array.notnull().values
    return array.x.values[known], array.y.values[known], array.values[known]


def assert_same_cells(a, b, rtol=1e-9):
    """Equal on one lattice, where a cell that one lacks counts as empty."""
    assert a.hex.grid == b.hex.grid
    a, b = (array.fillna(0) for array in xr.align(a, b, join="outer"))
    np.testing.assert_allclose(a, b, rtol=rtol, atol=rtol * 1e-3 * float(abs(b).max()))


def mouse(figure, name, place, button=1, **more):
    event = MouseEvent(name, figure.canvas, *place, button=button, **more)
    figure.canvas.callbacks.process(name, event)
    return event


def check_caption(cells, x=None, y=None):
    """Hold the numbers of a caption to the arrays; with x and y, those outside too."""
    caption, array = cells.caption(), cells.blurred
    assert 2 <= len(re.findall(r"\.(?: [A-Z]|$)", caption)) <= 3

    def numbers(pattern):
        found = re.search(pattern.replace("#", r"(\d[\d,.e+-]*)"), caption)
        return [float(n.replace(",", "")) for n in found.groups()] if found else None

    corners = np.array(array.hex.grid.corners(0, 0))
    for axis, scale in enumerate((array.hex.grid.xscale, array.hex.grid.yscale)):
        corners[axis] = np.log10(corners[axis]) if scale == "log" else corners[axis]
    np.testing.assert_allclose(numbers("span # .*? and # "), np.ptp(corners, 1), 0.05)
    sigma = [array.sigma_x, array.sigma_y]
    if "per point" not in sigma:
        np.testing.assert_allclose(
            numbers("deviations of # .*? and # ") or 0, sigma, 0.006
        )
        assert ("reflected" in caption) == ("bounds" in array.attrs)
    if "weighted" not in caption:
        assert numbers("histogram of # ") == [array.effective_size]
    if x is not None:
        box = np.array([cells.axes.get_xlim(), cells.axes.get_ylim()])
        outside = np.sum(
            (x < box[0, 0]) | (x > box[0, 1]) | (y < box[1, 0]) | (y > box[1, 1])
        )
        said = numbers("# points? lies? outside") or [0]
        assert "wraps" in caption or abs(said[0] - outside) <= 0.02 * outside
