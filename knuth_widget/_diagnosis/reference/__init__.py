"""Checks of a table against earlier deliveries of it."""
