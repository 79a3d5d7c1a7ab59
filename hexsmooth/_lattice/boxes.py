"""Boxes, as [[xmin, ymin], [xmax, ymax]]; an end that is infinite is open."""

import numpy as np

from .._common import Array

EVERYWHERE = np.outer([-1, 1], [np.inf, np.inf])


def in_box(x: Array, y: Array, box: Array) -> Array:
    """Say which points lie in a box, or on its edge."""
    (xmin, ymin), (xmax, ymax) = box
    return np.asarray((x >= xmin) & (x <= xmax) & (y >= ymin) & (y <= ymax))


def enclosing(*boxes: Array) -> Array:
    """The smallest box that holds some others; ends that are NaN play no part."""
    lows, highs = zip(*boxes, strict=True)
    return np.array([np.fmin.reduce(lows), np.fmax.reduce(highs)])


def padded(box: Array, margin: Array) -> Array:
    """Add a margin in x and in y on both sides."""
    return np.asarray(box + np.outer([-1, 1], margin))


def within(box: Array, bounds: Array | None) -> Array:
    """Cut a box to bounds, on each axis on which that leaves something."""
    if bounds is None:
        return box
    inside = box.clip(*bounds)
    return np.where(inside[1] > inside[0], inside, box)


def if_limited(box: Array | None) -> Array | None:
    """Give a box, unless it limits nothing."""
    return box if box is not None and np.isfinite(box).any() else None


def is_closed(box: Array | None) -> bool:
    """Say whether there is a box, and it has all four ends."""
    return box is not None and bool(np.isfinite(box).all())
