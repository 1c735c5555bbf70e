"""What the checks need to know of a column: its kind, value counts and tails."""
