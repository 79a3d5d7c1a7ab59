"""Read a page in the browser, and hold it to Python."""

import numpy as np
from browser import on_screen, settle, wait_for_the_click
from helpers import new_axes

import hexsmooth as hs


def read(page, name, what):
    return page.evaluate(
        f"(model => {what})(Bokeh.documents[0].get_model_by_name({name!r}))"
    )


def column(page, name, field):
    return np.array(read(page, name, f"[...model.data.{field}]"))


def of_type(page, kind, what):
    found = f"[...Bokeh.documents[0].all_models].find((m) => m.type == {kind!r})"
    return page.evaluate(f"(model => {what})({found})")


def drag(page, number, share):
    track = page.locator(".noUi-base").nth(number).bounding_box()
    page.locator(".noUi-handle").nth(number).hover()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=4)
    page.mouse.up()
    settle(page)


def click(page, x, y):
    """Click a place, and give the lines of the list."""
    page.mouse.click(*on_screen(page, x, y))
    wait_for_the_click(page)
    return page.locator("pre").inner_text().splitlines()


def check(page, x, y, like, **options):
    """The page has Python's values for its sliders, on the lattice of an array."""
    sigmas = [read(page, f"sigma_{name}", "model.value") for name in "xy"]
    places = [column(page, "cells", name) for name in "xy"]
    if like.x.dtype.kind == "M":
        sigmas[0] = np.timedelta64(round(sigmas[0] * 86_400e6), "us")
        places[0] = np.rint(places[0] * 1000).astype("M8[us]")
    options |= {
        "grid": like.hex.grid,
        "rho": like.rho,
        "bounds": like.attrs.get("bounds"),
    }
    # The page has fewer nodes than Python.
    subcell = like.method == "subcell"
    options["method"], slack = ("subcell", 0.025) if subcell else ("center", 1e-6)
    cells = hs.blurred_hexbin(new_axes(), x, y, *sigmas, **options)
    for field, array in (("value", cells.blurred), ("raw", cells.raw)):
        wanted = array.hex.at(*places)
        got = column(page, "cells", field)
        if array.statistic == "total":  # whose empty cells either side may leave out
            got, wanted = np.nan_to_num(got), wanted.fillna(0)
        scale = float(abs(array).max())
        if subcell and field == "value" and array.statistic == "mean":
            supported = (
                cells.blurred.weight.hex.at(*places) > 0.05 * cells.blurred.weight.max()
            )
            got, wanted = got[supported], wanted[supported]
            scale = np.ptp(got)
        if subcell and field == "value" and not all(sigmas):
            scale *= 4  # the nodes blur a sharp axis by a sixth of a side
        np.testing.assert_allclose(
            got, wanted, rtol=0, atol=(slack if field == "value" else 1e-6) * scale
        )
    # Each painted hexagon has its corners where the lattice has them.
    corners = [read(page, "patches", f"model.data.{name}s.flat()") for name in "xy"]
    corners = np.reshape(corners, (2, -1, 7))[..., :6]
    assert corners.shape[1] > 30
    if not options["bounds"] and like.x.dtype.kind != "M":
        grid = like.hex.grid
        wanted = np.array(grid.corners(*grid.cells(*corners.mean(axis=2))))
        assert (
            abs(corners - wanted) < 0.04 * np.ptp(wanted, axis=2, keepdims=True)
        ).all()
    return cells
