"""The explorer's words and its user's names, under TeX and in PDF's own fonts."""

import shutil

import matplotlib as mpl
import pytest
from explorer_helpers import click, press, words

import hexsmooth as hs

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:the agg backend"),
    pytest.mark.usefixtures("no_idle_draws"),
]

LONG = "R&D #1 " + "σ₁ ≤ 5% " * 12
WAYS = {
    "usetex": ({"text.usetex": True}, "pdf", "latex"),
    "pgf": ({"pgf.texsystem": "pdflatex", "pgf.rcfonts": False}, "pgf", "pdflatex"),
    "core fonts": ({"pdf.use14corefonts": True}, "pdf", None),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_text_can_be_set(table, tmp_path, way):
    settings, suffix, tool = WAYS[way]
    if tool and not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    mpl.rcParams.update(settings)
    table = table.rename(columns={"y": LONG}).assign(name="{a_b} & $5", set=LONG)
    weights = {"yield (%)": None, "#σ": "n"}
    explorer = hs.explore(
        "x", LONG, data=table, weights=weights, by="set", labels="name", gridsize=8
    )
    click(explorer, explorer.collection.axes.transData.transform((2, 250)))
    explorer._print_code()
    explorer.figure.savefig(tmp_path / f"explorer.{suffix}")
    assert not {*"σ₁≤"} & {*"".join(words(explorer))}
    label = explorer.collection.axes.get_ylabel()
    assert label.endswith("…") and label.count(r"\sigma") > 3


@pytest.mark.skipif(not shutil.which("dvipng"), reason="needs latex and dvipng")
def test_a_name_that_is_tex_on_purpose_is_never_cut(table):
    mpl.rcParams["text.usetex"] = True
    name = r"$\log_{10}\left(M_\mathrm{star} / \mathrm{M}_\odot\right)_\mathrm{total}$"
    table = table.rename(columns={"y": name})
    explorer = hs.explore("x", name, data=table, weights={name: None, "n": "n"})
    press(explorer, "n")  # which draws the figure
    assert words(explorer).count(name) == 2
