"""One column from any library, as an array and a description of its values."""
