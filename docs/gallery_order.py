"""The order of the gallery's scripts, as examples.md lists them."""

import re
from pathlib import Path

LISTED = re.findall(
    r"plot_\w+", Path(__file__).with_name("examples.md").read_text("utf-8")
)


def place(script):
    """Give the position of a script, by its name or its path."""
    return LISTED.index(Path(script).stem)
