"""The grid that values were rounded to, and the edges that can be laid over it."""
