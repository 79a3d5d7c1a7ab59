"""A PolyCollection on a lattice: its mesh, its painting and its picking."""
