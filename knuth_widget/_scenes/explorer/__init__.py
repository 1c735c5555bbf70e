"""One column's exploration, packed for the browser."""
