"""A rule that the rows keep: between columns, of a key, or within stated limits."""
