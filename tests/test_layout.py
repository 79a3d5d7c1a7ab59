"""Imports go down the floors, and never round in a circle."""

import ast
import graphlib
from importlib.util import resolve_name

from helpers import ROOT

FLOORS = {"_common": 0, "_lattice": 0, "_numerics": 1, "_arrays": 2, "_drawing": 3}
LIBRARIES = {
    "scipy": 1,
    "dask": 1,
    "xarray": 2,
    "pandas": 1,
    "matplotlib": 1,
    "bokeh": 3,
}


def floor(module):
    top, *rest = module.split(".")
    if top != "hexsmooth":
        return LIBRARIES.get(top, 0)
    return FLOORS.get(rest[0], 4) if rest else 4


def test_floors():
    graph = {}
    for path in (ROOT / "hexsmooth").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        graph[module] = imported = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name(
                    "." * node.level + (node.module or ""), module.rpartition(".")[0]
                )
                imported |= {base, *(f"{base}.{alias.name}" for alias in node.names)}
        assert not [name for name in imported if floor(name) > floor(module)], module
    assert len(graph) > 20
    graphlib.TopologicalSorter(graph).prepare()  # raises on a circle
