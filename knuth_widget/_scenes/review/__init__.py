"""A table's review, packed for the browser."""
