"""What a call with groups returns: their list, and the cells of each class."""

from collections.abc import Iterable

# ruff: noqa: SLF001  (the classes of one call are painted together)
from typing import Any, cast

import numpy as np
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .._captions.groups import Group, write_class_caption, write_group_caption
from .._captions.picture import count_dropped
from .._cells.mesh import Mesh, make_mesh
from .._cells.plain_cells import is_plain
from .._common import Array
from .._counting.survey import Survey
from .._marks.curves import make_curves
from .as_shown import as_shown
from .blurred_collection import BlurredHexbin, drawing_of
from .drawing import Drawing
from .panel_set import panel_set_of


class GroupList(list[BlurredHexbin]):
    """A list with the cells of each group, and one caption for them all."""

    def __init__(
        self,
        cells: Iterable[BlurredHexbin] = (),
        points: Survey | None = None,
        *,
        in_panels: bool = False,
    ) -> None:
        """``points`` are those of all the groups together."""
        super().__init__(cells)
        self._dropped = count_dropped(points) if points else 0
        self._in_panels = in_panels

    def trend(
        self,
        quantiles: ArrayLike = (0.25, 0.5, 0.75),
        *,
        mean: bool = False,
        bw_adjust: float = 1.0,
        **kwargs: Any,
    ) -> list[list[Line2D]]:
        """Draw each group's curves, as `BlurredHexbin.trend` does, and list them."""
        options = quantiles, mean, bw_adjust, kwargs
        drawings = [each for each in map(drawing_of, self) if each.is_in_its_axes]
        # All are worked out first, so that a refusal leaves none behind.
        curves = [make_curves(d.ax, d.cells, d.result, *options) for d in drawings]
        return list(map(Drawing.add_curves, drawings, curves))

    def caption(self) -> str:
        """Write a caption for the whole figure as it now stands.

        Returns
        -------
        str
            A paragraph that counts the points of each group, and says once what the
            groups share. It uses the labels of the axes and the colorbar; set those
            first.
        """
        groups = []
        for cells in self:
            drawing, panels = drawing_of(cells), panel_set_of(cells)
            if panels and drawing.is_in_its_axes:
                panels.bin_again()
                shown = as_shown(drawing, panels.sharing_with(drawing))
                groups.append(Group(drawing.result, shown))
        if not groups:
            return ""
        if drawing_of(self[0]).style.classes:
            return write_class_caption(groups, self._dropped)
        return write_group_caption(groups, self._dropped, in_panels=self._in_panels)


class ClassCells(BlurredHexbin):
    """The hexagons in which one class is the commonest, whose values are its share."""

    def caption(self) -> str:
        """Write the caption of all the classes, since none can be read alone."""
        return GroupList(self._all_classes()).caption()

    def _all_classes(self) -> list["ClassCells"]:
        members = self._panels.members if self._panels else []
        return [cast(ClassCells, member.cells) for member in members]

    def _to_paint(self) -> tuple[Mesh, Array]:
        """The first class paints them all at once, so that no seams part them."""
        level, mesh = self.get_zorder(), self._mesh
        together = (each for each in self._all_classes() if each._is_painted_at(level))
        is_first = next(together) is self
        colors = np.full((*mesh.index.shape, 4), np.nan)
        for each in (self, *together) if is_first else ():
            each.update_scalarmappable()
            index = each._mesh.index
            colors[index >= 0] = each._faces()[index[index >= 0]]
        cells, axes = mesh.cells, drawing_of(self).request.axes
        joined = make_mesh(mesh.lattice, cells, axes, colors[..., 3], cells.nearby[0])
        return joined, colors[joined.u - cells.window.u0, joined.v - cells.window.v0]

    def _is_painted_at(self, zorder: float) -> bool:
        is_drawn = self.get_visible() and self.get_zorder() == zorder
        return bool(
            is_drawn and len(self._mesh.u) and is_plain(self) and not self._edited()
        )
