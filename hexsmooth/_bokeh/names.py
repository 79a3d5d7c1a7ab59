"""What a page calls its columns, its data sets and its labels."""

from collections import Counter
from typing import Any

from .._captions.picture import name_of_group
from .._common import Array
from .._explorer.arguments import ExplorerArguments
from .._input.groups import write_label
from .._input.tables import look_up, name_of

_LONGEST = 120  # characters of a label
_TAIL = 30  # of those come from its end, where paths and serial numbers differ


def name_of_column(argument: str, value: Any, given: ExplorerArguments) -> str:
    """The name of the column that an argument gives, if it has one."""
    return name_of(argument, look_up(argument, value, given.arguments.data), value)


def names_of_datasets(datasets: Array, given: ExplorerArguments) -> list[str]:
    """Write the values of ``by``; "False" or "3" means little without its column."""
    by = name_of_column("by", given.by, given)
    return [
        label
        if isinstance(label, str)
        else name_of_group(by, write_label(label, datasets))
        for label in datasets
    ]


def names_of_labels(labels: list[str], column: str) -> list[str]:
    """Cut long labels short, and keep them distinct, since the page merges by name."""
    if column and {*labels} <= {"True", "False"}:
        return [name_of_group(column, label) for label in labels]
    cut = {
        label: f"{label[: _LONGEST - _TAIL - 1]}…{label[-_TAIL:]}"
        for label in sorted({label for label in labels if len(label) > _LONGEST})
    }
    alike, seen = Counter(cut.values()), Counter[str]()
    for label, text in cut.items():
        if alike[text] > 1:
            seen[text] += 1
            cut[label] = f"{text} ({seen[text]} of {alike[text]})"
    return [cut.get(label, label) for label in labels]
