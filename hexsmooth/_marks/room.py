"""Find room for a few words in or above an Axes, where they cover nothing."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox, BboxBase

from .._axes.measuring import paper_of
from .._cells.collection import color_beneath
from .._common import Array, Pair

_PALE = 0.4  # the most that a pale cell differs from the paper in red, green or blue
_DOT = 0.01  # what covering a dot counts, beside the mean depth of pale cells
_REACH = 1.0  # inches, by which the labels of an Axes may hang below it


def box_in_corner(ax: Axes, corner: Pair, size: Pair, inset: float) -> Bbox:
    """The display box of some size in a corner, where (1, 1) is the upper right."""
    slack = np.subtract(ax.bbox.size, size) - 2 * inset
    left, bottom = inset + slack * corner + ax.bbox.min
    return Bbox.from_bounds(left, bottom, *size)


def box_above(ax: Axes, size: Pair, gap: float) -> Bbox:
    """The display box of some size just above the right end of the frame."""
    return Bbox.from_bounds(ax.bbox.x1 - size[0], ax.bbox.y1 + gap, *size)


def clutter_in(
    ax: Axes, boxes: list[Bbox], dots: list[Array], renderer: RendererBase | None
) -> Array:
    """How much each of some display boxes of one size would cover; inf for too much.

    Too much is any text, any cell that is more than pale, or the frame.
    """
    frame, texts = ax.bbox.frozen(), text_boxes(ax, renderer)
    fits = [frame.contains(*box.min) and frame.contains(*box.max) for box in boxes]
    if not any(fits):
        return np.full(len(boxes), np.inf)
    depth = depth_in(ax, boxes)
    dots_covered = np.array([sum(map(box.count_contains, dots)) for box in boxes])
    is_off_texts = np.array([not box.count_overlaps(texts) for box in boxes])
    is_free = is_off_texts & fits & (depth.max(axis=1) <= _PALE)
    return np.where(is_free, depth.mean(axis=1) + _DOT * dots_covered, np.inf)


def depth_in(ax: Axes, boxes: list[Bbox]) -> Array:
    """How far the cells are from the paper's colour: a row of probes for each box."""
    offsets = _probes(boxes[0].size, spacing=ax.figure.dpi / 72)
    colors = color_beneath(ax, np.concatenate([box.min + offsets for box in boxes]))
    depth: Array = np.abs(colors - paper_of(ax)).max(axis=1)
    return depth.reshape(len(boxes), -1)


def is_free_above(ax: Axes, box: Bbox, renderer: RendererBase | None) -> bool:
    """Say whether a box over the frame is off all titles, ticks and other Axes."""
    if box.x0 < ax.bbox.x0:
        return False
    taken: list[BboxBase] = [*text_boxes(ax, renderer)]
    reach = Bbox([box.min, (box.x1, box.y1 + _REACH * ax.figure.dpi)])
    taken += filter(None, (child.get_tightbbox(renderer) for child in ax.child_axes))
    for other in ax.figure.axes:
        if other.get_visible() and other.bbox.overlaps(reach.padded(box.height)):
            taken += filter(None, [other.bbox, other.xaxis.get_tightbbox(renderer)])
    return not box.count_overlaps(taken)


def text_boxes(ax: Axes, renderer: RendererBase | None) -> list[Bbox]:
    """The display boxes of the titles, the y axis's factor, and the user's texts."""
    return [
        text.get_window_extent(renderer)
        for text in (*ax.get_children(), ax.yaxis.offsetText)
        if _stands_by_itself(text) and text.get_visible() and text.get_in_layout()
    ]


def _stands_by_itself(artist: object) -> bool:
    """Say whether it is a text whose place depends on no other artist, as on a note."""
    if type(artist) is Annotation:
        return isinstance(artist.xycoords, str) and isinstance(artist.anncoords, str)
    return type(artist) is Text and bool(artist.get_text())


def _probes(size: Pair, spacing: float) -> Array:
    """Points that cover a box of some size at the origin, about ``spacing`` apart."""
    counts = np.ceil(np.divide(size, spacing)).astype(int) + 1
    x, y = map(np.linspace, (0, 0), size, counts)
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
