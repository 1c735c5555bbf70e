"""Columns that are too large to hold, read in passes."""
