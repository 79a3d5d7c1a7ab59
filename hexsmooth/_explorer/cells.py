"""The explorer's cells, which show whatever result its controls lead to."""

from .._artists.blurred_collection import BlurredHexbin
from .._artists.mesh import Mesh
from .._pipeline import Result


class ExploredHexbin(BlurredHexbin):
    """A `BlurredHexbin` whose result the explorer can read and replace."""

    @property
    def result(self) -> Result:
        """The result that is shown."""
        return self._picture.result

    @property
    def mesh(self) -> Mesh:
        """The cells that are shown."""
        return self._picture.mesh

    def use(self, result: Result) -> None:
        """Show another result; if that fails, the old one stays."""
        self._use(result)
