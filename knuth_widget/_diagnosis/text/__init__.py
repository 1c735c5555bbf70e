"""Checks of cells that hold text."""
