"""Numbers that look random, but follow from a point alone and not from its row."""

import numpy as np

from .._common import Array

# The multipliers of SplitMix64 (Steele, Lea and Flood, 2014).
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def random_bits(x: Array, y: Array) -> Array:
    """Give 64 bits for each place; equal places get equal bits."""
    of_x = np.ascontiguousarray(x, float).view(np.uint64)
    bits = of_x >> 32
    bits ^= of_x
    bits *= _FIRST
    bits += np.ascontiguousarray(y, float).view(np.uint64)
    bits ^= bits >> 32
    bits *= _SECOND
    bits ^= bits >> 29
    bits *= _FIRST
    return np.asarray(bits)


def uniform(bits: Array, part: int = 0) -> Array:
    """Turn one of three parts of the bits into a number from 0 up to 1."""
    own = bits >> (44 - 20 * part)
    own &= 0xFFFFF
    return np.asarray(own.view(np.int64) * 2.0**-20)  # a signed number converts sooner
