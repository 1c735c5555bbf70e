"""Checks along the rows, and the order in time that they follow."""
