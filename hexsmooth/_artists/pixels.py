"""Paint a lattice straight into pixels, with smooth edges and without seams.

A row of pointy hexagons is a strip of colours side by side. So each row becomes one
scanline, and only the pixels along the zigzag between two rows need blending.
"""

import numpy as np

from .._common import Array

SMALLEST = 1.5  # pixels from row to row, and from cell to cell in a row
_BATCH = 25_000  # pixels; larger arrays cost more to allocate than to fill


def image(index: Array, colors: Array, u: Array, v: Array, parity: int) -> Array:
    """Give RGBA bytes of the shape (v, u, 4), for pixel centres in steps.

    ``index`` picks from ``colors`` for each pointy cell, with -1 for none. Its entries
    are cells where their two positions and ``parity`` add up to an even number.
    """
    # Multiplied by its alpha, what is clear adds no colour to a blend.
    tinted = np.zeros((len(colors) + 1, 4), np.uint8)
    tinted[:-1] = colors * (255 * colors[:, 3:]) + 0.5
    tinted[:-1, 3] = colors[:, 3] * 255 + 0.5
    palette = tinted.view(np.uint32).ravel()
    wide, tall = abs(u[1] - u[0]), abs(v[1] - v[0])  # a pixel
    below = np.floor(v).astype(np.intp)
    rows = np.arange(below.min(), below.max() + 2)
    odd = (rows + parity) % 2
    below -= rows[0]

    # Upright edges lie midway between the centres of a row.
    left = (2 * np.floor((u - [[0], [1]]) / 2) + [[0], [1]]).astype(np.intp)
    past = _weights((u - left - 1) / wide + 0.5)
    padded = palette[np.pad(index.T, 1, constant_values=-1)]
    padded = padded[(rows + 1).clip(0, len(padded) - 1)]
    strips = np.empty((len(rows), len(u)), np.uint32)
    for kind in (0, 1):
        own = padded[odd == kind]
        first, second = (own.take(left[kind] + n, axis=1, mode="clip") for n in (1, 3))
        strips[odd == kind] = _blend(first, second, past[kind])

    # Over a centre the zigzag is two thirds of the way up, over an edge one third.
    ramp, height = np.hypot(tall, wide / 3), v - np.floor(v)
    zigzag = ((1 + np.abs(u - left - 1)) / (3 * ramp) - 0.5).astype(np.float32)
    out = strips.take(below + (height > 0.5), axis=0)
    mixed = np.flatnonzero(np.abs(height - 0.5) < 1 / 6 + ramp / 2)
    for lines in np.array_split(mixed, len(mixed) * len(u) // _BATCH + 1):
        row = below[lines]
        share = (height[lines, None] / ramp).astype(np.float32) - zigzag[odd[row]]
        out[lines] = _blend(strips[row], strips[row + 1], _weights(share))

    rgba = out.view(np.uint8).reshape(-1, 4)
    partly = np.flatnonzero(rgba[:, 3] - np.uint8(1) < 254)
    some = rgba.take(partly, axis=0).astype(np.float32)
    rgba[partly, :3] = np.minimum(some[:, :3] * (255 / some[:, 3:]) + 0.5, 255)
    return rgba.reshape(*out.shape, 4)


def _weights(share: Array) -> Array:
    weights: Array = (share.clip(0, 1) * 256 + 0.5).astype(np.uint32)
    return weights


def _blend(first: Array, second: Array, weight: Array) -> Array:
    """Mix packed colours by weights out of 256, two of their four bytes at a time."""
    # Between colours under 8 levels apart, no eye sees a step, and a PNG packs sooner.
    a, b = first.view(np.uint8), second.view(np.uint8)
    apart = (np.maximum(a, b) - np.minimum(a, b)).view(np.uint32) & 0xF8F8F8F8 != 0
    weight = np.where(apart, weight, (weight + 128) & 256)
    rest, out = 256 - weight, np.zeros_like(first)
    for shift in (0, 8):
        one, two = (colors >> shift & 0x00FF00FF for colors in (first, second))
        out |= (one * rest + two * weight + 0x00800080 & 0xFF00FF00) >> 8 - shift
    return out
