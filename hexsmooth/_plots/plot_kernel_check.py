"""`plot_kernel_check`: show the result of `check_kernel`."""

import numpy as np
import xarray as xr
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .._axes.text import plain
from .plot import Look, plot_layer


def plot_kernel_check(result: xr.Dataset) -> Figure:
    """Show the centre kernel, the integrated kernel and their difference.

    Parameters
    ----------
    result : xarray.Dataset
        What `check_kernel` returned.

    Returns
    -------
    matplotlib.figure.Figure
        A new pyplot figure with three panels.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> figure = hs.plot_kernel_check(hs.check_kernel(hs.HexGrid(1, 1, "flat"), 2, 1))
    >>> figure.get_suptitle()
    'σx = 2, σy = 1: peak error 13.4%, misplaced 5.0%'
    """
    needed = {"center", "average", "peak_error", "misplaced"}
    if not (isinstance(result, xr.Dataset) and needed <= set(result)):
        raise TypeError(
            f"result is a {type(result).__name__} without all of {sorted(needed)}; "
            "give what check_kernel returned"
        )
    import matplotlib.pyplot as plt  # only for those who use it

    center, average = 100 * result["center"], 100 * result["average"]
    shape = min(max(result.sizes["r"] / result.sizes["q"], 0.6), 1.2)
    figure = plt.figure(figsize=(10, 1.4 + 2.2 * shape), layout="constrained")
    left, middle, right = panels = figure.subplots(1, 3, sharex=True, sharey=True)
    norm = Normalize(0, max(float(center.max()), float(average.max())))
    plot_layer(center, left, Look({"norm": norm}, regular=True))
    shared = plot_layer(average, middle, Look({"norm": norm}, regular=True))
    gap = plot_layer(
        (center - average).assign_attrs(center=0), right, Look({}, regular=True)
    )
    for cells, ax, label in (
        (shared, panels[:2], "share of the total (%)"),
        (gap, right, "percentage points"),
    ):
        figure.colorbar(
            cells,
            ax=ax,
            label=plain(label),
            location="bottom",
            aspect=25 * len(np.ravel(ax)),
        )
    titles = "at the centre", "integrated by cubature", "centre − integrated"
    for ax, title in zip(panels, titles, strict=True):
        ax.set_title(plain(title), fontsize="medium")
        ax.set(xlabel="x", xmargin=0, ymargin=0)
    left.set_ylabel("y")
    attrs = result.attrs
    rho = f", ρ = {attrs['rho']:g}" if attrs.get("rho") else ""
    summary = (
        f"σx = {attrs['sigma_x']:g}, σy = {attrs['sigma_y']:g}{rho}: peak error "
        f"{float(result['peak_error']):.1%}, misplaced {float(result['misplaced']):.1%}"
    )
    figure.suptitle(plain(summary))
    return figure
