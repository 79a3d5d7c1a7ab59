"""Judge what to show of a result, which may take another run of the pipeline."""
