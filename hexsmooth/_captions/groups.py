"""Write one caption for all the groups of a call, which says each shared thing once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._pipeline import Result
from . import picture
from .picture import AsShown, listed


@dataclass(frozen=True)
class Group:
    """One group's result, and what a reader sees of it."""

    result: Result
    shown: AsShown

    @property
    def name(self) -> str:
        """Its label."""
        return str(self.result.request.labels.attrs["group"])


def write_group_caption(
    groups: Sequence[Group], dropped: int, *, in_panels: bool
) -> str:
    """Describe groups that lie in panels, as for ``by``, or else over each other."""
    first = groups[0]
    hexagons = picture.describe_hexagons(first.result, first.shown)
    owners = "the panels" if in_panels else "the groups"
    rows = picture.describe_dropped(first.result, dropped)
    return picture.as_paragraph(
        [
            _sizes(groups, "panel" if in_panels else "colour"),
            hexagons.replace("with", f"{owners} share", 1) + _blur(groups),
            _colors(groups, in_panels=in_panels),
            picture.describe_left_over(first.result, _together(groups), rows),
            picture.describe_bars(first.result, first.shown),
            describe_curves_of_groups(groups),
        ]
    )


def write_class_caption(groups: Sequence[Group], dropped: int) -> str:
    """Describe a picture of the commonest class."""
    result, shown = groups[0].result, groups[0].shown
    rows = picture.describe_dropped(result, dropped)
    largest = "the commonest class"
    if result.request.statistic.density:
        largest += ", once all classes have been made equally large"
    return picture.as_paragraph(
        [
            _sizes(groups, "colour"),
            picture.describe_hexagons(result, shown).replace("with", "all share", 1)
            + _blur(groups),
            f"each hexagon has the colour of {largest}",
            "it is paler where that class has a smaller share, and other classes may "
            "be present where one is shown",
            picture.describe_left_over(result, _together(groups), rows),
            describe_curves_of_groups(groups),
        ]
    )


def describe_curves_of_groups(groups: Sequence[Group]) -> str:
    """Name the curves of all the groups once, with the widths of each."""
    widths = [picture.describe_widths_of_curves(g.result, g.shown) for g in groups]
    if not any(widths):
        return ""
    curves = {k: width for group in groups for k, width in group.shown.curves.items()}
    shown = replace(groups[0].shown, curves=curves)
    return picture.describe_curves(
        groups[0].result, shown, _once_or_for_each(widths, groups)
    )


def _sizes(groups: Sequence[Group], means: str) -> str:
    """Count the points, and name each group with its own number."""
    first = groups[0].result
    noun = "weighted point" if "weights" in first.points.points.columns else "point"
    total = sum(group.result.points.summary.size for group in groups)
    each = list[str]()
    for group in groups:
        size = group.result.points.summary.size
        words = f"{size:,}" if each else picture.counted(size, "point")
        if effective := picture.effective_size(group.result):
            words += f", whose effective number is {picture.rounded(effective, 2)}"
        each.append(f"{group.name} ({words})")
    by = first.request.labels.attrs["grouped_by"]
    kinds = f"value of {by}" if by else "group"
    opening = f"hexagonal histograms of {picture.counted(total, noun)}"
    return f"{opening}, with a {means} for each {kinds}: {listed(each)}"


def _blur(groups: Sequence[Group]) -> str:
    """Say the blur once, or else the widths of each group's own."""
    groups = _with_cells(groups)
    whole = {picture.describe_blur(group.result, group.shown) for group in groups}
    if len(whole) == 1:
        return f", and are {whole.pop().replace('and no blur', 'not smoothed')}"
    widths = [
        picture.describe_sigmas(group.result, group.shown)
        + picture.describe_tilt(group.result)
        for group in groups
    ]
    kind = picture.kind_of_blur(groups[0].result)
    words = f". Each is smoothed by {kind}, with standard deviations of "
    words += _once_or_for_each(widths, groups)
    edges = [picture.describe_edges(group.result, group.shown) for group in groups]
    return words + f". The blur {_once_or_for_each(edges, groups)}" * any(edges)


def _colors(groups: Sequence[Group], *, in_panels: bool) -> str:
    groups = _with_cells(groups)
    first, together = groups[0], _together(groups)
    if not len(together.values):
        return picture.describe_colors(first.result, together)
    subject = "colour" if in_panels else "the depth of each colour"
    words = f"{subject} shows {picture.describe_values(first.result, first.shown)}"
    if "colour scale" not in first.shown.of_its_own:
        scale = picture.describe_scale(together) or "on one scale"
        words += f" in all {'panels' if in_panels else 'groups'} alike, {scale}"
        return "; ".join([words, *picture.off_the_scale(together)])
    words += ", on a scale of each group's own"
    exponents = [getattr(group.shown.norm, "gamma", 1) for group in groups]
    if len(set(exponents)) > 1:
        each = [
            f"{picture.rounded(exponent, 2)} for {group.name}"
            for exponent, group in zip(exponents, groups, strict=True)
        ]
        words += f" (power scales with exponents of {listed(each)})"
    elif scale := picture.describe_scale(first.shown):
        words += f" ({scale})"
    beyond = [" and ".join(picture.off_the_scale(group.shown)) for group in groups]
    return words + f"; {_once_or_for_each(beyond, groups)}" * any(beyond)


def _with_cells(groups: Sequence[Group]) -> Sequence[Group]:
    """Leave out the groups that are all dots, unless all of them are."""
    return [group for group in groups if len(group.shown.values)] or groups


def _once_or_for_each(phrases: list[str], groups: Sequence[Group]) -> str:
    """Give a phrase that holds for all, or else each with the groups it holds for."""
    names = dict[str, list[str]]()
    for phrase, group in zip(phrases, groups, strict=True):
        names.setdefault(phrase, []).append(group.name)
    if len(names) == 1:
        return phrases[0]
    parts = [f"{phrase} for {listed(own)}" for phrase, own in names.items() if phrase]
    return "; and ".join(filter(None, ["; ".join(parts[:-1]), parts[-1]]))


def _together(groups: Sequence[Group]) -> AsShown:
    """What a reader sees of all the groups."""
    each = [group.shown for group in groups]
    outside = [shown.outside for shown in each]
    return replace(
        each[0],
        values=np.concatenate([shown.values for shown in each]),
        has_dots=any(shown.has_dots for shown in each),
        omits_points=any(shown.omits_points for shown in each),
        outside=None if None in outside else sum(filter(None, outside)),
    )
