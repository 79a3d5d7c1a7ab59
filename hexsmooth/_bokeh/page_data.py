"""What a page needs in order to blur for itself, as numbers and text."""

import itertools
import math
import operator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._artists.style import Style
from .._blur.node_table import hexagon_on_nodes
from .._captions import picture
from .._choosing import cells_to_show
from .._common import Array
from .._counting.chunks import fold
from .._counting.outliers import count_outside, thinned
from .._counting.tally import amounts, importance
from .._explorer.arguments import ExplorerArguments
from .._explorer.contents import entries
from .._explorer.model import Model
from .._input.points import Points
from .._input.request import Statistic
from .._lattice import doubled
from .._lattice.bounds import pieces, walls
from .._lattice.cells import Cells
from .._lattice.grid import HexGrid, from_scaled, locate, steps
from .._lattice.window import Window
from .._pipeline import Result, run
from .._showing.painted import counting_weights, paint_mask, points_nearby
from .glyphs import to_bokeh
from .names import name_of_column, names_of_datasets, names_of_labels

Data = dict[str, object]

_SWELL = 1.06  # closes the seams between colours, in half the time of an outline
_PARTS = {"pointy": (3, 4), "flat": (4, 3)}  # nodes a step: a third of a side apart
_MOST_ENTRIES = 10_000  # of one view, beyond which a cell lists only its heaviest
_FEWEST_LISTED = 3  # entries of a cell, however many there are in all
_THIN = 3  # points in a cell, up to which they may have to be drawn as dots
_MOST_DOTS = 20_000  # of one view, beyond which only such cells keep their points


def lattice_data(result: Result, window: Window, limits: Array | None) -> Data:
    """Describe the lattice, its shown window and the bounds, for ``blur.js``."""
    grid = result.plan.layout.grid
    bounds = result.plan.blur.bounds
    labels = result.request.labels
    shifts = np.vstack([_SWELL * doubled.CORNERS[grid.orientation], [0, 0]])
    u, v = map(np.add.outer, window.lines, shifts.T)
    if limits is not None:
        # Only the corners: the mouse finds a cell by its true centre.
        u[:, :6], v[:, :6] = u[:, :6].clip(*limits[:, 0]), v[:, :6].clip(*limits[:, 1])
    xs, _ = to_bokeh(grid, labels, u.ravel(), 0 * u.ravel())
    _, ys = to_bokeh(grid, labels, 0 * v.ravel(), v.ravel())
    parts = _PARTS[grid.orientation]
    hexagon = hexagon_on_nodes(np.array(parts), grid.orientation)
    return {
        "window": list(window),
        "steps": list(steps(grid)),
        "sides": [grid.size_x, grid.size_y],
        "flat": grid.orientation == "flat",
        "rho": result.plan.blur.rho,
        "xs": xs.reshape(u.shape).tolist(),
        "ys": ys.reshape(v.shape).tolist(),
        "parts": list(parts),
        "hexagon": (hexagon / hexagon.sum()).tolist(),
        "bounds": None if bounds is None else _bounds_data(grid, bounds),
    }


def _bounds_data(grid: HexGrid, bounds: Array) -> Data:
    offsets, hexagon = pieces(grid.orientation)
    a, b = np.nonzero(hexagon)
    return {
        "walls": np.array(walls(grid, bounds)).tolist(),
        "pieces": np.column_stack([offsets[0][a], offsets[1][b]]).tolist(),
        "neighbours": doubled.neighbours(grid.orientation).tolist(),
    }


def paint_rules() -> Data:
    """The numbers by which ``auto=True`` chooses the cells to paint."""
    return {
        "neighbours": cells_to_show.NEIGHBOURS,
        "notable": cells_to_show.NOTABLE,
        "rim": cells_to_show.RIM,
        "near": cells_to_show.NEAR,
        "fairShare": cells_to_show.FAIR_SHARE,
    }


@dataclass(frozen=True)
class Views:
    """Each weighting of each data set, with the name of that."""

    model: Model
    datasets: list[str]
    results: list[tuple[str, Result]]
    data: list[Data]

    @classmethod
    def of(cls, first: Result, given: ExplorerArguments, style: Style) -> "Views":
        """Work them out, on the lattice of a result of all the points."""
        model, subcell = Model(first, given), first.plan.blur.method == "subcell"
        datasets = names_of_datasets(model.datasets, given)
        results, window = _each_view(model, first, datasets), first.blurred.window
        column = name_of_column("labels", given.labels, given)
        data = [
            _view_data(model, each, style, window, column, subcell=subcell)
            for _, each in results
        ]
        return cls(model, datasets, results, data)


def _each_view(
    model: Model, first: Result, datasets: list[str]
) -> list[tuple[str, Result]]:
    """Their results, counted for any sigma."""
    views, frame = [], first.frame
    counts = (range(max(len(names), 1)) for names in (model.weightings, model.datasets))
    for choice in itertools.product(*counts):
        model.weighting, model.dataset = choice
        name = datasets[model.dataset] if datasets else ""
        request = model.request(frame, model.slider_ends(frame)[0], None)
        result = run(request, frame, model.points())
        tally = model.count_ahead(result.plan, frame)
        views.append((name, replace(result, tally=tally)))
    return views


def _view_data(
    model: Model,
    result: Result,
    style: Style,
    window: Window,
    label_column: str,
    *,
    subcell: bool,
) -> Data:
    """Describe one view, by its cells that hold points."""
    assert result.tally
    cells, request, support = result.tally.cells(), result.request, result.plan.support
    i, j = np.nonzero(cells.nearby[0])
    mass, *moments = (part[0, i, j] for part in cells.sums())
    unit = _unit(result)
    data: Data = {
        "u": (i + cells.window.u0).astype(np.int32),
        "v": (j + cells.window.v0).astype(np.int32),
        "parts": [mass, cells.nearby[0, i, j], *moments],
        "nodes": _nodes(result, cells.window.grow(1, 1)) if subcell else None,
        "dots": _dots(result, style, cells) if request.auto else None,
        "entries": _entries(model, result, cells.window, window, i, j, label_column),
        "weights": result.plan.weights
        and [unit * result.plan.weights.light, unit * result.plan.weights.heavy],
        "support": None,
        "highlight": {"x": [], "y": []},
    }
    if support:
        if cells.weight is None:
            blur, periods = result.plan.blur, result.points.periods(result.blurred.grid)
            weighed = counting_weights(result)
            near = cells_to_show.among_neighbours(weighed, blur, periods, support)
            near = result.blurred.window.move(near, window)
        else:
            near = points_nearby(result, support, window) >= cells_to_show.NEAR
        data["support"] = {
            "near": near[window.mask].astype(np.uint8),
            "needed": support.needed,
        }
    if model.highlight is not None:
        x, y = to_bokeh(cells.grid, request.labels, *model.highlighted(result))
        data["highlight"] = {"x": x, "y": y}
    return data


def bytes_in(data: object) -> int:
    """How much some data add to a saved page; only some versions compress arrays."""
    from bokeh.core.json_encoder import serialize_json
    from bokeh.core.serialization import Serializer

    return len(serialize_json(Serializer(deferred=False).encode(data)))


def _unit(result: Result) -> float:
    """What a weight of 1 adds to a cell: 1, except in a density."""
    if not (result.request.statistic.density and result.tally):
        return 1.0
    return float(1 / (result.tally.total[0] * result.plan.layout.grid.cell_area or 1))


def _nodes(result: Result, window: Window) -> Data:
    """The points shared among nodes, as "subcell" does, for those that have any."""
    grid, statistic = result.plan.layout.grid, result.request.statistic
    sums = fold(
        result.points.points, partial(_share, grid, window, statistic), operator.add
    )
    points, weight, total = sums.reshape(3, -1)
    filled = np.flatnonzero(points)
    if statistic.kind != "total":
        parts = [weight[filled], points[filled], total[filled]]
    else:
        held = total if statistic.name == "sum" else weight
        held = held * _unit(result)
        parts = [part[filled].astype(np.float32) for part in (held, points)]
    return {
        "first": (window.ends[:, 0] * _PARTS[grid.orientation]).tolist(),
        "rows": sums.shape[2],
        "gaps": np.diff(filled, prepend=0).astype(np.int32),  # which compress well
        "parts": parts[:1] if np.array_equal(*parts[:2]) and len(parts) == 2 else parts,
    }


def _share(
    grid: HexGrid, window: Window, statistic: Statistic, points: Points
) -> Array:
    """Share the points, their weights and their sums of C among the nearest nodes."""
    parts = np.array(_PARTS[grid.orientation])
    shape = tuple((parts * window.shape + 1).tolist())
    sums = np.zeros((3, math.prod(shape)))
    for whole in points.blocks():
        block = whole.within(window.box(grid))
        if not len(block["x"]):
            continue
        places = (
            np.array(from_scaled(grid, block["x"], block["y"])) - window.ends[:, :1]
        )
        corner, past = np.divmod((places * parts[:, None]).clip(0), 1)
        index = (corner[0] * shape[1] + corner[1]).astype(np.intp)
        adds = amounts(block, statistic)
        each = 1.0, adds.get("weight", 1.0), adds.get("sum", 0.0)
        for right, up in itertools.product((0, 1), (0, 1)):
            share = np.abs(1 - right - past[0]) * np.abs(1 - up - past[1])
            for target, amount in zip(sums, each, strict=True):
                np.add.at(target, index + right * shape[1] + up, share * amount)
    return sums.reshape(3, *shape)


def painted_values(result: Result, style: Style) -> Array:
    """The (u, v) values that Python paints, with NaN for the other cells."""
    values: Array = result.blurred.shown(style.mincnt)[0]
    if style.auto_mincnt:
        return np.where(paint_mask(result), values, np.nan)
    return values


def _dots(result: Result, style: Style, counts: Cells) -> Data:
    """The dots of the cells that are, or may well become, too thin to paint."""
    window, points = counts.window, counts.nearby[0]
    is_blank = ~np.isfinite(painted_values(result, style))
    is_thin = points <= _THIN
    has_dots = is_thin | (result.blurred.window.move(is_blank, window) != 0)
    rows = _dots_in(result, window, has_dots)
    if len(rows) > _MOST_DOTS:
        has_dots = is_thin
        rows = _dots_in(result, window, has_dots)
    grid, labels = counts.grid, result.request.labels
    x, y = to_bokeh(grid, labels, *from_scaled(grid, rows[:, 0], rows[:, 1]))
    u, v = rows[:, 3:].T.astype(np.int32)
    return {
        "x": x,
        "y": y,
        "u": u,
        "v": v,
        "held": has_dots[points != 0].astype(np.uint8),
    }


def _dots_in(result: Result, window: Window, chosen: Array) -> Array:
    """The rows (x, y, weight, u, v) that Python would draw in some unpainted cells."""
    grid = result.plan.layout.grid

    def find(points: Points) -> list[Array]:
        found = []
        for whole in points.blocks():
            block = whole.within(window.grow(1, 1).box(grid))
            u, v = (a.astype(np.intp) for a in locate(grid, block["x"], block["y"]))
            weights = importance(block, result.request.statistic)
            weights = np.ones(len(u)) if weights is None else weights
            kept = (window.read(chosen, u, v, 0) != 0) & (weights > 0)
            found.append(np.column_stack([block["x"], block["y"], weights, u, v])[kept])
        return found

    rows = np.vstack(
        [np.empty((0, 5)), *fold(result.points.points, find, operator.add)]
    )
    light = result.plan.weights.light if result.plan.weights else 0
    return thinned(rows, light)


def _entries(
    model: Model,
    result: Result,
    window: Window,
    shown: Window,
    i: Array,
    j: Array,
    label_column: str,
) -> Data | None:
    """What the cells (i, j) list: their labels, or else the rows of a small table."""
    labels, points = model.labels, result.points.points
    if labels is None:
        if points.lazy or len(points.columns["x"]) > _MOST_ENTRIES:
            return None
        labels = np.char.add("row ", np.arange(len(points.columns["x"])).astype(str))
    table = entries(result, window, labels)
    positions = i * window.shape[1] + j
    table = table[
        table["cell"].isin(positions[shown.holds(i + window.u0, j + window.v0)])
    ]
    counts = np.diff(table["cell"].searchsorted([*positions, math.inf]))
    if len(table) > _MOST_ENTRIES:
        listed = max(_MOST_ENTRIES // np.count_nonzero(counts), _FEWEST_LISTED)
        table = table.groupby("cell").head(listed)
    return {
        "counts": counts.astype(np.int32),
        "starts": table["cell"].searchsorted([*positions, math.inf]).astype(np.int32),
        "names": names_of_labels(table["name"].tolist(), label_column),
        "weights": table["weight"].to_numpy(float),
        "means": table["C"].to_numpy(float) if "C" in points.columns else None,
        "labelled": model.labels is not None,
    }


def _count_unlabelled(first: Result, views: Views) -> int:
    """The rows that are in no data set, because their ``by`` is missing."""
    parts = [result.points for _, result in views.results[: len(views.datasets)]]
    if not parts:
        return 0
    if parts[0].points.lazy:  # whose incomplete rows are not counted
        return first.points.summary.size - sum(part.summary.size for part in parts)
    return first.points.points.size - sum(part.points.size for part in parts)


def texts_of_views(
    first: Result, views: Views, given: ExplorerArguments, box: Array
) -> list[dict[str, str]]:
    """Each view's titles, for the first limits and for any others, and its words."""
    model, texts = views.model, []
    weightings = [*model.weightings] or [
        name_of_column("weights", given.arguments.weights, given)
    ]
    whose = " of this data set" * bool(views.datasets)
    unlabelled = _count_unlabelled(first, views)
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
                "meaning": picture.meaning_on_a_page(result, weighting),
                "edges": picture.describe_edges(first, picture.AxisNames()),
                "about": picture.about_a_page(result, whose, unlabelled),
            }
        )
    return texts
