"""Time hexsmooth beside its peers, and print the table of docs/performance.md.

Usage: python tests/benchmarks/run.py [NAME ...], of:
bin auto adaptive zoom mean memory wide subcell exact save banana panels
classes script drag page dask
"""

import io
import platform
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.backend_bases import MouseEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import hexsmooth as hs


def cloud(n, dtype=float):
    return np.random.default_rng(0).standard_normal((2, int(n)), dtype=dtype)


def race(*works, repeat=5, pick=np.min):
    """Give each work's best time. They take turns, so that noise hits them alike."""
    times = [[] for _ in works]
    for _ in range(repeat):
        for i, work in enumerate(works):
            ax = Figure().subplots()
            start = time.perf_counter()
            work(ax)
            times[i].append(time.perf_counter() - start)
    return pick(times, axis=1).tolist()


def row(work, ours, peer, theirs, unit="s"):
    cells = (
        work,
        f"{ours:.3g} {unit}",
        peer,
        f"{float(format(theirs, '.3g')):,g} {unit}",
        f"{theirs / ours:.3g}",
    )
    print("|", " | ".join(cells), "|", flush=True)


def bench_bin():
    from bokeh.util.hex import hexbin
    from fast_histogram import histogram2d
    from KDEpy import FFTKDE
    from scipy.ndimage import gaussian_filter

    x, y = points = cloud(1e7)
    rows = points.T.copy()

    def squares(ax):
        ends = [(x.min(), x.max()), (y.min(), y.max())]
        gaussian_filter(histogram2d(x, y, 100, ends), 2)

    def ours(ax):
        hs.blurred_hexbin(ax, x, y)

    for name, peer, repeat in (
        ("`Axes.hexbin`, no blur", lambda ax: ax.hexbin(x, y), 9),
        ("fast-histogram and `gaussian_filter`, squares", squares, 9),
        ("KDEpy `FFTKDE`", lambda ax: FFTKDE(bw=0.1).fit(rows).evaluate(100), 3),
        ("Bokeh `hexbin`, no blur", lambda ax: hexbin(x, y, 0.06), 2),
    ):
        a, b = race(ours, peer, repeat=repeat)
        row("1e7 points, the whole call with blur", a, name, b)


def bench_auto():
    x, y = cloud(1e7)

    def ours(ax, x=x, y=y):
        hs.hexbin(x, y, ax=ax)

    a, b = race(ours, lambda ax: ax.hexbin(x, y), repeat=9)
    row("1e7 points, `hs.hexbin`", a, "`Axes.hexbin`, no blur", b)
    a, b = peak(ours, x, y), peak(matplotlib.axes.Axes.hexbin, x, y)
    row("extra memory, 1e7 points, `hs.hexbin`", a, "`Axes.hexbin`", b, "MB")


def bench_adaptive():
    tails = np.random.default_rng(0).standard_t(2, (2, 5000))
    tables = {"5,000 normal points": cloud(5000), "5,000 points with long tails": tails}
    for name, (x, y) in (tables | {"1e7 points": cloud(1e7)}).items():

        def ours(ax, x=x, y=y):
            hs.hexbin(x, y, ax=ax, adaptive=True)

        a, b = race(ours, lambda ax, x=x, y=y: hs.hexbin(x, y, ax=ax), repeat=9)
        row(f"{name}, `adaptive=True`", a, "`hs.hexbin` without it", b)
    a, b = peak(ours, x, y), peak(ours, x[: 10**6], y[: 10**6])
    row("extra memory, 1e7 points, `adaptive=True`", a, "ourselves at 1e6", b, "MB")


def bench_zoom():
    from fast_histogram import histogram2d

    x, y = cloud(1e7)
    for name, auto in (("hs.hexbin", True), ("blurred_hexbin", False)):
        cells = hs.hexbin(x, y, ax=Figure().subplots(), auto=auto, follow_view=True)
        views = iter(np.outer(np.linspace(0.1, 0.1001, 12), cells.axes.axis()))
        view = next(views).reshape(2, 2)

        def zoom(ax, x=x, y=y, cells=cells, views=views):
            cells.axes.axis(next(views))
            cells.get_sigma()  # which bins for the new view

        a, b = race(zoom, lambda ax, view=view: histogram2d(x, y, 64, view), repeat=9)
        row(
            f"a tenfold zoom into 1e7 points, `{name}`",
            a,
            "fast-histogram of that view",
            b,
        )
        row(
            "extra memory of that zoom",
            peak(zoom, x, y),
            "the points' own size",
            160,
            "MB",
        )


def bench_mean():
    x, y = cloud(1e6)
    C = x * y
    a, b = race(
        lambda ax: hs.blurred_hexbin(ax, x, y, C=C),
        lambda ax: ax.hexbin(x, y, C=C),
        repeat=9,
    )
    row("1e6 points with C, mean", a, "`Axes.hexbin`", b)


def peak(work, x, y):
    ax = Figure().subplots()
    tracemalloc.start()
    work(ax, x, y)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / 1e6


def bench_memory():
    for dtype in (np.float64, np.float32):
        x, y = cloud(1e7, dtype)
        for note in ("", " with NaN"):
            if note:
                x[::1000] = np.nan
            a, b = (
                peak(hs.blurred_hexbin, x, y),
                peak(matplotlib.axes.Axes.hexbin, x, y),
            )
            row(
                f"extra memory, 1e7 {dtype.__name__}{note}", a, "`Axes.hexbin`", b, "MB"
            )
    a, b = (peak(hs.blurred_hexbin, *cloud(n)) for n in (1e8, 1e7))
    row("extra memory, 1e8 float64", a, "ourselves at 1e7", b, "MB")


def bench_wide():
    counts = hs.bin_points(*cloud(1e6), gridsize=1000)
    for method in ("center", "average"):
        options = {"sigma_units": "sides", "method": method}
        a, b = race(
            lambda ax, options=options: counts.hex.blur(100, 100, **options),
            lambda ax, options=options: counts.hex.blur(3, 3, **options),
        )
        row(
            f'gridsize 1000, `"{method}"` blur of 100 sides',
            a,
            "ourselves at 3 sides",
            b,
        )


def bench_subcell():
    x, y = cloud(5000)
    for sigma, rho, gridsize in ((1, 0.99, 64), (1, 0.999, 64), (3, 0, 400)):
        options = {"rho": rho, "gridsize": gridsize, "extent": (-3, 3, -3, 3)}
        options |= {"sigma_x": sigma, "sigma_y": sigma}
        a, b = race(
            lambda ax, k=options: hs.bin_points(x, y, method="subcell", **k),
            lambda ax, k=options: hs.bin_points(x, y, method="center", **k),
            repeat=3,
        )
        work = f'`"subcell"`, sigma {sigma}, rho {rho}, gridsize {gridsize}, extent ±3'
        row(work, a, '`"center"`', b)


def bench_exact():
    from scipy.stats import gaussian_kde

    x, y = cloud(1e5)
    sigmas = np.random.default_rng(1).uniform(1, 3, (2, len(x)))
    # Only the cells of the data's range, without those that our blur adds.
    centres = Figure().subplots().hexbin(x, y).get_offsets().T
    a, b = race(
        lambda ax: hs.blurred_hexbin(ax, x, y, *sigmas, sigma_units="sides"),
        lambda ax: gaussian_kde([x, y])(centres),
        repeat=2,
    )
    row("1e5 points with their own sigmas, 1 to 3 sides", a, "`gaussian_kde`", b)


def bench_save():
    molecules = hs.load_molecules()[["logp", "mass"]].to_numpy()
    tables = {f"{n:,} points": cloud(n) for n in (300, 5000, 10**6)}
    for kind in ("png", "pdf", "svg"):
        for name, (x, y) in (tables | {"the molecules": molecules.T.copy()}).items():

            def saved(draw, x=x, y=y, kind=kind):
                def work(unused):
                    draw(ax := Figure().subplots(), x, y)
                    ax.figure.savefig(io.BytesIO(), format=kind, dpi=100)

                return work

            theirs, *ours = race(
                saved(matplotlib.axes.Axes.hexbin),
                saved(lambda ax, x, y: hs.hexbin(x, y, ax=ax)),
                saved(hs.blurred_hexbin),
                repeat=21 if kind == "png" else 5,
                pick=np.median,
            )
            for function, seconds in zip(
                ("hs.hexbin", "blurred_hexbin"), ours, strict=True
            ):
                row(
                    f"{name} to {kind.upper()}, `{function}`",
                    seconds,
                    "`Axes.hexbin`",
                    theirs,
                )


def bench_banana():
    def saved(draw, x, y):
        def work(unused):
            figure = Figure()
            figure.colorbar(draw(figure.subplots(), x, y))
            figure.savefig(io.BytesIO(), format="png", dpi=100)

        return work

    for n in (5000, 50_000, 10**6, 10**7):
        x, noise = cloud(n)
        y = 0.8 * x**2 + 0.35 * noise
        a, b = race(
            saved(lambda ax, x, y: hs.hexbin(x, y, ax=ax), x, y),
            saved(matplotlib.axes.Axes.hexbin, x, y),
            repeat=11,
            pick=np.median,
        )
        row(f"a banana of {n:,} points to PNG, with a colorbar", a, "`Axes.hexbin`", b)


def bench_panels():
    (x, y), group = cloud(10**6), np.arange(10**6) % 6

    def saved(draw):
        def work(unused):
            axes = Figure(figsize=(9.6, 5.6)).subplots(2, 3, sharex=True, sharey=True)
            axes[0, 0].figure.colorbar(draw(axes)[0], ax=axes)
            axes[0, 0].figure.savefig(io.BytesIO(), format="png", dpi=100)

        return work

    def one_by_one(axes):
        rows = (group == n for n in range(6))
        return [ax.hexbin(x[r], y[r]) for ax, r in zip(axes.flat, rows, strict=True)]

    ours = saved(lambda axes: hs.hexbin(x, y, by=group, ax=axes))
    a, b = race(ours, saved(one_by_one), repeat=11, pick=np.median)
    row("six panels of 1e6 points in all, to PNG", a, "six calls of `Axes.hexbin`", b)


def bench_classes():
    rng = np.random.default_rng(0)
    kind = rng.integers(20, size=10**6)
    x, y = rng.normal(rng.uniform(0, 10, (20, 2))[kind], 0.7).T

    def saved(draw):
        def work(ax):
            draw(ax)
            ax.figure.savefig(io.BytesIO(), format="png", dpi=100)

        return work

    ours, layers, scatter = race(
        saved(lambda ax: hs.hexbin(x, y, hue=kind, multiple="majority", ax=ax)),
        saved(lambda ax: hs.hexbin(x, y, hue=kind, ax=ax)),
        saved(lambda ax: ax.scatter(x, y, c=kind, s=1, cmap="tab20")),
        repeat=3,
    )
    work = "the commonest of 20 classes in 1e6 points, to PNG"
    row(work, ours, "`hue` in layers", layers)
    row(work, ours, "a coloured `Axes.scatter`", scatter)


def bench_script():
    start = (
        "import io, numpy as np, matplotlib.pyplot as plt; plt.switch_backend('agg')"
    )
    points = "x, y = np.random.default_rng(0).normal(size=(2, 5000))"

    def script(*lines):
        text = "\n".join([start, points, *lines, "plt.savefig(io.BytesIO())"])
        return lambda ax: subprocess.run([sys.executable, "-c", text], check=True)

    ours, *theirs = race(
        script("import hexsmooth as hs", "hs.hexbin(x, y)"),
        script("plt.hexbin(x, y)"),
        script("import pandas", "plt.hexbin(x, y)"),
        repeat=11,
        pick=np.median,
    )
    peers = "`plt.hexbin`", "`plt.hexbin`, with pandas imported"
    for peer, seconds in zip(peers, theirs, strict=True):
        row("a whole script of 5,000 points, with imports", ours, peer, seconds)


def bench_drag():
    matplotlib.use("agg")
    for n in ("1e4", "1e7"):
        x, y = cloud(float(n))
        with warnings.catch_warnings(action="ignore"):
            explorer = hs.explore(x, y)
        canvas, box = explorer.figure.canvas, explorer.sliders["sigma_x"].ax.bbox
        # A default figure: smaller than the explorer, which favours the peer.
        peer = FigureCanvasAgg(Figure())
        peer.figure.colorbar(peer.figure.subplots().hexbin(x, y))

        def send(name, share, canvas=canvas, box=box):
            place = box.x0 + share * box.width, box.y0 + box.height / 2
            start = time.perf_counter()
            canvas.callbacks.process(name, MouseEvent(name, canvas, *place, button=1))
            return time.perf_counter() - start

        send("button_press_event", 0.1)
        steps, draws = [], []
        for share in np.linspace(0.11, 0.9, 40):
            before = bytes(canvas.buffer_rgba())
            steps.append(send("motion_notify_event", share))
            assert bytes(canvas.buffer_rgba()) != before
            draws += race(lambda ax, peer=peer: peer.draw(), repeat=1)
        send("button_release_event", 0.9)
        peer_name = "`canvas.draw()` of `Axes.hexbin`"
        row(f"one drag step, {n} points", np.median(steps), peer_name, np.median(draws))


def bench_page():
    sys.path.append(str(Path(__file__).parents[1]))
    from browser import chromium, load

    # From the change to the pixels, with the wait for the screen's next frame.
    # Reading a pixel back makes the browser finish its painting.
    step = """async (share) => {
        const slider = Bokeh.documents[0].get_model_by_name("sigma_x")
        const plot = [...Bokeh.index.all_views()].find((each) => each.frame)
        await new Promise((done) => setTimeout(done, 20 + 17 * Math.random()))
        const start = performance.now()
        const painted = new Promise((done) => {
            const slot = () => { plot.repainted.disconnect(slot); done() }
            plot.repainted.connect(slot)
        })
        slider.value = share * slider.end
        await painted
        plot.canvas_view.primary.ctx.getImageData(0, 0, 1, 1)
        return (performance.now() - start) / 1000
    }"""
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for n in ("1e4", "1e7"):
            x, y = cloud(float(n))
            path = Path(folder) / "page.html"
            page = load(browser, hs.explore_bokeh(x, y), path, [])
            peer = FigureCanvasAgg(Figure())
            peer.figure.colorbar(peer.figure.subplots().hexbin(x, y))
            steps, draws = [], []
            for share in np.linspace(0.05, 0.6, 40):
                steps.append(page.evaluate(step, share))
            for _ in range(10):
                draws += race(lambda ax, peer=peer: peer.draw(), repeat=1)
            size = f"a page of {path.stat().st_size / 1e6:.1f} MB"
            what, name = (
                f"one sigma step in {size}, {n} points",
                "`canvas.draw()` of `Axes.hexbin`",
            )
            row(what, np.median(steps), name, np.median(draws))


def bench_dask():
    # In a process of its own, so that the peak is its alone.
    subprocess.run([sys.executable, __file__, "--billion"], check=True)


def billion():
    import dask.array as da

    rng = da.random.default_rng(0)
    x, y = (rng.standard_normal(10**9, chunks=2 * 10**6) for _ in "xy")
    start = time.perf_counter()
    total = float(hs.bin_points(x, y, extent=(-7, 7, -7, 7)).sum())
    seconds = time.perf_counter() - start
    assert total == 1e9
    row(
        f"peak memory, 1e9 points through dask ({seconds:.0f} s)",
        peak_resident(),
        "the points' own size",
        16_000,
        "MB",
    )


def peak_resident():
    if sys.platform == "linux":  # where ru_maxrss is inherited from the parent
        with open("/proc/self/status") as status:
            return (
                next(int(s.split()[1]) for s in status if s.startswith("VmHWM"))
                * 1024
                / 1e6
            )
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    if sys.argv[1:] == ["--billion"]:
        sys.exit(billion())
    benches = {k[6:]: v for k, v in globals().items() if k.startswith("bench_")}
    print(
        f"Python {platform.python_version()}, numpy {np.__version__}, "
        f"matplotlib {matplotlib.__version__}\n"
    )
    print("| work | hexsmooth | peer | peer takes | peer / hexsmooth |")
    print("|---|---|---|---|---|")
    for name in sys.argv[1:] or benches:
        benches[name]()
