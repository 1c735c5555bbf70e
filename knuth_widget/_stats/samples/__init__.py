"""Values that can be counted into bins: in memory, in chunks, weighted or dithered."""
