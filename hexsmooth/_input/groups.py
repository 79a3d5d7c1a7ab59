"""Number the labels of ``by``."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._common import Array
from .columns import is_lazy, unwrap

MOST_GROUPS = 20  # more cannot be told apart in one picture


@dataclass(frozen=True)
class Groups:
    """The number of each point's group, missing where its label is, and the labels."""

    codes: Any
    labels: Array


def factorize(by: Any, name: str = "by") -> Groups:
    """Number the groups in sorted order."""
    if isinstance(by, Groups):
        return by
    by = unwrap(by)[0]
    if is_lazy(by):
        import dask  # an extra

        found = dask.compute(*map(dask.delayed(_distinct), by.to_delayed().ravel()))
        labels = factorize(np.concatenate(found)).labels
        codes = by.map_blocks(partial(encode, labels), dtype=float, meta=np.empty(0))
        return Groups(codes, labels)
    shape = np.shape(by)
    if isinstance(by, np.ma.MaskedArray):
        by = np.array(by.tolist(), object)  # None where masked
    if not isinstance(by, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        by = np.asarray(by, object if isinstance(by, list | tuple) else None).ravel()
        by = by.astype(by.dtype.newbyteorder("="), copy=False)
    try:
        codes, found = pd.factorize(by, sort=True)
    except TypeError as error:
        raise TypeError(
            f"{name} must hold labels of one kind that sort ({error})"
        ) from error
    groups = np.asarray(pd.Index(np.asarray(found)).infer_objects())
    return Groups(np.ma.masked_less(codes, 0, copy=False).reshape(shape), groups)


def encode(labels: Array, chunk: Any) -> Array:
    """Number the labels in one chunk by their place among all labels."""
    own = factorize(chunk)
    numbers = np.append(pd.Index(labels).get_indexer(pd.Index(own.labels)), np.nan)
    return np.asarray(numbers[own.codes.filled(-1)])


def write_label(label: object, among: Iterable[object] = ()) -> str:
    """Write the label of a group, with the digits that tell it from any others."""
    if isinstance(label, np.datetime64 | pd.Timestamp):
        return str(pd.Timestamp(label)).removesuffix(" 00:00:00")
    if not isinstance(label, float | np.floating):
        return str(label)
    if float(label).is_integer() and abs(float(label)) < 1e15:
        return str(int(label))
    numbers = {label, *(each for each in among if isinstance(each, type(label)))}
    digits = 6
    while digits < 17 and len({f"{n:.{digits}g}" for n in numbers}) < len(numbers):
        digits += 1
    return f"{label:.{digits}g}"


def _distinct(chunk: Array) -> Array:
    return factorize(chunk).labels
