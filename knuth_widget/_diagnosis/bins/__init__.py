"""Checks that say the bins need care, and nothing against the values."""
