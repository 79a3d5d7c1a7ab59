"""`hexbin`: the call with the shape of ``plt.hexbin``."""

import inspect
from typing import Any

from matplotlib.axes import Axes

from .._artists import colormaps
from .._artists.blurred_collection import BlurredHexbin
from .._artists.picture import Picture
from .._axes.current import axes_or_current
from .._input.keywords import Arguments
from .._input.left_out import notes_left_out
from . import hues
from .blurred_hexbin import blurred_hexbin

_SIGNATURE = inspect.signature(blurred_hexbin)  # now, since Sphinx rewrites it later


@notes_left_out
def hexbin(
    x: Any,
    y: Any,
    C: Any = None,
    *,
    ax: Axes | None = None,
    color: Any = None,
    sigma_x: Any = "scott",
    sigma_y: Any = "scott",
    auto: bool = True,
    hue: Any = None,
    hue_order: Any = None,
    palette: Any = None,
    **kwargs: Any,
) -> Any:
    """Draw a blurred hexagonal histogram, choosing whatever is left out.

    Parameters
    ----------
    x, y, C
        The points, and optionally a value for each, as in `blurred_hexbin`.
    ax : matplotlib.axes.Axes, default pyplot's current one
        Where to draw.
    color : color, optional
        Draw in this colour, fading out, so that groups can lie over each other.
        A ``cmap`` goes before it.
    sigma_x, sigma_y : optional
        Known errors, in the units of each axis, as in `blurred_hexbin`.
    auto : bool
        If False, what is left out takes the defaults of `blurred_hexbin`.
    hue, hue_order, palette : optional
        A label for each point, the labels to draw, and their colours, as seaborn's
        grids pass them. The groups share one view and one lattice.
    **kwargs
        Any other keyword of `blurred_hexbin`.

    Returns
    -------
    BlurredHexbin
        The cells; with `hue`, a list of them. ``blurred.attrs`` holds the choices.

    Examples
    --------
    >>> import hexsmooth as hs
    >>> cells = hs.hexbin([1.2, 2.5, 3.1, 2.2], [180, 250, 310, 190], sigma_x=0.5)
    >>> cells.blurred.attrs["sigma_x"], cells.blurred.attrs["method"]
    (0.5, 'subcell')
    """
    ax = axes_or_current(ax)
    given = complete(ax, x, y, sigma_x, sigma_y, C=C, auto=auto, **kwargs)
    if hue is not None:
        return hues.draw(given, hue, hue_order, palette)
    if color is not None and given["cmap"] is None and given["colorizer"] is None:
        given = {**given, "cmap": colormaps.fading(color)}
    return BlurredHexbin(Picture(given))


def complete(*args: Any, **kwargs: Any) -> Arguments:
    """Add the defaults of `blurred_hexbin` to some of its arguments."""
    bound = _SIGNATURE.bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments
