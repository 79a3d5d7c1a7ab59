"""Choose what the caller left unset: the blur, the lattice and the view."""
