"""Every parameter of every entry point changes the result, or else is refused."""

import functools
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from bokeh.core.serialization import Serializer
from helpers import new_axes
from matplotlib.colorizer import Colorizer

import hexsmooth as hs
from hexsmooth._input.arguments import Arguments

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X, Y, Z = np.random.default_rng(0).normal(size=(3, 300))
SIDE = np.arange(300) % 2
BLUR = {"sigma_x": 0.5, "sigma_y": 0.5}
HUE = {"hue": SIDE}


def on_asinh_axes():
    (ax := new_axes()).set_xscale("asinh")
    return ax


def three_axes():
    return plt.figure(figsize=(9, 2)).subplots(1, 3)


# For each keyword: a value that is not its default, and what it needs beside it.
EXAMPLES = {
    "x": (X + 1, {}),
    "y": (Y + 1, {}),
    "C": (Z, {}),
    "data": ({"a": X + 1}, {"x": "a", "data": {"a": X}}),
    "weights": (Z**2, {}),
    "density": (True, {}),
    "reduce_C_function": (np.sum, {"C": Z}),
    "by": (X > 0, {}),
    "sigma_x": (0.9, {}),
    "sigma_y": (0.9, {}),
    "sigma_units": ("sides", BLUR),
    "rho": (0.7, BLUR),
    "method": ("exact", BLUR),
    "adaptive": (True, {}),
    "bw_adjust": (2, {"sigma_x": "scott"}),
    "bounds": (((X.min(), None), None), BLUR),
    "wrap": (((0, 2), None), {}),
    "gridsize": (9, {}),
    "extent": ((-1, 1, -1, 1), {}),
    "xscale": ("log", {"x": np.exp(X)}),
    "yscale": ("log", {"y": np.exp(Y)}),
    "orientation": ("flat", {}),
    "grid": (hs.HexGrid(0.4, 0.4), {}),
    "regular": (True, {"auto": False, "gridsize": 30}),
    "projected": (True, {"ax": on_asinh_axes, **BLUR}),
    "mincnt": (8, {}),
    "marginals": (True, {}),
    "follow_view": (True, {}),
    "showfliers": (False, {"auto": True}),
    "bins": ([1, 2, 3], {}),
    "saturation": (4, {}),
    "cmap": ("magma", {}),
    "norm": ("log", {}),
    "vmin": (-1, {}),
    "vmax": (99, {}),
    "center": (0, {}),
    "colorizer": (lambda: Colorizer("Reds"), {}),
    "auto": (True, {"auto": False}),
    "alpha": (0.5, {}),  # which stands for the properties of a collection
    "ax": (on_asinh_axes, {}),
    "color": ("red", {}),
    "hue": (SIDE, {}),
    "hue_order": ([1, 0], HUE),
    "palette": (["red", "green"], HUE),
    "multiple": ("majority", HUE),
    "subjects": (np.arange(300) % 20, {}),
    "order": ([1, 0], {}),
    "confidence": (0.8, {}),
    "n_resamples": (39, {}),
    "labels": ([f"n{n}" for n in range(300)], {}),
    "highlight": (X > 1, {}),
    "title": ("A page", {}),
    "width": (500, {}),
    "height": (300, {}),
    "fig": (lambda: plt.figure(figsize=(3, 6)), {}),
}
OF_GROUPS = "by", "hue", "hue_order", "palette", "multiple"  # which only hexbin draws
FACTORIES = "ax", "fig", "colorizer"  # of values that cannot be used twice
POINTS = {"x": X, "y": Y, "gridsize": 6}
# For each entry point: its least call, and the function whose keywords it passes on.
ENTRY_POINTS = {
    hs.hexbin: (POINTS | {"ax": new_axes}, None),
    hs.blurred_hexbin: (POINTS | {"ax": new_axes}, hs.hexbin),
    hs.bin_points: (POINTS, hs.hexbin),
    hs.compare: (POINTS | {"by": SIDE, "n_resamples": 19}, hs.hexbin),
    hs.jointplot: (POINTS, hs.hexbin),
    hs.explore: (POINTS, hs.hexbin),
    hs.explore_bokeh: (POINTS, hs.hexbin),
}
# These make their own axes, which have no projection.
WITH_OWN_AXES = hs.compare, hs.jointplot, hs.explore, hs.explore_bokeh
WITHOUT_EFFECT = {(function, "projected") for function in WITH_OWN_AXES}


def of_cells(cells):
    ax = cells.axes
    ax.set_xlim(0, 1)  # which only follow_view answers
    values = cells.get_array()
    looks = cells.to_rgba(values), cells.get_offsets(), cells.get_paths()[0].vertices
    looks += (np.asarray(cells.get_edgecolor()),)
    words = [cells.caption(), cells.get_alpha(), ax.get_aspect(), ax.get_xscale()]
    return [a.tobytes() for a in looks], words, len(ax.get_children())


def of_page(layout):
    """All that is saved, without the numbers that Bokeh gives its models."""

    def stripped(part):
        if isinstance(part, dict):
            return {k: stripped(v) for k, v in part.items() if k != "id"}
        return list(map(stripped, part)) if isinstance(part, list | tuple) else part

    return stripped(Serializer(deferred=False).encode(layout))


def outcome(result):
    """What a user can see of a result."""
    if isinstance(result, hs.BlurredHexbin):
        return of_cells(result)
    if isinstance(result, xr.DataArray):
        return result.values.tobytes(), result.hex.grid
    if isinstance(result, list):
        return list(map(outcome, result))
    if isinstance(result, hs.Comparison):
        return result.caption(), outcome(result.panels), result.figure.get_figwidth()
    if isinstance(result, hs.JointPlot):
        return outcome(result.cells), result.figure.get_figwidth()
    if isinstance(result, hs.Explorer):
        model, parts = result._model, len(result.figure.findobj())
        lacks = model.labels is None, model.highlight is None
        return outcome(result.collection), parts, lacks
    return of_page(result)


def call(function, keywords):
    keywords = ENTRY_POINTS[function][0] | keywords
    made = {name: keywords[name]() for name in FACTORIES if name in keywords}
    try:
        return outcome(function(**keywords | made))
    finally:
        plt.close("all")


@functools.cache
def plain(function):
    return call(function, {})


def parameters(function):
    names = inspect.signature(function).parameters
    return [name if name != "kwargs" else "alpha" for name in names]


def cases():
    for function, (_, inner) in ENTRY_POINTS.items():
        for name in dict.fromkeys(parameters(function) + parameters(inner or function)):
            is_quick = function in (hs.hexbin, hs.blurred_hexbin, hs.bin_points)
            marks = () if is_quick or name == "x" else pytest.mark.slow
            if (function, name) not in WITHOUT_EFFECT:
                label = f"{function.__name__}-{name}"
                yield pytest.param(function, name, id=label, marks=marks)


@pytest.mark.parametrize(("function", "name"), list(cases()))
def test_it_is_used_or_refused(function, name):
    assert name in EXAMPLES, f"give {name} a value in EXAMPLES"
    value, beside = EXAMPLES[name]
    own = parameters(function)
    if function is hs.compare and name == "ax":
        value = three_axes
    if function is hs.hexbin and name == "by":
        beside = {"ax": lambda: None}
    if function in (hs.compare, hs.jointplot) and name in ("regular", "showfliers"):
        beside = {}
    if name not in own:
        beside = {k: v for k, v in beside.items() if k in own and k != name}
    try:
        changed = call(function, beside | {name: value})
    except (TypeError, ValueError) as error:
        assert name in str(error)
        # A keyword of its own is refused only for a reason, and never as unknown.
        assert name not in own or "unknown" not in str(error)
        is_passed_on = function is hs.blurred_hexbin and name not in OF_GROUPS
        assert not is_passed_on and function is not hs.hexbin, error
    else:
        assert changed != (call(function, beside) if beside else plain(function))


def test_every_function_that_takes_points_is_here():
    public = (getattr(hs, name) for name in hs.__all__)
    functions = filter(inspect.isfunction, public)
    assert {f for f in functions if "x" in parameters(f)} == ENTRY_POINTS.keys()


@pytest.mark.parametrize("function", ENTRY_POINTS, ids=lambda f: f.__name__)
def test_the_same_call_has_the_same_outcome(function):
    assert call(function, {}) == plain(function)


def test_bin_points_takes_all_that_decides_the_values():
    of_axes = {"regular", "projected"}
    assert (
        set(parameters(hs.bin_points))
        == Arguments.__dataclass_fields__.keys() - of_axes
    )


@pytest.mark.parametrize("function", ENTRY_POINTS, ids=lambda f: f.__name__)
def test_each_parameter_is_in_the_docstring(function):
    source = inspect.signature(inspect.unwrap(function)).parameters
    headings = re.findall(r"(?m)^\*{0,2}(\w[\w, ]*)(?: :|$)", inspect.getdoc(function))
    listed = {name.strip() for heading in headings for name in heading.split(",")}
    passed_on = {*parameters(hs.hexbin)} if function is hs.compare else set()
    assert source.keys() - listed <= passed_on


@pytest.mark.parametrize("name", parameters(hs.hexbin))
def test_nonsense_is_refused(name):
    beside = EXAMPLES[name][1]
    nonsense = (lambda: object()) if name in FACTORIES else object()
    with pytest.raises((TypeError, ValueError, AttributeError)):
        call(hs.hexbin, beside | {name: nonsense})
