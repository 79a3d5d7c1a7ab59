"""Show the printed call over the figure, and where it can be copied."""

import sys
import textwrap
from typing import Any

from .._axes.text import plain
from .panel import Panel

_SET_UP = """import matplotlib.pyplot as plt
import numpy as np

import hexsmooth as hs

fig, ax = plt.subplots()
"""
_FONT, _LETTER = 8, 0.62  # points, and the width of a letter over that


def _verbatim(code: str) -> str:
    """Escape code, in which `plain` would take a backslash for TeX on purpose."""
    return r"$\backslash$".join(map(plain, code.split("\\")))


class CallBox:
    """Text over the plot, which the next click takes away."""

    def __init__(self, panel: Panel) -> None:
        self._figure = figure = panel.figure
        box = {"facecolor": figure.get_facecolor(), "edgecolor": "0.6", "pad": 5}
        self._text = figure.text(
            0.02,
            0.97 - panel.headroom / figure.get_figheight(),
            "",
            va="top",
            family="monospace",
            size=_FONT,
            bbox=box,
        )
        figure.canvas.mpl_connect("button_press_event", self._hide)
        self._output: Any = None
        self._hidden_by: object = None

    def make_room(self) -> None:
        """In a notebook, keep a place for the call below what has been shown so far."""
        # A notebook sends what a callback prints to a log that nobody has open.
        if hasattr(self._figure.canvas, "header_visible") and "IPython" in sys.modules:
            display = sys.modules["IPython"].display.display
            self._output = display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, call: str) -> None:
        """Show a call, with the lines that make its axes."""
        code = _SET_UP + call
        if self._output:
            self._output.update({"text/plain": code}, raw=True)
        else:
            print(code)
        where = "below the figure" if self._output else "in the console"
        code = f"# To copy this, find it {where}. A click hides it.\n{code}"
        width = int(self._figure.get_figwidth() * 0.93 * 72 / (_FONT * _LETTER))
        lines = (
            textwrap.fill(line, width, subsequent_indent=" " * 8)
            for line in code.splitlines()
        )
        text = "\n".join(lines)
        needs_commands = plain("σ") != "σ"
        self._text.set_text(_verbatim(text) if needs_commands else text)
        self._text.set_parse_math(needs_commands)
        self._figure.canvas.draw_idle()

    def was_hidden_by(self, press: object) -> bool:
        """Say whether a press took the call away, to callbacks connected after ours."""
        return press is self._hidden_by

    def _hide(self, event: object) -> None:
        if self._text.get_text():
            self._hidden_by = event
            self._text.set_text("")
            self._figure.canvas.draw_idle()
