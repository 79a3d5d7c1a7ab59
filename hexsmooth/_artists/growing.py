"""When an automatic view is widened, find the frames that bin the new points."""

from dataclasses import replace

import numpy as np

from .._choosing.frame import Frame, Mode
from .._choosing.gridsize import still_suits
from .._choosing.make_plan import lattice_to_share
from .._common import Array
from .._lattice.boxes import EVERYWHERE, enclosing, in_box, is_closed
from .drawing import Drawing
from .picture import Picture

_WIDER_RANGE = 1.15  # of the values, up to which the colours stay as they were


def has_automatic_view(picture: Picture) -> bool:
    """Say whether a picture's extent was chosen automatically, and may be widened."""
    layout, given = picture.result.plan.layout, picture.result.request.lattice.extent
    return bool(picture.outliers and layout.extent is not None and not is_closed(given))


def box_to_cover(initial: Picture, view: Array) -> Array | None:
    """The box round a picture's extent and a view, or None if that adds no point."""
    outliers, given = initial.outliers, initial.result.request.lattice.extent
    if not (has_automatic_view(initial) and outliers and outliers.outside):
        return None
    if not np.isfinite(view).all():
        return None
    first, far = outliers.view, outliers.far
    view = view.clip(*(EVERYWHERE if given is None else given))
    box = enclosing(first, view)
    # Limits come back from the axes with some rounding.
    box = np.where(np.abs(box - first) < 1e-6 * (first[1] - first[0]), first, box)
    were_kept = len(far) == outliers.outside
    if were_kept and not in_box(far[:, 0], far[:, 1], view).any():
        return None
    return None if np.array_equal(box, first) else box


def grown_frames(
    boxes: dict[Drawing, Array | None], *, keep_lattice: bool
) -> dict[Drawing, Frame]:
    """Each drawing's frame for its box: on its initial lattice if that still suits."""
    frames, suit = {drawing: drawing.initial.frame for drawing in boxes}, True
    for drawing, box in boxes.items():
        if box is not None and has_automatic_view(drawing.initial.picture):
            first, grid = (
                frames[drawing],
                drawing.initial.picture.result.plan.layout.grid,
            )
            suit &= still_suits(grid, drawing.request, first, box)
            frames[drawing] = replace(first, mode=Mode.GROWN, view=box, grid=grid)
    if suit or keep_lattice:
        return frames
    shared = None
    for drawing, box in boxes.items():
        if box is not None:
            frame = replace(
                drawing.initial.frame, mode=Mode.FOLLOWING, view=box, grid=None
            )
            shared = lattice_to_share(shared, drawing.request, frame, drawing.points)
            frames[drawing] = frame
    return {drawing: replace(frame, grid=shared) for drawing, frame in frames.items()}


def values_to_scale_by(drawing: Drawing) -> Array:
    """The values to fit colours to: NaN for added cells, unless far out of range."""
    mesh = drawing.picture.mesh
    if drawing.result.frame.mode is Mode.GROWN:
        is_first = drawing.initial.picture.result.plan.layout.core.holds(mesh.u, mesh.v)
        first = mesh.values[is_first]
        if len(first) and np.ptp(mesh.values) <= _WIDER_RANGE * np.ptp(first):
            return np.where(is_first, mesh.values, np.nan)
    return mesh.values
