"""Turns whatever the user has into clean values and a record of what was left out."""
