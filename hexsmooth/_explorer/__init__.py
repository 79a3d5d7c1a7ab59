"""Explore: controls over a model of what can be switched."""
