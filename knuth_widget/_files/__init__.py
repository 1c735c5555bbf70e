"""Read a data file, as people really save it, into a DataFrame."""

from .formats import read_table
from .options import ReadOptions
from .reading import Reading

__all__ = ["ReadOptions", "Reading", "read_table"]
