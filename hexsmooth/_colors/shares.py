"""`ShareNorm`: colour by the share of the points that lie in denser hexagons."""

from typing import Any

import numpy as np
from matplotlib.colors import Normalize

from .._lattice.cells import Cells


class ShareNorm(Normalize):
    """Takes a count to the share of all the points that lie in emptier cells."""

    def __init__(self) -> None:
        super().__init__()
        self._counts = self._shares = np.array([0.0, 1.0])

    def fit(self, cells: Cells, total: float) -> None:
        """Rank some cells. The rest of the ``total`` is taken as emptier than all."""
        is_filled = (cells.levels > 0) & cells.window.mask
        if is_filled.any():
            counts, rank = np.unique(cells.levels[is_filled], return_inverse=True)
            each = np.bincount(rank, cells.values[is_filled])
            denser = each.sum() - each.cumsum() + each / 2  # with half of its equals
            self._counts = np.append(0, counts)
            self._shares = np.append(0, 1 - denser / total)

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        counts, is_scalar = self.process_value(value)
        shares = np.interp(np.ma.getdata(counts), self._counts, self._shares)
        masked = np.ma.array(shares, mask=np.ma.getmask(counts))
        return masked[0] if is_scalar else masked

    def inverse(self, value: Any) -> Any:
        """Give the counts that have some shares."""
        return np.interp(value, self._shares, self._counts)
