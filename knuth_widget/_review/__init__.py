"""A table's review as a value: running the checks, accepting findings, and reports."""
