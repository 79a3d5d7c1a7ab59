"""Paint a lattice straight into pixels, with smooth edges and without seams.

A row of pointy hexagons is a strip of colours side by side. So each row becomes one
scanline, and only the pixels along the zigzag between two rows need blending.
"""

import numpy as np

from .._common import Array

SMALLEST = 1.5  # pixels from row to row, and from cell to cell in a row
_BATCH = 25_000  # pixels; larger arrays cost more to allocate than to fill
_WHOLE = 256  # a weight of 1, in the whole numbers that packed colours are mixed by
_EVEN_BYTES, _ODD_BYTES, _HALVES = 0x00FF00FF, 0xFF00FF00, 0x00800080
_FROM_8_LEVELS = 0xF8F8F8F8  # the bits that a difference of 8 or more sets in a byte


def image(index: Array, colors: Array, u: Array, v: Array, parity: int) -> Array:
    """Give RGBA bytes of the shape (v, u, 4), for pixel centres in steps.

    ``index`` picks from ``colors`` for each pointy cell, with -1 for none. Its entries
    are cells where their two positions and ``parity`` add up to an even number.
    """
    rows = np.arange(np.floor(v.min()), np.floor(v.max()) + 2).astype(np.intp)
    odd = (rows + parity) % 2
    left = _centres_to_the_left(u)
    strips = _paint_rows(index, _pack(colors), rows, odd, u, left)
    return _unpack(_join_rows(strips, odd, u, v - rows[0], left))


def _pack(colors: Array) -> Array:
    """Give each colour as one number, and then a clear one for where no cell is."""
    # Multiplied by its alpha, what is clear adds no colour to a blend.
    rgba = np.zeros((len(colors) + 1, 4), np.uint8)
    rgba[:-1] = colors * (255 * colors[:, 3:]) + 0.5
    rgba[:-1, 3] = colors[:, 3] * 255 + 0.5
    return rgba.view(np.uint32).ravel()


def _unpack(packed: Array) -> Array:
    """Give RGBA bytes, with the alpha divided out again."""
    rgba = packed.view(np.uint8).reshape(-1, 4)
    translucent = np.flatnonzero((rgba[:, 3] > 0) & (rgba[:, 3] < 255))
    some = rgba.take(translucent, axis=0).astype(np.float32)
    rgba[translucent, :3] = np.minimum(some[:, :3] * (255 / some[:, 3:]) + 0.5, 255)
    return rgba.reshape(*packed.shape, 4)


def _centres_to_the_left(u: Array) -> Array:
    """The nearest centre left of each pixel, in the even rows and in the odd ones."""
    shift = np.array([[0], [1]])
    return np.asarray(2 * np.floor((u - shift) / 2) + shift, np.intp)


def _paint_rows(
    index: Array, palette: Array, rows: Array, odd: Array, u: Array, left: Array
) -> Array:
    """Make one scanline of each row; its upright edges lie midway between centres."""
    past_the_edge = _weights((u - left - 1) / abs(u[1] - u[0]) + 0.5)
    padded = palette[np.pad(index.T, 1, constant_values=-1)]
    padded = padded[(rows + 1).clip(0, len(padded) - 1)]
    strips = np.empty((len(rows), len(u)), np.uint32)
    for kind in (0, 1):
        cells, column = padded[odd == kind], left[kind] + 1
        before = cells.take(column, axis=1, mode="clip")
        after = cells.take(column + 2, axis=1, mode="clip")
        strips[odd == kind] = _blend(before, after, past_the_edge[kind])
    return strips


def _join_rows(strips: Array, odd: Array, u: Array, v: Array, left: Array) -> Array:
    """Give each line of pixels its row, and blend those on the zigzag between two."""
    below = np.floor(v).astype(np.intp)
    height = v - below
    out: Array = strips.take(below + (height > 0.5), axis=0)
    # Over a centre the zigzag is two thirds of the way up, over an edge one third.
    zigzag = (1 + np.abs(u - left - 1)) / 3
    thickness = np.hypot(v[1] - v[0], (u[1] - u[0]) / 3)  # of a pixel across it
    start = (zigzag / thickness - 0.5).astype(np.float32)
    mixed = np.flatnonzero(np.abs(height - 0.5) < 1 / 6 + thickness / 2)
    for lines in np.array_split(mixed, len(mixed) * len(u) // _BATCH + 1):
        row = below[lines]
        share = (height[lines, None] / thickness).astype(np.float32) - start[odd[row]]
        out[lines] = _blend(strips[row], strips[row + 1], _weights(share))
    return out


def _weights(share: Array) -> Array:
    weights: Array = (share.clip(0, 1) * _WHOLE + 0.5).astype(np.uint32)
    return weights


def _blend(first: Array, second: Array, weight: Array) -> Array:
    """Mix packed colours, two of their four bytes at a time."""
    weight = _all_or_nothing_if_alike(first, second, weight)
    rest, out = _WHOLE - weight, np.zeros_like(first)
    for shift in (0, 8):
        one, two = ((colors >> shift) & _EVEN_BYTES for colors in (first, second))
        out |= ((one * rest + two * weight + _HALVES) & _ODD_BYTES) >> (8 - shift)
    return out


def _all_or_nothing_if_alike(first: Array, second: Array, weight: Array) -> Array:
    """No eye sees a step of under 8 levels, and fewer colours pack sooner in a PNG."""
    a, b = first.view(np.uint8), second.view(np.uint8)
    difference = (np.maximum(a, b) - np.minimum(a, b)).view(np.uint32)
    return np.where(
        difference & _FROM_8_LEVELS, weight, (weight + _WHOLE // 2) & _WHOLE
    )
