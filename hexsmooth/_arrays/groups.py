"""Number the labels of ``by``."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._common import Array
from .._numerics.columns import is_lazy


def factorize(by: Any) -> tuple[Any, Array]:
    """Number the groups in sorted order; a missing label gives a missing number."""
    if is_lazy(by):
        import dask  # an extra

        found = dask.compute(*map(dask.delayed(_distinct), by.to_delayed().ravel()))
        groups = factorize(np.concatenate(found))[1]
        return by.map_blocks(
            partial(_encode, groups), dtype=float, meta=np.empty(0)
        ), groups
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
            f"by must hold labels of one kind that sort ({error})"
        ) from error
    groups = np.asarray(pd.Index(np.asarray(found)).infer_objects())
    return np.ma.masked_less(codes, 0, copy=False).reshape(shape), groups


def _distinct(chunk: Array) -> Array:
    return factorize(chunk)[1]


def _encode(groups: Array, chunk: Array) -> Array:
    codes, own = factorize(chunk)
    numbers = np.append(pd.Index(groups).get_indexer(pd.Index(own)), np.nan)
    return numbers[codes.filled(-1)]
