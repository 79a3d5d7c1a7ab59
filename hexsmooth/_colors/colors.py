"""The colour map, the norm and its limits, and which of them are the user's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Colormap, LogNorm, Normalize
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from .._choosing.color_scale import ColorScale, top_below_a_pile
from .._common import Array, Pair, check_number, warn
from .._input.arguments import default, is_unset, value_of, with_defaults
from .._lattice.cells import TAIL, Cells
from .._pipeline import Result
from .._showing.piles import scale_for
from .._showing.specks import joint_range
from . import colormaps
from .colormaps import Density
from .saturation import SaturationNorm

Bins: TypeAlias = Literal["log"] | int | ArrayLike


@dataclass(frozen=True, kw_only=True)
class ColorArguments:
    """The colour keywords, as they were given."""

    cmap: str | Colormap | None = default(None)
    norm: str | Normalize | None = None
    vmin: float | None = None
    vmax: float | None = None
    center: float | None = None
    colorizer: Colorizer | None = None
    saturation: float = default(1.0)
    bins: Bins | None = None


KEYWORDS = tuple(field.name for field in fields(ColorArguments))


_ARROWS = {
    (False, False): "neither",
    (True, False): "min",
    (False, True): "max",
    (True, True): "both",
}


@dataclass(frozen=True)
class Painted:
    """The painted cells of one panel, which a colour scale is fitted to."""

    cells: Cells
    values: Array  # of the painted cells; those that are NaN play no part
    nearby: Array  # likewise
    without_specks: Pair | None = None  # the range of the values, if specks widen it


class Colors:
    """The colours of one call. Limits that were not given follow the data."""

    def __init__(
        self, arguments: ColorArguments, *, auto: bool = False, clim: Any = None
    ) -> None:
        self.center = _read_center(arguments)
        if self.center is not None:
            arguments = _diverging(arguments, self.center)
        ours = auto and arguments.colorizer is None
        plain_scale = arguments.norm is None and arguments.bins is None
        self._auto_cmap = ours and is_unset(arguments.cmap)
        # Panels that are given one vmax must have one scale, whatever their data.
        own_scale = plain_scale and arguments.vmax is None and self.center is None
        self._auto_saturation = ours and own_scale and is_unset(arguments.saturation)
        self._saturating: SaturationNorm | None = (
            None  # while its exponent is automatic
        )
        self._auto_zero = auto and arguments.bins is None and self.center is None
        self._own_cmap: Density | None = None  # until the user sets one
        # A norm that came from elsewhere may be another panel's.
        self._own_norm = arguments.norm is None and arguments.colorizer is None
        self._auto_ends = ours and plain_scale

        arguments = with_defaults(arguments)
        self.saturation = check_number("saturation", arguments.saturation)
        self.steps = _read_steps(arguments.bins)
        self.colorizer = _read_colorizer(arguments, self.saturation)
        # With a center: the whole map, and the part of it that the limits last took.
        self._whole_cmap = self._centered_cmap = self.colorizer.cmap
        self.from_zero = False  # whether an automatic scale takes in 0
        self.signed = False  # whether such a scale has values below 0
        self.given_limits: list[Any] = list(self.colorizer.get_clim())
        self._chosen: list[Any] = [None, None]  # the last automatic limits
        self._least, self._peak = np.inf, -np.inf  # of the values last fitted
        self.body: Pair | None = None  # the range to keep, while specks lie beyond it
        if clim is not None:
            self.set_limits(clim)
            _check_limits(self.colorizer)

    def choose(self, results: Sequence[Result], background: ColorType) -> None:
        """Set the colour map and the norm's exponent, for counts and sums."""
        if results[0].blurred.weight is None:
            self.choose_for_totals(background)
        if self.chooses_saturation:
            self.set_scale(self.scale_for(results))

    def scale_for(self, results: Sequence[Result]) -> ColorScale:
        """The exponent that suits some results together."""
        return scale_for(results, may_end_early=self.may_have_arrow("max"))

    def choose_for_totals(self, background: ColorType) -> None:
        """For counts and sums, set the colour map and the norm that were left out."""
        self.from_zero = self._auto_zero
        if self._auto_cmap:
            self._own_cmap = colormaps.for_totals(background)
            self.colorizer.cmap = self._own_cmap
        if self._auto_saturation:
            self.colorizer.norm = self._saturating = self.saturation_norm()

    def saturation_norm(self) -> SaturationNorm:
        """The norm if it is a `SaturationNorm`, or else a new one with its limits."""
        if isinstance(norm := self.colorizer.norm, SaturationNorm):
            return norm
        new = SaturationNorm()
        new.vmin, new.vmax = norm.vmin, norm.vmax
        return new

    @property
    def chooses_saturation(self) -> bool:
        """Whether the exponent of the norm is still chosen automatically."""
        return self.colorizer.norm is self._saturating

    @property
    def ends_below_a_pile(self) -> bool:
        """Whether the automatic scale ends below the peak, with an arrow."""
        return (
            self.chooses_saturation and getattr(self._saturating, "extend", "") == "max"
        )

    @property
    def may_leave_out_specks(self) -> bool:
        """Whether the ends of the scale are chosen, and a colorbar could show that."""
        return self._auto_ends and any(map(self.may_have_arrow, ("min", "max")))

    def may_have_arrow(self, end: str) -> bool:
        """Say whether the scale may stop short at its "min" or its "max"."""
        # A colorbar cannot be given an arrow later, and would be untrue without one.
        bar = self.colorizer.colorbar
        return bar is None or bar.extend in (end, "both")

    def set_scale(self, scale: ColorScale) -> None:
        """Set the norm's exponent, and whether its scale ends below a pile."""
        assert self._saturating
        self.saturation = scale.saturation
        self._saturating.extend = "max" if scale.below_a_pile else "neither"
        self._saturating.set_saturation(self.saturation)

    def fit_cmap(self) -> None:
        """Keep the automatic colour map palest wherever the norm now puts 0."""
        own, norm = self._own_cmap, self.colorizer.norm
        if self.center is not None:
            self._center_cmap(self.center)
        if own is None or own is not self.colorizer.cmap:
            return
        zero = colormaps.place_of_zero(norm) if self.signed else 0
        # A map that was edited, as by set_over, has become the user's.
        if zero != own.zero and own == Density(own.zero):
            self._own_cmap = Density(zero)
            self.colorizer.cmap = self._own_cmap

    def _center_cmap(self, center: float) -> None:
        """Keep the middle colour at the center, also between unequal limits."""
        norm, now = self.colorizer.norm, self.colorizer.cmap
        if now is not self._centered_cmap:  # the user has set another
            self._whole_cmap = self._centered_cmap = now
        if norm.scaled():
            place = float(np.ma.filled(norm(np.array([center])), 0)[0])
            if (cmap := colormaps.centered_at(place, self._whole_cmap)) != now:
                self._centered_cmap = cmap
                self.colorizer.cmap = cmap

    def set_cmap(self, cmap: str | Colormap, *, ours: bool = False) -> None:
        """Set the colour map; ``ours`` marks it as the automatic one."""
        self._own_cmap = cmap if ours and isinstance(cmap, Density) else None
        self.colorizer.cmap = cmap

    def hold(self, low: bool, high: bool) -> None:
        """Record that the user has set the lower or upper limit, which then stays."""
        each = zip(
            (low, high), self.colorizer.get_clim(), self.given_limits, strict=True
        )
        self.given_limits = [now if is_set else old for is_set, now, old in each]
        norm = self.colorizer.norm
        if high and isinstance(norm, SaturationNorm) and norm.vmax >= self._peak:
            norm.extend = "neither"
        if self.body:
            self._set_arrows(norm)

    def set_limits(self, vmin: Any = None, vmax: Any = None) -> None:
        """Set limits as ``set_clim`` does; a vmax also makes the scale linear."""
        if vmax is None and np.ndim(vmin):
            vmin, vmax = vmin
        self.colorizer.set_clim(vmin, vmax)
        self.hold(vmin is not None, vmax is not None)
        if vmax is not None:
            if self._saturating and self.chooses_saturation:
                self._saturating.set_saturation(1)
                self.saturation = 1
            self._saturating, self._auto_saturation = None, False

    def discretize(self, values: Array) -> Array:
        """Apply ``bins``, as ``Axes.hexbin`` does; NaN stays NaN."""
        edges, known = self.steps, np.isfinite(values)
        if edges is None or not known.any():
            return values
        if not edges.ndim:
            low, high, n = values[known].min(), values[known].max(), int(edges) - 1
            edges = low + (high - low) * np.arange(n) / max(n, 1)
        return np.where(known, np.sort(edges).searchsorted(values), np.nan)

    def fit(self, norm: Any, panels: Sequence[Painted], sigma: Array) -> None:
        """Fit a norm's limits to some panels, leaving off any pile or wild means."""
        values = np.concatenate([panel.values for panel in panels])
        nearby = np.concatenate([panel.nearby for panel in panels])
        known = values[np.isfinite(values)]
        ends, body = (-np.inf, np.inf), self._range_to_keep(norm, panels)
        if self.ends_below_a_pile and len(known):
            cells = [panel.cells for panel in panels]
            ends = -np.inf, top_below_a_pile(cells, known, sigma)
        self.rescale(norm, values, nearby, body or ends)
        if body or self.body:
            self.body = body
            self._set_arrows(norm)
        self.fit_cmap()

    def _range_to_keep(self, norm: Any, panels: Sequence[Painted]) -> Pair | None:
        """The colour limits without wild means, or None if those do not dominate."""
        is_plain = type(norm) in (Normalize, SaturationNorm)
        if not (self.may_leave_out_specks and is_plain):
            return None
        if (
            body := joint_range([(p.values, p.without_specks) for p in panels])
        ) is None:
            return None
        low = body[0] if self.may_have_arrow("min") else -np.inf
        return low, body[1] if self.may_have_arrow("max") else np.inf

    def _set_arrows(self, norm: Any) -> None:
        """Have a later colorbar show at which ends some values lie off the scale."""
        below, above = bool(self._least < norm.vmin), bool(self._peak > norm.vmax)
        norm.extend = _ARROWS[below, above]

    def rescale(
        self, norm: Any, values: Array, nearby: Array, ends: Pair = (-np.inf, np.inf)
    ) -> None:
        """Fit the limits that the user has not set to the values, within any ends."""
        self._least = values.min(initial=np.inf, where=np.isfinite(values))
        self._peak = values.max(initial=-np.inf, where=np.isfinite(values))
        if self.given_limits[0] is None or self.given_limits[0] < ends[1]:
            values = values.clip(max=ends[1])
        if self.given_limits[1] is None or self.given_limits[1] > ends[0]:
            values = values.clip(min=ends[0])
        self.signed = self.from_zero and bool((values < 0).any())
        if self._own_norm and isinstance(norm, SaturationNorm):
            norm.center = 0.0 if self.signed else self.center
        now = [norm.vmin, norm.vmax]
        each = zip(now, self.given_limits, strict=True)
        free = [limit is None or limit != given for limit, given in each]
        if not any(free):
            return
        span = values_to_span(norm, values, nearby, from_zero=self.from_zero)
        if self.center is not None and all(free):
            span = np.append(span, 2 * self.center - span)
        with norm.callbacks.blocked():
            fitted = fit_limits(norm, span, now, free)
            if not self._are_automatic(now, fitted, free):
                free = [limit is None for limit in now]
                fitted = fit_limits(norm, span, now, free)
        if any(free):
            self._chosen = fitted
            norm.callbacks.process("changed")

    def _are_automatic(
        self, now: list[Any], fitted: list[Any], free: list[bool]
    ) -> bool:
        """Say whether the limits are the last automatic ones, or the next.

        A norm does not tell who set its limits. The toolbar's Home puts back those of
        the first picture, which we are then about to choose again.
        """
        if self._chosen[1] is not None and fitted[0] >= self._chosen[1]:
            # Home sets vmin first, and a colorbar moves one that passes the old vmax.
            free = [free[0] and now[1] != fitted[1], free[1]]
        return any(
            all(now[end] in (None, ours[end]) for end in (0, 1) if free[end])
            for ours in (self._chosen, fitted)
        )


def _read_center(arguments: ColorArguments) -> float | None:
    center = arguments.center
    if center is None or center is False:
        return None
    if center is True or not (isinstance(center, Real) and math.isfinite(center)):
        raise ValueError(f"center must be a finite number, such as 0, not {center!r}")
    for name in ("norm", "colorizer", "bins"):
        if getattr(arguments, name) is not None:
            raise ValueError(
                f"center={center!r} sets the scale of the colours, and so does {name}; "
                "give only one"
            )
    return float(center)


def _diverging(arguments: ColorArguments, center: float) -> ColorArguments:
    """Take a diverging map, and mirror a lone limit that lies on its own side."""
    low, high = arguments.vmin, arguments.vmax
    if high is None and low is not None and low < center:
        high = 2 * center - low
    elif low is None and high is not None and high > center:
        low = 2 * center - high
    cmap = value_of(arguments.cmap) or colormaps.DIVERGING
    return replace(arguments, cmap=cmap, vmin=low, vmax=high)


def _read_colorizer(arguments: ColorArguments, saturation: float) -> Colorizer:
    norm = _read_norm(arguments, saturation)
    limits = arguments.vmin, arguments.vmax
    if arguments.colorizer is not None:
        others = {"cmap": arguments.cmap, "norm or bins='log'": norm}
        for name, value in (others | {"vmin": limits[0], "vmax": limits[1]}).items():
            if value is not None:
                raise ValueError(
                    f"colorizer cannot be used with {name}; set that on it"
                )
    if isinstance(arguments.norm, Normalize) and limits != (None, None):
        raise ValueError("vmin and vmax cannot be used with a norm; set them on it")
    colorizer = arguments.colorizer or Colorizer(arguments.cmap, norm)
    colorizer.set_clim(*limits)
    _check_limits(colorizer)
    return colorizer


def _read_norm(arguments: ColorArguments, saturation: float) -> str | Normalize | None:
    norm = arguments.norm
    if _is_log(arguments.bins) and norm is not None:
        warn("only one of bins='log' and norm can be used; ignoring bins")
    elif _is_log(arguments.bins):
        norm = "log"
    if saturation == 1:
        return norm
    if norm is not None or arguments.colorizer is not None:
        raise ValueError(
            f"saturation={saturation:g} sets the norm, and so do norm, "
            "bins='log' and colorizer; give only one"
        )
    return SaturationNorm(saturation)


def _check_limits(colorizer: Colorizer) -> None:
    low, high = colorizer.get_clim()
    if low is not None and high is not None and low > high:
        raise ValueError(f"vmin={low:g} is above vmax={high:g}; swap them")
    if isinstance(colorizer.norm, LogNorm):
        for name, limit in (("vmin", low), ("vmax", high)):
            if limit is not None and limit <= 0:
                raise ValueError(f"{name}={limit:g} must be above 0 for log colours")


def _is_log(bins: object) -> bool:
    return isinstance(bins, str) and bins == "log"


def _read_steps(bins: Any) -> Array | None:
    if bins is None or _is_log(bins):
        return None
    if np.iterable(bins) and not isinstance(bins, str) and any(map(np.ndim, bins)):
        raise ValueError(
            "bins holds edges for each axis, as for hist2d, but here it sets steps of "
            "colour; for the hexagons, give gridsize and extent"
        )
    steps = np.asarray(bins)
    if steps.dtype.kind in "iuf" and np.isfinite(steps).all():
        whole = not steps.ndim and 1 <= steps <= 1e6 and steps % 1 == 0
        if steps.shape == (2,) and steps.dtype.kind in "iu" and steps.min() > 1:
            warn(
                f"bins={bins!r} sets the edges of colour steps, as in plt.hexbin; for "
                f"the number of hexagons, give gridsize={bins!r}"
            )
        if whole or steps.ndim == 1:
            return steps
    raise ValueError(
        f"bins={bins!r} is unknown; give 'log', a number of colours, or their edges"
    )


def values_to_span(
    norm: Any, values: Array, nearby: Array, *, from_zero: bool
) -> Array:
    """The values that a scale is to take in; those that are NaN play no part."""
    log, used = isinstance(norm, LogNorm), np.isfinite(values)
    if log:  # the scale starts where a lone point is 2σ away
        used &= values > 0
        used &= nearby >= min(TAIL, nearby[used].max(initial=0))
    span = values[used] if used.any() else np.array([float(log)])
    return np.append(span, 0) if from_zero and not log else span


def fit_limits(norm: Any, span: Array, now: list[Any], free: list[bool]) -> list[Any]:
    """Autoscale the ``free`` limits of a norm to ``span``, and return both limits."""
    norm.autoscale(np.ma.asarray(span))
    for name, limit, is_free in zip(("vmin", "vmax"), now, free, strict=True):
        if not is_free:
            setattr(norm, name, limit)
    low, high = _apart(norm.vmin, norm.vmax, free, log=isinstance(norm, LogNorm))
    if free[0]:
        norm.vmin = low
    if free[1]:
        norm.vmax = high
    return [norm.vmin, norm.vmax]


def _apart(low: float, high: float, free: list[bool], *, log: bool) -> Pair:
    """Move limits that meet or cross apart, so that rounding errors get no colours."""
    if high - low > 1e-9 * max(abs(low), abs(high)):
        return low, high
    at = high if free[0] else low
    if log:
        return at / 10, at * 10
    if at:
        return at - abs(at) / 10, at + abs(at) / 10
    return (0 if free[1] else -1), 1
