"""The lattice, windows of cells, and values on a window."""
