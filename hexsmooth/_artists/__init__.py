"""The matplotlib artists: the cells, their colours, and what is drawn beside them."""
