"""The figure that a joint plot or a pair plot fills."""

import contextlib
from collections.abc import Iterator

from matplotlib.figure import Figure, SubFigure

from .._common import Pair


@contextlib.contextmanager
def figure_to_fill(given: object, size: Pair) -> Iterator[Figure | SubFigure]:
    """Give the caller's figure or a new one, and leave nothing behind on a failure."""
    if isinstance(given, Figure | SubFigure):
        earlier = list(given.axes)
        try:
            yield given
        except BaseException:
            for ax in [ax for ax in given.axes if ax not in earlier]:
                given.delaxes(ax)
            raise
        return
    if given is not None:
        raise TypeError(
            f"fig is a {type(given).__name__}; give a Figure or a SubFigure, such as "
            "plt.figure(figsize=(3.5, 3.5))"
        )
    import matplotlib.pyplot as plt  # only for those who use it

    figure = plt.figure(figsize=size)
    try:
        yield figure
    except BaseException:
        plt.close(figure)
        raise
