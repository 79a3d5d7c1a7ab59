"""Write the caption of a comparison."""

from dataclasses import dataclass, replace

from .._pipeline import Result
from .._plan import Blur
from .picture import (
    AsShown,
    as_paragraph,
    counted,
    describe_bars,
    describe_blur,
    describe_dots,
    describe_hexagons,
    describe_scale,
    meaning_as_shown,
)

_SHUFFLED = {
    "rows": "the points' labels",
    "subjects": "the labels of whole subjects",
    "pairs": "the two labels within each subject",
}


@dataclass(frozen=True)
class Tested:
    """The facts of a comparison. Each pair is for the first group and the second."""

    first: Result  # of the first panel, as it was tested
    names: tuple[str, str]
    points: tuple[int, int]
    units: tuple[int, int]  # whose labels were shuffled
    kind: str  # of those units: "rows", "subjects" or "pairs"
    permutations: float  # with the labels as they are
    is_exhaustive: bool
    dropped: int  # rows
    outside: int  # points
    blur: Blur  # that is shown
    widths: int  # that were tried
    p_value: float | None  # None if no hexagon could be compared
    confidence: float
    has_outlines: bool


def write_comparison_caption(
    tested: Tested, now: Result, shown: AsShown, positive: str, ground: str
) -> str:
    """``now`` is the first panel's result as it is shown.

    ``positive`` is the word for the hexagons in which the first group is the larger,
    and ``ground`` that for the place where there are none.
    """
    first, meaning = tested.first, meaning_as_shown(now, shown)
    one, other = tested.names
    of_one, of_other = _size(tested, 0), _size(tested, 1)
    what = f"log₂ of the ratio of the densities, and is {positive} where {one} has "
    what += f"a larger share of its points than {other}"
    if first.plan.statistic.kind == "mean":
        what = "the difference of the local means once their common trend across the "
        what += f"map has been taken out, and is {positive} where that of {one} is "
        what += "higher"
    as_tested = replace(first.plan, blur=replace(tested.blur, bounds=None))
    blur = "not smoothed"
    if any(tested.blur.sigma):
        blur = describe_blur(replace(first, plan=as_tested), shown)
    sentences = [
        f"Comparison of {one} ({of_one}) with {other} ({of_other}), "
        + describe_hexagons(first, shown),
        _subjects(tested),
        _left_out(tested.dropped, tested.outside),
        f"The first two panels show {meaning} in each group, "
        + describe_blur(now, shown).replace("and no", "with no"),
        f"Their colours are {scale}" if (scale := describe_scale(shown)) else "",
        describe_bars(first, shown),
        describe_dots(first) * shown.has_dots,
        f"The third shows {what}",
        f"It is {ground} where there are too few points, and is {blur}",
    ]
    if tested.p_value is not None:
        sentences += _test(tested), _verdict(tested)
    else:
        sentences.append("No hexagon has enough points of both groups to compare them")
    return as_paragraph(sentences)


def _size(tested: Tested, group: int) -> str:
    words = counted(tested.points[group], "point")
    if tested.kind == "subjects":
        words += f" from {counted(tested.units[group], 'subject')}"
    return words


def _subjects(tested: Tested) -> str:
    if tested.kind == "pairs":
        return f"The {tested.units[0]:,} subjects are in both groups, and count equally"
    return "Each subject counts equally" if tested.kind == "subjects" else ""


def _left_out(dropped: int, outside: int) -> str:
    parts = [f"{counted(dropped, 'row')} that could not be plotted"] * bool(dropped)
    parts += [f"{counted(outside, 'point')} outside the picture"] * bool(outside)
    return f"The map omits {' and '.join(parts)}" if parts else ""


def _test(tested: Tested) -> str:
    shuffles = f"{tested.permutations - 1:,.0f} random permutations"
    if tested.is_exhaustive:
        shuffles = f"all {tested.permutations:,.0f} permutations"
    widths = f" and {tested.widths} widths of blur" * (tested.widths > 1)
    shown = ", at the width that is shown" * (tested.widths > 1)
    return (
        f"A two-sided test of the largest statistic over all hexagons{widths}, with "
        f"{shuffles} of {_SHUFFLED[tested.kind]}, gives p = {tested.p_value:.3g}{shown}"
    )


def _verdict(tested: Tested) -> str:
    level = f"{1 - tested.confidence:.3g}"
    if tested.has_outlines:
        return (
            f"Outlined hexagons have an adjusted p of {level} or less, and the paler "
            "ones, whose scale is the pale half of the colour bar, could be chance"
        )
    return (
        f"No hexagon has an adjusted p of {level} or less, so all are drawn pale; that "
        "does not show that the groups are alike"
    )
