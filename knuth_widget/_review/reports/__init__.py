"""A review written out: for a terminal, as a DataFrame, and as JSON."""
