"""Read what a caller gives into points and checked options."""
