"""Read: anything that a caller gives, to points and options."""
