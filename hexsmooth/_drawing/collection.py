"""What `blurred_hexbin` returns: cells that can be blurred again."""

import copy
import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays.binning import label
from .._arrays.convert import Frame
from .._arrays.inputs import gather, look_up
from .._common import Array
from .._numerics.bins import Bins
from .._numerics.columns import Column
from .._numerics.histogram import Histogram
from .._numerics.kernels import REACH
from .._numerics.settings import PER_POINT, SIGMAS
from .._numerics.units import to_widths
from . import axes
from .cells import HexCells
from .colors import Colors
from .marginals import Marginal


class BlurredHexbin(HexCells):
    """The ``PolyCollection`` that `blurred_hexbin` returns.

    With ``marginals=True`` it has the two bars as ``hbar`` and ``vbar``.
    """

    _histogram: Histogram
    _frame: Frame
    _unpickled = False

    def __init__(
        self,
        ax: Axes,
        histogram: Histogram,
        frame: Frame,
        colors: Colors,
        mincnt: float | None,
        data: Any,
        properties: dict[str, Any],
    ) -> None:
        lattice = axes.lattice_on(ax, histogram.grid, frame.axes)
        super().__init__(ax, lattice, colors.colorizer, properties)
        self._colors, self._mincnt, self._data = colors, mincnt, data
        self._bars: list[Marginal] = []
        self._use(histogram, frame)

    @property
    def raw(self) -> xr.DataArray:
        """The cells before the blur, as a hex DataArray."""
        return label(self._histogram, self._frame, None)

    @property
    def blurred(self) -> xr.DataArray:
        """The cells after the blur, with those that ``mincnt`` hides.

        Its ``attrs`` hold the sigmas in use, in data units.
        """
        return label(self._histogram, self._frame, self._bins)

    def get_sigma(self) -> tuple[Any, Any]:
        """Give the sigmas in use.

        Returns
        -------
        sigma_x, sigma_y : float, timedelta64 or ndarray
            In the form that `set_sigma` takes, also where a rule chose them.
        """
        points, blur = self._histogram.points, self._histogram.blur
        values = [
            points.columns[name].reshape(points.shape) if sigma == PER_POINT else sigma
            for name, sigma in zip(SIGMAS, blur.sigma, strict=True)
        ]
        x, y = values if blur.in_sides else map(to_widths, values, points.axes)
        return x, y

    def set_sigma(self, sigma_x: Any = None, sigma_y: Any = None) -> None:
        """Blur again, keeping the lattice and the view.

        Colour limits follow the new values, unless they were given or set since.

        Parameters
        ----------
        sigma_x, sigma_y : optional
            As in `blurred_hexbin`, in the same ``sigma_units``. One that is left out
            stays as it is.
        """
        asked = {"sigma_x": sigma_x, "sigma_y": sigma_y}
        before, data = self._data or ({}, None)
        given = before | {k: v for k, v in asked.items() if v is not None}
        histogram = self._histogram
        if any(np.ndim(look_up(k, v, data)) for k, v in asked.items()):
            # A new column is read with the old ones, so that its rows meet theirs.
            values, _ = gather(asked | given, data)
            if joined := {
                k: v.values
                for k, v in values.items()
                if isinstance(v, Column)
                and k in histogram.points.columns
                and k not in asked
            }:
                asked = {
                    k: values[k] if isinstance(values[k], Column) else v
                    for k, v in asked.items()
                }
                histogram = copy.copy(histogram)
                histogram.points = histogram.points.with_columns(**joined)
            asked = {k: None if v is None else values[k] for k, v in asked.items()}
        else:
            asked = gather(asked, data)[0]
        self._use(histogram.with_sigma(**asked), self._frame)
        self._data = given, data

    def set_clim(self, vmin: Any = None, vmax: Any = None) -> None:
        """Set colour limits, which then stay when the values change."""
        super().set_clim(vmin, vmax)
        self._colors.hold(*(vmin if np.ndim(vmin) and vmax is None else (vmin, vmax)))

    def remove(self) -> None:
        """Remove the cells from their axes, with any marginals."""
        for bar in self._bars:
            if bar.axes:
                bar.remove()
        super().remove()

    def __getstate__(self) -> dict[str, Any]:
        state: Any = super().__getstate__()
        histogram = self._histogram.without_points()
        return state | {"_histogram": histogram, "_data": None, "_unpickled": True}

    def _attach(self, ax: Axes, marginals: bool, regular: bool) -> None:
        self._add_to(
            ax, self._frame.axes, self._histogram.view(self._bins.window), regular
        )
        if marginals:
            density = self._histogram.density
            self._bars = [Marginal(ax, axis, self, density) for axis in (0, 1)]
            self.hbar, self.vbar = self._bars
            for bar in self._bars:
                bar.show(self._bins, self._lattice, self)
                ax.add_collection(bar, autolim=False)

    def changed(self) -> None:
        """Pass a change of colours on, to the marginals too."""
        super().changed()
        for bar in getattr(self, "_bars", ()):
            bar.set_cmap(self.get_cmap())

    def _use(self, histogram: Histogram, frame: Frame) -> None:
        """Show a histogram; if that fails, the old one stays."""
        bins = histogram.blurred()
        values, faded = _visible(bins, histogram, self._mincnt)
        values = self._colors.discretize(np.where(bins.window.mask, values, np.nan))
        self._check_alpha(values)
        if isinstance(self.axes, Axes) and histogram.grid != self._histogram.grid:
            self._set_lattice(axes.lattice_on(self.axes, histogram.grid, frame.axes))
        self._histogram, self._frame = histogram, frame
        self._colors.rescale(self.norm, values, bins.count[0])
        self._show(bins, values, faded)
        if self._unpickled and self.colorbar:  # a pickle drops matplotlib's callbacks
            self.colorbar.update_normal(self)
        for bar in self._bars:
            bar.show(bins, self._lattice, self)
        self.stale = True


def _visible(
    bins: Bins, histogram: Histogram, mincnt: float | None
) -> tuple[Array, Array | None]:
    """Give the values with NaN where hidden, and the cells to leave unpainted."""
    count = bins.count[0]
    if mincnt is None and histogram.statistic in ("sum", "len"):
        # Every cell in reach keeps the total, but the kernel's corners would show.
        return np.where(count > 0, bins.levels[0], np.nan), count < math.exp(
            -(REACH**2) / 2
        )
    values = bins.shown(mincnt)[0]
    if mincnt == 0 and histogram.statistic == "other" and (count == 0).any():
        values = np.where(
            count == 0, histogram.reducer([]), values
        )  # as in Axes.hexbin
    return values, None
