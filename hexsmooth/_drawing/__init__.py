"""Floor 3: drawing. Knows matplotlib, and Bokeh on request."""
