"""Rows of a reviewed table. Those of a file are as it has them, beside their place in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.excerpt import Excerpt, first_rows
from knuth_widget._review.open_table import OpenTable


def table_rows(opened: OpenTable, lead: Sequence[int], positions: Ints) -> Excerpt:
    """`lead` may name columns that only the reference has."""
    table, reading = opened.table, opened.reading
    lead = [at for at in lead if at < len(table.names)]
    if reading is None or reading.lines is None:
        return first_rows(table, positions, lead=lead)
    page = first_rows(table, positions, lead=lead, typed=reading.typed)
    lines = reading.lines[np.array(page.positions, dtype=np.int64)]
    heading = "sheet row" if reading.place == "row" else str(reading.place)
    return replace(page, index_names=[heading], index=[[f"{each:,}"] for each in lines])
