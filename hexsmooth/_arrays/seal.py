"""Seals: what lets an array show that it still is what it was made as.

xarray carries attributes through operations that make them false. So each array gets
a seal, an attribute that lists some of its cells. What the seal says is believed
only while those cells agree. It is named after its content, so that arithmetic keeps
the seals of both operands. Coordinates could hold every cell, but one that differs
between arrays would stop ``xr.Dataset`` or ``xr.concat``.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np

from .._common import Array
from .._lattice.cells import TAIL, Cells
from .._lattice.window import Window

PREFIX = "hexseal_"
_PAIRS = 12  # of cells listed for a layer; fewer where there are many layers
_CLOSE = 1e-6  # relative; float32 on disk is no change


@dataclass(frozen=True)
class Spots:
    """Some cells of one layer, in order of value."""

    u: list[int]
    v: list[int]
    values: list[float]
    weights: list[float] | None  # of means
    lone: float  # the mass that one point gives its own cell


@dataclass(frozen=True)
class Seal:
    """What an array was made as."""

    statistic: str  # "total", "mean", "spread" or "ratio"
    layers: list[Spots]
    bounds: list[list[float]] | None = None
    reach: tuple[list[int], str] | None = None  # of blurred means: a window, and bits

    def attrs(self) -> dict[Hashable, object]:
        """The attribute that holds the seal."""
        text = json.dumps(asdict(self), separators=(",", ":"))
        return {PREFIX + digest(text.encode()): text}


def digest(content: bytes) -> str:
    """A short name for some content."""
    return hashlib.sha256(content).hexdigest()[:10]


def make_seal(cells: Cells, statistic: str) -> Seal:
    """Seal cells. The sum of layers of totals is listed too, as one more layer."""
    values, count = cells.values, cells.reach
    if statistic == "total" and len(values) > 1:
        values, count = (
            np.append(a, np.nansum(a, axis=0)[None], axis=0) for a in (values, count)
        )
    pairs = min(max(256 // max(len(values), 1), 2), _PAIRS)
    weights = [None] * len(values) if cells.weight is None else cells.weight
    layers = list(map(partial(_spots, cells.window, pairs), values, count, weights))
    reach = None
    if cells.weight is not None and (np.isfinite(values) & (count < TAIL)).any():
        bits = np.packbits(np.isfinite([values, cells.shown()]))
        reach = list(cells.window), base64.b64encode(zlib.compress(bits.data)).decode()
    bounds = None if cells.bounds is None else cells.bounds.tolist()
    return Seal(statistic, layers, bounds, reach)


def _spots(
    window: Window, pairs: int, values: Array, count: Array, weight: Array | None
) -> Spots:
    near = (count >= TAIL) & np.isfinite(values)
    mass = np.abs(values if weight is None else weight)
    lone = (mass / np.maximum(count, TAIL))[near & (mass > 0)]
    picks, flat = np.flatnonzero(near & (mass > 0)), values.ravel()
    if len(picks) > 2 * pairs:
        some = picks[:: len(picks) // 2000 + 1]
        # Chosen by place, these are the same in all means of the same points.
        common = some[np.linspace(0, len(some) - 1, pairs).astype(int)]
        # Neighbours in value change places under the least noise.
        some = some[np.argsort(flat[some], kind="stable")]
        first = np.linspace(0, len(some) - 2, pairs).astype(int)
        ends = picks[
            [flat[picks].argmin(), flat[picks].argmax(), count.ravel()[picks].argmax()]
        ]
        picks = np.unique([*common, *some[first], *some[first + 1], *ends])
    picks = picks[flat[picks] != 0]
    picks = picks[np.argsort(flat[picks], kind="stable")]
    i, j = np.unravel_index(picks, window.shape)
    return Spots(
        (i + window.u0).tolist(),
        (j + window.v0).tolist(),
        flat[picks].tolist(),
        None if weight is None else weight[i, j].tolist(),
        float(lone.min()) if len(lone) else 1.0,
    )


def read_seals(attrs: Mapping[Hashable, object]) -> list[Seal]:
    """The seals of all the arrays that went into this one. A damaged one is none."""
    texts = [str(text) for name, text in attrs.items() if str(name).startswith(PREFIX)]
    whole = [t for t in texts if PREFIX + digest(t.encode()) in attrs]
    return [
        Seal(**fields | {"layers": [Spots(**layer) for layer in fields["layers"]]})
        for fields in map(json.loads, whole)
    ]


def multiple(spots: Spots, then: list[float], window: Window, layers: Array) -> Array:
    """For each layer, the one factor by which it differs from the spots, or NaN."""
    ratio = window.read(layers, np.array(spots.u, int), np.array(spots.v, int)) / then
    seen = ~np.isnan(ratio)
    low = ratio.min(axis=1, where=seen, initial=np.inf)
    high = ratio.max(axis=1, where=seen, initial=-np.inf)
    with np.errstate(invalid="ignore"):
        alike = np.abs(high - low) < _CLOSE * np.abs(low)
    # One or two cells are a multiple of anything.
    enough = (seen.sum(axis=1) >= min(3, len(then))) | is_one(low)
    return np.where(alike & enough, low, np.nan)


def is_one(factor: Array) -> Array:
    """Say which factors mean no change."""
    return np.asarray(np.abs(factor - 1) < _CLOSE)


def keeps_order(spots: Spots, window: Window, layer: Array) -> bool:
    """Say whether a layer may be a rising or falling function of the spots alone."""
    now = window.read(layer, np.array(spots.u, int), np.array(spots.v, int))
    seen = np.isfinite(now)
    step = np.diff(now[seen])
    step[np.abs(step) <= 1e-12 * np.abs(now[seen][1:])] = 0
    ties = np.diff(np.array(spots.values)[seen]) == 0
    return not (step[ties].any() or (step.min(initial=0) < 0 < step.max(initial=0)))


def is_blend(parts: list[Spots], window: Window, layer: Array) -> bool:
    """Say whether a layer may be a constant plus multiples of some sealed layers."""
    tables = [
        dict(zip(zip(s.u, s.v, strict=True), s.values, strict=True)) for s in parts
    ]
    cells = [cell for cell in tables[0] if all(cell in table for table in tables)]
    now = window.read(layer, *np.array(cells, int).reshape(-1, 2).T)
    seen = np.isfinite(now)
    if not seen.any():
        return True
    basis = np.array([[table[cell] for table in tables] for cell in cells])[seen]
    basis, now = basis - basis.mean(axis=0), now[seen]
    basis /= np.abs(basis).max(axis=0) + 1e-300
    rest = now - now.mean() - basis @ np.linalg.lstsq(basis, now - now.mean())[0]
    return bool(np.abs(rest).max() <= _CLOSE * np.abs(now).max())


def out_of_reach(seals: list[Seal], window: Window, values: Array) -> Array:
    """For values made from blurred means, the cells that those would not show."""
    hidden = np.zeros(values.shape, bool)
    for seal in seals:
        if seal.reach:
            own, size = Window(*seal.reach[0]), 2 * len(seal.layers)
            bits = np.frombuffer(zlib.decompress(base64.b64decode(seal.reach[1])), "u1")
            flags = np.unpackbits(bits, count=size * own.shape[0] * own.shape[1])
            known, shown = own.move(flags.reshape(2, -1, *own.shape), window) > 0
            for n, layer in enumerate(np.isfinite(values)):
                # Arithmetic leaves a value only where every operand has one.
                operands = ~(layer & ~known).any(axis=(1, 2))
                if operands.any():
                    hidden[n] |= ~shown[operands].all(axis=0)
                else:
                    hidden[n] |= known.any(axis=0) & ~shown.any(axis=0)
    return hidden
