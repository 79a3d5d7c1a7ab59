"""Choose the norm and its limits."""

from typing import Any

import numpy as np
from matplotlib.colorizer import Colorizer
from matplotlib.colors import LogNorm, Normalize, PowerNorm

from .._common import Array, check_number, warn
from .._input.keywords import Arguments
from .._lattice.cells import TAIL

KEYWORDS = ("cmap", "norm", "vmin", "vmax", "colorizer", "saturation", "bins")


class Colors:
    """The colour keywords of one call. Limits that were not given follow the data."""

    def __init__(self, keywords: Arguments) -> None:
        cmap, norm, vmin, vmax, colorizer, saturation, bins = map(
            keywords.get, KEYWORDS
        )
        saturation = check_number("saturation", keywords.get("saturation", 1))
        given = {"cmap": cmap, "norm": norm, "vmin": vmin, "vmax": vmax}
        if isinstance(bins, str) and bins == "log":
            if norm is not None:
                warn("only one of bins='log' and norm can be used; ignoring bins")
            norm, bins = "log" if norm is None else norm, None
            given["norm or bins='log'"] = given.pop("norm") or norm
        self.steps = _read_steps(bins)
        if saturation != 1:
            if norm is not None or colorizer is not None:
                raise ValueError(
                    f"saturation={saturation:g} sets the norm, and so do norm, "
                    "bins='log' and colorizer; give only one"
                )
            norm = PowerNorm(1 / saturation)
        if colorizer is not None and (
            clash := [k for k in given if given[k] is not None]
        ):
            raise ValueError(
                f"colorizer cannot be used with {clash[0]}; set that on it"
            )
        if (
            isinstance(norm, Normalize)
            and saturation == 1
            and (vmin, vmax) != (None, None)
        ):
            raise ValueError("vmin and vmax cannot be used with a norm; set them on it")
        self.colorizer = colorizer or Colorizer(cmap, norm)
        self.colorizer.set_clim(vmin, vmax)
        low, high = self.colorizer.get_clim()
        if low is not None and high is not None and low > high:
            raise ValueError(f"vmin={low:g} is above vmax={high:g}; swap them")
        if isinstance(self.colorizer.norm, LogNorm):
            for name, limit in (("vmin", low), ("vmax", high)):
                if limit is not None and limit <= 0:
                    raise ValueError(
                        f"{name}={limit:g} must be above 0 for log colours"
                    )
        self.from_zero = False  # whether an automatic scale takes in 0
        self.automatic: list[float | None] = [None, None]  # the limits we last chose

    def hold(self, *limits: float | None) -> None:
        """Note that the user has set these limits, even if to what they were."""
        pairs = zip(limits, self.automatic, strict=True)
        self.automatic = [ours if given is None else None for given, ours in pairs]

    def discretize(self, values: Array) -> Array:
        """Apply ``bins``, as ``Axes.hexbin`` does; NaN stays NaN."""
        edges, known = self.steps, np.isfinite(values)
        if edges is None or not known.any():
            return values
        if not edges.ndim:
            low, high, n = values[known].min(), values[known].max(), int(edges) - 1
            edges = low + (high - low) * np.arange(n) / max(n, 1)
        return np.where(known, np.sort(edges).searchsorted(values), np.nan)

    def rescale(self, norm: Any, values: Array, reach: Array) -> None:
        """Fit the limits that the user has not set to the values that are not NaN."""
        limits = norm.vmin, norm.vmax
        pairs = list(zip(limits, self.automatic, strict=True))
        # Of limits that were changed on the norm itself, one may just equal ours.
        untouched = all(ours is None or now in (None, ours) for now, ours in pairs)
        free = [now is None or (untouched and now == ours) for now, ours in pairs]
        if not any(free):
            return
        log, used = isinstance(norm, LogNorm), np.isfinite(values)
        if log:  # the scale starts where a lone point is 2σ away
            used &= values > 0
            used &= reach >= min(TAIL, reach[used].max(initial=0))
        with norm.callbacks.blocked():
            some = values[used] if used.any() else np.array([float(log)])
            norm.autoscale(
                np.ma.asarray(np.append(some, [0] * (self.from_zero and not log)))
            )
            for name, limit, ours in zip(("vmin", "vmax"), limits, free, strict=True):
                if not ours:
                    setattr(norm, name, limit)
            _separate(norm, free, log)
        self.automatic = [
            norm.vmin if free[0] else None,
            norm.vmax if free[1] else None,
        ]
        norm.callbacks.process("changed")


def _separate(norm: Any, free: list[bool], log: bool) -> None:
    """Part limits that meet or cross, or rounding would fill the colour map."""
    low, high = norm.vmin, norm.vmax
    if high - low > 1e-9 * max(abs(low), abs(high)):
        return
    at = high if free[0] else low
    if log:
        low, high = at / 10, at * 10
    else:
        low, high = (
            (at - abs(at) / 10, at + abs(at) / 10) if at else (-(not free[1]), 1)
        )
    if free[0]:
        norm.vmin = low
    if free[1]:
        norm.vmax = high


def _read_steps(bins: Any) -> Array | None:
    if bins is None:
        return None
    steps = np.asarray(bins)
    if steps.dtype.kind in "iuf" and np.isfinite(steps).all():
        whole = not steps.ndim and 1 <= steps <= 1e6 and steps % 1 == 0
        if whole or steps.ndim == 1:
            return steps
    raise ValueError(
        f"bins={bins!r} is unknown; give 'log', a number of colours, or their edges"
    )
