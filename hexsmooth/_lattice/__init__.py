"""Floor 0: the lattice. Knows numpy."""
