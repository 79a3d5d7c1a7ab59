"""Find out which arguments a caller left out, for ``auto=True`` to choose.

Their values cannot tell: one that is given counts even if it equals the default.
"""

import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec

from .._common import T, check_switch

P = ParamSpec("P")
_BLUR, _LOOKS = (
    ("sigma_x", "sigma_y", "rho", "method"),
    ("mincnt", "saturation", "cmap"),
)
CHOICES = frozenset([*_BLUR, "extent", "gridsize", "regular", *_LOOKS])


def notes_left_out(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function's ``auto`` arrive as None, or as the names that were left out."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        auto = check_switch(
            "auto", kwargs.get("auto", signature.parameters["auto"].default)
        )
        given = {*list(signature.parameters)[: len(args)], *kwargs}
        if kwargs.get("method") is None:
            given.discard("method")
        kwargs["auto"] = CHOICES - given | {"auto"} if auto else None
        return function(*args, **kwargs)

    return call
