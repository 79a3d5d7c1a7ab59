"""Count: points, to a summary and to cells."""
