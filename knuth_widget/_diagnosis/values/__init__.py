"""Checks of one column's values."""
