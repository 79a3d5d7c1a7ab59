"""`BlurredHexbin`: the cells of one call, which can be blurred again."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Transform

from .._arrays.to_xarray import of_result
from .._axes.projection import cell_transform
from .._common import pair
from .._input.call import with_sigmas
from .._input.options import SIGMAS
from .._input.types import Sigma
from .._input.units import to_widths
from .._pipeline import Result
from .._rerun import for_pickle, rerun
from .collection import HexCells, add_cells
from .marginals import Marginal
from .mesh import Mesh
from .outlier_marks import OutlierMarks
from .picture import Picture, counting_weights, make_picture
from .style import Style


class BlurredHexbin(HexCells):
    """The ``PolyCollection`` that `hexbin` and `blurred_hexbin` return.

    Attributes
    ----------
    hbar, vbar : matplotlib.collections.PolyCollection
        With ``marginals=True``, the two bars.
    dots : matplotlib.lines.Line2D or None
        With ``auto=True``, the points that lie in no painted cell.
    note : matplotlib.text.Text or None
        With ``auto=True``, the count of the points outside the view; empty if none is.
    """

    dots: Line2D | None = None
    note: Text | None = None
    _marks: OutlierMarks | None = None
    _catch_up: Callable[[], None] | None = None

    def __init__(self, ax: Axes, result: Result, style: Style) -> None:
        call = result.call
        self._ax, self._style, self._unpickled = ax, style, False
        self._bars: list[Marginal] = []
        self._picture = picture = make_picture(ax, result, style)
        style.colors.choose(counting_weights(result), ax.get_facecolor())
        colorizer = style.colors.colorizer
        transform = cell_transform(
            ax, style.transform, call.points.axes, projected_here=True
        )
        super().__init__(picture.mesh, transform, colorizer, style.properties)
        if style.marginals:
            density, projected = call.statistic.density, bool(call.points.project)
            self._bars = [
                Marginal(ax, axis, self, density, projected) for axis in (0, 1)
            ]
            self.hbar, self.vbar = self._bars
        if call.auto:
            self._marks = OutlierMarks(self)
            self.dots, self.note = self._marks.dots, self._marks.note
        self._show(picture)
        self._add_to(ax)

    def _add_to(self, ax: Axes) -> None:
        picture, call = self._picture, self._picture.result.call
        # A blur ends in empty cells, which are margin enough.
        snug = any(picture.result.blur.sigma) or (call.auto and call.unset.extent)
        add_cells(
            ax,
            self,
            picture.mesh.lattice,
            call.points.axes,
            picture.limits,
            snug=snug,
            regular=call.lattice.regular,
        )
        for bar in self._bars:
            ax.add_collection(bar, autolim=False)
        if self._marks:
            self._marks.add(ax, picture.mesh)

    def _show(self, picture: Picture) -> None:
        mesh = picture.mesh
        self._show_mesh(mesh)
        self._picture = picture
        for bar in self._bars:
            bar.show(mesh.cells, mesh.lattice, self)
        if self._marks and picture.outliers:
            self._marks.show(picture.outliers, mesh)

    def _fit_colors(self, mesh: Mesh) -> None:
        self._style.colors.rescale(self.norm, mesh.values, mesh.reach)

    def _result(self) -> Result:
        if self._catch_up:
            self._catch_up()
        return self._picture.result

    def _use(self, result: Result) -> None:
        """Show another result; if that fails, the old one stays."""
        self._show(make_picture(self._ax, result, self._style))
        if self._unpickled and self.colorbar:  # a pickle drops the callbacks
            self.colorbar.update_normal(self)

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = super().__getstate__()  # type: ignore[assignment]
        picture = replace(
            self._picture, result=for_pickle(self._picture.result, bool(self._catch_up))
        )
        return state | {"_picture": picture, "_unpickled": True}

    @property
    def raw(self) -> xr.DataArray:
        """The cells before the blur, as a hex DataArray."""
        return of_result(self._result(), blurred=False)

    @property
    def blurred(self) -> xr.DataArray:
        """The cells after the blur, with those that ``mincnt`` hides.

        Its ``attrs`` hold the sigmas in use, in data units.
        """
        return of_result(self._result(), blurred=True)

    def get_sigma(self) -> tuple[Any, Any]:
        """Give the sigmas in use.

        Returns
        -------
        sigma_x, sigma_y : float, timedelta64 or ndarray
            In the form that `set_sigma` takes, also where a rule chose them.
        """
        result = self._result()
        points, blur = result.call.points, result.blur
        values = [
            points.columns[name].reshape(points.shape)
            if name in points.columns
            else sigma
            for name, sigma in zip(SIGMAS, blur.sigma, strict=True)
        ]
        return pair(values if blur.in_sides else map(to_widths, values, points.axes))

    def set_sigma(
        self, sigma_x: Sigma | None = None, sigma_y: Sigma | None = None
    ) -> None:
        """Blur again, keeping the lattice and the view.

        Colour limits follow the new values, unless they were given or set since. On
        an adaptive picture, a sigma that is given makes the blur one Gaussian.

        Parameters
        ----------
        sigma_x, sigma_y : optional
            As in `blurred_hexbin`, in the same ``sigma_units``. One that is left out
            stays as it is.
        """
        result = self._result()
        call = with_sigmas(replace(result.call, blur=result.blur), sigma_x, sigma_y)
        self._use(rerun(call, result))

    def set_clim(self, vmin: Any = None, vmax: Any = None) -> None:
        """Set colour limits, which then stay when the values change."""
        super().set_clim(vmin, vmax)
        self._style.colors.hold(
            *(vmin if np.ndim(vmin) and vmax is None else (vmin, vmax))
        )

    @functools.wraps(HexCells.draw)
    def draw(self, renderer: RendererBase) -> None:
        super().draw(renderer)
        # When a figure is saved, it draws its animated artists itself.
        if (
            self._marks
            and self.get_animated()
            and not self._ax.figure.canvas.is_saving()
        ):
            self._marks.draw_animated(renderer)

    def set_zorder(self, level: float) -> None:
        """Set the z-order, for the dots and the note too."""
        super().set_zorder(level)
        if self._marks:
            self._marks.follow_zorder()

    def set_clip_path(self, path: Any, transform: Transform | None = None) -> None:
        """Set the clip path, for the dots and the note too."""
        super().set_clip_path(path, transform)
        if self._marks:
            self._marks.follow_clipping()

    def remove(self) -> None:
        """Remove the cells from their axes, with any marginals, dots and note."""
        for part in (*self._bars, self.dots, self.note):
            if part is not None and part.axes:
                part.remove()
        super().remove()

    def changed(self) -> None:
        """Pass a change of colours on, to the marginals too."""
        super().changed()
        for bar in self._bars:
            bar.set_cmap(self.get_cmap())


# These are functions, so that the public class gains no public names.
def result_of(cells: BlurredHexbin) -> Result:
    """The result that some cells show."""
    return cells._picture.result  # noqa: SLF001


def mesh_of(cells: BlurredHexbin) -> Mesh:
    """The mesh that some cells show."""
    return cells._picture.mesh  # noqa: SLF001


def use_result(cells: BlurredHexbin, result: Result) -> None:
    """Make some cells show another result, on the colour scale that they have."""
    cells._use(result)  # noqa: SLF001


def show_result(cells: BlurredHexbin, result: Result) -> None:
    """Make some cells show the result for another lattice or view."""
    cells._style.colors.choose_saturation(counting_weights(result))  # noqa: SLF001
    use_result(cells, result)


def before_reading(cells: BlurredHexbin, catch_up: Callable[[], None]) -> None:
    """Have some cells call a function before they give their arrays or sigmas."""
    cells._catch_up = catch_up  # noqa: SLF001
