"""Turn values and the user's settings into a norm and a colour map."""
