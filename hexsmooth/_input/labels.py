"""What to call the axes, the values and the layers of a result."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import xarray as xr

from .columns import Measure, Measures

RESERVED = ("q", "r", "x", "y", "weight", "averaged", "count", "density", "value")


@dataclass(frozen=True)
class Labels:
    """All of a hex DataArray but its cells: names, attributes and the further dims."""

    axes: Measures = (Measure(), Measure())
    name: Hashable = None
    attrs: dict[Hashable, object] = field(default_factory=dict)
    sizes: dict[Hashable, int] = field(default_factory=dict)
    coords: dict[Hashable, xr.Variable] = field(default_factory=dict)

    @property
    def title(self) -> str:
        """The label of the values, for a colorbar."""
        name = str(self.attrs.get("long_name", self.name) or "").replace(r"\$", "$")
        return Measure(name=name, units=self.attrs.get("units")).label

    def with_attrs(self, attrs: Mapping[Hashable, object]) -> "Labels":
        """Add or replace attributes."""
        return replace(self, attrs={**self.attrs, **attrs})
