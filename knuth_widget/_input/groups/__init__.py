"""Several groups of values, read onto one ruler."""
