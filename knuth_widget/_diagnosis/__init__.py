"""Checks on the data as given, one kind of fault to a module."""
