"""Editors and type checkers see every keyword."""

import inspect
import re
import subprocess
import sys
import typing

import pytest
from helpers import ROOT
from matplotlib.collections import PolyCollection

import hexsmooth as hs
from hexsmooth._compare.reading import _REFUSED
from hexsmooth._plots.keywords import (
    CollectionKeywords,
    CompareKeywords,
    HexbinKeywords,
)


def own(keywords):
    hints = keywords.__annotations__
    return {
        k: v for k, v in hints.items() if k not in CollectionKeywords.__annotations__
    }


def test_the_typed_keywords_are_those_of_the_signature():
    names = inspect.signature(hs.hexbin).parameters.keys()
    assert names - own(HexbinKeywords).keys() == {
        "x",
        "y",
        "C",
        "ax",
        "by",
        "hue",
        "kwargs",
    }
    assert own(HexbinKeywords).keys() <= names
    missing = (
        own(HexbinKeywords).keys() - inspect.signature(hs.compare).parameters.keys()
    )
    assert missing <= {*_REFUSED, "palette", "multiple"}
    assert not own(CompareKeywords).keys() & _REFUSED.keys()
    newer = {"hatchcolor"}  # than the oldest matplotlib that is supported
    for name in CollectionKeywords.__annotations__.keys() - newer:
        assert hasattr(PolyCollection, f"set_{name}")


def test_the_first_overload_spells_out_every_keyword():
    spelled, *_ = typing.get_overloads(hs.hexbin)
    names = inspect.signature(spelled).parameters.keys()
    assert names == inspect.signature(hs.hexbin).parameters.keys()


@pytest.mark.slow
def test_mypy_finds_the_wrong_calls_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    wrong = [
        'hs.hexbin([1], [1], method="nonsense")',
        'hs.hexbin([1], [1], by=[1], gridsize="many")',
        'hs.hexbin([1], [1], hue=[1], multiple="stack")',
        'hs.compare([1], [1], by=[1], xscale="lug")',
        "hs.hexbin([1], [1], hue=[1]).blurred",
    ]
    right = [
        'hs.hexbin([1], [1], adaptive=True, alpha=0.5, edgecolors="k").blurred',
        "hs.hexbin([1], [1], by=[1], bw_adjust=2)[0].caption()",
        "import numpy as np; hs.hexbin([1], [1], hue=[1], hue_order=np.arange(2))",
        "hs.jointplot([1], [1], hue=[1], bw_adjust=2).figure",
        "hs.compare([1], [1], by=[1], sigma_x=0.5, rasterized=True).figure",
    ]
    script = tmp_path / "use.py"
    script.write_text("\n".join(["import hexsmooth as hs", *wrong, *right]))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", script]
    said = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout
    lines = set(map(int, re.findall(r"use\.py:(\d+): error", said)))
    assert lines == set(range(2, 2 + len(wrong))), said
