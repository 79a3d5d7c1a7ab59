"""Hexagonal histograms, blurred by a Gaussian with its own width on each axis."""

from . import _accessor  # noqa: F401  (registers DataArray.hex)
from ._arrays.constructors import bin_points, from_cells
from ._arrays.kernel_tables import check_kernel, gaussian_kernel
from ._arrays.ratio import log_ratio
from ._artists.blurred_collection import BlurredHexbin
from ._bokeh.explore_bokeh import explore_bokeh
from ._compare.compare import Comparison, compare
from ._data.molecules import load_molecules
from ._explorer.explore import explore
from ._explorer.explorer import Explorer
from ._figures.jointplot import JointPlot, jointplot
from ._figures.pairplot import PairPlot, pairplot
from ._lattice.grid import HexGrid
from ._plots.blurred_hexbin import blurred_hexbin
from ._plots.hexbin import hexbin
from ._plots.plot_kernel_check import plot_kernel_check

__version__ = "0.4.0"

__all__ = [
    "BlurredHexbin",
    "Comparison",
    "Explorer",
    "HexGrid",
    "JointPlot",
    "PairPlot",
    "bin_points",
    "blurred_hexbin",
    "check_kernel",
    "compare",
    "explore",
    "explore_bokeh",
    "from_cells",
    "gaussian_kernel",
    "hexbin",
    "jointplot",
    "load_molecules",
    "log_ratio",
    "pairplot",
    "plot_kernel_check",
]
