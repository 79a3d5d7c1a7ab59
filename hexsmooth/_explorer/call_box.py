"""Show the printed call over the figure, and in a notebook's cell."""

import sys
import textwrap

from .panel import Panel


class CallBox:
    """Text over the plot, which the next click takes away."""

    def __init__(self, panel: Panel) -> None:
        self._figure = figure = panel.figure
        box = {"facecolor": figure.get_facecolor(), "edgecolor": "0.6", "pad": 5}
        self._text = figure.text(
            0.02,
            0.97,
            "",
            va="top",
            family="monospace",
            size=8,
            bbox=box,
            parse_math=False,
        )
        figure.canvas.mpl_connect("button_press_event", self._hide)
        self._output = None
        # A notebook sends what a callback prints to a log that nobody has open.
        if hasattr(figure.canvas, "header_visible") and "IPython" in sys.modules:
            figure.canvas.header_visible = False  # "Figure 1" is not worth its room
            display = sys.modules["IPython"].display.display
            self._output = display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, code: str) -> None:
        """Show the call."""
        width = int(self._figure.get_figwidth() * 0.93 * 72 / (8 * 0.62))
        lines = [
            textwrap.fill(line, width, subsequent_indent="        ")
            for line in code.splitlines()
        ]
        self._text.set_text(
            "\n".join([*lines, "", "# explorer.code() returns this text."])
        )
        if self._output:
            self._output.update({"text/plain": code}, raw=True)
        self._figure.canvas.draw_idle()

    def _hide(self, event: object) -> None:
        if self._text.get_text():
            self._text.set_text("")
            self._figure.canvas.draw_idle()
