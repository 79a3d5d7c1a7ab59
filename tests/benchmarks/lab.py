"""A JupyterLab of our own in headless Chromium, for the tests and the benchmark."""

import contextlib
import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat

# ipympl puts each frame that arrives onto its canvas with drawImage.
COUNT = """window.frames_ = []
const draw = CanvasRenderingContext2D.prototype.drawImage
CanvasRenderingContext2D.prototype.drawImage = function (image, ...rest) {
    if (image instanceof HTMLImageElement) window.frames_.push(performance.now())
    return draw.call(this, image, ...rest)
}"""


@contextlib.contextmanager
def jupyterlab(notebooks):
    """Serve notebooks of one cell each, on this machine alone; give their addresses."""
    with tempfile.TemporaryDirectory() as folder:
        for name, code in notebooks.items():
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python"}
            nbformat.write(notebook, Path(folder) / f"{name}.ipynb")
        token = secrets.token_hex()
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
            "--ip=127.0.0.1",
            "--port=0",
            f"--IdentityProvider.token={token}",
            "--LabApp.news_url=None",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        home = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"), folder)
        server = subprocess.Popen(
            command, cwd=folder, env=os.environ | home, stderr=subprocess.DEVNULL
        )
        try:
            lab = f"http://127.0.0.1:{port_of(server, Path(folder))}/lab/workspaces"
            yield {n: f"{lab}/{n}/tree/{n}.ipynb?token={token}" for n in notebooks}
        finally:
            server.terminate()
            server.wait()


def port_of(server, folder):
    while server.poll() is None:
        time.sleep(0.2)
        with contextlib.suppress(StopIteration, json.JSONDecodeError):
            return json.loads(next(folder.glob("jpserver-*.json")).read_text())["port"]
    raise RuntimeError("JupyterLab did not start")


def open_notebook(page, url):
    """Open a notebook, and wait for its kernel."""
    page.add_init_script(COUNT)
    page.set_default_timeout(120_000)
    page.goto(url)
    page.get_by_text("| Idle").wait_for()
    for answer in page.get_by_role("button", name="No", exact=True).all():
        answer.click()  # to the offer of news, which would cover the figure


def run_cell(page, url):
    """Open a notebook and run it; give its canvas, and what it prints after "ready"."""
    open_notebook(page, url)
    page.locator(".jp-Notebook:visible .jp-Cell").first.click()
    page.keyboard.press("Control+Enter")
    text = page.locator(".jp-OutputArea-output:visible", has_text="ready").inner_text()
    canvas = page.locator(".jupyter-matplotlib-figure canvas:visible").last
    page.wait_for_function("frames_.length > 0")
    page.wait_for_timeout(2000)
    canvas.scroll_into_view_if_needed()
    return canvas, json.loads(text.partition("ready")[2])
