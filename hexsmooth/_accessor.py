"""The ``.hex`` accessor. It documents and delegates."""

from __future__ import annotations  # so that help() shows short type names

from collections.abc import Callable, Hashable
from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.typing import ArrayLike

from ._arrays import lookup, reblur, regions, stored_lattice
from ._bokeh import plot_bokeh
from ._common import check_switch, filled_by_name
from ._input.arguments import (
    BlurArguments,
    KernelMethod,
    Limits,
    Place,
    Sigma,
    SigmaUnits,
    default,
)
from ._lattice.grid import HexGrid
from ._plots import annotate, contour, facets, plot


@xr.register_dataarray_accessor("hex")
class HexAccessor:
    """The methods of a hex DataArray, at ``array.hex``.

    They load a lazy array, and never change the array they are called on.
    """

    def __init__(self, array: xr.DataArray) -> None:
        self._array = array

    @property
    def grid(self) -> HexGrid:
        """The lattice."""
        return stored_lattice.decode(self._array)[0]

    def blur(
        self,
        sigma_x: Sigma = "scott",
        sigma_y: Sigma = "scott",
        *,
        method: KernelMethod = "center",
        sigma_units: SigmaUnits = "data",
        rho: float = 0.0,
        bounds: Limits | str | None = None,
        wrap: Limits | None = None,
        extend: bool = True,
    ) -> xr.DataArray:
        """Blur each layer with a Gaussian.

        Totals are spread, and means are averaged by the points that they stand on.
        NaN counts as empty. Medians and percentiles are averaged too, which comes near
        to a mean where cells hold few points; for those, give `bin_points` the sigmas.

        Parameters
        ----------
        sigma_x, sigma_y : float, timedelta, quantity, "scott" or "cv"
            As in `blurred_hexbin`. The rules work from the cells of all layers
            together.
        method : {"center", "average"}
            Take the Gaussian at each cell's centre, or integrate it over the cell.
        sigma_units, rho, bounds
            As in `blurred_hexbin`.
        wrap : optional
            Periods that the lattice tiles. Those it was binned with apply unasked.
        extend : bool
            Grow the array so that the total is kept. If False, keep its cells.

        Returns
        -------
        xarray.DataArray
            The blurred cells, with the sigmas in use in ``attrs``.

        Examples
        --------
        >>> import hexsmooth as hs
        >>> counts = hs.bin_points([0, 1, 4], [10, 30, 20], gridsize=20)
        >>> round(float(counts.hex.blur(0.5, 4).sum()), 9)
        3.0
        """
        return reblur.blur(self._array, filled_by_name(BlurArguments, locals()), extend)

    def blur_rings(self, weights: ArrayLike, *, extend: bool = True) -> xr.DataArray:
        """Blur each layer by hex distance, keeping the total.

        Parameters
        ----------
        weights : sequence of float
            The relative weight of the cell itself, of each of its 6 neighbours, of
            each of the 12 cells round those, and so on. R's ``smooth.hexbin`` uses
            (48, 4, 1).
        extend : bool
            Grow the array so that the total is kept. If False, keep its cells.

        Returns
        -------
        xarray.DataArray
            The blurred cells.

        Examples
        --------
        >>> import hexsmooth as hs
        >>> one = hs.from_cells([0], [0], [84], hs.HexGrid(1, 1))
        >>> one.hex.blur_rings([48, 4, 1]).sel(r=0).values.round(9)
        array([nan,  1.,  4., 48.,  4.,  1., nan])
        """
        return reblur.blur_rings(self._array, weights, extend)

    def at(self, x: ArrayLike | Place, y: ArrayLike | Place) -> xr.DataArray:
        """Read the values at points.

        Parameters
        ----------
        x, y : array_like
            Places in the units of the array's own ``x`` and ``y``, which are broadcast
            together. If the points were projected, as on a map, project these too.

        Returns
        -------
        xarray.DataArray
            The value of each point's cell, or NaN where there is none. Any further
            dims come first, then "point", or the dims of DataArrays `x` and `y`. In a
            cell that a bound cuts, a density is that of the part inside, and a count
            is what the cell holds.
        """
        return lookup.at(self._array, x, y)

    def region(self, mass: float) -> xr.DataArray:
        """Mark the densest hexagons that hold a share of the total, in each layer.

        Parameters
        ----------
        mass : float
            The share, between 0 and 1. `contour` draws the same region. You get a
            warning if ties, as among unblurred counts, make it miss by over 0.05.

        Returns
        -------
        xarray.DataArray
            A hex array of True and False. Its sum times ``grid.cell_area`` is its area.

        Examples
        --------
        >>> import hexsmooth as hs
        >>> counts = hs.from_cells([0, 1, 2], [0, 0, 0], [70, 5, 25], hs.HexGrid(1, 1))
        >>> counts.hex.region(0.95).values.ravel()
        array([ True, False,  True])
        """
        return regions.region(self._array, mass)

    def to_dataframe(self) -> pd.DataFrame:
        """Make a tidy table of the cells that have a value.

        Returns
        -------
        pandas.DataFrame
            A column for each further dim, then q, r, x, y and the values.
        """
        return lookup.to_dataframe(self._array)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        col: Hashable = None,
        row: Hashable = None,
        col_wrap: int | None = None,
        figsize: tuple[float, float] | None = None,
        regular: bool = False,
        auto: bool = False,
        area: str | xr.DataArray | None = None,
        **kwargs: Any,
    ) -> PolyCollection | Figure:
        """Draw the cells, leaving out NaN.

        Ratios, and totals of both signs, get a diverging scale centred on 0. Under a
        ratio, a white background is made grey, so that no data does not look like 0.
        A ratio of arrays from ``auto=True`` is shown in their view.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default pyplot's current one
            Where to draw.
        col, row : str, optional
            Further dims to draw as facets, in a new figure with one colorbar.
        col_wrap : int, optional
            The number of facets of `col` in a row; by default, up to four.
        figsize : (float, float), optional
            The size of the figure of facets, in inches.
        regular : bool
            Fix the aspect so that the hexagons look regular.
        auto : bool
            Choose the colours, the cells to leave blank and the view as `hexbin` does.
            Values of both signs then diverge from 0, even if they are means. There are
            no dots, since an array does not hold its points.
        area : str or xarray.DataArray, optional
            A coordinate, such as the "weight" of means, or an array on this lattice.
            The area of each hexagon is in proportion to it, up to a whole cell at about
            its 90th percentile. ``plt.legend(*cells.legend_elements())`` gives a key.
        **kwargs
            ``cmap``, ``norm``, ``vmin``, ``vmax``, ``center``, ``colorizer``,
            ``saturation``, ``bins`` and collection properties, as in `hexbin`. With
            ``center=False``, the colours never diverge.

        Returns
        -------
        matplotlib.collections.PolyCollection or matplotlib.figure.Figure
            The cells, or the figure of facets.
        """
        layout = facets.Arrangement(col_wrap, figsize)
        regular, auto = check_switch("regular", regular), check_switch("auto", auto)
        look = plot.Look(kwargs, regular, auto, area)
        return plot.plot(self._array, ax, col, row, layout, look)

    def contour(
        self,
        ax: Axes | None = None,
        mass: ArrayLike = default((0.5, 0.9)),
        *,
        levels: ArrayLike | None = None,
        fill: bool = False,
        **kwargs: Any,
    ) -> ContourSet:
        """Draw lines round the densest regions that hold shares of the total.

        With `levels`, the lines are at given values instead.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default pyplot's current one
            Where to draw.
        mass : float or sequence of float
            The shares, between 0 and 1, of the total in this array.
        levels : sequence of float, or int, optional
            Values at which to draw lines, or about how many. They suit any array,
            such as means or a free energy.
        fill : bool
            Fill the regions, or all that lies above each of `levels`, deepest in the
            middle. With one colour they are translucent. Each path is one band. A
            number of `levels` covers all the values but the empty ground round counts.
        **kwargs
            A ``label`` gives a legend entry. The rest are passed to
            `~matplotlib.axes.Axes.tricontour` or ``tricontourf``.
            Without ``colors`` or
            ``cmap``, lines of `mass` have a pale rim, which shows on dark cells.

        Returns
        -------
        matplotlib.contour.ContourSet
            The contours. ``clabel`` prints their shares as percentages, or else their
            `levels`.
        """
        fill = check_switch("fill", fill)
        return contour.contour(self._array, ax, mass, levels, fill, **kwargs)

    def annotate(
        self,
        ax: Axes | None = None,
        fmt: str | Callable[[float], str] = "{:.4g}",
        **kwargs: Any,
    ) -> list[Text]:
        """Print each cell's value, in black or white to suit the cells drawn there.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default pyplot's current one
            Where the cells have been drawn.
        fmt : str or callable
            How to write a value, such as "{:.1f}".
        **kwargs
            Text properties. Without ``fontsize``, labels shrink to fit their cells.

        Returns
        -------
        list of matplotlib.text.Text
            One label for each cell that is not NaN.
        """
        return annotate.annotate(self._array, ax, fmt, **kwargs)

    def plot_bokeh(self, figure: Any = None, **kwargs: Any) -> Any:
        """Draw the cells with Bokeh, with a colour bar and hover.

        Parameters
        ----------
        figure : bokeh.plotting.figure, optional
            Where to draw. By default a new one, with axes to suit the lattice.
        **kwargs
            ``cmap``, ``norm``, ``vmin``, ``vmax``, ``center``, ``colorizer``,
            ``saturation`` and ``bins``, as in `plot`.

        Returns
        -------
        bokeh.plotting.figure
            The figure.
        """
        return plot_bokeh.plot_bokeh(self._array, figure, kwargs)
