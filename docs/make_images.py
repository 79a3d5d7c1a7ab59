"""Draw the pictures of the guide and the README again, from the project's root."""

import io
import json
import re
import runpy
import string
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backend_bases import MouseEvent

DOCS = Path(__file__).parent
# A block of Python, and the picture right after it, if there is one.
BLOCK = re.compile(
    r"```python\n(.*?)```\s*(?:!\[[^]]*\]\((?:docs/)?images/(\w+)\.png\))?", re.DOTALL
)
SHEET = [["trend", "joint", "pairs"], ["classes", "map"], ["compare"]]
SHEET_WIDTH, GAP = 12, 0.25  # inches
CLICKED = (3, 286)  # log P and mass


def pixels():
    """The current figure, sharp enough to be scaled."""
    plt.savefig(file := io.BytesIO(), dpi=1300 / plt.gcf().get_figwidth())
    file.seek(0)
    return plt.imread(file)


def run_script(name):
    """Leave the figure of a script of the gallery open, and give its pixels."""
    plt.close("all")
    sys.argv = [str(DOCS.parent / f"gallery/plot_{name}.py")]
    with plt.rc_context():
        runpy.run_path(sys.argv[0])
        return pixels()


def run_page(page):
    """Save the picture of each block, and give their pixels by name."""
    plt.close("all")
    names, pictures = {}, {}
    style = {"figure.figsize": (5.4, 3.7), "figure.constrained_layout.use": True}
    with plt.rc_context(style):
        for code, name in BLOCK.findall(page.read_text("utf-8")):
            exec(code, names)
            if name:
                dpi = max(110, 590 / plt.gcf().get_figwidth())
                plt.savefig(DOCS / f"images/{name}.png", dpi=dpi)
                pictures[name] = pixels()
    return pictures


def save_sheet(pictures):
    """Lay out rows of pictures, each as high as fills the width."""
    shapes = {name: each.shape[1] / each.shape[0] for name, each in pictures.items()}
    rows = [np.array([shapes[name] for name in row]) for row in SHEET]
    heights = [SHEET_WIDTH / row.sum() + GAP for row in rows]
    figure = plt.figure(figsize=(SHEET_WIDTH, sum(heights)), layout="constrained")
    strips = figure.subfigures(len(SHEET), height_ratios=heights)
    letters = iter(string.ascii_lowercase)
    for strip, row, widths in zip(strips, SHEET, rows, strict=True):
        axes = strip.subplots(1, len(row), width_ratios=widths, squeeze=False)
        for ax, name in zip(axes.flat, row, strict=True):
            ax.imshow(pictures[name])
            ax.set_title(next(letters), loc="left", weight="bold", size=16, pad=0)
            ax.set_axis_off()
    figure.savefig(DOCS / "images/sheet.png", dpi=130)


def save_explorer():
    """Run the gallery's notebook, and click on a hexagon."""
    plt.close("all")
    notebook = json.loads((DOCS.parent / "gallery/explorer.ipynb").read_text("utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code" and "explorer" not in names:
            lines = [line for line in cell["source"] if not line.startswith("%")]
            exec("".join(lines), names)
    explorer = names["explorer"]
    canvas = explorer.figure.canvas
    canvas.draw()
    where = explorer.figure.axes[0].transData.transform(CLICKED)
    for name in ("motion_notify_event", "button_press_event", "button_release_event"):
        canvas.callbacks.process(name, MouseEvent(name, canvas, *where, button=1))
    explorer.figure.savefig(DOCS / "images/explorer.png")


plt.switch_backend("agg")
save_explorer()
plt.show = lambda: None
for name in ("untuned", "method_errors"):
    run_script(name)
    plt.savefig(DOCS / f"images/{name}.png", dpi=130)
run_page(DOCS.parent / "README.md")
pictures = run_page(DOCS / "guide.md")
for name in ("classes", "map"):
    pictures[name] = run_script(name)
save_sheet(pictures)
