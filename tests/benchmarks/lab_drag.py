"""Drag a sigma slider in JupyterLab, and a bare matplotlib slider beside it.

Usage: python tests/benchmarks/lab_drag.py [SCREENSHOT.png [TABLE.tsv ...]]

Tables are SCOPE's, with logP, Mass, Count, TFIDF and Names; without any, the gallery's
molecules stand in.
"""

import sys
import time
from pathlib import Path

import numpy as np
from lab import jupyterlab, run_cell

sys.path.append(str(Path(__file__).parents[1]))
from browser import chromium

START = """%matplotlib widget
import matplotlib.pyplot as plt, pandas as pd, hexsmooth as hs
from matplotlib.widgets import Slider
"""
BARE = """figure, ax = plt.subplots()
line, = ax.plot([0, 1], [0, 1])
slider = Slider(figure.add_axes((0.2, 0.02, 0.6, 0.04)), "y", 0, 1, valinit=0.1)
slider.on_changed(lambda value: line.set_ydata([0, value]))
"""
OURS = """table = {table}
explorer = hs.explore("logP", "Mass", data=table, by="set", labels="Names", auto=True,
    weights={{"Count": "Count", "TFIDF": "TFIDF"}})
figure, slider = explorer.figure, explorer.sliders["sigma_x"]
"""
END = 'print("ready", list(map(float, slider.ax.get_position().bounds)))'


def table_source(paths):
    if paths:
        named = {Path(path).stem: str(Path(path).resolve()) for path in paths}
        each = f"pd.read_table(p).assign(set=n) for n, p in {named}.items()"
        return f"pd.concat([{each}], ignore_index=True)"
    names = {"logp": "logP", "mass": "Mass", "formula": "Names"}
    read = f"hs.load_molecules().rename(columns={names})"
    return f"{read}.assign(Count=1, TFIDF=lambda t: t.Mass, set=lambda t: t.id % 2)"


def drag(page, ends, y, seconds=3):
    """Move at 60 events a second; give the frame rate, and the last frame's lag."""
    page.mouse.move(ends[0], y)
    page.wait_for_timeout(500)
    page.mouse.down()
    page.wait_for_timeout(500)
    first, start = page.evaluate("performance.now()"), time.monotonic()
    while (share := (time.monotonic() - start) / seconds) < 1:
        page.mouse.move(ends[0] + share * (ends[1] - ends[0]), y)
        time.sleep(-(time.monotonic() - start) % (1 / 60))
    last = page.evaluate("performance.now()")
    page.wait_for_timeout(3000)
    frames = np.array(page.evaluate("frames_"))
    page.mouse.up()
    page.wait_for_timeout(1000)
    return ((frames > first) & (frames <= last)).sum() / seconds, (
        frames[-1] - last
    ) / 1000


def main(screenshot=None, *paths):
    notebooks = {"bare": BARE, "ours": OURS.format(table=table_source(paths))}
    with jupyterlab({n: START + code + END for n, code in notebooks.items()}) as urls:
        measure(urls, screenshot)


def measure(urls, screenshot):
    print("| slider | frames a second | lag |\n|---|---|---|")
    with chromium() as browser:
        for name, title in (
            ("bare", "a bare matplotlib slider"),
            ("ours", "the explorer's σ x"),
        ):
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            canvas, (left, bottom, width, height) = run_cell(page, urls[name])
            box = canvas.bounding_box()
            ends = [
                box["x"] + (left + share * width) * box["width"]
                for share in (0.15, 0.6)
            ]
            y = box["y"] + (1 - bottom - height / 2) * box["height"]
            rate, lag = np.median([drag(page, ends, y) for _ in range(3)], axis=0)
            print(f"| {title} | {rate:.1f} | {lag:.2f} s |", flush=True)
            if screenshot and name == "ours":
                page.screenshot(path=screenshot)
            page.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
