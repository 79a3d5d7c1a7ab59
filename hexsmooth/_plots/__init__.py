"""Draw: the two entry points for points, their groups, and the plots of an array."""
