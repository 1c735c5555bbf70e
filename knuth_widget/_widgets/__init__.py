"""Widgets hold traits and pack results. Python computes; the browser only draws."""
