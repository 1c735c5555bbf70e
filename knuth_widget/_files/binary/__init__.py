"""Workbooks, and the formats that declare their types."""
