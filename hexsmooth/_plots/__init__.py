"""The public plotting functions, each in a file of its own name."""
