"""Make our words, and the names of columns, fit for whatever is to set them."""


def plain(text: object) -> str:
    """Keep a user's text from being read as mathtext."""
    return str(text).replace("$", r"\$")
