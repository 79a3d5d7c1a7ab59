"""Compare two groups: the design, the permutation test, and their figure."""
