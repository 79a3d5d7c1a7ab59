"""Draw the pictures of the guide and the README again, from the project's root."""

import re
import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).parent
# A block of Python, and the picture right after it, if there is one.
BLOCK = re.compile(
    r"```python\n(.*?)```\s*(?:!\[[^]]*\]\((images/\w+\.png)\))?", re.DOTALL
)

plt.switch_backend("agg")
plt.show = lambda: None
for name in ("untuned", "method_errors"):
    sys.argv = [str(DOCS.parent / f"gallery/plot_{name}.py")]
    runpy.run_path(sys.argv[0])
    plt.savefig(DOCS / f"images/{name}.png", dpi=130)
    plt.close("all")

plt.rcParams.update(
    {"figure.figsize": (5.4, 3.7), "figure.constrained_layout.use": True}
)
names = {}
for code, image in BLOCK.findall((DOCS / "guide.md").read_text("utf-8")):
    exec(code, names)
    if image:
        plt.savefig(DOCS / image, dpi=max(110, 590 / plt.gcf().get_figwidth()))
