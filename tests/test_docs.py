"""The examples in the README, the manual and the gallery all run."""

import base64
import importlib.metadata
import io
import re
import runpy

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import ROOT, new_axes, pixels

import hexsmooth as hs

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("error:.*all but ignores"),
    pytest.mark.filterwarnings("ignore:.*(cannot interact|non-interactive)"),
]


def examples(page):
    return re.findall(
        r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
    )


def shows_data(figure):
    """Whether hiding what was plotted, apart from colorbars, changes the picture."""
    before = pixels(figure)
    for ax in (ax for ax in figure.axes if ax.get_label() != "<colorbar>"):
        plt.setp([*ax.collections, *ax.images, *ax.lines], visible=False)
    figure.set_layout_engine("none")
    return (pixels(figure) != before).any(axis=2).mean() > 0.002


def test_empty_axes_show_no_data(ax):
    ax.set(title="a title", xlabel="x", ylabel="y")
    ax.figure.colorbar(plt.cm.ScalarMappable(), ax=ax)
    assert not shows_data(ax.figure)


PAGES = [
    p for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if examples(p)
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile("\n".join(examples(page)), page, "exec"), {"__name__": "__main__"})
    for number in plt.get_fignums():
        assert shows_data(plt.figure(number))


@pytest.mark.parametrize(
    "script", sorted(ROOT.glob("gallery/plot_*.py")), ids=lambda p: p.name
)
def test_gallery_script_makes_one_labelled_figure(script, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    # As in a notebook that was downloaded from the site.
    monkeypatch.setattr("sys.argv", ["ipykernel_launcher.py", "-f", "kernel.json"])
    runpy.run_path(str(script))
    assert len(plt.get_fignums()) == 1
    assert any(ax.get_xlabel() and ax.get_ylabel() for ax in plt.gcf().axes)
    assert shows_data(plt.gcf())
    assert not list(tmp_path.iterdir())


PINNED = {
    "counts": lambda x, y: (x, y, {}),
    "weights": lambda x, y: (x, y, {"weights": y, "density": True}),
    "means": lambda x, y: (x, y, {"C": x + y}),
    "log colours": lambda x, y: (x, y, {"bins": "log"}),
    "signed sums": lambda x, y: (x, y, {"C": x - y, "reduce_C_function": np.sum}),
    "spreads": lambda x, y: (x, y, {"C": x - y, "reduce_C_function": np.std}),
    "maxima": lambda x, y: (x, y, {"C": x - y, "reduce_C_function": np.max}),
    "log axis": lambda x, y: (x, y, {"xscale": "log"}),
    "dates": lambda x, y: ((1e9 + 1e7 * x).astype("M8[s]"), y, {}),
    "a period": lambda x, y: (x, y, {"wrap": ((0, 2), None)}),
    "a pile": lambda x, y: (*np.pad([x, y], [(0, 0), (0, 60_000)], "median"), {}),
}


@pytest.mark.parametrize("kind", PINNED)
def test_the_recipe_pins_each_kind_of_picture(kind):
    exec(examples(ROOT / "docs/choosing.md")[0], recipe := {})
    x, y, options = PINNED[kind](recipe["x"], recipe["y"])
    cells = hs.hexbin(x, y, ax=new_axes(), **options)
    again = hs.hexbin(x, y, ax=new_axes(), **options, **recipe["choices"](cells))
    assert again.blurred.equals(cells.blurred)
    values = cells.get_array()
    np.testing.assert_allclose(again.to_rgba(values), cells.to_rgba(values), atol=0.02)


def test_as_one_script_the_guide_gives_each_picture_a_figure():
    guide, names = (ROOT / "docs/guide.md").read_text("utf-8"), {}
    for code, picture in re.findall(r"```python\n(.*?)```\s*(!?)", guide, re.DOTALL):
        before = len(plt.get_fignums())
        exec(code, names)
        assert len(plt.get_fignums()) == before + len(picture), code


def test_each_section_of_the_guide_runs_by_itself_after_the_first():
    sections = (ROOT / "docs/guide.md").read_text("utf-8").split("\n## ")[1:]
    first, *others = (
        re.findall(r"```python\n(.*?)```", s, re.DOTALL) for s in sections
    )
    for blocks in others:
        exec("\n".join(first + blocks), {})
        assert shows_data(plt.gcf())
        plt.close("all")


def test_the_guide_quotes_its_caption():
    guide = ROOT / "docs/guide.md"
    exec("\n".join(examples(guide)[:2]), names := {})
    quoted = " ".join(re.findall(r"(?m)^> (.*)", guide.read_text("utf-8")))
    assert names["cells"].caption() in quoted


def test_the_methods_paragraphs_cite_the_installed_version():
    pages = "".join(path.read_text("utf-8") for path in ROOT.glob("docs/*.md"))
    assert re.findall(r"with hexsmooth ([\d.]+)", pages) == [hs.__version__] * 2
    assert importlib.metadata.version("hexsmooth") == hs.__version__


def test_the_calls_under_the_sheet_draw(rng):
    x, y = rng.normal(size=(2, 500))
    names = {"hs": hs, "ccrs": ccrs, "x": x, "y": y, "lon": x, "lat": y}
    names |= {
        "kind": x > 0,
        "chlorine": y > x,
        "samples": np.c_[x, y],
        "truths": [0, 0],
    }
    calls = re.findall(r"\| `(hs\..*)` \|", (ROOT / "README.md").read_text("utf-8"))
    assert len(calls) == 6
    for call in calls:
        plt.close("all")
        if "ccrs" in call:
            plt.axes(projection=ccrs.Mercator())
        exec(call, names)
        assert shows_data(plt.gcf())


def test_the_first_command_saves_its_figure(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["", str(tmp_path / "molecules.png")])
    runpy.run_path(str(ROOT / "gallery/plot_molecules.py"))
    image = plt.imread(capsys.readouterr().out.strip().removeprefix("Saved "))
    assert (np.ptp(image[..., :3], axis=2) > 0.1).mean() > 0.05  # is coloured


def test_the_molecules_are_at_their_old_path_too():
    assert pd.read_csv(ROOT / "gallery/molecules.csv").equals(hs.load_molecules())


def test_notebook():
    notebook = nbformat.read(ROOT / "gallery/explorer.ipynb", as_version=4)
    later = "import matplotlib.pyplot as plt\nassert plt.gcf() is not explorer.figure"
    notebook.cells.append(nbformat.v4.new_code_cell(later))
    paste = "fig, ax = plt.subplots()\nexec(explorer.code())\nassert cells.colorbar"
    notebook.cells.append(nbformat.v4.new_code_cell(paste))
    nbclient.execute(notebook, cwd=ROOT / "gallery", timeout=120)
    outputs = str([cell.get("outputs") for cell in notebook.cells])
    assert "jupyter.widget-view" in outputs and "hs.blurred_hexbin(" in outputs
    assert "cannot interact" not in outputs
    widgets = ["jupyter.widget-view" in str(o) for o in notebook.cells[2].outputs]
    assert widgets == [True, False]  # the figure, and then room for the printed call
    saved = base64.b64decode(notebook.cells[2].outputs[0].data["image/png"])
    assert (np.ptp(plt.imread(io.BytesIO(saved))[..., :3], axis=2) > 0.1).mean() > 0.02


def test_every_public_name_is_in_the_reference():
    reference = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"(?m)^   (\w+)$", reference)) == set(hs.__all__)
    methods = {name for name in vars(xr.DataArray.hex) if not name.startswith("_")}
    assert set(re.findall(r"HexAccessor\.(\w+)", reference)) == methods


def test_every_script_is_in_the_gallery_and_every_picture_exists():
    listed = re.findall(
        r"/(plot_\w+\.py)", (ROOT / "docs/examples.md").read_text("utf-8")
    )
    assert set(listed) == {path.name for path in ROOT.glob("gallery/plot_*.py")}
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    pages = "".join(path.read_text("utf-8") for path in paths)
    shown = set(re.findall(r"images/(\w+\.png)\)", pages))
    assert shown == {path.name for path in ROOT.glob("docs/images/*")}
