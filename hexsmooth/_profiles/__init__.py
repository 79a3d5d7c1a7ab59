"""Estimate along one axis, from the points: curves of y at each x, and a density."""
