"""Floor 1: cleaning, counting and blurring. Knows numpy and scipy."""
