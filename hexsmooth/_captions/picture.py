"""Write a caption from a result and its colours, so that the two cannot disagree."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize, PowerNorm

from .._common import Array, name_of_quantile
from .._counting.survey import Survey
from .._input.columns import Measure
from .._input.request import SIGMAS, Statistic
from .._input.units import to_places, width_unit
from .._lattice import doubled
from .._lattice.grid import steps, unscaled
from .._pipeline import Result

_VERBS = {
    "max": "maximum",
    "min": "minimum",
    "std": "standard deviation",
    "var": "variance",
}


@dataclass(frozen=True)
class Ruler:
    """How to write a width along one axis of a map, or of polar axes."""

    name: str
    unit: str = ""
    factor: float = 1.0  # how many of that unit make one of the lattice's


@dataclass(frozen=True, kw_only=True)
class AxisNames:
    """What a reader sees along the axes; by default, the names of the columns."""

    labels: tuple[str, str] = ("", "")  # empty where the user has given none
    rulers: tuple[Ruler, Ruler] | None = None


@dataclass(frozen=True, kw_only=True)
class AsShown(AxisNames):
    """What a reader sees of a result, beyond its numbers."""

    norm: Any
    values: Array  # of the painted cells
    color_label: str  # of a colorbar, if the user has given one
    is_replaced: bool  # whether the user has put other values in place of ours
    in_steps: bool  # whether ``bins`` has turned those into numbers of steps
    has_dots: bool
    has_bars: bool  # of ``marginals``
    omits_points: bool  # whether there are lone points, but no dots were wanted
    curves: dict[str, float]  # the name and the width of each
    outside: int | None  # points; None if that cannot be known
    of_its_own: list[str]  # what is not the same for all the groups of ``hue``
    panels: int
    points_in_all_panels: int


def write_caption(result: Result, shown: AsShown) -> str:
    """Give a sentence each on the blur, the colours, and the points left over."""
    sentences = (
        f"{_points(result, shown)} {describe_hexagons(result, shown)}, "
        + describe_blur(result, shown),
        describe_colors(result, shown),
        describe_left_over(result, shown, _dropped(result)),
        describe_bars(result, shown),
        describe_curves(result, shown, describe_widths_of_curves(result, shown)),
    )
    return as_paragraph(sentences)


def as_paragraph(sentences: Iterable[str]) -> str:
    """Give each sentence a capital and a full stop, leaving out empty ones."""
    return " ".join(f"{s[0].upper()}{s[1:]}." for s in sentences if s)


def meaning_of_colors(result: Result) -> str:
    """Say what the values are, in words that would do for a colorbar."""
    statistic, names = result.request.statistic, result.request.labels
    if statistic.density:
        return "probability density"
    is_weighted = "weights" in result.points.points.columns
    if statistic.name == "len" or (statistic == Statistic() and not is_weighted):
        return "points per hexagon"
    verb, of, rest = names.title.partition(" of ")
    if verb == "value":  # whose reducer has no name
        share = result.plan.statistic.quantile
        verb = name_of_quantile(share) if share else "custom statistic"
    words = _VERBS.get(statistic.name, verb.removeprefix("nan")) + of + rest
    return f"{words} per hexagon" if statistic.kind == "total" else words


def meaning_in_a_sentence(result: Result) -> str:
    """Say what the values are, in words that can follow "the"."""
    words = meaning_of_colors(result)
    return f"number of {words}" if words.startswith("points per") else words


def meaning_as_shown(result: Result, shown: AsShown) -> str:
    """Say what the colours are, in the user's words if there are any."""
    if shown.is_replaced:
        return shown.color_label or "values that were set separately for each hexagon"
    if shown.in_steps:
        meaning = shown.color_label or f"the {meaning_of_colors(result)}"
        return f"numbered classes, which rise in steps with {meaning}"
    return shown.color_label or f"the {meaning_in_a_sentence(result)}"


def rounded(value: float, digits: int = 3) -> str:
    """Write a number as an author would."""
    short = float(f"{value:.{digits}g}")
    return f"{short:,.9g}" if 1e-4 <= abs(short) < 1e9 else f"{short:g}"


def effective_size(result: Result) -> float | None:
    """The number of equal points that are as informative, if that is far fewer."""
    summary, weights = result.points.summary, result.plan.weights
    # Points far from an extent are not in the sums, and bins stand for many points.
    is_known = not weights.are_counts if weights else result.points.extent is None
    is_far_fewer = 0 < summary.effective_size < summary.size / 2
    return summary.effective_size if is_known and is_far_fewer else None


def counted(count: int, noun: str) -> str:
    """Write a number of things."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def name_of_group(by: object, label: object) -> str:
    """Name a group within a sentence."""
    return f"{by} = {label}" if by else f"group {label}"


def _points(result: Result, shown: AsShown) -> str:
    survey, attrs, asides = result.points, result.request.labels.attrs, []
    weighted = "weighted " * ("weights" in survey.points.columns)
    words = f"Hexagonal histogram of {counted(survey.summary.size, weighted + 'point')}"
    if "group" in attrs:
        words += f" for {name_of_group(attrs['grouped_by'], attrs['group'])}"
    if shown.panels > 1:
        asides.append(
            f"of {shown.points_in_all_panels:,} in {shown.panels} panels that share "
            "their hexagons, blur and colours"
        )
    elif shown.of_its_own:
        asides.append(
            "each group has its own " + " and its own ".join(shown.of_its_own)
        )
    if size := effective_size(result):
        asides.append(f"their effective number is {rounded(size, 2)}")
    return f"{words} ({'; '.join(asides)})," if asides else f"{words},"


def describe_hexagons(result: Result, shown: AxisNames) -> str:
    """Say how large the hexagons are."""
    grid = result.plan.layout.grid
    size = np.ptp(doubled.CORNERS[grid.orientation], axis=0) * steps(grid)
    wide, high = (write_width(result, shown, axis, size[axis], 2) for axis in (0, 1))
    return f"with hexagons that span {wide} and {high}"


def describe_blur(result: Result, shown: AxisNames) -> str:
    """Say how wide the blur is, and what it does at edges."""
    if not any(result.plan.blur.sigma):
        reason = result.plan.statistic.not_averaged
        return "and no blur" + f", since the function's results {reason}" * bool(reason)
    kind = kind_of_blur(result) + describe_tilt(result)
    widths, edges = describe_sigmas(result, shown), describe_edges(result, shown)
    words = f"smoothed by {kind} with standard deviations of {widths}"
    return f"{words}; the blur {edges}" if edges else words


def kind_of_blur(result: Result) -> str:
    """Name the kernel."""
    if result.plan.blur.method == "adaptive":
        return "a blur that adapts to the local density, starting from a Gaussian"
    return "a Gaussian"


def describe_tilt(result: Result) -> str:
    """Give the correlation of the blur as an aside, if it has one."""
    rho = result.plan.blur.rho
    if "rho" in result.points.points.columns:
        return " (with each point's own correlation)"
    if abs(rho) < 0.005:
        return ""
    return f" (correlation {rho:.{3 if abs(rho) > 0.99 else 2}f})"


def describe_sigmas(result: Result, shown: AxisNames) -> str:
    """Give the two standard deviations, each with its unit and its axis."""
    sigma = result.plan.blur.widths(result.plan.layout.grid)
    return " and ".join(
        f"each point's own error in {_name(result, shown, axis)}"
        if name in result.points.points.columns
        else write_width(result, shown, axis, sigma[axis], 3)
        for axis, name in enumerate(SIGMAS)
    )


def describe_edges(result: Result, shown: AxisNames) -> str:
    """Say where the blur is reflected or wraps, in words that can follow "the blur"."""
    bounds, clauses = result.plan.blur.bounds, []
    sides = [] if bounds is None else np.argwhere(np.isfinite(bounds.T)).tolist()
    walls = [_wall(result, shown, axis, side) for axis, side in sides]
    if all(wall.startswith("at ") for wall in walls):
        walls[1:] = [wall.removeprefix("at ") for wall in walls[1:]]
    if walls:
        clauses.append(f"is reflected {listed(walls)}")
    periodic = [axis for axis in (0, 1) if result.request.axes[axis].period]
    if names := [_name(result, shown, axis) for axis in periodic]:
        clauses.append(f"wraps round in {listed(names)}")
    return listed(clauses) if clauses else ""


def _wall(result: Result, shown: AxisNames, axis: int, side: int) -> str:
    """An edge that we found goes by the last value, if that is the rounder number."""
    bounds, survey = result.plan.blur.bounds, result.points.whole or result.points
    assert bounds is not None
    measure, name = result.request.axes[axis], _name(result, shown, axis)
    edge, last = (
        write_place(box[side, axis], measure) for box in (bounds, survey.summary.box)
    )
    if result.request.blur.bounds is None and len(last) <= len(edge) and last != edge:
        return f"just {('below', 'above')[side]} {name} = {last}"
    return f"at {name} = {edge}"


def describe_colors(result: Result, shown: AsShown) -> str:
    """Say what the colours mean, and on which scale."""
    if not len(shown.values):
        return "" if shown.is_replaced else "no hexagon is coloured"
    words = f"colour shows {describe_values(result, shown)}"
    if scale := describe_scale(shown):
        words += f", {scale}"
    return "; ".join([words, *off_the_scale(shown)])


def describe_values(result: Result, shown: AsShown) -> str:
    """Say what the values are, and whether the blur has averaged them."""
    words = meaning_as_shown(result, shown)
    statistic = result.plan.statistic
    is_blurred = any(result.plan.blur.sigma) and not shown.is_replaced
    if not (is_blurred and statistic.needs_whole_cells):
        return words
    if statistic.quantile:
        return f"{words}, among the points weighted by the blur"
    return f"{words} in each hexagon, averaged over its neighbours by the blur"


def describe_scale(shown: AsShown) -> str:
    """Say how the colours rise with the values; nothing if they do so evenly."""
    norm = shown.norm
    if shown.in_steps and not shown.is_replaced:
        return ""
    if isinstance(norm, BoundaryNorm):
        return "in steps"
    if isinstance(norm, LogNorm):
        return "on a logarithmic scale"
    if isinstance(norm, PowerNorm) and norm.gamma != 1:
        return f"on a power scale with exponent {rounded(norm.gamma, 2)}"
    is_plain = isinstance(norm, PowerNorm) or type(norm) is Normalize
    return "" if is_plain else _unless_linear(norm)


def off_the_scale(shown: AsShown) -> list[str]:
    """Give a clause for each end of the scale that some values lie beyond."""
    norm, clauses = shown.norm, list[str]()
    in_steps = shown.in_steps and not shown.is_replaced
    if in_steps or isinstance(norm, BoundaryNorm) or not len(shown.values):
        return clauses
    if shown.values.max() > norm.vmax:
        clauses.append(f"values above {rounded(norm.vmax)} are off the scale")
    if shown.values.min() < norm.vmin and not isinstance(norm, LogNorm):
        clauses.append(f"values below {rounded(norm.vmin)} are off the scale")
    return clauses


def _unless_linear(norm: Any) -> str:
    even = np.linspace(0, 1, 9)
    is_linear = np.allclose(norm(norm.vmin + even * (norm.vmax - norm.vmin)), even)
    return "" if is_linear else "on a scale that is not linear"


def describe_bars(result: Result, shown: AsShown) -> str:
    """Say what the bars of ``marginals`` are, if there are any."""
    if not shown.has_bars:
        return ""
    kind = "totals" if result.request.statistic.kind == "total" else "means"
    return (
        f"bars along the axes show the marginal {kind} of the hexagons, each on a "
        "colour scale of its own"
    )


def describe_curves(result: Result, shown: AsShown, widths: str) -> str:
    """Name the curves that are on the axes, if there are any."""
    if not shown.curves:
        return ""
    subject = "curves show" if len(shown.curves) > 1 else "a curve shows"
    names = listed([f"the {name}" for name in shown.curves])
    return (
        f"{subject} {names} of {_name(result, shown, 1)} at each "
        f"{_name(result, shown, 0)}, from local lines under a Gaussian that is wider "
        f"where points are few, and otherwise has a standard deviation of {widths}"
    )


def describe_widths_of_curves(result: Result, shown: AsShown) -> str:
    """Give the width of the curves; any that differs from the first is named."""
    names = dict[str, list[str]]()
    for name, width in shown.curves.items():
        names.setdefault(write_width(result, shown, 0, width, 2), []).append(
            f"the {name}"
        )
    others = [f" ({width} for {listed(own)})" for width, own in names.items()][1:]
    return "".join([*list(names)[:1], *others])


def describe_dots(result: Result) -> str:
    """Say what the dots are."""
    marks = "dots" if result.request.statistic.kind == "total" else "open circles"
    return f"{marks} mark points that lie in no coloured hexagon"


def describe_left_over(result: Result, shown: AsShown, dropped: str) -> str:
    """Account for the points that no hexagon shows, and for any dropped rows."""
    clauses = []
    if shown.has_dots:
        clauses.append(describe_dots(result))
    if shown.omits_points:
        clauses.append("points that lie in no coloured hexagon are not drawn")
    if count := shown.outside:
        verb = "point lies" if count == 1 else "points lie"
        clauses.append(f"{count:,} {verb} outside the picture")
    elif count is None:
        clauses.append("some points may lie outside the picture")
    if dropped:
        clauses.append(dropped)
    opening = "in all, " * bool(clauses and clauses[0][0].isdigit())
    return opening + ", and ".join(
        filter(None, [", ".join(clauses[:-1]), *clauses[-1:]])
    )


def count_dropped(survey: Survey) -> int:
    """The rows that were not used; 0 where dask does not know its length."""
    points = survey.points
    rows = np.prod(points.shape) if points.rows is None else len(points.rows)
    if not rows > survey.summary.size or "keep" in points.columns:
        return 0
    return int(rows) - survey.summary.size


def describe_dropped(result: Result, count: int, whose: str = "") -> str:
    """Say how many rows were not used, and why."""
    why = "a missing or infinite value"
    if result.points.points.project:
        why += ", or no place on these axes"
    return f"{counted(count, 'further row')}{whose} had {why}" if count else ""


def _dropped(result: Result) -> str:
    survey = result.points.whole or result.points
    whose = " of this group" * (survey.points.rows is not None)
    return describe_dropped(result, count_dropped(survey), whose)


def _name(result: Result, shown: AxisNames, axis: int) -> str:
    """A label that the user has set, or else the column's name."""
    measure, label = result.request.axes[axis], shown.labels[axis]
    name = (label if label != measure.label else "") or measure.name
    name = name.partition(" (projected")[0]
    if shown.rulers and (measure.projection or not name):
        return shown.rulers[axis].name
    return "projected " * bool(measure.projection) + (name or "xy"[axis])


def write_width(
    result: Result, shown: AxisNames, axis: int, width: float, digits: int
) -> str:
    """Write a length along x or y, with its unit and the name of that axis."""
    unit, factor = width_unit(result.request.axes[axis], width)
    ruler = shown.rulers[axis] if shown.rulers and not unit else Ruler("", unit, factor)
    amount = f"{rounded(width * ruler.factor, digits)} {ruler.unit}".strip()
    return f"{amount} in {_name(result, shown, axis)}"


def write_place(scaled: float, measure: Measure) -> str:
    """Write a place that is given in the lattice's units."""
    if measure.kind == "date":
        time = pd.Timestamp(to_places(np.array(scaled), measure), tz="UTC")
        local = time.tz_convert(measure.timezone).tz_localize(None)
        return f"{local:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    place = rounded(float(unscaled(np.array(scaled), measure.scale)), 6)
    return f"{place.replace(',', '')} {measure.units or ''}".strip()


def listed(items: list[str]) -> str:
    """Join some words as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def meaning_on_a_page(result: Result, weighting: str) -> str:
    """Say what the colours are, with any weights of C, in words that follow "the"."""
    words, columns = meaning_in_a_sentence(result), result.points.points.columns
    if not ("C" in columns and "weights" in columns):
        return words
    return f"{words}, weighted by {weighting}" if weighting else f"weighted {words}"


def about_a_page(result: Result, whose: str, unlabelled: int) -> str:
    """Give the sentences that no slider changes; ``unlabelled`` rows lack a ``by``."""
    survey = result.points
    noun = "weighted point" if "weights" in survey.points.columns else "point"
    points = counted(survey.summary.size, noun)
    if size := effective_size(result):
        points += f" (their effective number is {rounded(size, 2)})"
    hexagons = describe_hexagons(result, AxisNames())
    clauses = [describe_dropped(result, count_dropped(survey), whose)]
    if unlabelled:
        clauses.append(f"{counted(unlabelled, 'further row')} belonged to no data set")
    dropped = ", and ".join(filter(None, clauses))
    dropped = dropped and f"in all, {dropped}"  # or it would open with a digit
    return as_paragraph([f"hexagonal histogram of {points}, {hexagons}", dropped])
