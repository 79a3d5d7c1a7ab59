"""The entry points that lay out a figure of their own: joint plots and pair plots."""
