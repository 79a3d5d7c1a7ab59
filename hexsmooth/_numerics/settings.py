"""What the caller said about the blur, checked and in the lattice's units."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._common import Array, Pair, check_option
from .._lattice.grid import HexGrid, scaled
from .columns import Measure, as_floats
from .crossval import cross_validate
from .units import read_places, read_widths

RULES = ("scott", "cv")
METHODS = ("center", "average", "exact")
PER_POINT = "per point"
SIGMAS = ("sigma_x", "sigma_y")


@dataclass(frozen=True)
class Blur:
    """The settings of a blur. What is given for each point is a column instead."""

    sigma: tuple[Any, Any]  # each a float, one of RULES, or PER_POINT
    rho: Any  # a float, or PER_POINT
    method: str
    in_sides: bool
    bounds: Array | None  # [[xmin, ymin], [xmax, ymax]], scaled
    chosen: tuple[bool, bool] = (False, False)  # whether a rule gave the number

    @property
    def idle(self) -> bool:
        """Whether nothing is to be blurred."""
        return self.sigma == (0, 0)

    def unit(self, grid: HexGrid) -> Pair:
        """What a sigma of 1 is in scaled data units."""
        return (grid.size_x, grid.size_y) if self.in_sides else (1.0, 1.0)

    def widths(self, grid: HexGrid, per_point: Any = (0, 0)) -> Pair:
        """The settled sigmas in scaled data units, with stand-ins for columns."""
        x, y = (
            (stand_in if sigma == PER_POINT else sigma) * unit
            for sigma, stand_in, unit in zip(
                self.sigma, per_point, self.unit(grid), strict=True
            )
        )
        return x, y

    def widths_in(self, block: dict[str, Array], grid: HexGrid) -> Pair:
        """The settled sigmas of a block of points, in scaled data units."""
        return self.widths(grid, [block.get(name) for name in SIGMAS])

    def settle(
        self,
        grid: HexGrid,
        scott: Callable[[], Array],
        mass: Callable[[], Array],
        typical: Any = (0, 0),
    ) -> "Blur":
        """Replace the rules by numbers, asking only for what they need."""
        unit = self.unit(grid)

        def fill(blur: Blur, rule: str, widths: Any) -> Blur:
            x, y = (
                float(width / one) if sigma == rule else sigma
                for sigma, width, one in zip(blur.sigma, widths, unit, strict=True)
            )
            return replace(blur, sigma=(x, y))

        by_x, by_y = (
            s in RULES or c for s, c in zip(self.sigma, self.chosen, strict=True)
        )
        blur = replace(self, chosen=(by_x, by_y))
        if "scott" in blur.sigma:
            blur = fill(blur, "scott", scott())
        if "cv" in blur.sigma:
            known = fill(blur, "cv", (0, 0)).widths(grid, typical)
            x, y = (
                None if s == "cv" else k for s, k in zip(blur.sigma, known, strict=True)
            )
            blur = fill(blur, "cv", cross_validate(mass(), grid, (x, y)))
        return blur

    def record(self, grid: HexGrid) -> dict[str, Any]:
        """The settled settings as plain attributes, with sigmas in data units."""
        sigmas = {
            name: sigma if sigma == PER_POINT else float(width)
            for name, sigma, width in zip(
                SIGMAS, self.sigma, self.widths(grid), strict=True
            )
        }
        return {**sigmas, "rho": self.rho, "method": self.method}


def read_blur(
    axes: tuple[Measure, Measure],
    scales: tuple[str, str],
    sigma_x: Any,
    sigma_y: Any,
    rho: Any = 0.0,
    method: str | None = None,
    sigma_units: str = "data",
    bounds: Any = None,
) -> tuple[Blur, dict[str, Any]]:
    """Check the settings; give them, and the columns of those that vary by point."""
    check_option("sigma_units", sigma_units, ("data", "sides"))
    in_sides = sigma_units == "sides"
    (x, x_column), (y, y_column) = (
        read_sigma(name, value, axis, scale, in_sides)
        for name, value, axis, scale in zip(
            SIGMAS, (sigma_x, sigma_y), axes, scales, strict=True
        )
    )
    columns = {"sigma_x": x_column, "sigma_y": y_column, "rho": None}
    values = read_widths("rho", rho, None)
    if values.ndim:
        rho, columns["rho"] = PER_POINT, values
    elif not abs(rho := float(as_floats(values))) < 1:
        raise ValueError(
            f"rho={rho} is no correlation; it must be above -1 and below 1"
        )
    varying = [name for name, column in columns.items() if column is not None]
    if method is None:
        method = "exact" if varying else "center"
    check_option("method", method, METHODS)
    if varying and method != "exact":
        raise ValueError(
            f"{varying[0]} has a value for each point, which method={method!r} cannot "
            "use; give one number, or method='exact'"
        )
    return Blur(
        (x, y), rho, method, in_sides, _read_bounds(bounds, axes, scales)
    ), columns


def read_sigma(
    name: str, value: Any, axis: Measure, scale: str, in_sides: bool
) -> tuple[Any, Any]:
    """Check one sigma; give its setting, and its column if it varies by point."""
    if isinstance(value, str):
        if value not in RULES:
            raise ValueError(
                f"{name}={value!r} is unknown; give a number, 'scott', 'cv', or a "
                "column name together with data="
            )
        return value, None
    values = read_widths(name, value, None if in_sides or scale == "log" else axis)
    if values.ndim:
        return PER_POINT, values
    sigma = float(as_floats(values))
    if not 0 <= sigma < math.inf:
        raise ValueError(f"{name}={value!r} is no width; it must be finite, 0 or more")
    return sigma, None


def _read_bounds(
    bounds: Any, axes: tuple[Measure, Measure], scales: tuple[str, str]
) -> Array | None:
    if bounds is None:
        return None
    try:
        (x0, x1), (y0, y1) = ((None, None) if ends is None else ends for ends in bounds)
    except (TypeError, ValueError):
        raise ValueError(
            f"bounds must be ((xmin, xmax), (ymin, ymax)), with None for no limit, "
            f"not {bounds!r}"
        ) from None
    box = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
    for (side, axis), end in zip(np.ndindex(2, 2), (x0, y0, x1, y1), strict=True):
        if end is not None:
            value = read_places("bounds", end, axes[axis])
            # On a log axis, a limit at or below 0 is infinitely far away.
            log = scales[axis] == "log"
            box[side, axis] = scaled(np.maximum(value, 0), "log") if log else value
    if not (box[0] < box[1]).all():
        raise ValueError(f"bounds={bounds!r} must have each min below its max")
    return box if np.isfinite(box).any() else None
