"""Floor 4: the interactive explorer."""
