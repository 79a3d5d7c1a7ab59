"""Bring the attributes of arrays that earlier releases saved up to date."""

import json
from collections.abc import Hashable, Mapping
from typing import Any

_SEAL = "hexseal_"  # a JSON attribute that lists some cells of each layer


def upgraded(attrs: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    """Give the attributes that the array would have if it had been made today."""
    today = {k: v for k, v in attrs.items() if not str(k).startswith(_SEAL)}
    seals = [attrs[name] for name in attrs.keys() - today.keys()]
    # Several seals come from arithmetic, and plain counts need none.
    if len(seals) == 1 and ("method" in attrs or "center" in attrs):
        today |= _from_seal(seals[0])
    reducer = str(attrs.get("long_name", "")).partition(" of ")[0].removeprefix("nan")
    if reducer in ("std", "var"):
        today.setdefault("spread", reducer)
    return today


def _from_seal(text: str) -> dict[Hashable, Any]:
    """A seal has the lone point of each layer, and its largest value among others."""
    try:
        layers = [layer for layer in json.loads(text)["layers"] if layer["values"]]
        lone = [layer["lone"] for layer in layers]
        top = [max(map(abs, layer["values"])) for layer in layers]
    except (KeyError, TypeError, ValueError):
        return {}  # the cells are whole without it
    return {"lone_point": lone, "layer_max": top} if layers else {}
