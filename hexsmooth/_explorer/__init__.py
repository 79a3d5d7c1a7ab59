"""The model of what an explorer can switch, and its matplotlib controls."""
