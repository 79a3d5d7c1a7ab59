"""Blur cells, or the points themselves, onto cells."""
