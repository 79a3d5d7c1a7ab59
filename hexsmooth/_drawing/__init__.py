"""Draw: cells, to a picture."""
