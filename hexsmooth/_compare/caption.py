"""Write the caption of a comparison."""

from dataclasses import replace

from .._artists.caption import (
    AsShown,
    counted,
    describe_blur,
    describe_hexagons,
    meaning_as_shown,
    name_of_group,
)
from .._pipeline import Result
from .design import Design, is_beyond_chance
from .difference import Difference
from .reading import Pairing

_SHUFFLED = {
    "rows": "the points' labels",
    "subjects": "the labels of whole subjects",
    "pairs": "the two labels within each subject",
}


def write_caption(
    pairing: Pairing,
    found: Difference,
    first: Result,
    now: Result,
    shown: AsShown,
    positive: str,
) -> str:
    """``first`` is a panel's result as it was tested, and ``now`` as it is shown.

    ``positive`` is the word for the hexagons in which the first group is the larger.
    """
    call, meaning = pairing.call, meaning_as_shown(now, shown)
    one, other = (
        name_of_group(call.title, call.written(label)) for label in call.order
    )
    of_one, of_other = (_size(pairing, call.found.index(a)) for a in call.order)
    what = f"log₂ of the ratio of the densities, and is {positive} where {one} has "
    what += f"a larger share of its points than {other}"
    if first.plan.statistic.kind == "mean":
        what = "the difference of the local means once their common trend across the "
        what += f"map has been taken out, and is {positive} where that of {one} is "
        what += "higher"
    as_tested = replace(first.plan, blur=replace(found.blur, bounds=None))
    blur = "not smoothed"
    if any(found.blur.sigma):
        blur = describe_blur(replace(first, plan=as_tested), shown)
    sentences = [
        f"Comparison of {one} ({of_one}) with {other} ({of_other}), "
        + describe_hexagons(first, shown),
        _subjects(pairing.design),
        _left_out(pairing.dropped, found.outside),
        f"The first two panels show {meaning} in each group, "
        + describe_blur(now, shown).replace("and no", "with no"),
        _marks(first) * shown.has_dots,
        f"The third shows {what}",
        f"It is grey where there are too few points, and is {blur}",
    ]
    if found.estimate.count():
        sentences += _test(pairing.design, found), _verdict(found)
    else:
        sentences.append("No hexagon has enough points of both groups to compare them")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def _marks(result: Result) -> str:
    marks = "Dots" if result.plan.statistic.kind == "total" else "Open circles"
    return f"{marks} mark points that lie in no coloured hexagon"


def _size(pairing: Pairing, number: int) -> str:
    design = pairing.design
    rows = int((design.row_in_first != number).sum())
    words = counted(rows, "point")
    if design.kind == "subjects":
        words += f" from {counted(design.sizes[number], 'subject')}"
    return words


def _subjects(design: Design) -> str:
    if design.kind == "pairs":
        return f"The {design.sizes[0]:,} subjects are in both groups, and count equally"
    return "Each subject counts equally" if design.kind == "subjects" else ""


def _left_out(dropped: int, outside: int) -> str:
    parts = [f"{counted(dropped, 'row')} that could not be plotted"] * bool(dropped)
    parts += [f"{counted(outside, 'point')} outside the picture"] * bool(outside)
    return f"The map omits {' and '.join(parts)}" if parts else ""


def _test(design: Design, found: Difference) -> str:
    shuffles = f"{design.count - 1:,.0f} random permutations"
    if design.is_exhaustive:
        shuffles = f"all {design.count:,.0f} permutations"
    widths = f" and {found.widths} widths of blur" * (found.widths > 1)
    shown = ", at the width that is shown" * (found.widths > 1)
    return (
        f"A two-sided test of the largest statistic over all hexagons{widths}, with "
        f"{shuffles} of {_SHUFFLED[design.kind]}, gives p = {found.p_value:.3g}{shown}"
    )


def _verdict(found: Difference) -> str:
    level = f"{1 - found.confidence:.3g}"
    if is_beyond_chance(found.p_value, found.confidence):
        return (
            f"Outlined hexagons have an adjusted p of {level} or less, and the paler "
            "ones, whose scale is the pale half of the colour bar, could be chance"
        )
    return (
        f"No hexagon has an adjusted p of {level} or less, so all are drawn pale; that "
        "does not show that the groups are alike"
    )
