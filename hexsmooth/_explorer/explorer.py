"""`Explorer`: the wiring between the controls and the cells."""

import math
import textwrap
import time
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from matplotlib.widgets import Slider

from .._artists.blurred_collection import add_results, drawing_of
from .._artists.panel_set import panel_set_of
from .._artists.style import StyleArguments, read_style
from .._axes.reading import read_on_axes
from .._axes.text import plain
from .._blur.methods import KERNELS, warn_if_ignored
from .._choosing.make_plan import choose
from .._colors.saturation import SaturationNorm
from .._common import Array, warn
from .._input.arguments import is_unset, value_of
from .._input.columns import Measure
from .._input.request import SIGMAS
from .._input.units import width_unit
from .._pipeline import run
from .arguments import ExplorerArguments, in_memory
from .call_box import CallBox
from .dragging import Dragging
from .inspector import Inspector
from .lost_release import let_go_when_released
from .model import COLORMAPS, Model
from .overlays import Overlays
from .panel import Panel
from .printed_call import short_limits, write_call
from .text_box import shorten, write_number

_SLOW = 0.4  # seconds, from which a change waits until its slider is let go


class Explorer:
    """The interactive figure that `explore` makes and returns.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The whole figure.
    collection : BlurredHexbin
        The cells that are shown. The button "Choose for me" replaces them.
    sliders : dict of str to matplotlib.widgets.Slider
        Those of "sigma_x", "sigma_y", "saturation" and "gridsize" that have a job.
        Sigmas are in data units: decades on a log axis, days on a date axis.
    """

    def __init__(self, figure: Figure, given: ExplorerArguments) -> None:
        self.figure = figure
        self._panel = panel = Panel(figure)
        self._background = panel.ax.get_facecolor()
        self._waiting, self._dragged, self._following = "", False, False
        self._draw_cells(given)
        model = self._model
        panel.ax.tick_params(labelsize="small")
        self._call_box = CallBox(panel)

        self.sliders: dict[str, Slider] = {}
        let_go_when_released(panel, self.sliders.values, self._after_a_lost_release)
        self._add_sliders(self._drawing.style.colors.saturation)
        panel.switch(
            "Weighting", list(model.weightings), partial(self._choose, "weighting")
        )
        panel.switch("Data set", list(model.datasets), partial(self._choose, "dataset"))
        panel.colormaps(self._cmaps, self._choose_cmap)
        panel.button("Print the call", self._print_code)
        panel.button("Choose for me", self._choose_for_me)

        self._overlays = Overlays(panel.ax)
        self._inspector = Inspector(
            panel, self._drawing, self._overlays, model.labels, self._call_box
        )
        self._dragging = Dragging(panel, self.collection, self._inspector.readout)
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
        """Write the call that reproduces the current view.

        Returns
        -------
        str
            Python that expects ``hs``, ``np``, an Axes ``ax``, and each array or
            object under the name of the argument that it was given as; comments list
            those. The button prints this after the lines that make ``ax``.
        """
        cells, ax = self.collection, self._panel.ax
        sigmas = cells.get_sigma()  # which first follows the view
        settings: dict[str, object] = {
            name: sigma
            for name, sigma in zip(SIGMAS, sigmas, strict=True)
            if name in self.sliders
        }
        if "saturation" in self.sliders:
            settings["saturation"] = self._value("saturation")
        low, high = cells.get_clim()
        is_of_means = self._drawing.result.blurred.weight is not None and low < high
        if self._drawing.style.colors.ends_below_a_pile:
            settings["vmax"] = float(f"{high:.4g}")
        elif (
            is_of_means and self._given.arguments.auto and "saturation" in self.sliders
        ):
            # The call might otherwise leave other specks off its scale.
            settings["vmin"], settings["vmax"] = short_limits((low, high), "linear")
        if cells.get_cmap().name != self._cmaps[0] and not self._given.style.colorizer:
            settings["cmap"] = cells.get_cmap().name
        view: dict[str, object] = {
            "xlim": short_limits(ax.get_xlim(), ax.get_xscale()),
            "ylim": short_limits(ax.get_ylim(), ax.get_yscale()),
        }
        if self._fills_background():
            view["facecolor"] = to_hex(ax.get_facecolor())
        result = self._drawing.result
        colorbar = {"label": plain(result.request.labels.title)}
        if self._colorbar.extend != "neither":
            colorbar["extend"] = self._colorbar.extend
        return write_call(self._given, self._model, result, settings, view, colorbar)

    def _draw_cells(self, given: ExplorerArguments) -> None:
        """Draw the picture that the controls start from, with its colorbar."""
        ax, loaded = self._panel.ax, in_memory(given)
        style = read_style(given.style, given.arguments.auto)
        style = replace(style, has_far_dots=False)  # as in the call that it prints
        start = time.monotonic()
        first = run(
            *read_on_axes(ax, loaded.arguments, style.transform, colorbar=False)
        )
        if _has_plain_colors(given.style):  # which a slider is to saturate
            style.colors.colorizer.norm = style.colors.saturation_norm()
        (self.collection,) = add_results([ax], [first], [style])
        ax.set_autoscale_on(False)
        drawing, panels = drawing_of(self.collection), panel_set_of(self.collection)
        assert panels
        self._panels = panels
        drawing.after_following = self._follow
        self._given, self._drawing, self._model = given, drawing, Model(first, loaded)
        # How long each kind of change last took; at first, the whole call.
        self._seconds = dict.fromkeys(("blur", "gridsize"), time.monotonic() - start)
        self._moved = set[str]()
        self._shown: object = None
        self._colorbar = self.figure.colorbar(self.collection, cax=self._panel.cax)
        self._start_cmap = self.collection.get_cmap()
        others = [name for name in COLORMAPS if name != self._start_cmap.name]
        self._cmaps = [self._start_cmap.name, *others[:4]]

    def _choose_for_me(self) -> None:
        """Start again as with ``auto=True``, on the same weighting and data set."""
        panel, model, given = self._panel, self._model, self._given
        self._colorbar.remove()
        self.collection.remove()
        panel.add_colorbar_axes()
        panel.ax.set(autoscale_on=True, aspect="auto", facecolor=self._background)
        panel.ax.apply_aspect()
        panel.ax.dataLim.set(Bbox.null())
        self._draw_cells(replace(given, arguments=replace(given.arguments, auto=True)))
        self._model.weighting, self._model.dataset = model.weighting, model.dataset
        self._inspector.attach(self._drawing)
        self._dragging.attach(self.collection)
        self._follow()
        panel.rename_colormaps(self._cmaps)
        if toolbar := self.figure.canvas.toolbar:
            toolbar.update()  # Home is now this view

    def _add_sliders(self, saturation: float) -> None:
        first, model, style = self._drawing.result, self._model, self._given.style
        start, widest = model.slider_ends(first.frame)
        add = self._panel.slider
        for i in np.flatnonzero(model.shared):
            name, top = SIGMAS[i], float(widest[i])
            write = partial(_write_width, first.request.axes[i])
            self.sliders[name] = add(
                f"σ {name[-1]}", (0, top), float(start[i]), _step(top), write
            )
        if _has_plain_colors(style):
            ends = min(saturation, 1), max(saturation, 5)
            self.sliders["saturation"] = add(
                "saturation", ends, saturation, 0.05, "{:.3g}".format
            )
        if first.request.lattice.grid is None:
            count = int(np.ravel(first.plan.layout.gridsize)[0])
            ends = min(count, 5), max(count, 200)
            self.sliders["gridsize"] = add("gridsize", ends, count, 1, "{:.0f}".format)
        for name, slider in self.sliders.items():
            slider.on_changed(partial(self._on_slide, name))

    def _follow(self) -> None:
        """Set the sliders that were not moved to suit a new view."""
        result = self._drawing.result
        start, widest = self._model.slider_ends(result.frame)
        starts = dict(zip(SIGMAS, start.tolist(), strict=True))
        starts["gridsize"] = int(np.ravel(result.plan.layout.gridsize)[0])
        starts["saturation"] = self._drawing.style.colors.saturation
        self._following = True
        for name, top in zip(SIGMAS, widest.tolist(), strict=True):
            if slider := self.sliders.get(name):
                slider.valmax = max(top, slider.val) if name in self._moved else top
                slider.valstep = _step(slider.valmax)
                slider.ax.set_xlim(0, slider.valmax)
        for name in starts.keys() & self.sliders.keys() - self._moved:
            self.sliders[name].set_val(starts[name])
        self._following = False
        self._change("blur")
        self._inspector.reselect()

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
        cmap = self._cmaps[index] if index else self._start_cmap
        was_chosen = is_unset(self._given.style.cmap)
        self._drawing.style.colors.set_cmap(cmap, ours=was_chosen)
        self._apply("colours")

    def _print_code(self) -> None:
        self._call_box.show(self.code())

    def _on_slide(self, name: str, value: float) -> None:
        if self._following:
            return
        self._moved.add(name)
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
            self._inspector.reselect()  # the list of other points depends on the blur
        self._waiting, self._dragged = "", False

    def _after_a_lost_release(self) -> None:
        self._dragging.end()
        self._on_release(None)
        self.figure.canvas.draw_idle()

    def _apply(self, kind: str) -> None:
        """Make a change at once, and say so first if it is slow."""
        canvas = self.figure.canvas
        self._dragging.end()
        if self._seconds.get(kind, 0) >= _SLOW:
            self._inspector.note(["Working…"])
            canvas.draw()
            # A window repaints now, and not afterwards. A browser has its frame
            # already, and would drop it for a second one.
            if canvas.supports_blit:
                canvas.blit(self.figure.bbox)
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
        if "saturation" in self.sliders and isinstance(cells.norm, SaturationNorm):
            cells.norm.set_saturation(self._value("saturation"))
        self._overlays.follow(self._drawing.result, cells.get_cmap())
        if self._fills_background():
            self._panel.ax.set_facecolor(cells.to_rgba(0.0))  # type: ignore[arg-type]

    def _update(self) -> None:
        model, drawing, frame = self._model, self._drawing, self._drawing.result.frame
        widths = np.array([self._value(name) for name in SIGMAS])
        gridsize = round(self._value("gridsize")) if "gridsize" in self._moved else None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")  # each step would repeat them
            request, points = model.request(frame, widths, gridsize), model.points()
            if (plan := choose(request, frame, points)).blur.method in KERNELS:
                model.count_ahead(plan, frame)
            self._panels.show({drawing: drawing.picture_of(request, frame, points)})
            warnings.simplefilter("always")
            warn_if_ignored(plan.layout.grid, plan.blur, request.widths)
        result = drawing.result
        small = ["σ is too small for these cells;", "raise it or the gridsize."]
        self._inspector.note(small if caught else [])
        self._recolour()
        if self._shown != (
            shown := (result.plan.layout.grid, model.weighting, model.dataset)
        ):
            self._shown = shown
            name = f"{model.datasets[model.dataset]}: " if len(model.datasets) else ""
            title, quantity = name + model.title(result), result.request.labels.title
            self._panel.ax.set_title(plain(title), size="medium", pad=4)
            self._colorbar.set_label(plain(quantity))
            of_axes = (axis.label for axis in result.request.axes)
            self._panel.fit_labels(title, quantity, *of_axes)
            self._inspector.forget()
            if model.highlight is not None:
                self._overlays.highlight(
                    drawing.picture.mesh.lattice, *model.highlighted(result)
                )

    def _fills_background(self) -> bool:
        """Whether empty cells are painted, so that the view should be full of them."""
        arguments, style = self._given.arguments, self._given.style
        limiting = arguments.C, arguments.extent, arguments.bounds, style.mincnt
        colouring = (
            style.bins,
            style.norm,
            style.colorizer,
            style.properties.get("alpha"),
        )
        unchanged = all(value_of(value) is None for value in (*limiting, *colouring))
        return unchanged and not arguments.auto


def _has_plain_colors(style: StyleArguments) -> bool:
    log = isinstance(style.bins, str)
    return not log and style.norm is None and style.colorizer is None


def _step(top: float) -> float:
    """The step of a slider that runs from 0: a power of ten, 100 to 1000 times."""
    return float(10.0 ** (math.floor(math.log10(top)) - 2))


def _write_width(axis: Measure, value: float) -> str:
    unit, factor = width_unit(axis, value)
    value *= factor
    number = write_number(value, 3)
    return shorten(f"{number} {unit}", 0.85) if unit else number
