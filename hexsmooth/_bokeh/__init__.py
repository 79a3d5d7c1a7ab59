"""All that needs Bokeh: `plot_bokeh`, and the page with its JavaScript."""
