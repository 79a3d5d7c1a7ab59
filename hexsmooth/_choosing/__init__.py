"""Choose: a summary or counts, to the numbers that the caller left open."""
