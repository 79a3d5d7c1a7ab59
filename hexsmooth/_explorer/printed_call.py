"""Write the `blurred_hexbin` call that reproduces the explorer's view."""

import ast
import datetime as dt
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._lattice.grid import HexGrid

_LATTICE = (
    "x",
    "y",
    "C",
    "weights",
    "data",
    "gridsize",
    "xscale",
    "yscale",
    "orientation",
    "wrap",
)
_COLUMNS = ("x", "y", "sigma_x", "sigma_y", "rho", "C", "weights")


def write_call(
    given: dict[str, Any],
    settings: dict[str, Any],
    weighting: int,
    dataset: Any,
    view: dict[str, Any],
    all_rows: bool,
) -> str:
    """Write Python in which each array is a variable named after its argument.

    With ``all_rows``, the lattice is the one that the gridsize gives all data sets.
    """
    arguments = {k: v for k, v in (given | settings).items() if v is not None}
    sources = {name: name for name in arguments}
    if isinstance(weights := arguments.get("weights"), Mapping):
        key = list(weights)[weighting]
        arguments["weights"], sources["weights"] = weights[key], f"weights[{key!r}]"

    def column(name: str) -> str:
        value = arguments[name]
        return f"data[{value!r}]" if isinstance(value, str) else sources[name]

    lines, words = [], {}
    if all_rows:
        whole, written = dict(arguments), dict(sources)
        if isinstance(weights, Mapping):  # the first one's gaps decide the range
            first = next(iter(weights))
            whole["weights"], written["weights"] = weights[first], f"weights[{first!r}]"
        names = (name for name in _LATTICE if whole.get(name) is not None)
        some = ", ".join(f"{k}={_literal(whole[k]) or written[k]}" for k in names)
        lines.append(f"grid = hs.bin_points({some}).hex.grid")
        del arguments["gridsize"]
        arguments["grid"], sources["grid"] = object(), "grid"
    if dataset is not None:
        lines.append(
            f"rows = np.asarray({column('by')}) == {_literal(dataset) or repr(dataset)}"
        )
    for name, value in arguments.items():
        if name in ("by", "labels", "highlight") or value is None:
            continue
        words[name] = _literal(value) or sources[name]
        if name in _COLUMNS and (isinstance(value, str) or np.ndim(value)):
            words[name] = repr(value) if isinstance(value, str) else sources[name]
            if dataset is not None:
                held = given["data"][value] if isinstance(value, str) else value
                words[name] = _some_rows(column(name), held)
        elif name == "data":
            words[name] = name
    first = ", ".join(["ax", words.pop("x"), words.pop("y")])
    lines += ["cells = hs.blurred_hexbin(", f"    {first},"]
    lines += [f"    {name}={word}," for name, word in words.items()]
    looks = ", ".join(f"{name}={value!r}" for name, value in view.items())
    return "\n".join([*lines, ")", f"ax.set({looks})"])


def _some_rows(source: str, value: Any) -> str:
    if type(value).__module__.startswith("polars"):
        return f"{source}.filter(rows)"
    if hasattr(value, "dims") and value.ndim > 1:
        return f"{source}.data[rows]"
    return (
        f"{source}[rows]" if hasattr(value, "shape") else f"np.asarray({source})[rows]"
    )


def _literal(value: Any) -> str | None:
    """Write a value as Python, or give None if it has to be passed by name."""
    if isinstance(value, np.datetime64 | dt.date) and not getattr(
        value, "tzinfo", None
    ):
        return f"np.datetime64('{np.datetime64(value)}')"
    if isinstance(value, np.timedelta64):
        for unit in ("D", "h", "s", "us"):
            if (count := value.astype(f"m8[{unit}]")) == value:
                break
        return f"np.timedelta64({count.astype(int)}, '{unit}')"
    if isinstance(value, HexGrid):
        return f"hs.{value!r}"
    name = getattr(value, "__name__", "")
    if callable(value) and getattr(np, name, None) is value:
        return f"np.{name}"
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | float) or (
        isinstance(value, tuple | list) and len(value) <= 8
    ):
        try:
            ast.literal_eval(repr(value))
        except (ValueError, SyntaxError):
            return None
        return repr(value)
    return None
