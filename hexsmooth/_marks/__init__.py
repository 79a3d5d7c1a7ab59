"""What stands beside the cells: the dots, the note and the marginal bars."""
