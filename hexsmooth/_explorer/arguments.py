"""The arguments that both explorers take."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from .._artists.style import StyleArguments, properties_in
from .._common import filled_by_name
from .._input.arguments import Arguments, Values, value_of
from .._input.dask_frames import is_dask_series, load_series
from .._input.read_call import COLUMNS
from .._input.tables import look_up

Weightings: TypeAlias = Mapping[Any, Values | None]


@dataclass(frozen=True)
class ExplorerArguments:
    """Those of the first picture, and what an explorer adds to them."""

    arguments: Arguments  # with the first weighting, and all data sets together
    style: StyleArguments
    weightings: Weightings
    by: Values | None
    labels: Values | None
    highlight: Values | None


def gather(parameters: Mapping[str, Any]) -> ExplorerArguments:
    """Sort an explorer's parameters into those of the cells, the style and its own."""
    given = {**parameters, **parameters["kwargs"]}
    weights = given["weights"]
    weightings: Weightings = {}
    if isinstance(weights, Mapping):
        if not weights:
            raise ValueError(
                "weights={} has no weighting; name at least one, or leave it out"
            )
        weightings, weights = weights, next(iter(weights.values()))
    if given.get("adaptive"):
        raise ValueError("adaptive=True has no sigma for a slider to set; use hexbin")
    arguments = filled_by_name(Arguments, given, weights=weights, by=None)
    style = filled_by_name(
        StyleArguments, given, properties=properties_in(given["kwargs"])
    )
    own = {"arguments": arguments, "style": style, "weightings": weightings}
    return filled_by_name(ExplorerArguments, given, **own)


def in_memory(given: ExplorerArguments) -> ExplorerArguments:
    """Load the columns of a dask DataFrame, whose rows have no lasting numbers."""
    arguments, own = given.arguments, ("by", "labels", "highlight")
    shared = [name for name in COLUMNS if name not in own]
    values = {name: value_of(getattr(arguments, name)) for name in shared}
    values |= {name: getattr(given, name) for name in own}
    columns = {k: look_up(k, value, arguments.data) for k, value in values.items()}
    for n, value in enumerate(given.weightings.values()):
        columns[f"weights {n}"] = look_up("weights", value, arguments.data)
    lazy = [name for name, column in columns.items() if is_dask_series(column)]
    if not lazy:
        return given
    columns = load_series(columns)
    return replace(
        given,
        arguments=replace(arguments, **{k: columns[k] for k in shared if k in lazy}),
        weightings={k: columns[f"weights {n}"] for n, k in enumerate(given.weightings)},
        **{name: columns[name] for name in own},
    )
