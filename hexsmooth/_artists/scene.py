"""What an artist shows, and on which Axes."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.transforms import Transform

from .._axes.current import make_current
from .._axes.units import prepare
from .._axes.view import look_at, make_regular
from .._common import Array
from .._input.columns import Axes2
from .._input.keywords import Arguments
from .colors import Colors
from .mesh import Mesh


@dataclass
class Scene:
    """The state that an artist shares with the code that made it."""

    ax: Axes
    mesh: Mesh
    regular: bool
    transform: Transform  # from the lattice's coordinates to the display

    def add(
        self, artist: PolyCollection, measures: Axes2, limits: Array, snug: bool
    ) -> None:
        """Join the axes, once nothing can fail; ``snug`` leaves no margin."""
        ax, lattice = self.ax, self.mesh.lattice
        prepare(ax, measures)
        ax.add_collection(artist, autolim=False)
        look_at(ax, artist, self.transform, limits, lattice, snug=snug)
        if self.regular:
            make_regular(ax, lattice)
        make_current(ax, artist)


def show(artist: PolyCollection, mesh: Mesh, colors: Colors | None = None) -> None:
    """Give an artist the offsets, path and values that ``Axes.hexbin`` would."""
    alpha = np.asarray(artist.get_alpha())
    if alpha.ndim and alpha.size != len(mesh.values):
        raise ValueError(
            f"alpha has {alpha.size} values for {len(mesh.values)} cells; give one "
            "number, and call set_alpha once the cells are known"
        )
    if colors:  # before the values, which matplotlib would scale by itself
        colors.rescale(artist.norm, mesh.values, mesh.reach)
    artist.set_verts([mesh.hexagon])
    artist.set_offsets(mesh.offsets.copy())
    artist.set_array(mesh.values)


def read_properties(given: Arguments) -> Arguments:
    """Check that keywords are properties of a collection, and spell them one way."""
    properties = normalize_kwargs(dict(given), PolyCollection)
    for name in properties:
        if not hasattr(PolyCollection, f"set_{name}"):
            raise TypeError(
                f"{name}= is unknown: neither an option nor a property of a "
                "PolyCollection; check its spelling"
            )
    return properties
