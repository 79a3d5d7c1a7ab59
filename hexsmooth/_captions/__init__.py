"""Turn results, and what is on show, into sentences, for Python and the page alike."""
