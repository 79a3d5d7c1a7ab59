"""The words of a page that no slider changes, taken from Python's own caption."""

import numpy as np

from .._artists import caption
from .._common import Array
from .._counting.outliers import count_outside
from .._explorer.arguments import ExplorerArguments
from .._pipeline import Result
from .names import name_of_column
from .page_data import Views

# The parts of the caption that we take read only the labels and rulers of this.
_UNEDITED = caption.AsShown(
    labels=("", ""),
    rulers=None,
    norm=None,
    values=np.empty(0),
    color_label="",
    is_replaced=False,
    in_steps=False,
    has_dots=False,
    omits_points=False,
    outside=0,
    of_its_own=[],
    panels=1,
    points_in_all_panels=0,
)


def texts_of_views(
    first: Result, views: Views, given: ExplorerArguments, box: Array
) -> list[dict[str, str]]:
    """Each view's titles, for the first limits and for any others, and its words."""
    model, texts = views.model, []
    weightings = [*model.weightings] or [
        name_of_column("weights", given.arguments.weights, given)
    ]
    for n, (name, result) in enumerate(views.results):
        zoomed = (f"{name}: " if name else "") + model.title(result)
        outside = count_outside(result.points, box)
        weighting = weightings[n // max(len(model.datasets), 1)]
        texts.append(
            {
                "title": zoomed
                + (f", {outside:,} outside the view" if outside else ""),
                "zoomed": zoomed,
                "quantity": result.request.labels.title,
                "nameOfC": name_of_column("C", given.arguments.C, given) or "C",
                "meaning": _meaning(result, weighting),
                "edges": caption.describe_edges(first, _UNEDITED),
                "about": _about(
                    result, " of this data set" * bool(len(model.datasets))
                ),
            }
        )
    return texts


def _meaning(result: Result, weighting: str) -> str:
    """Say what the colours are, with any weights of C, in words that follow "the"."""
    words, columns = caption.meaning_in_a_sentence(result), result.points.points.columns
    if not ("C" in columns and "weights" in columns):
        return words
    return f"{words}, weighted by {weighting}" if weighting else f"weighted {words}"


def _about(result: Result, whose: str) -> str:
    """Give a sentence on the points and the hexagons, and one on any dropped rows."""
    survey = result.points
    noun = "weighted point" if "weights" in survey.points.columns else "point"
    points = caption.counted(survey.summary.size, noun)
    if size := caption.effective_size(result):
        points += f" (their effective number is {caption.rounded(size, 2)})"
    hexagons = caption.describe_hexagons(result, _UNEDITED)
    dropped = caption.describe_dropped(result, caption.count_dropped(survey), whose)
    dropped = dropped and f"in all, {dropped}"  # or it would open with a digit
    return caption.as_paragraph(
        [f"hexagonal histogram of {points}, {hexagons}", dropped]
    )
