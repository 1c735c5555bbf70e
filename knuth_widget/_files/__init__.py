"""Read a data file, as people really save it, into a DataFrame."""

from knuth_widget._files.draft import read_text_column
from knuth_widget._files.formats import read_table, sheet_names
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.reading import Reading

__all__ = [
    "Note",
    "ReadOptions",
    "Reading",
    "Remedy",
    "read_table",
    "read_text_column",
    "sheet_names",
]
