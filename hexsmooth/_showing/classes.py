"""The classes of ``multiple="majority"``, and which is commonest in each cell."""

from dataclasses import dataclass

import numpy as np

from .._choosing.frame import Frame
from .._common import Array, CannotBin, divide
from .._counting.survey import Survey
from .._input.request import Request
from .._pipeline import Result, run

_TIE = 1e-6  # of the largest count, within which the first class wins


@dataclass(frozen=True)
class Vote:
    """The classes under one plan. Arrays are (u, v), on the window of ``total``."""

    total: Result  # of all the points
    results: list[Result]  # of each class
    winner: Array  # the number of the class with the largest blurred count
    share: Array  # of that class in the sum of all; NaN where there is nothing


@dataclass(frozen=True, eq=False)
class Classes:
    """The points of all the classes together, and of each, in sorted order."""

    whole: Survey
    parts: list[Survey]

    def vote(self, request: Request, frame: Frame) -> Vote:
        """Blur every class, unless that has just been done for another of them."""
        return self.whole.cached(self._vote, request, frame, most=1)

    def number_of(self, result: Result) -> int:
        """Which class a result is of."""
        return [id(part.points) for part in self.parts].index(id(result.points.points))

    def _vote(self, request: Request, frame: Frame) -> Vote:
        total = run(request, frame, self.whole)
        results = [run(request, frame, part) for part in self.parts]
        window = total.blurred.window
        counts = np.array([each.blurred.on(window).mass[0] for each in results])
        if (counts < -_TIE * counts.max(initial=0)).any():
            raise CannotBin(
                'weights holds negative values, so multiple="majority" has no shares '
                "to compare; leave those rows out"
            )
        most = counts.max(axis=0)
        winner = (counts >= (1 - _TIE) * most).argmax(axis=0)
        return Vote(total, results, winner, divide(most, counts.sum(axis=0)))
