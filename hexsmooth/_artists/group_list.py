"""The list of cells that ``hue`` and ``by`` return."""

from collections.abc import Iterable

from .._counting.survey import Survey
from .as_shown import as_shown
from .blurred_collection import BlurredHexbin, drawing_of
from .caption import count_dropped
from .group_caption import Group, write_class_caption, write_group_caption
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
