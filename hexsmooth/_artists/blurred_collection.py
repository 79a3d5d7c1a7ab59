"""What `blurred_hexbin` returns: cells that can be blurred again."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.text import Text

from .._arrays.to_xarray import of_result
from .._common import pair
from .._input.options import SIGMAS
from .._input.units import to_widths
from .collection import HexCells
from .picture import Picture


class BlurredHexbin(HexCells):
    """The ``PolyCollection`` that `blurred_hexbin` returns.

    Attributes
    ----------
    hbar, vbar : matplotlib.collections.PolyCollection
        With ``marginals=True``, the two bars.
    dots : matplotlib.lines.Line2D or None
        With ``auto=True``, the points that lie in no painted cell.
    note : matplotlib.text.Text or None
        With ``auto=True``, the count of the points outside the view; empty if none is.
    """

    _scene: Picture
    dots: Line2D | None
    note: Text | None

    def __init__(self, picture: Picture) -> None:
        super().__init__(picture, picture.colors.colorizer, picture.properties)
        picture.attach(self)
        marks = picture.marks
        self.dots, self.note = (marks.dots, marks.note) if marks else (None, None)
        if picture.bars:
            self.hbar, self.vbar = picture.bars

    @property
    def raw(self) -> xr.DataArray:
        """The cells before the blur, as a hex DataArray."""
        return of_result(self._scene.result, blurred=False)

    @property
    def blurred(self) -> xr.DataArray:
        """The cells after the blur, with those that ``mincnt`` hides.

        Its ``attrs`` hold the sigmas in use, in data units.
        """
        return of_result(self._scene.result, blurred=True)

    def get_sigma(self) -> tuple[Any, Any]:
        """Give the sigmas in use.

        Returns
        -------
        sigma_x, sigma_y : float, timedelta64 or ndarray
            In the form that `set_sigma` takes, also where a rule chose them.
        """
        points, blur = self._scene.result.call.points, self._scene.result.blur
        values = [
            points.columns[name].reshape(points.shape)
            if name in points.columns
            else sigma
            for name, sigma in zip(SIGMAS, blur.sigma, strict=True)
        ]
        return pair(values if blur.in_sides else map(to_widths, values, points.axes))

    def set_sigma(self, sigma_x: Any = None, sigma_y: Any = None) -> None:
        """Blur again, keeping the lattice and the view.

        Colour limits follow the new values, unless they were given or set since.

        Parameters
        ----------
        sigma_x, sigma_y : optional
            As in `blurred_hexbin`, in the same ``sigma_units``. One that is left out
            stays as it is.
        """
        self._scene.set_sigma({"sigma_x": sigma_x, "sigma_y": sigma_y})

    def set_clim(self, vmin: Any = None, vmax: Any = None) -> None:
        """Set colour limits, which then stay when the values change."""
        super().set_clim(vmin, vmax)
        self._scene.colors.hold(
            *(vmin if np.ndim(vmin) and vmax is None else (vmin, vmax))
        )

    def remove(self) -> None:
        """Remove the cells from their axes, with any marginals, dots and note."""
        for part in (*self._scene.bars, self.dots, self.note):
            if part is not None and part.axes:
                part.remove()
        super().remove()

    def changed(self) -> None:
        """Pass a change of colours on, to the marginals too."""
        super().changed()
        for bar in self._scene.bars:
            bar.set_cmap(self.get_cmap())
