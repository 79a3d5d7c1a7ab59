"""What a page needs in order to blur for itself, as numbers and text."""

import itertools

import numpy as np

from .._common import Array
from .._explorer.contents import heaviest_labels
from .._explorer.model import Model
from .._lattice import doubled
from .._lattice.bounds import pieces, walls
from .._lattice.grid import steps
from .._lattice.window import Window
from .._pipeline import Result
from .glyphs import to_bokeh

_SWELL = 1.06  # closes the seams between colours, in half the time of an outline
_LONGEST = 120  # characters of a label


def lattice_data(
    result: Result, window: Window, limits: Array | None
) -> dict[str, object]:
    """Describe the lattice, its shown window and the bounds, for ``blur.js``."""
    grid, bounds, labels = result.layout.grid, result.blur.bounds, result.call.labels
    shifts = np.vstack([_SWELL * doubled.CORNERS[grid.orientation], [0, 0]])
    u, v = map(np.add.outer, window.lines, shifts.T)
    if limits is not None:
        u, v = u.clip(*limits[:, 0]), v.clip(*limits[:, 1])
    data: dict[str, object] = {
        "window": list(window),
        "steps": list(steps(grid)),
        "flat": grid.orientation == "flat",
        "rho": result.blur.rho,
        "xs": to_bokeh(grid, labels, u.ravel(), 0 * u.ravel())[0]
        .reshape(u.shape)
        .tolist(),
        "ys": to_bokeh(grid, labels, 0 * v.ravel(), v.ravel())[1]
        .reshape(v.shape)
        .tolist(),
        "bounds": None,
    }
    if bounds is not None:
        offsets, hexagon = pieces(grid.orientation)
        a, b = np.nonzero(hexagon)
        data["bounds"] = {
            "walls": np.array(walls(grid, bounds)).tolist(),
            "pieces": np.column_stack([offsets[0][a], offsets[1][b]]).tolist(),
            "neighbours": doubled.neighbours(grid.orientation).tolist(),
        }
    return data


def views_data(model: Model, window: Window) -> list[dict[str, object]]:
    """Describe each weighting of each data set, by its cells that hold points."""
    views = []
    counts = (range(max(len(names), 1)) for names in (model.weightings, model.datasets))
    for choice in itertools.product(*counts):
        model.weighting, model.dataset = choice
        result = model.view(model.widest)
        assert result.tally
        cells = result.tally.cells()
        i, j = np.nonzero(cells.reach[0])
        u, v = i + cells.window.u0, j + cells.window.v0
        sums = [part[0, i, j] for part in cells.sums()]
        view: dict[str, object] = {
            "u": u.astype(float),
            "v": v.astype(float),
            "parts": [sums[0], cells.reach[0, i, j], *sums[1:]],
            "title": model.title(result)
            + _outside(result, window.holds(u, v), cells.reach[0, i, j]),
            "quantity": result.call.labels.title,
            "labels": [],
            "highlight": {"x": [], "y": []},
        }
        if model.labels is not None:
            found = heaviest_labels(result, cells.window, model.labels, 3)
            places = np.where(window.holds(u, v), i * cells.window.shape[1] + j, -1)
            view["labels"] = [
                [text[:_LONGEST] for text in found.get(n, [])] for n in places.tolist()
            ]
        if model.highlight is not None:
            x, y = to_bokeh(cells.grid, result.call.labels, *model.highlighted(result))
            view["highlight"] = {"x": x, "y": y}
        views.append(view)
    return views


def _outside(result: Result, inside: Array, counts: Array) -> str:
    outside = result.survey.summary.size - round(counts[inside].sum())
    return f", {outside:,} outside the view" if outside else ""
