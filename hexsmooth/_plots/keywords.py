"""The keywords of `hexbin` and `compare` with their types, for editors and mypy.

`compare`, `jointplot` and two overloads of `hexbin` unpack these.
"""

from collections.abc import Collection, Hashable, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from matplotlib.colorizer import Colorizer
from matplotlib.colors import Colormap, Normalize
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from .._artists.style import MinCount
from .._colors.colors import Bins
from .._input.arguments import (
    Extent,
    GridSize,
    Limits,
    Method,
    Orientation,
    Reducer,
    Scale,
    Sigma,
    SigmaUnits,
    Table,
    Values,
)
from .._lattice.grid import HexGrid
from .palettes import Palette

Multiple: TypeAlias = Literal["layer", "majority"]


class CollectionKeywords(TypedDict, total=False):
    """The properties of a ``PolyCollection`` that it makes sense to give."""

    agg_filter: Any
    alpha: ArrayLike | None
    animated: bool
    antialiased: Any
    antialiaseds: Any
    capstyle: Any
    clim: tuple[float | None, float | None]
    clip_box: Any
    clip_on: bool
    clip_path: Any
    ec: Any
    edgecolor: Any
    edgecolors: Any
    facecolor: Any
    facecolors: Any
    fc: Any
    gid: str
    hatch: str
    hatch_linewidth: float
    hatchcolor: Any
    in_layout: bool
    joinstyle: Any
    label: object
    linestyle: Any
    linestyles: Any
    linewidth: ArrayLike | None
    linewidths: ArrayLike | None
    ls: Any
    lw: ArrayLike | None
    mouseover: bool
    path_effects: Any
    picker: Any
    pickradius: float
    rasterized: bool
    sketch_params: Any
    snap: bool | None
    transform: Any
    url: str
    urls: Sequence[str | None]
    visible: bool
    zorder: float


class CompareKeywords(CollectionKeywords, total=False):
    """Those that `compare` takes as `hexbin` does."""

    sigma_x: Sigma
    sigma_y: Sigma
    method: Method | None
    bw_adjust: float
    sigma_units: SigmaUnits
    rho: Values
    bounds: Limits | str | None
    wrap: Limits | None
    gridsize: GridSize
    extent: Extent | None
    xscale: Scale | None
    yscale: Scale | None
    orientation: Orientation | None
    grid: HexGrid | None
    regular: bool
    projected: bool
    mincnt: MinCount | None
    marginals: bool
    showfliers: bool
    bins: Bins | None
    saturation: float
    cmap: str | Colormap | None
    norm: str | Normalize | None
    vmin: float | None
    vmax: float | None
    center: float | None
    colorizer: Colorizer | None


class HexbinKeywords(CompareKeywords, total=False):
    """All those of `hexbin` on which the type of its result does not depend."""

    color: ColorType | None
    hue_order: Collection[Hashable] | None
    palette: Palette | None
    multiple: Multiple
    adaptive: bool
    weights: Values | None
    density: bool
    reduce_C_function: Reducer
    follow_view: bool
    data: Table | None
    auto: bool


class JointKeywords(HexbinKeywords, total=False):
    """Those that `jointplot` passes on."""

    hue: Values | None
