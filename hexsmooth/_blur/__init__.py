"""Blur: cells or points, to cells."""
