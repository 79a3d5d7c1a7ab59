"""`explore`, and the wiring between its controls and its cells."""

import math
import textwrap
import time
import warnings
from functools import partial
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.colors import Normalize, PowerNorm, to_hex
from matplotlib.figure import Figure
from matplotlib.widgets import Slider

from .._artists.blurred_collection import BlurredHexbin
from .._artists.picture import Picture
from .._axes.units import plain
from .._common import Array, warn
from .._input.columns import Measure
from .._input.left_out import notes_left_out
from .._input.options import SIGMAS
from .._plots.hexbin import complete
from .call_box import CallBox
from .dragging import Dragging
from .inspector import Inspector
from .model import COLORMAPS, Model, first_view, width_unit
from .overlays import Overlays
from .panel import SIZE, Panel
from .printed_call import write_call
from .text_box import shorten

_SLOW = 0.4  # seconds, from which a change waits until its slider is let go


@notes_left_out
def explore(
    x: Any,
    y: Any,
    sigma_x: Any = "scott",
    sigma_y: Any = "scott",
    *,
    weights: Any = None,
    by: Any = None,
    labels: Any = None,
    highlight: Any = None,
    auto: bool = False,
    **kwargs: Any,
) -> "Explorer":
    """Open a figure with sliders for the blur, in which cells can be inspected.

    It needs an interactive backend: ``%matplotlib widget`` in a notebook, or
    ``plt.show()`` after this call in a script.

    Parameters
    ----------
    x, y, sigma_x, sigma_y
        As in `blurred_hexbin`. The sigmas are where the sliders start.
    weights : array_like, or dict of str to array_like, optional
        How much each point counts. A dict gives a switch between weightings, in
        which None means plain counts.
    by : array_like, optional
        A label for each point, which gives a switch between data sets.
    labels : array_like, optional
        A name for each point. A clicked cell lists its heaviest, and those nearby
        that give it most of its blurred value.
    highlight : array_like of bool, optional
        Points whose cells are outlined.
    auto : bool
        Choose whatever is left out, as in `blurred_hexbin`.
    **kwargs
        Any other keyword of `blurred_hexbin`. With ``data``, the arguments above
        may be column names too.

    Returns
    -------
    Explorer
        It lives as long as its figure, whether or not you keep it.
    """
    given = {"x": x, "y": y, "sigma_x": sigma_x, "sigma_y": sigma_y, "weights": weights}
    given |= {
        "by": by,
        "labels": labels,
        "highlight": highlight,
        "auto": auto,
        **kwargs,
    }

    import matplotlib.pyplot as plt  # only for those who use it

    figure = plt.figure(figsize=SIZE, layout="none")
    try:
        explorer = Explorer(figure, given)
    except BaseException:
        plt.close(figure)
        raise
    if type(figure.canvas.manager) is FigureManagerBase:
        warn(
            f"the {plt.get_backend()} backend cannot interact, so the sliders will not "
            "move; in a notebook install ipympl and run %matplotlib widget, and in a "
            "script use a window backend, such as MPLBACKEND=TkAgg or QtAgg"
        )
    return explorer


class Explorer:
    """The interactive figure that `explore` makes and returns.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The whole figure.
    collection : BlurredHexbin
        The cells that are shown.
    sliders : dict of str to matplotlib.widgets.Slider
        Those of "sigma_x", "sigma_y", "saturation" and "gridsize" that have a job.
        Sigmas are in data units: decades on a log axis, days on a date axis.
    """

    def __init__(self, figure: Figure, given: dict[str, Any]) -> None:
        self.figure, self._given = figure, given
        self._panel = panel = Panel(figure)
        columns, arguments = first_view(given)
        if (
            given["auto"] and "regular" in given["auto"]
        ):  # the colorbar has its own room
            panel.ax.set_box_aspect(panel.ax.bbox.height / panel.ax.bbox.width)
        start = time.monotonic()
        self._picture = picture = Picture(complete(panel.ax, **arguments))
        # How long each kind of change last took; at first, the whole call.
        self._seconds = dict.fromkeys(("blur", "gridsize"), time.monotonic() - start)
        self._waiting, self._dragged = "", False
        self.collection = BlurredHexbin(picture)
        self._model = model = Model(picture.result, columns)
        panel.ax.set_autoscale_on(False)
        self._colorbar = figure.colorbar(self.collection, cax=panel.cax)
        for ax in (panel.ax, panel.cax):
            ax.tick_params(labelsize="small")
        self._call_box = CallBox(panel)

        self.sliders: dict[str, Slider] = {}
        self._add_sliders()
        panel.switch(
            "Weighting", list(model.weightings), partial(self._choose, "weighting")
        )
        panel.switch("Data set", list(model.datasets), partial(self._choose, "dataset"))
        self._start_cmap = self.collection.get_cmap()
        others = [name for name in COLORMAPS if name != self._start_cmap.name]
        self._cmaps = [self._start_cmap.name, *others[:4]]
        panel.colormaps(self._cmaps, self._choose_cmap)
        panel.button("Print the call", self._print_code)

        self._overlays = Overlays(panel.ax)
        self._inspector = Inspector(panel, picture, self._overlays, model.labels)
        self._dragging = Dragging(panel, self.collection, self._inspector.readout)
        self._shown: object = None
        self._update()
        self._inspector.reselect()
        figure.canvas.mpl_connect("button_release_event", self._on_release)
        # matplotlib holds methods weakly, but holds this function, and so us.
        figure.canvas.mpl_connect("close_event", lambda event: self)
        figure.sca(panel.ax)

    @property
    def selection(self) -> Array:
        """The row positions of the selected cell's points; empty if there is none."""
        return self._inspector.selection

    def code(self) -> str:
        """Write the call that reproduces the current view, as the button prints it.

        Returns
        -------
        str
            Python that expects ``hs``, ``np``, an Axes ``ax``, and each array or
            object under the name of the argument that it was given as.
        """
        cells, model, ax = self.collection, self._model, self._panel.ax
        settings = {
            name: sigma
            for name, sigma in zip(SIGMAS, cells.get_sigma(), strict=True)
            if name in self.sliders
        }
        gridsize, all_rows = model.recipe(result := self._picture.result)
        settings |= {
            "gridsize": gridsize,
            "grid": None if gridsize else result.layout.grid,
        }
        if self._picture.unset:  # so that the call need not choose, from other rows
            extent = (
                result.call.labels.attrs.get("extent")
                if "extent" in self._picture.unset
                else self._given.get("extent")
            )
            settings |= {"auto": True, "extent": extent, "method": result.blur.method}
            if "rho" not in result.call.points.columns:
                settings["rho"] = result.blur.rho
        if "saturation" in self.sliders:
            settings["saturation"] = self._value("saturation")
        if cells.get_cmap() is not self._start_cmap and "colorizer" not in self._given:
            settings["cmap"] = cells.get_cmap().name
        view: dict[str, Any] = {
            "xlim": tuple(float(f"{end:.15g}") for end in ax.get_xlim()),
            "ylim": tuple(float(f"{end:.15g}") for end in ax.get_ylim()),
        }
        if self._fills_background():
            view["facecolor"] = to_hex(ax.get_facecolor())
        dataset = model.datasets[model.dataset] if len(model.datasets) else None
        return write_call(
            self._given, settings, model.weighting, dataset, view, all_rows
        )

    def _add_sliders(self) -> None:
        call, model, given = self._picture.result.call, self._model, self._given
        add = self._panel.slider
        for i in np.flatnonzero(model.shared):
            name, top = SIGMAS[i], float(model.widest[i])
            step = 10.0 ** (math.floor(math.log10(top)) - 2)
            write = partial(_write_width, call.points.axes[i])
            self.sliders[name] = add(
                f"σ {name[-1]}", (0, top), float(model.start[i]), step, write
            )
        log = isinstance(given.get("bins"), str)
        if not log and given.get("norm") is None and given.get("colorizer") is None:
            start = float(self._picture.saturation)
            ends = min(start, 1), max(start, 5)
            self.sliders["saturation"] = add(
                "saturation", ends, start, 0.05, "{:.3g}".format
            )
        if call.lattice.grid is None:
            count = int(np.ravel(call.lattice.gridsize)[0])
            ends = min(count, 5), max(count, 200)
            self.sliders["gridsize"] = add("gridsize", ends, count, 1, "{:.0f}".format)
        for name, slider in self.sliders.items():
            slider.on_changed(partial(self._on_slide, name))

    def _value(self, name: str) -> float:
        if name not in self.sliders:
            return 0.0
        value = float(self.sliders[name].val)
        # Steps leave values such as 0.30000000000000004, which nobody wants printed.
        short = float(f"{value:.6g}")
        return short if math.isclose(short, value, rel_tol=1e-15) else value

    def _choose(self, what: str, index: int) -> None:
        setattr(self._model, what, index)
        self._apply("blur")

    def _choose_cmap(self, index: int) -> None:
        self.collection.set_cmap(self._cmaps[index] if index else self._start_cmap)
        self._apply("colours")

    def _print_code(self) -> None:
        print(code := self.code())
        self._call_box.show(code)

    def _on_slide(self, name: str, value: float) -> None:
        slider = self.sliders[name]
        kind = {"saturation": "colours", "gridsize": "gridsize"}.get(name, "blur")
        if not slider.drag_active:
            self._apply(kind)
        elif self._seconds.get(kind, 0) < _SLOW:
            self._dragging.step(slider, partial(self._change, kind))
        else:
            self._waiting = kind
            note = ["This takes a while.", "Let go to see it."]
            self._dragging.step(slider, partial(self._inspector.note, note))
        self._dragged = slider.drag_active

    def _on_release(self, event: object) -> None:
        if self._waiting:
            self._apply(self._waiting)
        elif self._dragged:
            self._inspector.reselect()  # which points are nearby depends on the blur
        self._waiting, self._dragged = "", False

    def _apply(self, kind: str) -> None:
        """Make a change at once, and say so first if it is slow."""
        canvas = self.figure.canvas
        self._dragging.end()
        if self._seconds.get(kind, 0) >= _SLOW:
            self._inspector.note(["Working…"])
            canvas.draw()
            canvas.blit(self.figure.bbox)  # a window repaints now, and not afterwards
        self._change(kind)
        if kind != "colours":
            self._inspector.reselect()
        canvas.draw_idle()

    def _change(self, kind: str) -> None:
        """Make the picture follow one kind of control."""
        if kind == "colours":
            self._recolour()
            return
        start = time.monotonic()
        try:
            self._update()
        except ValueError as error:  # such as a limit; an event loop would hide it
            self._inspector.note(textwrap.wrap(f"Not shown: {error}", 32))
            warn(f"the explorer still shows the last view that worked: {error}")
        self._seconds[kind] = time.monotonic() - start

    def _recolour(self) -> None:
        cells = self.collection
        if "saturation" in self.sliders:
            gamma, limits = 1 / self._value("saturation"), cells.get_clim()
            if gamma != getattr(cells.norm, "gamma", 1):
                cells.set_norm(
                    Normalize(*limits) if gamma == 1 else PowerNorm(gamma, *limits)
                )
        self._overlays.follow(self._picture.result, cells.get_cmap())
        if self._fills_background():
            self._panel.ax.set_facecolor(cells.to_rgba(0.0))  # type: ignore[arg-type]

    def _update(self) -> None:
        model, picture = self._model, self._picture
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")  # each step would repeat them
            if "gridsize" in self.sliders:
                model.set_gridsize(round(self._value("gridsize")))
            warnings.filterwarnings("always", ".*all but ignores")
            result = model.view(np.array([self._value(name) for name in SIGMAS]))
            picture.use(result)
        small = ["σ is too small for these cells;", "raise it or the gridsize."]
        self._inspector.note(small if caught else [])
        self._recolour()
        if self._shown != (
            shown := (result.layout.grid, model.weighting, model.dataset)
        ):
            self._shown = shown
            name = f"{model.datasets[model.dataset]}: " if len(model.datasets) else ""
            self._panel.ax.set_title(
                plain(name + model.title(result)), size="medium", pad=4
            )
            self._colorbar.set_label(plain(result.call.labels.title))
            self._panel.fit_labels()
            self._inspector.forget()
            if model.highlight is not None:
                self._overlays.highlight(
                    picture.mesh.lattice, *model.highlighted(result)
                )

    def _fills_background(self) -> bool:
        """Whether empty cells are painted, so that the view should be full of them."""
        changers = (
            "auto",
            "C",
            "mincnt",
            "bins",
            "extent",
            "bounds",
            "alpha",
            "norm",
            "colorizer",
        )
        return all(self._given.get(name) is None for name in changers)


def _write_width(axis: Measure, value: float) -> str:
    unit, factor = width_unit(axis, value)
    value *= factor
    return shorten(f"{value:.3g} {unit}", 0.85) if unit else f"{value:.3g}"
