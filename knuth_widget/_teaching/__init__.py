"""The lessons, and the exporter that makes any notebook one live page."""
