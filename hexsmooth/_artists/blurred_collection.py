"""`BlurredHexbin`: the cells of one call, which can be blurred again."""

from __future__ import annotations  # so that help() shows short type names

import functools
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._arrays import drawn_means
from .._arrays.to_xarray import blur_attrs, of_result
from .._axes.projection import cell_transform
from .._captions.picture import effective_size, name_of_group, write_caption
from .._cells.collection import HexCells
from .._cells.ground import set_center_apart
from .._choosing.frame import Frame
from .._common import T, pair, warn
from .._input.arguments import Sigma
from .._input.read_call import with_sigmas
from .._input.request import SIGMAS
from .._input.units import to_widths
from .._marks.curves import make_curves
from .._marks.outliers import OutlierMarks
from .._pipeline import Result
from .as_shown import as_shown
from .drawing import Drawing
from .panel_set import PanelSet, busy, fit_colors, panel_set_of
from .picture import Picture, make_picture
from .style import Style

_FEW = 25  # effective points, as when ten rows hold two thirds of the weight


def _reading(method: T) -> T:
    """Wrap a getter, so that the points are first binned for the present view."""

    @functools.wraps(cast(Callable[..., Any], method))
    def up_to_date(self: Any, *args: Any, **kwargs: Any) -> Any:
        if panels := panel_set_of(self):
            panels.before_drawing()
        return cast(Any, method)(self, *args, **kwargs)

    return cast(T, up_to_date)


def _setting(method: T) -> T:
    """Wrap a setter, so that a per-cell property gets cells of its length."""

    @functools.wraps(cast(Callable[..., Any], method))
    def in_step(self: Any, *args: Any, **kwargs: Any) -> Any:
        values: Any = next(iter((*args, *kwargs.values())), None)
        is_many = isinstance(values, list | tuple) or getattr(values, "ndim", 0) > 0
        if is_many and (panels := panel_set_of(self)):
            panels.restore_initial_cells(drawing_of(self), len(values))
        return cast(Any, method)(self, *args, **kwargs)

    return cast(T, in_step)


class BlurredHexbin(HexCells):
    """The ``PolyCollection`` that `hexbin` and `blurred_hexbin` return.

    Attributes
    ----------
    hbar, vbar : matplotlib.collections.PolyCollection
        With ``marginals=True``, the two bars.
    """

    _drawing: Drawing | None = None  # while matplotlib sets the first properties
    _panels: PanelSet | None = None  # until the cells are on their axes

    def __init__(self, ax: Axes, picture: Picture, style: Style) -> None:
        transform = cell_transform(
            ax, style.transform, picture.result.request.axes, projected_here=True
        )
        colorizer = style.colors.colorizer
        super().__init__(picture.mesh, transform, colorizer, style.properties)
        self._drawing = drawing = Drawing(ax, self, picture, style)
        if drawing.bars:
            self.hbar, self.vbar = drawing.bars

    get_array = _reading(HexCells.get_array)
    get_clim = _reading(HexCells.get_clim)
    get_in_layout = _reading(HexCells.get_in_layout)  # before a colorbar is laid out
    get_offsets = _reading(HexCells.get_offsets)
    get_paths = _reading(HexCells.get_paths)
    update_scalarmappable = _reading(HexCells.update_scalarmappable)
    set_alpha = _setting(HexCells.set_alpha)
    set_array = _setting(HexCells.set_array)
    set_edgecolor = _setting(HexCells.set_edgecolor)
    set_facecolor = _setting(HexCells.set_facecolor)
    set_linewidth = _setting(HexCells.set_linewidth)
    set_offsets = _setting(HexCells.set_offsets)

    def _up_to_date(self) -> Drawing:
        assert self._drawing and self._panels
        self._panels.bin_again()
        return self._drawing

    def _sharing(self) -> list[Drawing]:
        """This drawing, and those that share its blur and colour limits."""
        assert self._panels
        return self._panels.sharing_with(self._up_to_date())

    @property
    def _marks(self) -> OutlierMarks | None:
        return self._drawing.marks if self._drawing else None

    @property
    def dots(self) -> Line2D | None:
        """With ``auto=True``, the points that lie in no coloured cell."""
        marks = self._up_to_date().marks
        return marks.dots if marks else None

    @property
    def note(self) -> Text | None:
        """With ``auto=True``, the count of any points outside the view."""
        marks = self._up_to_date().marks
        return marks.note if marks else None

    @property
    def raw(self) -> xr.DataArray:
        """The cells before the blur, as a hex DataArray."""
        return of_result(self._up_to_date().result, blurred=False)

    @property
    def blurred(self) -> xr.DataArray:
        """The cells after the blur, including those that ``mincnt`` hides.

        Its ``attrs`` hold the sigmas in use, in data units.
        """
        drawing = self._up_to_date()
        array = of_result(drawing.result, blurred=True)
        _record_how_it_is_drawn(array, drawing)
        return array

    def get_sigma(self) -> tuple[Any, Any]:
        """Give the sigmas in use.

        Returns
        -------
        sigma_x, sigma_y : float, timedelta64 or ndarray
            In the form that `set_sigma` takes, also where a rule chose them.
        """
        result = self._up_to_date().result
        points, blur = result.points.points, result.plan.blur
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
        an adaptive picture, a sigma that is given makes the blur one Gaussian. The
        panels of one call with ``by`` all change together.

        Parameters
        ----------
        sigma_x, sigma_y : optional
            As in `blurred_hexbin`, in the same ``sigma_units``. One that is left out
            stays as it is.
        """
        pictures = {}
        for drawing in self._sharing():
            points = drawing.points
            request, changed = with_sigmas(
                drawing.request, points.points, sigma_x, sigma_y
            )
            if changed is not points.points:  # they have gained or lost a sigma each
                points.check()
                points = points.of_other(changed)
            pictures[drawing] = drawing.picture_of(
                request, drawing.result.frame, points
            )
        assert self._panels
        self._panels.show(pictures)

    def trend(
        self,
        quantiles: ArrayLike = (0.25, 0.5, 0.75),
        *,
        mean: bool = False,
        bw_adjust: float = 1.0,
        **kwargs: Any,
    ) -> list[Line2D]:
        """Draw curves of the median and other quantiles of y at each x.

        They are those of the points, also of those above or below the view, and not of
        the blurred cells. Weights count. They stop where the points are too few.

        Parameters
        ----------
        quantiles : sequence of float
            The shares of the points that are to lie below the curves.
        mean : bool
            Also draw the mean, which is that of y itself on any scale.
        bw_adjust : float
            A factor on the width along x, which is chosen from the data.
        **kwargs
            Properties of a `~matplotlib.lines.Line2D`, such as ``color``.

        Returns
        -------
        list of matplotlib.lines.Line2D
            The curves in the order of `quantiles`, with any mean last.

        Examples
        --------
        >>> import hexsmooth as hs
        >>> cells = hs.hexbin("logp", "mass", data=hs.load_molecules())
        >>> [line.get_label() for line in cells.trend([0.5, 0.9])]
        ['median', '90th percentile']
        """
        drawing = self._up_to_date()
        options = quantiles, mean, bw_adjust, kwargs
        return drawing.add_curves(
            make_curves(drawing.ax, self, drawing.result, *options)
        )

    def caption(self) -> str:
        """Write a caption for the picture as it now stands.

        Returns
        -------
        str
            Two or three sentences on the points, the hexagons, the blur and the
            colours. They use the labels of the axes and the colorbar; set those first.

        Examples
        --------
        >>> import hexsmooth as hs
        >>> from matplotlib.figure import Figure
        >>> cells = hs.blurred_hexbin(Figure().subplots(), [1, 2], [10, 30], 0.5, 4)
        >>> cells.caption().split(", smoothed by ")[1][:58]
        'a Gaussian with standard deviations of 0.5 in x and 4 in y'
        """
        drawing = self._up_to_date()
        return write_caption(drawing.result, as_shown(drawing, self._sharing()))

    def __repr__(self) -> str:
        if self._drawing is None:
            return super().__repr__()
        result, hexagons = self._drawing.result, len(self._drawing.picture.mesh.values)
        blur = blur_attrs(
            result.plan.blur, result.plan.layout.grid, result.points.points.columns
        )
        x, y = (
            format(blur[k], "" if isinstance(blur[k], str) else ".3g") for k in SIGMAS
        )
        attrs, points = (
            result.request.labels.attrs,
            f"{result.points.summary.size:,} points",
        )
        if "group" in attrs:
            points += f" for {name_of_group(attrs['grouped_by'], attrs['group'])}"
        return (
            f"<BlurredHexbin of {points} in {hexagons:,} hexagons, sigma_x={x}, "
            f"sigma_y={y}>"
        )

    def set_clim(self, vmin: Any = None, vmax: Any = None) -> None:
        """Set colour limits, which then stay when the values change."""
        if self._drawing:
            self._drawing.reconnect()
            self._drawing.style.colors.set_limits(vmin, vmax)
        else:
            super().set_clim(vmin, vmax)

    def set_cmap(self, cmap: str | Colormap) -> None:
        """Set the colour map, which then stays as it is."""
        if self._drawing:
            self._drawing.style.colors.set_cmap(cmap)
        else:
            super().set_cmap(cmap)

    def autoscale(self) -> None:
        """Set the colour limits to the range of the values, where they then stay."""
        colors = self._up_to_date().style.colors
        super().autoscale()
        colors.hold(low=True, high=True)

    @functools.wraps(HexCells.draw)
    def draw(self, renderer: RendererBase) -> None:
        with busy([self]):
            super().draw(renderer)
        # When a figure is saved, it draws its animated artists itself.
        figure = self.get_figure(root=True)
        if (
            self._marks
            and self.get_animated()
            and not (figure and figure.canvas.is_saving())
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
        """Remove the cells from their axes, with any bars, dots, note and curves."""
        marks = (self._marks.dots, self._marks.note) if self._marks else ()
        curves = (curve.line for curve in drawing_of(self).curves)
        for part in (*drawing_of(self).bars, *marks, *curves):
            if part.axes:
                part.remove()
        super().remove()

    def changed(self) -> None:
        """Pass a change of colours on, to the marginals too."""
        if self._drawing and self._panels:
            colors, norm = self._drawing.style.colors, cast(Any, self.norm)
            if colors.ends_below_a_pile and norm.scaled() and norm.vmin >= norm.vmax:
                colors.hold(low=True, high=False)  # it lies above the automatic vmax
                fit_colors(self._panels.sharing_with(self._drawing))
            colors.fit_cmap()
        with busy([self]):  # the toolbar restores a colorbar's limits one at a time
            super().changed()
        for bar in self._drawing.bars if self._drawing else ():
            bar.take_cmap(self.get_cmap())


def add_results(
    axes: Sequence[Axes],
    results: Sequence[Result],
    styles: Sequence[Style],
    kind: type[BlurredHexbin] = BlurredHexbin,
) -> list[BlurredHexbin]:
    """Draw the results of one call. Those with one style get one colour scale."""
    for result in results:
        _warn_if_few_rows_count(result)
    pictures = list(map(make_picture, axes, results, styles))
    for picture, style in zip(pictures, styles, strict=True):
        _warn_if_nothing_shows(picture, style)
    _warn_if_vmin_hides_most(pictures, styles[0])
    for colors in dict.fromkeys(style.colors for style in styles):
        own = [r for r, s in zip(results, styles, strict=True) if s.colors is colors]
        colors.choose(own, axes[0].get_facecolor())
    drawn = list(map(kind, axes, pictures, styles))
    panels = PanelSet(list(map(drawing_of, drawn)))
    panels.add_to_axes()
    for ax, cells, style in zip(axes, drawn, styles, strict=True):
        if style.colors.center is not None:
            set_center_apart(ax, cells, style.colors.center)
        cells._panels = panels  # noqa: SLF001
    return drawn


def _record_how_it_is_drawn(array: xr.DataArray, drawing: Drawing) -> None:
    """Add the attributes that ``.hex.plot(auto=True)`` could not get from the cells."""
    colors, mesh = drawing.style.colors, drawing.picture.mesh
    if mesh.cells.weight is not None and drawing.style.auto_mincnt:
        drawn_means.record(array, mesh.cells, mesh.index >= 0, colors.body)
    has_default_size = np.allclose(drawing.result.frame.size, Frame.size)
    if mesh.cells.weight is None and drawing.request.auto and not has_default_size:
        array.attrs["pile"] = int(colors.ends_below_a_pile)


def _warn_if_few_rows_count(result: Result) -> None:
    size, effective = result.points.summary.size, effective_size(result)
    is_estimated = result.request.auto and any(result.plan.blur.sigma)
    if is_estimated and effective and effective < min(_FEW, size / _FEW):
        warn(
            f"weights gives most of the weight to a few rows: the {size:,} points "
            f"count as about {effective:.0f}, so smooth shapes may be single rows; "
            "compare with a picture that has no weights"
        )


def _warn_if_nothing_shows(picture: Picture, style: Style) -> None:
    has_cells = len(picture.mesh.values) or style.classes
    if len(picture.dots) and not (style.showfliers or has_cells):
        warn(
            "showfliers=False leaves nothing to see, since the points are too few to "
            "colour any hexagon; leave it out to draw them as dots"
        )


def _warn_if_vmin_hides_most(pictures: list[Picture], style: Style) -> None:
    """Scripts for ``plt.hexbin`` give ``vmin=1``, but blurred counts can be less."""
    plan, vmin = pictures[0].result.plan, style.colors.given_limits[0]
    are_counts = plan.statistic.name in ("count", "len") and any(plan.blur.sigma)
    are_recoded = style.classes or style.colors.steps is not None
    if vmin is None or are_recoded or not are_counts:
        return
    if vmin > sum(picture.result.points.summary.weight for picture in pictures):
        return  # no hexagon could reach it without a blur either
    values = np.abs(np.concatenate([picture.mesh.values for picture in pictures]))
    if values[values < vmin].sum() > values.sum() / 2:
        warn(
            f"vmin={vmin:g} is above the hexagons that hold most of the points, as it "
            "easily is once a blur has spread each over several. The largest value is "
            f"{values.max():.3g}; leave vmin out, or lower it"
        )


def drawing_of(cells: BlurredHexbin) -> Drawing:
    """The `Drawing` that holds the state of a collection."""
    drawing = cells._drawing  # noqa: SLF001
    assert drawing
    return drawing
