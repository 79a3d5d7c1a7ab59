"""Hex DataArrays: their stored format, and operations on them."""
