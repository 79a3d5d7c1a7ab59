"""Write the caption of a pair plot, and what a joint plot adds to that of its cells."""

from dataclasses import dataclass

from .._pipeline import Result
from .._profiles.density import Density
from .picture import AxisNames, as_paragraph, counted, listed, write_width

_MISSING = (
    "rows with a missing or infinite value are left out of the panels that need it"
)


@dataclass(frozen=True)
class Pairs:
    """The facts of a pair plot."""

    rows: int
    is_weighted: bool
    is_adaptive: bool
    mass: list[float]
    grouped_by: str
    groups: list[str]
    has_dots: bool
    has_titles: bool
    has_truths: bool


@dataclass(frozen=True)
class ShownColumn:
    """What a reader sees of one column of a pair plot, and what is left out."""

    name: str
    edges: list[str]
    missing: int
    outside: int


def describe_marginals(
    result: Result, shown: AxisNames, densities: list[list[Density]]
) -> str:
    """Say what the margins show; ``densities`` has those along x, and those along y."""
    whose, blur = "all the points", "a Gaussian of its own"
    if len(densities[0]) > 1:
        whose = "each group"
    else:
        x, y = (write_width(result, shown, n, densities[n][0].width, 2) for n in (0, 1))
        blur = f"a Gaussian, with a standard deviation of {x} and {y}"
    words = f"the margins show the probability density of {whose} along each axis"
    return as_paragraph([f"{words}, each smoothed by {blur}"])


def write_pair_caption(pairs: Pairs, columns: list[ShownColumn]) -> str:
    """Say once what all the panels show, and count what each column lacks."""
    rows = counted(pairs.rows, "weighted " * pairs.is_weighted + "row")
    opening = f"pairs of {len(columns)} variables in {rows}"
    if pairs.groups:
        kinds = f"value of {pairs.grouped_by}" if pairs.grouped_by else "group"
        opening += f", with a colour for each {kinds}: {listed(pairs.groups)}"
    blur = "a blur that adapts to the density" if pairs.is_adaptive else "a Gaussian"
    edges = [f"{c.name} = {listed(c.edges)}" for c in columns if c.edges]
    missing = [f"{c.missing:,} for {c.name}" for c in columns if c.missing]
    outside = [f"{c.outside:,} for {c.name}" for c in columns if c.outside]
    each = " and each group" * bool(pairs.groups)
    panels = "are hexagonal histograms"
    if pairs.groups and len(pairs.mass):
        panels = "show regions of hexagonal histograms"
    return as_paragraph(
        [
            opening,
            f"the panels {panels}, and the diagonal shows the "
            "probability density of each variable",
            f"they are smoothed by {blur} that is chosen for each panel{each}"
            + (f", and is reflected at {listed(edges)}" if edges else ""),
            _colors_and_lines(pairs),
            "dots mark points that lie in no coloured hexagon" * pairs.has_dots,
            _titles(pairs),
            "straight lines mark the true values" * pairs.has_truths,
            _with_counts(_MISSING, missing),
            _with_counts("some points lie outside the axes", outside),
        ]
    )


def _with_counts(words: str, counts: list[str]) -> str:
    return f"{words}: {listed(counts)}" if counts else ""


def _colors_and_lines(pairs: Pairs) -> str:
    shares = [f"{100 * share:.4g}%" for share in pairs.mass]
    if pairs.groups and shares:
        return f"the regions hold the densest {listed(shares)} of each group"
    if pairs.groups:
        return "the depth of each colour shows its density, on a scale of its own"
    words = "colour shows the share of the points that lie in denser hexagons"
    return words + (f", and lines enclose {listed(shares)}" if shares else "")


def _titles(pairs: Pairs) -> str:
    whose = " of all the groups together" * bool(pairs.groups)
    words = f"titles give the median{whose}, and the distances to the 16th and 84th "
    return (words + "percentiles") * pairs.has_titles
