"""Label: cells, to and from xarray."""
