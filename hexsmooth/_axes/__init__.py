"""What an Axes says about scales, dates, size and limits, and what we set on it."""
