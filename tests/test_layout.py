"""Imports go down the stages, and never round in a circle."""

import ast
import graphlib
from importlib.util import resolve_name

from helpers import ROOT

STAGES = """common progress lattice input plan counting blur choosing pipeline
showing profiles arrays axes colors cells marks captions
artists plots figures compare explorer bokeh accessor"""
FLOORS = {f"_{name}": n for n, name in enumerate(STAGES.split())}


def floor(module):
    top, *rest = module.split(".")
    if top != "hexsmooth":
        # Only _input knows dates, which it reads as matplotlib counts them.
        draws = top in ("bokeh", "matplotlib") and rest not in ([], ["dates"])
        return FLOORS["_axes"] if draws else 0
    return FLOORS.get(rest[0], len(FLOORS)) if rest else len(FLOORS)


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
